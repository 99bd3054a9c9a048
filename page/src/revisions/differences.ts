// What differs between two versions of a plan's sheets, and how two people's changes combine.
// Rows are matched by what they are about and cells by their header, so neither depends on its place.

import { type Content, isEmpty, type Sheet } from "../data/book";
import { columnGuide, type Guides, PLAN, sheetGuide } from "../data/guides";

export interface Difference {
  sheet: string;
  /** What the row is about, such as an item's id. */
  row: string;
  change: "Added" | "Removed" | "Changed" | "Reordered";
  column: string;
  before: Content;
  after: Content;
}

/** The cells that are not empty, by header. */
type Cells = Map<string, Content>;

interface Keyed {
  headers: string[];
  rows: Map<string, { name: string; cells: Cells }>;
  keys: string[];
}

function keyed(sheets: Sheet[], title: string, guides: Guides): Keyed {
  const guide = sheetGuide(guides, title);
  const [top = [], ...body] = sheets.find((sheet) => sheet.title === title)?.rows ?? [];
  const headers = top.map((header) => columnGuide(guide?.columns, header)?.header ?? String(header));
  const named = headers.filter((header) => columnGuide(guide?.columns, header)?.identifies);
  const keys = named.length ? named : headers.slice(0, 1);
  const rows: Keyed["rows"] = new Map();
  const seen = new Map<string, number>();
  for (const row of body.filter((each) => !isEmpty(each))) {
    const cells: Cells = new Map(headers.map((header, n) => [header, row[n] ?? ""] as const).filter(([, content]) => content !== ""));
    const parts = keys.map((header) => String(cells.get(header) ?? ""));
    const key = JSON.stringify(parts);
    seen.set(key, (seen.get(key) ?? 0) + 1);
    rows.set(`${key} ${seen.get(key)}`, { name: parts.filter(Boolean).join(", "), cells });
  }
  return { headers, rows, keys };
}

const union = <T>(...lists: Iterable<T>[]) => [...new Set(lists.flatMap((list) => [...list]))];
const titlesOf = (...books: Sheet[][]) => union(...books.map((sheets) => sheets.map(({ title }) => title)));
const at = (cells: Cells | undefined, header: string) => cells?.get(header) ?? "";
const changedIn = (a?: Cells, b?: Cells) => union(a?.keys() ?? [], b?.keys() ?? []).filter((header) => at(a, header) !== at(b, header));
const summary = (cells: Cells | undefined, keys: string[]) => [...(cells ?? [])].filter(([header]) => !keys.includes(header)).slice(0, 12).map(([header, content]) => `${header}: ${content}`).join("; ");

/** Whether what both have stands in another order. */
function isReordered(a: string[], b: string[]): boolean {
  const [inA, inB] = [new Set(a), new Set(b)];
  const shared = b.filter((key) => inA.has(key));
  return a.filter((key) => inB.has(key)).some((key, n) => key !== shared[n]);
}

export function differences(earlier: Sheet[], later: Sheet[], guides: Guides): Difference[] {
  return titlesOf(later, earlier).flatMap((sheet) => {
    const [a, b] = [keyed(earlier, sheet, guides), keyed(later, sheet, guides)];
    const found = union(b.rows.keys(), a.rows.keys()).flatMap((key): Difference[] => {
      const [before, after] = [a.rows.get(key), b.rows.get(key)];
      const row = (after ?? before)?.name ?? "";
      if (sheet === PLAN || (before && after)) {
        const columns = changedIn(before?.cells, after?.cells).filter((header) => sheet !== PLAN || header === "value");
        return columns.map((column) => ({ sheet, row, change: "Changed", column, before: at(before?.cells, column), after: at(after?.cells, column) }));
      }
      return [{ sheet, row, change: after ? "Added" : "Removed", column: "", before: summary(before?.cells, a.keys), after: summary(after?.cells, b.keys) }];
    });
    const isMoved = isReordered([...a.rows.keys()], [...b.rows.keys()]);
    return isMoved ? [...found, { sheet, row: "", change: "Reordered" as const, column: "", before: "", after: "" }] : found;
  });
}

/** The order of `first`, with each entry that only `second` has after the one that it follows there. */
function woven(first: string[], second: string[]): string[] {
  const [known, following] = [new Set(first), new Map<string | undefined, string[]>()];
  let last: string | undefined;
  for (const key of second) {
    if (known.has(key)) last = key;
    else (following.get(last) ?? following.set(last, []).get(last))?.push(key);
  }
  return [...(following.get(undefined) ?? []), ...first.flatMap((key) => [key, ...(following.get(key) ?? [])])];
}

/** Both people's changes to `base`. Where they disagree mine count, and `overwritten` lists theirs beside mine. */
export function merged(base: Sheet[], mine: Sheet[], theirs: Sheet[], guides: Guides) {
  const overwritten: Difference[] = [];
  const sheets = titlesOf(theirs, mine).map((sheet): Sheet => {
    const [old, own, other] = [base, mine, theirs].map((book) => keyed(book, sheet, guides)) as [Keyed, Keyed, Keyed];
    const ordered = (of: (each: Keyed) => string[]) => (isReordered(of(old), of(own)) ? woven(of(own), of(other)) : woven(of(other), of(own)));
    const rows = ordered((each) => [...each.rows.keys()]).flatMap((key): Cells[] => {
      const [was, my, their] = [old, own, other].map((each) => each.rows.get(key)?.cells);
      const row = (own.rows.get(key) ?? other.rows.get(key))?.name ?? "";
      const [myChanges, theirChanges] = [changedIn(was, my), changedIn(was, their)];
      if (!myChanges.length) return their ? [their] : [];
      if (was && !(my && their)) {
        const change = my ? "Added" : "Removed";
        if (theirChanges.length && (my ?? their)) overwritten.push({ sheet, row, change, column: "", before: summary(their, other.keys), after: summary(my, own.keys) });
        return my ? [my] : [];
      }
      for (const column of myChanges.filter((header) => theirChanges.includes(header) && at(their, header) !== at(my, header))) {
        overwritten.push({ sheet, row, change: "Changed", column, before: at(their, column), after: at(my, column) });
      }
      return [new Map([...(their ?? []), ...myChanges.map((header) => [header, at(my, header)] as const)])];
    });
    const isKept = (header: string) => !old.headers.includes(header) || (own.headers.includes(header) && other.headers.includes(header)) || rows.some((cells) => at(cells, header) !== "");
    const headers = ordered((each) => each.headers).filter(isKept);
    return { title: sheet, rows: [headers, ...rows.map((cells) => headers.map((header) => at(cells, header)))] };
  });
  return { sheets, overwritten };
}
