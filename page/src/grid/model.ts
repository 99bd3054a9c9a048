// A grid's cells in the order shown, the block that is chosen, and the edits that each action comes to.
// Places here are those on the screen. They become the owner's rows only in what is handed to it.

import type { Cell, Value } from "../api/types";
import { attempt, mistake } from "../shell/errors";
import { counted, exact, typedNumber } from "../shell/format";
import { type CellEdit, cellOf, type Column, type GridProps, HEADER, isBlank, type Place } from "./cells";
import { blockAsText, textAsBlock } from "./clipboard";

export interface Block {
  top: number;
  left: number;
  bottom: number;
  right: number;
}

type Content = Pick<CellEdit, "value" | "text" | "copied">;

export const span = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, n) => first + n);
export const holds = (block: Block, { row, column }: Place) => block.top <= row && row <= block.bottom && block.left <= column && column <= block.right;
const typed = (text: string): Content => ({ text, value: text.trim() ? (typedNumber(text) ?? text) : null });
const FLAGS: Record<string, boolean> = { yes: true, true: true, x: true, 1: true, no: false, false: false, 0: false, "": false };

export class GridModel {
  columns: Column[] = [];
  /** For each row on the screen, the owner's. */
  order: number[] = [];
  /** The cell that is typed in, and the opposite corner of the chosen block. */
  active: Place = { row: 0, column: 0 };
  corner: Place = this.active;
  /** What the latest action left undone. */
  remark = "";

  constructor(public props: GridProps) {}

  get block(): Block {
    const [a, b] = [this.active, this.corner];
    return { top: Math.min(a.row, b.row), bottom: Math.max(a.row, b.row), left: Math.min(a.column, b.column), right: Math.max(a.column, b.column) };
  }

  ownersRow = (row: number) => (row === HEADER ? HEADER : (this.order[row] ?? this.props.rows.length + row - this.order.length));

  cellAt({ row, column }: Place): Cell {
    if (row === HEADER) return { value: this.columns[column]?.title ?? "", tone: this.columns[column]?.tone };
    return cellOf(this.props.rows[this.ownersRow(row)]?.[column]);
  }

  isEditable = (place: Place) => Boolean(this.props.onEdit && (this.props.sheet ?? this.cellAt(place).edit));
  isTickBox = (place: Place) => !this.props.sheet && typeof this.cellAt(place).value === "boolean" && this.isEditable(place);

  inside({ row, column }: Place): Place {
    return { row: Math.max(HEADER, Math.min(row, this.order.length - 1)), column: Math.max(0, Math.min(column, this.columns.length - 1)) };
  }

  /** Where Ctrl and an arrow lead: to the end of the filled cells, or over the empty ones to the next. */
  jump(from: Place, down: number, across: number): Place {
    const next = ({ row, column }: Place) => this.inside({ row: Math.max(row + down, Math.min(row, 0)), column: column + across });
    const inRun = !isBlank(this.cellAt(from)) && !isBlank(this.cellAt(next(from)));
    for (let place = from; ; ) {
      const to = next(place);
      if ((to.row === place.row && to.column === place.column) || (inRun && isBlank(this.cellAt(to)))) return place;
      if (!inRun && !isBlank(this.cellAt(to))) return to;
      place = to;
    }
  }

  values({ top, bottom, left, right }: Block): Value[][] {
    return span(top, bottom).map((row) => span(left, right).map((column) => this.cellAt({ row, column }).value));
  }

  copy = () => blockAsText(this.values(this.block));

  /** As in a spreadsheet, it is repeated over a chosen block that holds it a whole number of times. */
  paste(text: string): void {
    const [cells, { top, left, bottom, right }] = [textAsBlock(text), this.block];
    const [height, width] = [cells.length, cells.reduce((most, row) => Math.max(most, row.length), 0)];
    const repeats = (bottom - top + 1) % height === 0 && (right - left + 1) % width === 0;
    const target = repeats ? this.block : { top, left, bottom: top + height - 1, right: left + width - 1 };
    if (!this.props.sheet && (target.bottom >= this.order.length || target.right >= this.columns.length)) {
      throw mistake(`The ${counted(height, "row")} by ${counted(width, "column")} do not fit here, so nothing was pasted.`);
    }
    this.write(target, ({ row, column }) => typed(cells[(row - top) % height]?.[(column - left) % width] ?? ""));
    [this.active, this.corner] = [{ row: top, column: left }, { row: target.bottom, column: target.right }];
  }

  /** Repeats `source` over the rest of `target`. */
  fill(source: Block, target: Block): void {
    const values = this.values(source);
    const wrapped = (at: number, first: number, last: number) => (((at - first) % (last - first + 1)) + last - first + 1) % (last - first + 1);
    this.write(target, (place) => {
      const value = values[wrapped(place.row, source.top, source.bottom)]?.[wrapped(place.column, source.left, source.right)] ?? null;
      return holds(source, place) ? undefined : { value, text: exact(value), copied: true };
    });
  }

  /** From the block's first row or column. A block that has only one is filled from its neighbour. */
  fillFrom(side: "top" | "left"): void {
    const [block, end] = [this.block, side === "top" ? ("bottom" as const) : ("right" as const)];
    const first = block[side] === block[end] ? block[side] - 1 : block[side];
    if (first >= 0) this.fill({ ...block, [side]: first, [end]: first }, block);
  }

  clear = () => this.write(this.block, () => typed(""));
  enter = (place: Place, text: string) => this.write({ top: place.row, bottom: place.row, left: place.column, right: place.column }, () => typed(text));

  tick(): void {
    const value = !this.cellAt(this.active).value;
    this.write(this.block, (place) => (this.isTickBox(place) ? { value, text: exact(value) } : undefined));
  }

  private write({ top, bottom, left, right }: Block, contentOf: (place: Place) => Content | undefined): void {
    const edits: CellEdit[] = [];
    let refused = 0;
    for (const row of span(top, bottom)) {
      for (const column of span(left, right)) {
        const place = { row, column };
        const [content, before] = [contentOf(place), this.cellAt(place).value];
        if (!content || content.text === exact(before)) continue;
        const value = this.isTickBox(place) ? FLAGS[content.text.trim().toLowerCase()] : content.value;
        if (value === undefined || !this.isEditable(place)) refused += 1;
        else if (this.props.sheet || value !== before) edits.push({ ...content, value, row: this.ownersRow(row), column });
      }
    }
    this.remark = refused ? `${counted(refused, "cell")} cannot be changed in this way.` : "";
    if (edits.length) attempt(() => this.props.onEdit?.(edits));
  }
}
