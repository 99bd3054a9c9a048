import { useMemo } from "preact/hooks";
import { Grid } from "../grid/Grid";
import { counted, inFull } from "../shell/format";
import type { Difference } from "./differences";

const [FEW, NARROWEST] = [10, 130];

/** `headers` name the two versions. */
export function DifferenceList({ label, list, headers: [first, second] }: { label: string; list: Difference[]; headers: [string, string] }) {
  const columns = useMemo(() => {
    const hasWholeRows = list.some(({ change }) => change !== "Changed");
    const width = Math.max(NARROWEST, hasWholeRows ? innerWidth / 5 : 0);
    return ["Sheet", { title: "Row", width: Math.max(width, innerWidth / 6) }, "Change", "Column", { title: first, width }, { title: second, width }];
  }, [first, second, list]);
  const rows = useMemo(
    () => list.map(({ sheet, row, change, column, before, after }) => [sheet, row, change, column, ...[before, after].map((value) => ({ value, text: inFull(value) }))]),
    [list],
  );
  if (!list.length) return <p class="quiet">The data are the same.</p>;
  return (
    <>
      {list.length > FEW && <p class="row tallies">{talliesOf(list).map(([sheet, text]) => <span><strong>{sheet}</strong> {text}</span>)}</p>}
      <Grid label={label} columns={columns} rows={rows} />
    </>
  );
}

function talliesOf(list: Difference[]): [string, string][] {
  const rows = new Map<string, Map<string, number>>();
  for (const { sheet, change } of list) {
    const own = rows.get(sheet) ?? new Map<string, number>();
    rows.set(sheet, own.set(change, (own.get(change) ?? 0) + 1));
  }
  const worded = ([change, count]: [string, number]) => (change === "Reordered" ? "reordered" : `${counted(count, change === "Changed" ? "cell" : "row")} ${change.toLowerCase()}`);
  return [...rows].map(([sheet, own]) => [sheet, [...own].map(worded).join(", ")]);
}
