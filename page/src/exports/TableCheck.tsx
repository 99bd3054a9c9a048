// One table of an export: what was read, and the role of each column, to be corrected.

import { useState } from "preact/hooks";
import type { Fault } from "../api/types";
import { counted, day, shown, words } from "../shell/format";
import { Button, Check, Choice } from "../ui/controls";
import { span } from "../grid/model";
import { type Mapping, partFor, type Preview, rulesOf, type TableMapping, type TableReading, withPart, withRole } from "./mapping";
import { RuleDialog } from "./RuleDialog";

const [ROWS_SHOWN, RULES_SHOWN, HEADER_WITHIN] = [5, 40, 40];

interface Props {
  preview: Preview;
  table: TableReading;
  isDemand: boolean;
  onChange: (mapping: Mapping) => void;
}

/** The figures to hold against the ERP's own report. */
export function summaryOf(table: TableReading): string {
  const { rows, rows_read: read, first_date: first, last_date: last } = table;
  return [
    `${shown(read)} of ${counted(rows, "row")} read`,
    ...Object.entries(table.totals).map(([role, total]) => `${role.replaceAll("_", " ")} ${shown(total)} in all`),
    ...Object.entries(table.distinct).map(([role, count]) => counted(count, role.replaceAll("_", " "))),
    first && last && (first === last ? day(first) : `${day(first)} to ${day(last)}`),
  ].filter(Boolean).join(" · ");
}

export function TableCheck({ preview, table, isDemand, onChange }: Props) {
  const [isAdding, setAdding] = useState(false);
  const part = partFor(preview.mapping, table);
  const set = (next: TableMapping | null) => onChange(withPart(preview.mapping, table, next));
  const target = preview.targets.find(({ name }) => name === table.table);
  const roles = target?.roles ?? [];
  const sample = preview.sheets.find(({ title }) => title === table.sheet)?.sample ?? [];
  const [columns, made] = [table.columns.filter((each) => each.found_by !== "layout"), table.columns.filter((each) => each.found_by === "layout")];
  const hasItems = roles.some(({ name }) => name === "item");
  const rules = rulesOf(part);
  const headerRows = span(0, Math.min(Math.max(sample.length, table.header_row), HEADER_WITHIN)).map((n) => [String(n), n ? `Row ${n}` : "None"] as const);
  const left = Object.entries(table.rows_left_out).map(([cause, count]) => `${shown(count)} (${cause.replaceAll("_", " ")})`);
  const faultAt = (row: number, column: string): Fault | undefined => preview.errors.find((each) => each.sheet === table.sheet && each.row === row && each.column === column);
  const rows = sample.map((cells, n) => ({ cells, number: n + 1 })).slice(table.header_row).filter(({ cells }) => cells.some(Boolean)).slice(0, ROWS_SHOWN);
  return (
    <div class="table-check">
      <div class="row">
        {preview.sheets.length > 1 && <Choice label="Sheet" value={table.sheet} options={preview.sheets.map(({ title }) => [title, title])} onChange={(sheet) => set({ table: table.table, sheet })} />}
        <Choice label="Read as" value={table.table} options={preview.targets.map(({ name }) => [name, words(name)])} onChange={(name) => set({ table: name, sheet: preview.sheets.length > 1 ? table.sheet : undefined })} />
        <Choice label="Headers" value={String(table.header_row)} options={headerRows} onChange={(n) => set({ ...part, header_row: Number(n), columns: {}, ignore: [] })} />
        <span class="quiet">{target?.about}</span>
      </div>
      <p><strong>{summaryOf(table)}</strong>{left.length > 0 && `. Left out: ${left.join(", ")}`}</p>
      {made.map(({ role, values }) => <p class="quiet">The {role} is taken from the headings: {values.slice(0, 5).join(", ")}{values.length > 5 && ", …"}</p>)}
      <div class="scroll" tabIndex={0} role="group" aria-label={`The first rows of ${table.sheet}`}>
        <table>
          <thead>
            <tr>
              <td />
              {columns.map((column) => (
                <td title={roles.find(({ name }) => name === column.role)?.about}>
                  <Choice
                    bare
                    label={`Role of ${column.header || `column ${column.column}`}`}
                    value={column.period ? "period across" : (column.role ?? "")}
                    options={[["", "Left out"], ...(column.period ? [["period across", "A period"] as const] : []), ...roles.map(({ name, required }) => [name, words(name) + (required ? " *" : "")] as const)]}
                    onChange={(role) => set(withRole(part, table, column, role))}
                  />
                </td>
              ))}
            </tr>
            <tr><td />{columns.map(({ header, column }) => <th scope="col">{header || column}</th>)}</tr>
          </thead>
          <tbody>
            {rows.map(({ cells, number }) => (
              <tr>
                <th scope="row" class="quiet">{number}</th>
                {columns.map(({ position, role, period, column }) => (
                  <td class={faultAt(number, column) ? "bad" : role || period ? undefined : "quiet"} title={faultAt(number, column)?.message}>{cells[position - 1]}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      <div class="row">
        <Button class="small" onClick={() => setAdding(true)}>Add a rule</Button>
        {rules.slice(0, RULES_SHOWN).map(({ text, rest }) => <span class="grid-filter">{text}<Button class="link" aria-label={`Remove the rule: ${text}`} onClick={() => set(rest)}>×</Button></span>)}
        {rules.length > RULES_SHOWN && <span class="quiet">And {counted(rules.length - RULES_SHOWN, "more rule")}</span>}
      </div>
      <div class="row" hidden={isDemand && !hasItems}>
        <Check label="Leave out rows whose id the plan lacks" checked={part.unknown_ids === "leave_out"} onChange={(isOn) => set({ ...part, unknown_ids: isOn ? "leave_out" : undefined })} />
        {isDemand && <Check label="This is all the demand: what has no row has none" checked={part.complete ?? false} onChange={(complete) => set({ ...part, complete })} />}
        {isDemand && (
          <Choice label="Dates before the plan" value={part.past_dates ?? ""} onChange={(way) => set({ ...part, past_dates: way || undefined })} options={[["", "As usual for this table"], ["overdue", "Count as overdue"], ["leave_out", "Leave out"]]} />
        )}
      </div>
      {isAdding && <RuleDialog table={table} roles={roles} part={part} onAdd={(next) => (setAdding(false), set(next))} onClose={() => setAdding(false)} />}
    </div>
  );
}
