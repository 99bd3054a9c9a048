// Takes today's demand, and has breaks, overtime and part-timers planned for it round the result's regular shifts.

import { useMemo, useState } from "preact/hooks";
import { post } from "../api/http";
import type { Job } from "../api/types";
import type { CellEdit } from "../grid/cells";
import { Grid } from "../grid/Grid";
import type { ShapeProps } from "../result/types";
import { mistake, showError } from "../shell/errors";
import { shown } from "../shell/format";
import { go, jobAddress, useUnsaved } from "../shell/router";
import { shared, useShared } from "../shell/shared";
import { Button } from "../ui/controls";
import type { DayDemand } from "./types";

const EDIT = { what: "demand", at: [] };
const COLUMNS = ["Period", "Expected", "Today"];
const STEP = 0.05;

/** By job, the figures after each edit. They outlast a look at another scenario or tab. */
const drafts = shared<Record<string, number[][]>>({});

const total = (figures: readonly number[]) => shown(Math.round(figures.reduce((sum, each) => sum + each, 0)));

export function DayDemandForm({ shape: { title, periods, expected, part }, screen: { job, changes } }: ShapeProps<DayDemand>) {
  const versions = useShared(drafts)[job.id] ?? [];
  const setVersions = (next: number[][]) => drafts.set({ ...drafts.get(), [job.id]: next });
  const [isOpen, setOpen] = useState(versions.length > 0);
  const [name, setName] = useState("");
  const demand = versions.at(-1) ?? expected;
  useUnsaved(versions.length > 0, jobAddress(job));
  const rows = useMemo(() => periods.map((period, t) => [period, expected[t] ?? null, { value: demand[t] ?? null, edit: EDIT }]), [periods, expected, demand]);

  function onEdit(edits: CellEdit[]) {
    const wrong = edits.find(({ value }) => value !== null && (typeof value !== "number" || value < 0));
    if (wrong) return showError(mistake(`"${wrong.text}" is not a number of 0 or more. Nothing was changed.`));
    const typed = new Map(edits.map(({ row, value }) => [row, Number(value)]));
    setVersions([...versions, demand.map((figure, t) => typed.get(t) ?? figure)]);
  }
  const shift = (sign: number) => () => setVersions([...versions, demand.map((figure, t) => Math.max(Number((figure + sign * STEP * (expected[t] ?? 0)).toFixed(2)), 0))]);
  async function plan() {
    const made = await post<Job>(`jobs/${job.id}/day-sheet`, { today: { demand, name: name.trim() || undefined }, options: { time_limit: job.time_limit } });
    setVersions([]);
    go(jobAddress(made, undefined, { part }), { saved: true });
  }

  const tools = (
    <>
      <h2>{title}</h2>
      <Button class="small" onClick={shift(-1)}>{shown(STEP, true)} less</Button>
      <Button class="small" onClick={shift(1)}>{shown(STEP, true)} more</Button>
      <span class="quiet" role="status">In all {total(demand)}, against {total(expected)} expected.</span>
    </>
  );
  return (
    <details class="card day-demand no-print" open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>Is today’s demand known? Get a day sheet for it</summary>
      {isOpen && (
        <>
          <p class="quiet">Type or paste it as a column. The regular shifts stay, and breaks, overtime and part-timers are planned again. The day is stored as a plan of its own.</p>
          <Grid label={`${title} today`} columns={COLUMNS} headings={1} {...{ rows, tools, onEdit }} onUndo={() => setVersions(versions.slice(0, -1))} />
          <div class="row">
            <label>Name of the day<input value={name} placeholder="today" maxLength={200} onInput={(event) => setName(event.currentTarget.value)} /></label>
            <Button class="primary" disabled={changes.length > 0} onClick={plan}>Plan this day</Button>
            {changes.length > 0 && <span class="quiet">Save or discard your changes to the shifts first.</span>}
          </div>
        </>
      )}
    </details>
  );
}
