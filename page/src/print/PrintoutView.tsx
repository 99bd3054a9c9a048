// Lists to hand out: a sheet of paper for each line, machine or day. The screen shows them as they will be printed.

import { useLayoutEffect, useState } from "preact/hooks";
import type { Cell, Table, Value } from "../api/types";
import type { Screen, Shape, ShapeProps } from "../result/types";
import { counted, dateIn, day } from "../shell/format";
import { setQuery } from "../shell/router";
import { sentence } from "../shell/sentences";
import { Button, Choice } from "../ui/controls";
import { PlainTable } from "../ui/PlainTable";
import { PaperHead } from "./PaperHead";

/** app/planning/core/printouts.py says what each field means. */
interface Printout extends Shape {
  pages: { title: string; tables: Table[]; remarks: string[] }[];
  remark: string;
  days: [string, string][];
}

const MOST_UPRIGHT_COLUMNS = 7;

/** An empty text is filled in by hand, so it takes room. A code or a time is not broken over two lines. */
const forPaper = (cell: Value | Cell) =>
  cell === "" ? <span class="to-fill" /> : typeof cell === "string" && /^\S{1,30}( \d\d:\d\d)?$/.test(cell) ? <span class="code">{cell}</span> : cell;

export function PrintoutView({ shape: { title, pages, remark, days }, screen }: ShapeProps<Printout>) {
  const [only, setOnly] = useState("");
  const printed = pages.filter((page) => page.title === only || !pages.some((each) => each.title === only));
  const isWide = printed.some(({ tables }) => tables.some(({ columns }) => columns.length > MOST_UPRIGHT_COLUMNS));
  return (
    <section class={isWide ? "printout landscape" : "printout"} aria-label={title}>
      <div class="row spread no-print">
        <div class="row">
          {days.length > 0 && <Tomorrow days={days} screen={screen} />}
          {pages.length > 1 && <Choice label="List" value={only} options={[["", `All ${pages.length}`], ...pages.map((page) => [page.title, page.title] as const)]} onChange={setOnly} />}
        </div>
        <Button class="primary" disabled={!pages.length || screen.isStale} onClick={() => print()}>{printed.length > 1 ? `Print ${counted(printed.length, "list")}` : "Print"}</Button>
      </div>
      {(remark || !pages.length) && <p class="quiet no-print">{remark || "Nobody has work then."}</p>}
      {printed.map((page) => (
        <article class="card paper" key={page.title}>
          <PaperHead title={page.title} subject={title} screen={screen} />
          {page.remarks.map((text) => <p>{sentence(text)}</p>)}
          {page.tables.map(({ title: name, columns, rows }, n) => (
            <div class={n ? "further" : undefined}>
              {(n > 0 || page.tables.length > 1) && <h3>{name}{n > 0 && <span class="print-only"> ({page.title})</span>}</h3>}
              <PlainTable label={`${page.title}: ${name}`} columns={columns} rows={rows.map((row) => row.map(forPaper))} />
            </div>
          ))}
        </article>
      ))}
    </section>
  );
}

/** An address that names no day is taken to tomorrow. */
function Tomorrow({ days, screen: { view, query } }: { days: Printout["days"]; screen: Screen }) {
  const date = dateIn(1);
  const next = view.subjects[days.findIndex(([first, last]) => first <= date && date <= last)]?.id;
  const isUnchosen = !query.has("subject");
  useLayoutEffect(() => {
    if (isUnchosen && next !== undefined) setQuery({ subject: next });
  }, [isUnchosen, next]);
  if (next === undefined) return <span class="quiet">Tomorrow, {day(date)}, is not in this plan.</span>;
  return next === view.subject ? <strong>These are for tomorrow.</strong> : <Button onClick={() => setQuery({ subject: next }, { push: true })}>Go to tomorrow</Button>;
}
