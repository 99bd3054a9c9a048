// Which rows a search and filters leave, and in what order.

import type { Cell } from "../api/types";
import { exact, locale, typedNumber } from "../shell/format";
import { cellOf, isBlank, type Query, type Row, textOf } from "./cells";

const collator = new Intl.Collator(locale, { numeric: true });
const folded = (text: string) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const searched = (cell: Cell) => folded(cell.text ?? exact(cell.value));

const COMPARISONS: Record<string, (order: number) => boolean> = {
  "<": (order) => order < 0,
  "<=": (order) => order <= 0,
  ">": (order) => order > 0,
  ">=": (order) => order >= 0,
  "=": (order) => order === 0,
  "<>": (order) => order !== 0,
};

function filterOf(text: string): (cell: Cell) => boolean {
  const [, sign = "", wanted = ""] = /^(<=|>=|<>|[<>=])?\s*(.*)$/s.exec(text.trim()) ?? [];
  const [holds, number, word] = [COMPARISONS[sign], typedNumber(wanted), folded(wanted)];
  if (!holds || (!wanted && sign !== "=" && sign !== "<>")) return (cell) => searched(cell).includes(word);
  return (cell) => {
    if (number !== null && typeof cell.value === "number") return holds(cell.value - number);
    if (sign === "=" || sign === "<>") return holds(searched(cell) === word ? 0 : 1);
    return number === null && !isBlank(cell) && holds(collator.compare(exact(cell.value), wanted));
  };
}

/** The rows' numbers. Empty cells sort last in both directions. */
export function arranged(rows: readonly Row[], { search, sort, filters }: Query, keepsEmpty: boolean): number[] {
  const tests = Object.entries(filters).map(([column, text]) => [Number(column), filterOf(text)] as const);
  const wanted = folded(search.trim());
  function passes(row: Row = []) {
    if (keepsEmpty && row.every(isBlank)) return true;
    if (!tests.every(([column, test]) => test(cellOf(row[column])))) return false;
    return !wanted || row.some((cell) => searched(cellOf(cell)).includes(wanted));
  }
  const order = [...rows.keys()].filter((n) => (!wanted && !tests.length) || passes(rows[n]));
  if (!sort) return order;
  return order.sort((first, second) => {
    const [a, b] = [cellOf(rows[first]?.[sort.column]), cellOf(rows[second]?.[sort.column])];
    if (isBlank(a) || isBlank(b)) return Number(isBlank(a)) - Number(isBlank(b));
    const byKind = Number(typeof b.value === "number") - Number(typeof a.value === "number");
    const rising = typeof a.value === "number" && typeof b.value === "number" ? a.value - b.value : byKind || collator.compare(textOf({ value: a.value }), textOf({ value: b.value }));
    return sort.descending ? -rising : rising;
  });
}
