// What changed from another result to this one. The service lays it out in one form for every kind of plan.

import { useMemo } from "preact/hooks";
import { get } from "../api/http";
import type { Cell, Table, Tone, Value } from "../api/types";
import { cellOf } from "../grid/cells";
import { Grid } from "../grid/Grid";
import { hasAnySolution } from "../plan/actions";
import type { Screen } from "../result/types";
import { shown, signed, words } from "../shell/format";
import { Await, useLoad } from "../shell/loading";
import { jobAddress } from "../shell/router";
import { sentence } from "../shell/sentences";
import { Tabs } from "../ui/controls";
import { PlainTable } from "../ui/PlainTable";
import { OtherResult } from "./OtherResult";

/** app/planning/core/comparison.py says what each field means. */
interface Comparison {
  figures: Difference[];
  tables: Table[];
  notes: string[];
}

interface Difference {
  name: string;
  before: Value;
  after: Value;
  change: number | null;
  share: boolean;
  tone: Tone | null;
}

/** A longer table is put in a grid, to be searched and sorted. */
const MOST_PLAIN_ROWS = 25;

export function ComparisonTab({ screen }: { screen: Screen }) {
  const { job, jobs, query, changes } = screen;
  const previous = jobs.find((each) => each.id < job.id && hasAnySolution(each)); // ids sort by time
  const other = query.get("compare") ?? previous?.id;
  return (
    <>
      <OtherResult screen={screen} chosen={other} />
      {changes.length > 0 && <p class="notice warning">This compares the stored results. Save your changes to compare them too.</p>}
      {other ? <Changes from={other} screen={screen} /> : <p class="quiet">This plan has no earlier result. Solve it again after a change, or choose another result.</p>}
    </>
  );
}

/** The figures are the first of its tabs, and each table is another. */
function Changes({ from, screen: { job, query } }: { from: string; screen: Screen }) {
  const path = `jobs/${encodeURIComponent(from)}/compare/${job.id}/view`;
  const href = (table?: string) => jobAddress(job, undefined, { part: query.get("part"), compare: from, table });
  return (
    <Await loaded={useLoad(path, (signal) => get<Comparison>(path, { signal }))}>
      {({ figures, tables, notes }) => {
        const open = tables.find(({ title }) => title === query.get("table"));
        const tabs = tables.map((table) => ({ title: `${table.title} (${shown(table.rows.length)})`, href: href(table.title), current: table === open }));
        return (
          <div class="comparison" key={path}>
            {notes.map((note) => <p class="notice">{sentence(note)}</p>)}
            {!tables.length && <p class="notice">{figures.every(isSame) ? "Nothing has changed." : "Beyond these figures, no difference was found."}</p>}
            {tables.length > 0 && <div class="second-tabs"><Tabs label="What changed" tabs={[{ title: "Overview", href: href(), current: !open }, ...tabs]} /></div>}
            {open ? <ChangeTable key={open.title} table={open} /> : <><Figures figures={figures} />{tables[0] && <ChangeTable table={tables[0]} />}</>}
          </div>
        );
      }}
    </Await>
  );
}

const isSame = ({ before, after }: Difference) => before === after;

/** The parts of the objective, such as "Cost: setup", stand beside the other figures. */
function Figures({ figures }: { figures: Difference[] }) {
  const prefix = `${figures[0]?.name}: `;
  const parts = figures.filter(({ name }) => name.startsWith(prefix));
  const table = (label: string, title: string, some: Difference[]) => (
    <PlainTable label={label} columns={[title, "Before", "Now", "Change"]} rows={some.map(figureRow)} headings={1} />
  );
  return (
    <section class="card figures">
      {table("Figures", "Figure", figures.filter((each) => !parts.includes(each)))}
      {parts.length > 0 && table("Parts", `${prefix}parts`, parts.map((each) => ({ ...each, name: words(each.name.slice(prefix.length)) })))}
    </section>
  );
}

/** A share that is not quite all must not round to 100%. */
const shownShare = (value: Value) => shown(typeof value === "number" && value < 1 ? Math.min(value, 0.9999) : value, true);

function figureRow(figure: Difference): (Value | Cell)[] {
  const { name, before, after, change, share, tone } = figure;
  // Cents would only make large sums harder to read.
  const round = (value: number) => (Math.abs(change ?? 0) >= 100 ? Math.round(value) : value);
  const sides = [before, after].map((value) => ({ value, text: share ? shownShare(value) : shown(typeof value === "number" ? round(value) : value) }));
  if (isSame(figure)) return [name, ...sides, { value: 0, text: "none", tone: "muted" }];
  return [name, ...sides, change === null ? null : { value: change, text: share ? `${signed(100 * change)} points` : signed(round(change)), tone }];
}

function withSign(given: Value | Cell): Cell {
  const cell = cellOf(given);
  return typeof cell.value === "number" ? { ...cell, text: signed(cell.value) } : cell;
}

function ChangeTable({ table }: { table: Table }) {
  const { title, columns, headings } = table;
  const rows = useMemo(() => table.rows.map((row) => row.map((cell, n) => (table.columns[n]?.startsWith("Change") ? withSign(cell) : cell))), [table]);
  const heading = <h2>{title}</h2>;
  return (
    <section class="card">
      {rows.length > MOST_PLAIN_ROWS ? <Grid label={title} tools={heading} {...{ columns, rows, headings }} /> : <>{heading}<PlainTable label={title} {...{ columns, rows }} /></>}
    </section>
  );
}
