// Adds one rule to a table's mapping.

import { useId, useState } from "preact/hooks";
import { typedNumber } from "../shell/format";
import { Button, Check, Choice, Field } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import { type ColumnReading, nameIn, names, type Role, type TableMapping, type TableReading } from "./mapping";

const RULES = [
  ["drop", "Leave out some rows"],
  ["keep", "Read only some rows"],
  ["factor", "Convert a unit"],
  ["added", "Add a column to a figure"],
  ["translation", "Translate an id or a word"],
  ["constant", "Give a value that the file lacks"],
  ["fill", "Fill empty cells from above"],
] as const;

interface Props {
  table: TableReading;
  roles: Role[];
  part: TableMapping;
  onAdd: (part: TableMapping) => void;
  onClose: () => void;
}

export function RuleDialog({ table, roles, part, onAdd, onClose }: Props) {
  const blank = { position: "", role: "", from: "", to: "", ticked: [] as string[] };
  const [form, setForm] = useState({ rule: "drop", ...blank });
  const set = (changes: Partial<typeof form>) => setForm({ ...form, ...changes });
  const { rule, from, to, ticked } = form;
  const valuesId = useId();
  const offered = table.columns.filter((each) => !each.period && (rule !== "translation" || each.role));
  const column: ColumnReading | undefined = offered.find(({ position }) => String(position) === form.position);
  const name = column?.found_by === "layout" ? (column.role ?? undefined) : column && nameIn(table, column);
  const ownRoles = roles.filter(({ type }) => (rule !== "factor" && rule !== "added") || type === "number");
  const role = ownRoles.find((each) => each.name === (form.role || "quantity")) ?? ownRoles[0];

  /** Undefined while the form is not complete. */
  function added(): TableMapping | undefined {
    const [values, number] = [[...ticked, ...(from ? [from] : [])], typedNumber(to)];
    if (rule === "constant") return role && to ? { ...part, constants: { ...part.constants, [role.name]: role.type === "number" ? (number ?? to) : to } } : undefined;
    if (rule === "factor") {
      const factor = number ?? table.columns.find((each) => to && names(to, each))?.header;
      return factor !== undefined && role ? { ...part, factors: [...(part.factors ?? []), { factor, role: role.name, where: column ? { [column.header]: from } : {} }] } : undefined;
    }
    if (name === undefined) return undefined;
    if (rule === "added") return role && { ...part, added: { ...part.added, [role.name]: [...(part.added?.[role.name] ?? []), name] } };
    if (rule === "fill") return { ...part, fill_down: [...(part.fill_down ?? []), name] };
    if (rule !== "translation") return values.length ? { ...part, filters: [...(part.filters ?? []), { column: name, [rule]: values }] } : undefined;
    const own = column?.role ?? "";
    return from && to ? { ...part, translations: { ...part.translations, [own]: { ...part.translations?.[own], [from]: to } } } : undefined;
  }
  const result = added();
  const columnChoice = (label: string, none: string) => (
    <Choice label={label} value={form.position} onChange={(position) => set({ position, ticked: [], from: "" })} options={[["", none], ...offered.map((each) => [String(each.position), each.header || `Column ${each.column}`] as const)]} />
  );
  const roleChoice = <Choice label="Field" value={role?.name ?? ""} onChange={(chosen) => set({ role: chosen })} options={ownRoles.map((each) => [each.name, each.name.replaceAll("_", " ")])} />;
  const fromField = (label: string) => column && <Field label={label} value={from} list={valuesId} onChange={(text) => set({ from: text })} />;
  const toField = (label: string) => <Field label={label} value={to} onChange={(text) => set({ to: text })} />;
  const tick = (value: string) => (isOn: boolean) => set({ ticked: isOn ? [...ticked, value] : ticked.filter((each) => each !== value) });
  return (
    <Dialog title="Add a rule" onClose={onClose}>
      <Choice label="Rule" value={rule} options={RULES} onChange={(chosen) => setForm({ rule: chosen, ...blank })} />
      {rule === "constant" ? (
        <>{roleChoice}{toField("Value")}</>
      ) : rule === "factor" ? (
        <>{roleChoice}{toField("Times (a number, or a column's header)")}{columnChoice("Only where the column", "In every row")}{fromField("Holds")}</>
      ) : (
        columnChoice("Column", "Choose")
      )}
      {rule === "added" && roleChoice}
      {rule === "translation" && column && <>{fromField("The file says")}{toField("The plan calls it")}</>}
      {(rule === "keep" || rule === "drop") && column && (
        <>
          <div class="row">{[...new Set([...column.values, ""])].map((value) => <Check label={value || "(empty)"} checked={ticked.includes(value)} onChange={tick(value)} />)}</div>
          {fromField("Another value")}
        </>
      )}
      <datalist id={valuesId}>{column?.values.map((value) => <option value={value} />)}</datalist>
      <div class="row">
        <Button class="primary" disabled={!result} onClick={() => result && onAdd(result)}>Add the rule</Button>
        <Button onClick={onClose}>Cancel</Button>
      </div>
    </Dialog>
  );
}
