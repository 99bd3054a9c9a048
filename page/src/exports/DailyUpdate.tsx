// The morning's steps: roll the plan forward, read the new demand, solve, and go on to what changed and the lists.

import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { type Parameters, post, put, withQuery } from "../api/http";
import type { Job, PlanReceipt } from "../api/types";
import { laidOut } from "../data/book";
import { hasAnySolution, hasSolution, outcomeOf, startJob, unlessOvertaken } from "../plan/actions";
import type { PlanContext } from "../plan/context";
import { Followed } from "../plan/JobView";
import type { View } from "../result/types";
import { counted, dateIn, day, shown, when, worded } from "../shell/format";
import { Await, useLoad } from "../shell/loading";
import { changesAddress, jobAddress, planAddress, setQuery, useRoute, useUnsaved } from "../shell/router";
import { sentence } from "../shell/sentences";
import { Button, Check, Choice } from "../ui/controls";
import { AddFiles, DropZone, TABLE_FILES } from "../ui/DropZone";
import { Faults } from "../ui/faults";
import { Indicators } from "../ui/Indicators";
import { ReadingCheck } from "./ReadingCheck";

const LISTS = "Lists to print";

export function DailyUpdate({ context }: { context: PlanContext }) {
  const { stored, kind } = context;
  const [actuals, setActuals] = useState<File[]>();
  const [demand, setDemand] = useState<File[]>();
  useUnsaved(Boolean(actuals ?? demand), planAddress(stored.id, "update"));
  return (
    <ol class="steps">
      {kind.rolls && <Roll context={context} files={actuals} onFiles={setActuals} />}
      {kind.takes_demand && <Demand context={context} files={demand} onFiles={setDemand} />}
      <Solve context={context} isWaiting={Boolean(actuals ?? demand)} />
    </ol>
  );
}

function Step({ title, isDone, children }: { title: string; isDone: boolean; children: ComponentChildren }) {
  return <li class={isDone ? "card done" : "card"}><h2>{title}</h2>{children}</li>;
}

interface StepProps {
  context: PlanContext;
  files?: File[];
  onFiles: (files?: File[]) => void;
}

/** A step that adds a revision. The address keeps its number under `name`, so that Back never offers the step again by mistake. */
function useRevising({ context: { stored, reload }, onFiles }: StepProps, name: string, text: string, again: string) {
  const revision = Number(useRoute().query.get(name));
  const [receipt, setReceipt] = useState<PlanReceipt>();
  async function revise(request: Promise<PlanReceipt>, noted: Parameters = {}) {
    const made = await unlessOvertaken(request, reload);
    setReceipt(made);
    onFiles();
    setQuery({ [name]: made.revision, job: null, ...noted });
    reload();
  }
  const done = revision > 0 && (
    <>
      <p class="row">
        <span role="status">{text} That is revision {revision}.</span>
        <a href={changesAddress(stored.id, revision)}>See what changed in the data</a>
        <Button class="link" onClick={() => setQuery({ [name]: null })}>{again}</Button>
      </p>
      <Faults noun="warning" tone="warning" faults={receipt?.warnings ?? []} item={(fault) => (fault.sheet ? worded(fault) : fault.message)} />
    </>
  );
  return { revise, done };
}

function FileNames({ files, onFiles }: { files: File[]; onFiles: StepProps["onFiles"] }) {
  return (
    <p class="row">
      <strong>{files.length > 4 ? counted(files.length, "file") : files.map(({ name }) => name).join(", ")}</strong>
      <AddFiles files={files} onFiles={onFiles} />
      <Button class="link" onClick={() => onFiles()}>Remove</Button>
    </p>
  );
}

function Roll(props: StepProps) {
  const { revise, done } = useRevising(props, "rolled", `The plan is rolled forward to ${day(useRoute().query.get("start") ?? "")}.`, "Roll further");
  const solved = props.context.jobs.filter(hasAnySolution);
  return (
    <Step title="Roll the plan forward" isDone={Boolean(done)}>
      {done || (solved.length ? <RollForm {...props} solved={solved} revise={revise} /> : <p class="quiet">Rolling starts from a result, and this plan has none yet. Go on to the next step.</p>)}
    </Step>
  );
}

