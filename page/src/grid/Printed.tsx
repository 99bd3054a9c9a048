// A grid draws only the rows in view, so a plain table of them all takes its place on paper.

import { render } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { counted, shown } from "../shell/format";
import { PlainTable } from "../ui/PlainTable";
import { isBlank } from "./cells";
import type { GridModel } from "./model";

const MOST_CELLS = 50_000;

export function Printed({ model }: { model: GridModel }) {
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const [element, listening] = [holder.current as HTMLElement, new AbortController()];
    // The browser lays the paper out as soon as the listener returns, which is too soon for a change of state.
    addEventListener("beforeprint", () => render(<AllRows model={model} />, element), listening);
    addEventListener("afterprint", () => render(null, element), listening);
    return () => listening.abort();
  }, [model]);
  return <div ref={holder} class="grid-printed print-only" />;
}

/** As they are searched, filtered and sorted. */
function AllRows({ model: { props, columns, order } }: { model: GridModel }) {
  const filled = (numbers: number[]) => numbers.map((n) => props.rows[n] ?? []).filter((row) => !row.every(isBlank));
  const [all, rows] = [filled([...props.rows.keys()]), filled(order).slice(0, MOST_CELLS / columns.length)];
  return (
    <>
      <h2>{props.label}</h2>
      {rows.length < all.length && <p>Only {shown(rows.length)} of its {counted(all.length, "row")} are printed.</p>}
      <PlainTable label={props.label} columns={columns.map(({ title }) => title)} rows={rows} />
    </>
  );
}
