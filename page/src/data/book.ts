// A plan as sheets of cells, and the changes that can be made to them. No function here alters what it is given.

import { get, post } from "../api/http";
import type { Fault, Json, StoredPlan } from "../api/types";
import { type CellEdit, HEADER } from "../grid/cells";
import { span } from "../grid/model";
import { type ColumnGuide, columnGuide, type Guides, guidesOf, PLAN, type SheetGuide, sheetGuide } from "./guides";

export type Content = string | number | boolean;

export interface Sheet {
  title: string;
  /** The first holds the headers. An empty cell is the empty text. */
  rows: Content[][];
  separator?: string | null;
}

/** What `POST /v1/sheets` answers. */
export interface Checked {
  sheets: Sheet[];
  plan: Json | null;
  kind: string | null;
  periods: string[];
  errors: Fault[];
  warnings: Fault[];
}

export const isEmpty = (row: Content[]) => row.every((cell) => cell === "");
export const rowCount = (sheet: Sheet) => sheet.rows.slice(1).filter((row) => !isEmpty(row)).length;
export const widthOf = (sheet: Sheet) => sheet.rows.reduce((most, row) => Math.max(most, row.length), 0);

export async function laidOut(stored: StoredPlan) {
  const [{ sheets, periods }, guides] = await Promise.all([post<Checked>("sheets", { plan: stored.plan, check: false }), guidesOf(stored.kind)]);
  return { stored, guides, sheets, periods };
}

export const revisionLaidOut = async (id: string, revision: number) => laidOut(await get<StoredPlan>(`plans/${id}/revisions/${revision}`));

export function emptySheet(guide: SheetGuide): Sheet {
  return { title: guide.title, rows: [[...guide.columns.filter(({ usual }) => usual).map(({ header }) => header), ...(guide.periods === "numbered" ? ["1", "2", "3"] : [])]] };
}

export function emptyBook(kind: string, guides: Guides): Sheet[] {
  const settings = guides.settings.filter(({ usual }) => usual).map(({ header, meaning }) => [header, header === "kind" ? kind : "", meaning]);
  return [{ title: PLAN, rows: [["setting", "value", "meaning"], ...settings] }, ...guides.sheets.map(emptySheet)];
}

/** The field that a cell holds: that of its column or, among the settings, that of its row. */
export function fieldAt(guides: Guides | undefined, sheet: Sheet, row: number, column: number): ColumnGuide | undefined {
  const guide = sheetGuide(guides, sheet.title);
  const field = columnGuide(guide?.columns, sheet.rows[0]?.[column]);
  return guide?.title === PLAN && field?.header === "value" ? columnGuide(guides?.settings, sheet.rows[row]?.[0]) : field;
}

/** An id such as 007 or 1.10 stays as it was typed. */
function contentOf({ row, value, text, copied }: CellEdit, field: ColumnGuide | undefined): Content {
  if (value === null || copied || typeof value !== "number") return value ?? "";
  const isText = row === HEADER || field?.holds === "text" || (field?.holds !== "number" && /^0\d|\d{16}/.test(text.trim()));
  return isText ? text.trim() : value;
}

/** The rows of a CSV file must stay equally long. */
function withRows(sheet: Sheet, rows: Content[][]): Sheet {
  const width = sheet.separator ? widthOf({ ...sheet, rows }) : 0;
  return { ...sheet, rows: rows.map((row) => padded(row, width)) };
}

const padded = (row: Content[], width: number) => (row.length < width ? [...row, ...Array<Content>(width - row.length).fill("")] : row);

export function edited(sheet: Sheet, edits: CellEdit[], guides: Guides | undefined): Sheet {
  const [rows, fields] = [[...sheet.rows], new Map<number, ColumnGuide | undefined>()];
  const isSettings = sheetGuide(guides, sheet.title)?.title === PLAN;
  // Edits come row by row, so a block that is pasted with its headers is read under those.
  for (const edit of edits) {
    const [r, { column }] = [edit.row + 1, edit];
    while (rows.length <= r) rows.push([]);
    const cells = (rows[r] = rows[r] === sheet.rows[r] ? [...(rows[r] ?? [])] : (rows[r] ?? []));
    while (cells.length <= column) cells.push("");
    if (r > 0 && (isSettings || !fields.has(column))) fields.set(column, fieldAt(guides, { ...sheet, rows }, r, column));
    cells[column] = contentOf(edit, fields.get(column));
  }
  return withRows(sheet, rows);
}

/** `at` and `rows` count from the first row below the headers, as the grid does. */
export const withNewRows = (sheet: Sheet, at: number, count: number) => withRows(sheet, sheet.rows.toSpliced(at + 1, 0, ...span(1, count).map(() => [])));

export function withoutRows(sheet: Sheet, rows: number[]): Sheet {
  const gone = new Set(rows);
  return { ...sheet, rows: sheet.rows.filter((_, n) => n === 0 || !gone.has(n - 1)) };
}

export const withNewColumns = (sheet: Sheet, at: number, headers: string[]) =>
  withRows(sheet, (sheet.rows.length ? sheet.rows : [[]]).map((row, n) => padded(row, at).toSpliced(at, 0, ...headers.map((header) => (n ? "" : header)))));

export const withoutColumns = (sheet: Sheet, columns: number[]): Sheet => ({ ...sheet, rows: sheet.rows.map((row) => row.filter((_, n) => !columns.includes(n))) });

/** The plan's periods that a sheet of figures by period has no column or row for. */
export function periodsMissing(sheet: Sheet, guide: SheetGuide | undefined, periods: string[]): string[] {
  const given = guide?.periods === "across" ? sheet.rows[0] : guide?.periods === "down" ? sheet.rows.map((row) => row[0]) : undefined;
  const isLong = guide?.periods === "across" && sheet.rows[0]?.some((header) => /^(period|date)$/i.test(String(header)));
  const labels = new Set(given?.map(String));
  return given && !isLong ? periods.filter((label) => !labels.has(label)) : [];
}

export const withPeriods = (sheet: Sheet, guide: SheetGuide | undefined, labels: string[]) =>
  guide?.periods === "down" ? withRows(sheet, [...sheet.rows, ...labels.map((label) => [label])]) : withNewColumns(sheet, widthOf(sheet), labels);

/** What can be typed in a column: its fixed choices, or the ids in the sheet that lists such things. */
export function choicesFor(field: ColumnGuide | undefined, title: string, sheets: Sheet[], guides: Guides | undefined): string[] | undefined {
  if (field?.holds !== "text" || field.choices.length) return field?.choices;
  const home = guides?.sheets.find(({ columns: [first] }) => first?.identifies && ` ${field.header}`.endsWith(` ${first.header}`));
  const sheet = sheets.find((each) => each.title === home?.title && (each.title !== title || field.header !== home.columns[0]?.header));
  const column = sheet?.rows[0]?.indexOf(home?.columns[0]?.header ?? "") ?? -1;
  return sheet && [...new Set(sheet.rows.slice(1).map((row) => String(row[column] ?? "")))].filter(Boolean);
}
