// Blocks of cells as spreadsheets put them on the clipboard: tabs between cells, and quotes round a cell that holds one.

import type { Value } from "../api/types";
import { exact } from "../shell/format";

function written(value: Value): string {
  // Without the apostrophe, a spreadsheet would run a name such as =A1 as a formula.
  const text = typeof value === "string" ? value.replace(/^'*[=+\-@]/, "'$&") : exact(value);
  return /^"|[\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const blockAsText = (block: Value[][]) => block.map((row) => row.map(written).join("\t")).join("\r\n");

export function textAsBlock(text: string): string[][] {
  const rows: string[][] = [[]];
  for (const [, quoted, plain = "", end] of text.replace(/(\r\n|\r|\n)$/, "").matchAll(/(?:"((?:[^"]|"")*)"|([^\t\r\n]*))(\t|\r\n|\r|\n|$)/g)) {
    rows.at(-1)?.push((quoted?.replaceAll('""', '"') ?? plain).replace(/^'('*[=+\-@])/, "$1"));
    if (!end) break;
    if (end !== "\t") rows.push([]);
  }
  return rows;
}
