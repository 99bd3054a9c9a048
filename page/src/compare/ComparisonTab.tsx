// What changed from another result to this one. The service lays it out in one form for every kind of plan.

import { get } from "../api/http";
import type { Cell, Table, Tone, Value } from "../api/types";
import { Grid } from "../grid/Grid";
import type { Screen } from "../result/types";
import { shown, signed } from "../shell/format";
import { Await, useLoad } from "../shell/loading";
import { PlainTable } from "../ui/PlainTable";
import { hasSolution, OtherResult } from "./OtherResult";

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
const MOST_NARROW_COLUMNS = 5;

export function ComparisonTab({ screen }: { screen: Screen }) {
  const { job, jobs, query, changes } = screen;
  const previous = jobs.find((each) => each.id < job.id && hasSolution(each)); // ids sort by time
  const other = query.get("compare") ?? previous?.id;
  return (
    <>
      <OtherResult screen={screen} chosen={other} />
      {changes.length > 0 && <p class="notice warning">This compares the stored results. Save your changes to compare them too.</p>}
      {other ? <Changes from={other} to={job.id} /> : <p class="quiet">This plan has no earlier result. Solve it again after a change, or choose another result.</p>}
    </>
  );
}

function Changes({ from, to }: { from: string; to: string }) {
  const path = `jobs/${encodeURIComponent(from)}/compare/${to}/view`;
  return (
    <Await loaded={useLoad(path, (signal) => get<Comparison>(path, { signal }))}>
      {({ figures, tables, notes }) => (
        <div class="comparison" key={path}>
          {notes.map((note) => <p class="notice">{note}</p>)}
          {!tables.length && figures.every(isSame) && <p class="notice">Nothing has changed.</p>}
          <div class="columns">
            <section class="card">
              <h2>Figures</h2>
              <PlainTable label="Figures" columns={["Figure", "Before", "Now", "Change"]} rows={figures.map(figureRow)} headings={1} />
            </section>
            {tables.map((table) => <ChangeTable key={table.title} table={table} />)}
          </div>
        </div>
      )}
    </Await>
  );
}

const isSame = ({ before, after }: Difference) => before === after;

function figureRow(figure: Difference): (Value | Cell)[] {
  const { name, before, after, change, share, tone } = figure;
  const sides = [before, after].map((value) => ({ value, text: shown(value, share) }));
  if (isSame(figure)) return [name, ...sides, { value: 0, text: "none", tone: "muted" }];
  return [name, ...sides, change === null ? null : { value: change, text: share ? `${signed(100 * change)} points` : signed(change), tone }];
}

function ChangeTable({ table: { title, columns, rows, headings } }: { table: Table }) {
  const heading = <h2>{title}<span class="count">{shown(rows.length)}</span></h2>;
  return (
    <section class={columns.length > MOST_NARROW_COLUMNS ? "card wide" : "card"}>
      {rows.length > MOST_PLAIN_ROWS ? (
        <Grid label={title} tools={heading} {...{ columns, rows, headings }} />
      ) : (
        <>{heading}<PlainTable label={title} {...{ columns, rows }} /></>
      )}
    </section>
  );
}