function RollForm({ context: { stored }, files, onFiles, solved, revise }: StepProps & { solved: Job[]; revise: ReturnType<typeof useRevising>["revise"] }) {
  const loaded = useLoad(String(stored.revision), async () => (await laidOut(stored)).periods);
  const [form, setForm] = useState({ to: "", jobId: "", complete: false });
  const job = solved.find(({ id }) => id === form.jobId) ?? solved[0];
  const today = dateIn(0);
  return (
    <Await loaded={loaded}>
      {([start = "", ...later]) => {
        if (!later.length) return <p class="quiet">A plan with one period cannot be rolled forward.</p>;
        const to = later.includes(form.to) ? form.to : ((/^\d{4}-\d\d-\d\d$/.test(start) ? later.findLast((label) => label <= today) : undefined) ?? later[0] ?? "");
        const path = withQuery(`plans/${stored.id}/roll`, { to, job_id: job?.id, complete: files && form.complete });
        const button = (body: FormData | undefined, isReady: boolean) => (
          <Button class="primary" disabled={!isReady} onClick={() => revise(post(path, body, { revision: stored.revision }), { start: to })}>{files ? "Roll forward" : "Roll forward as planned"}</Button>
        );
        return (
          <>
            <p class="quiet">{start === today ? "The plan already starts today, so you can skip this step." : `The plan starts with ${day(start)}.`} Rolling carries its stock, open orders and runs to a later start.</p>
            <div class="row">
              <Choice label="New start" value={to} options={later.map((label) => [label, day(label)])} onChange={(label) => setForm({ ...form, to: label })} />
              <Choice
                label="Result that was carried out"
                value={job?.id ?? ""}
                options={solved.map((each) => [each.id, `${when(each.created_at)}, revision ${each.revision}: ${outcomeOf(each).toLowerCase()}, ${shown(each.objective)}`])}
                onChange={(jobId) => setForm({ ...form, jobId })}
              />
            </div>
            {job && job.revision !== stored.revision && <p class="notice warning">That result is for revision {job.revision}. Its runs will be applied to the data of revision {stored.revision}.</p>}
            {files ? (
              <>
                <FileNames files={files} onFiles={onFiles} />
                <ReadingCheck files={files} purpose="actuals" plan={stored}>
                  {(body) => (
                    <div class="row">
                      {button(body, Boolean(body))}
                      <Check label="These lists are complete: what they leave out did not happen" checked={form.complete} onChange={(complete) => setForm({ ...form, complete })} />
                    </div>
                  )}
                </ReadingCheck>
              </>
            ) : (
              <>
                <DropZone label="Choose files of actuals" accept={TABLE_FILES} onFiles={onFiles}>
                  <p>Drop what was really made, sold, received or counted. Without it, all went as planned.</p>
                </DropZone>
                {button(undefined, true)}
              </>
            )}
          </>
        );
      }}
    </Await>
  );
}

function Demand(props: StepProps) {
  const { context: { stored }, files, onFiles } = props;
  const { revise, done } = useRevising(props, "updated", "The demand is updated.", "Read another export");
  const update = (body?: FormData) => revise(put(`plans/${stored.id}/demand`, body, { revision: stored.revision }));
  return (
    <Step title="Read the new demand" isDone={Boolean(done)}>
      {done || (files ? (
        <>
          <FileNames files={files} onFiles={onFiles} />
          <ReadingCheck files={files} purpose="demand" plan={stored}>
            {(body) => <div><Button class="primary" disabled={!body} onClick={() => update(body)}>Update the demand</Button></div>}
          </ReadingCheck>
        </>
      ) : (
        <DropZone label="Choose files of demand" accept={TABLE_FILES} onFiles={onFiles}>
          <p>Drop the export of orders, forecasts or demand. You see how it is read before anything changes.</p>
        </DropZone>
      ))}
    </Step>
  );
}

function Solve({ context, isWaiting }: { context: PlanContext; isWaiting: boolean }) {
  const id = useRoute().query.get("job");
  async function solve() {
    if (!isWaiting || confirm("The files above are not in the plan yet. Solve without them?")) setQuery({ job: (await startJob(context)).id });
  }
  return (
    <Step title="Solve, and release" isDone={context.jobs.some((job) => job.id === id && hasSolution(job))}>
      {id ? <Followed key={id} context={context} id={id}>{(job) => <Outcome context={context} job={job} />}</Followed> : <Button class="primary" onClick={solve}>Solve the updated plan</Button>}
    </Step>
  );
}

function Outcome({ context: { jobs, stored }, job }: { context: PlanContext; job: Job }) {
  const loaded = useLoad(job.id, () => post<View>(`jobs/${job.id}/screen`, {}));
  const earlier = hasSolution(job) && jobs.find((each) => each.revision < job.revision && hasAnySolution(each));
  return (
    <Await loaded={loaded}>
      {({ status, verdict, indicators, panels }) => (
        <>
          {job.revision < stored.revision && <p class="notice warning">This result is older than its data. Solve again before you act on it.</p>}
          <p class={`verdict ${status}`}>{sentence(verdict)}</p>
          <div class="result"><Indicators list={indicators} /></div>
          <nav class="row onward" aria-label="Next">
            <a href={jobAddress(job)}>{hasSolution(job) ? "See what needs you" : "See what is missing"}</a>
            {earlier && <a href={jobAddress(job, undefined, { compare: earlier.id })}>See what changed in the plan</a>}
            {panels.includes(LISTS) && <a href={jobAddress(job, undefined, { part: LISTS })}>Print the lists</a>}
          </nav>
        </>
      )}
    </Await>
  );
}
