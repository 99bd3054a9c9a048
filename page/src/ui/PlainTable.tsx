import { type ComponentChildren, isValidElement, type VNode } from "preact";
import type { Cell, Value } from "../api/types";
import { cellOf, textOf } from "../grid/cells";

type Content = Value | Cell | VNode;

interface Props {
  label: string;
  columns: readonly string[];
  rows: readonly (readonly Content[])[];
  /** This many first columns say what a row is about. */
  headings?: number;
}

const isNumber = (content: Content | undefined) => !isValidElement(content) && typeof cellOf(content).value === "number";

/** An HTML table, for lists that are short, wrap sentences, hold buttons or are printed. `Grid` is for the others. */
export function PlainTable({ label, columns, rows, headings = 0 }: Props) {
  const aligned = columns.map((_, n) => (rows.some((row) => isNumber(row[n])) ? "number" : ""));
  function drawn(content: Content, n: number) {
    const cell = isValidElement(content) ? undefined : cellOf(content);
    const text = cell && textOf(cell);
    const inside: ComponentChildren = !cell ? (content as VNode) : cell.href ? <a href={cell.href}>{text}</a> : text;
    const style = [aligned[n], cell?.tone, text && text.length > 50 && "sentence"].filter(Boolean).join(" ");
    return n < headings ? <th scope="row" class={style}>{inside}</th> : <td class={style} title={cell?.note ?? undefined}>{inside}</td>;
  }
  return (
    <div class="scroll" tabIndex={0} role="group" aria-label={label}>
      <table class="full" aria-label={label}>
        <thead><tr>{columns.map((name, n) => (name ? <th scope="col" class={aligned[n]}>{name}</th> : <td />))}</tr></thead>
        <tbody>{rows.map((row) => <tr>{row.map(drawn)}</tr>)}</tbody>
      </table>
    </div>
  );
}
