// What a grid is given, and what it tells its owner. Rows and columns count from 0, as they were given.

import type { ComponentChildren } from "preact";
import type { Cell, Tone, Value } from "../api/types";
import { shown } from "../shell/format";

export type Row = readonly (Value | Cell)[];

export interface Column {
  title: string;
  /** Shown under the grid while one of its cells is chosen. */
  meaning?: string;
  /** Offered while one of its cells is typed in. */
  choices?: readonly string[];
  tone?: Tone;
  /** In pixels. By default it fits the first rows. */
  width?: number;
}

/** The row of the headers. */
export const HEADER = -1;

export interface Place {
  row: number;
  column: number;
}

export interface CellEdit extends Place {
  /** A number if `text` is one in the user's format, true or false in a tick box, null if it is empty, or else the text. */
  value: Value;
  text: string;
  /** It was filled in from another cell, whose very value it has. */
  copied?: boolean;
}

export interface Query {
  search: string;
  sort: { column: number; descending: boolean } | null;
  /** By column: a text that its cells hold, or a comparison such as "> 0". */
  filters: Record<number, string>;
}

export interface GridProps {
  label: string;
  columns: readonly (string | Column)[];
  rows: readonly Row[];
  /** This many first columns say what a row is about. They stay in view. */
  headings?: number;
  /** One call for each action: a typed cell, a paste, a fill or a deletion. The grid shows only what `rows` hold. */
  onEdit?: (edits: CellEdit[]) => unknown;
  onUndo?: () => unknown;
  onRedo?: () => unknown;
  onSelect?: (selection: { rows: number[]; columns: number[] }) => void;
  /** Is chosen and scrolled to whenever it is another object. */
  reveal?: Place;
  /** What the search box holds at first. */
  search?: string;
  /**
   * It is a worksheet: rows are numbered, every cell and header can be changed, and a paste may reach past the last row
   * and column. Otherwise only cells with an `edit` can be changed. A worksheet's rows are sorted and filtered again only
   * when `arrangement` changes, so that a row stays in place while it is typed in.
   */
  sheet?: { arrangement: unknown };
  /** Shown above the grid, beside its own tools. */
  tools?: ComponentChildren;
}

export const cellOf = (cell: Value | Cell | undefined): Cell => (cell !== null && typeof cell === "object" ? cell : { value: cell ?? null });
export const textOf = (cell: Cell) => cell.text ?? shown(cell.value);
export const columnOf = (column: string | Column): Column => (typeof column === "string" ? { title: column } : column);

export const letters = (n: number): string => (n >= 26 ? letters(Math.floor(n / 26) - 1) : "") + String.fromCharCode(65 + (n % 26));
export const isBlank = (cell: Value | Cell | undefined) => (cellOf(cell).value ?? "") === "";
