import { useMemo } from "preact/hooks";
import { Grid } from "../grid/Grid";
import { inFull } from "../shell/format";
import type { Difference } from "./differences";

/** `headers` name the two versions. */
export function DifferenceList({ label, list, headers: [first, second] }: { label: string; list: Difference[]; headers: [string, string] }) {
  const columns = useMemo(() => ["Sheet", "Row", "Change", "Column", first, second], [first, second]);
  const rows = useMemo(
    () => list.map(({ sheet, row, change, column, before, after }) => [sheet, row, change, column, ...[before, after].map((value) => ({ value, text: inFull(value) }))]),
    [list],
  );
  return list.length ? <Grid label={label} columns={columns} rows={rows} headings={2} /> : <p class="quiet">The data are the same.</p>;
}
