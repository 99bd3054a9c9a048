// One sheet in a grid, with each field's meaning and each fault in its cell.

import { useMemo, useRef, useState } from "preact/hooks";
import type { Cell, Tone } from "../api/types";
import { type Column, HEADER, type Place } from "../grid/cells";
import { Grid } from "../grid/Grid";
import { span } from "../grid/model";
import { counted, day, inFull } from "../shell/format";
import { Button } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import * as book from "./book";
import { columnGuide, type Guides, PLAN, type SheetGuide, sheetGuide } from "./guides";

/** Empty rows below the last, and at least as many rows in all, to type in. */
const [SPARE_ROWS, FEWEST_ROWS] = [3, 8];
const VALUE_WIDTH = 220;

export const columnNumber = (letters: string) => [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;

interface Editing {
  arrangement: unknown;
  change: (changed: (sheet: book.Sheet) => book.Sheet, rearranges?: boolean) => void;
  travel: (by: 1 | -1) => void;
}

interface Props {
  sheet: book.Sheet;
  sheets: book.Sheet[];
  guides?: Guides;
  checked?: book.Checked;
  reveal?: Place;
  /** Without it, the sheet can only be read. */
  editing?: Editing;
}

function marksOf(title: string, checked?: book.Checked) {
  const marks = new Map<number, Map<number, { tone: Tone; note: string }>>();
  for (const [tone, faults] of [["warning", checked?.warnings], ["bad", checked?.errors]] as const) {
    for (const { sheet, row, column, message } of faults ?? []) {
      if (sheet !== title || !row) continue;
      const [own, n] = [marks.get(row - 2) ?? new Map<number, { tone: Tone; note: string }>(), columnNumber(column ?? "A")];
      marks.set(row - 2, own.set(n, { tone, note: [message, own.get(n)?.note].filter(Boolean).join(" ") }));
    }
  }
  return marks;
}

/** Data are never shown rounded. */
const cellOf = (value: book.Content = ""): Cell => (typeof value === "number" && !Number.isInteger(value) ? { value, text: inFull(value) } : { value });

export function SheetGrid({ sheet, sheets, guides, checked, reveal, editing }: Props) {
  const guide = sheetGuide(guides, sheet.title);
  const isEdited = Boolean(editing);
  const marks = useMemo(() => marksOf(sheet.title, checked), [sheet.title, checked]);
  const columns = useMemo(
    () =>
      span(0, book.widthOf(sheet) - (isEdited ? 0 : 1)).map((n): Column => {
        const [title, mark] = [String(sheet.rows[0]?.[n] ?? ""), marks.get(HEADER)?.get(n)];
        const field = columnGuide(guide?.columns, title);
        const meaning = mark?.note ?? (field ? `${field.required ? "Required. " : ""}${field.meaning}` : title && guide?.periods === "across" ? `The figure for the period ${day(title)}.` : undefined);
        return { title, meaning, width: field?.header === "value" && sheet.title === PLAN ? VALUE_WIDTH : undefined, tone: mark?.tone ?? (field?.required ? "main" : undefined), choices: book.choicesFor(field, sheet.title, sheets, guides) };
      }),
    [sheet, sheets, guide?.columns, guide?.periods, guides, marks, isEdited],
  );
  const rows = useMemo(() => {
    const count = isEdited ? Math.max(sheet.rows.length - 1 + SPARE_ROWS, FEWEST_ROWS) : sheet.rows.length - 1;
    const isSettings = sheetGuide(guides, sheet.title)?.title === PLAN;
    return span(0, count - 1).map((r) => {
      const [cells = [], own] = [sheet.rows[r + 1], marks.get(r)];
      if (!own && !isSettings) return cells.map((value) => (typeof value === "number" && !Number.isInteger(value) ? cellOf(value) : value));
      const field = isSettings ? book.fieldAt(guides, sheet, r + 1, 1) : undefined;
      return span(0, book.widthOf({ ...sheet, rows: [cells, sheet.rows[0] ?? []] })).map((c) => ({ ...cellOf(cells[c]), ...(c === 1 && { meaning: field?.meaning, choices: field?.choices }), ...own?.get(c) }));
    });
  }, [sheet, guides, marks, isEdited]);
  const selection = useRef({ rows: [0], columns: [0] });
  const unnamed = columns.findIndex(({ title }) => !columnGuide(guide?.columns, title)?.identifies);
  const missing = editing ? book.periodsMissing(sheet, guide, checked?.periods ?? []) : [];
  return (
    <>
      <p class="about quiet">
        <strong>{sheet.title}.</strong> {guide?.about}{" "}
        {missing.length > 0 && <Button class="small" onClick={() => editing?.change((now) => book.withPeriods(now, guide, missing), true)}>Add the {counted(missing.length, "missing period")}</Button>}
      </p>
      <Grid
        label={sheet.title}
        {...{ columns, rows, reveal }}
        headings={Math.max(unnamed, 1)}
        sheet={editing && { arrangement: editing.arrangement }}
        onEdit={editing && ((edits) => editing.change((now) => book.edited(now, edits, guides)))}
        onUndo={editing && (() => editing.travel(-1))}
        onRedo={editing && (() => editing.travel(1))}
        onSelect={(chosen) => (selection.current = chosen)}
        tools={editing && <Tools sheet={sheet} guide={guide} selection={selection} change={(changed) => editing.change(changed, true)} />}
      />
    </>
  );
}

interface ToolsProps {
  sheet: book.Sheet;
  guide?: SheetGuide;
  selection: { current: { rows: number[]; columns: number[] } };
  change: (changed: (sheet: book.Sheet) => book.Sheet) => void;
}

function Tools({ sheet, guide, selection, change }: ToolsProps) {
  const [isChoosing, setChoosing] = useState(false);
  const chosenRows = () => selection.current.rows.filter((row) => row !== HEADER);
  const offers = guide?.columns.filter((field) => !sheet.rows[0]?.some((header) => columnGuide([field], header))) ?? [];
  function addColumn(header: string) {
    change((now) => book.withNewColumns(now, Math.min((selection.current.columns.at(-1) ?? 0) + 1, book.widthOf(now)), [header]));
    setChoosing(false);
  }
  return (
    <>
      <Button class="small" title="As many as are chosen, above them" onClick={() => change((now) => book.withNewRows(now, chosenRows()[0] ?? 0, chosenRows().length || 1))}>Insert rows</Button>
      <Button class="small" title="Those of the chosen cells" onClick={() => change((now) => book.withoutRows(now, chosenRows()))}>Remove rows</Button>
      <Button class="small" title="To the right of the chosen cell" onClick={() => (offers.length ? setChoosing(true) : addColumn(""))}>Add a column</Button>
      <Button class="small" title="Those of the chosen cells" onClick={() => change((now) => book.withoutColumns(now, selection.current.columns))}>Remove columns</Button>
      {isChoosing && (
        <Dialog title="Add a column" wide onClose={() => setChoosing(false)}>
          <dl class="offers">
            <dt><Button class="link" onClick={() => addColumn("")}>An empty column</Button></dt>
            <dd>Type its header, such as a further period.</dd>
            {offers.map(({ header, meaning }) => <><dt><Button class="link" onClick={() => addColumn(header)}>{header}</Button></dt><dd>{meaning}</dd></>)}
          </dl>
          <div><Button onClick={() => setChoosing(false)}>Cancel</Button></div>
        </Dialog>
      )}
    </>
  );
}
