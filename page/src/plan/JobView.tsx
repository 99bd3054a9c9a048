// One job: its progress while it runs, and then its result or why it has none.

import type { ComponentChildren } from "preact";
import { useEffect, useState } from "preact/hooks";
import { get, isActive, isRefusal, post } from "../api/http";
import type { Job } from "../api/types";
import { ResultScreen } from "../result/ResultScreen";
import { mistake } from "../shell/errors";
import { when } from "../shell/format";
import { Await, useLatest } from "../shell/loading";
import { changesAddress, jobAddress } from "../shell/router";
import { Button } from "../ui/controls";
import { Indicators } from "../ui/Indicators";
import { hasAnySolution } from "./actions";
import type { PlanContext } from "./context";

const RETRY_AFTER = 3000;

export function JobView({ context, id }: { context: PlanContext; id: string }) {
  return (
    <Followed context={context} id={id}>
      {(job) => (
        <>
          <Outdated context={context} job={job} />
          <ResultScreen key={job.id} {...context} job={job} />
        </>
      )}
    </Followed>
  );
}

/** Shows `children` once the job has a result. */
export function Followed({ context, id, children }: { context: PlanContext; id: string; children: (job: Job) => ComponentChildren }) {
  const { isCutOff, ...loaded } = useJob(context, id);
  return (
    <Await loaded={loaded}>
      {(job) => (isActive(job) ? <Progress job={job} isCutOff={isCutOff} /> : job.state === "succeeded" ? children(job) : <Failure context={context} job={job} />)}
    </Await>
  );
}

function useJob(context: PlanContext, id: string) {
  const [state, setState] = useState<{ value?: Job; error?: unknown; isCutOff?: boolean }>({ value: context.jobs.find((job) => job.id === id) });
  const [round, setRound] = useState(0);
  const latest = useLatest({ context, job: state.value });
  useEffect(() => {
    const control = new AbortController();
    const { signal } = control;
    async function follow(job: Job | undefined) {
      while (!job || isActive(job)) {
        try {
          job = await get<Job>(`jobs/${encodeURIComponent(id)}?wait=0.5`, { signal });
          if (job.plan_id !== latest.current.context.stored.id) throw mistake("That job belongs to another plan.");
          setState({ value: job });
          if (!isActive(job)) latest.current.context.reload();
        } catch (error) {
          if (signal.aborted) return;
          if (!job || !isRefusal(error, 0, 502, 503, 504)) return setState({ error });
          setState({ value: job, isCutOff: true });
          await new Promise((resume) => setTimeout(resume, RETRY_AFTER));
        }
      }
    }
    void follow(latest.current.job);
    return () => control.abort();
  }, [id, round, latest]);
  return { ...state, reload: () => setRound(round + 1) };
}

function Progress({ job, isCutOff }: { job: Job; isCutOff?: boolean }) {
  const doing = isCutOff ? "The service does not answer. Trying again" : job.stop_requested ? "Stopping" : job.state === "queued" ? "Waiting for a free worker" : "Searching";
  const seconds = job.started_at ? (Date.now() - Date.parse(job.started_at)) / 1000 : 0;
  return (
    <>
      <section class="card">
        <header class="row spread">
          <h2 aria-live="polite">{doing}</h2>
          <Button disabled={job.stop_requested} onClick={() => post(`jobs/${job.id}/stop`)}>{job.objective === null ? "Stop" : "Stop and keep the best"}</Button>
        </header>
        <progress max={job.time_limit} value={seconds} aria-label="Time used" />
        <p class="quiet">It goes on if you leave this view.</p>
      </section>
      <Indicators list={[{ name: "Best so far", value: job.objective }, { name: "Proved bound", value: job.bound }, { name: "Proved gap", value: job.gap, share: true }]} />
    </>
  );
}

function Failure({ context, job }: { context: PlanContext; job: Job }) {
  const solved = context.jobs.find(hasAnySolution);
  return (
    <div class={job.error ? "notice bad" : "notice"} role="status">
      <p>{job.error ? `The job failed. ${job.error.message}` : "The job was stopped before it found a plan."}</p>
      {solved && <p><a class="link" href={jobAddress(solved)}>Open the result of {when(solved.created_at)}</a></p>}
    </div>
  );
}

/** It is printed too, since a list for the floor must not hide that its data have changed. */
function Outdated({ context: { stored, jobs }, job }: { context: PlanContext; job: Job }) {
  const later = jobs.find((each) => each.id > job.id && hasAnySolution(each));
  const link = later && <a class="link no-print" href={jobAddress(later)}>Open the latest result</a>;
  if (job.revision >= stored.revision) return later ? <p class="notice">This is the result of {when(job.created_at)}. There is a later one. {link}</p> : null;
  return (
    <p class="notice warning row" role="status">
      <span><strong>This result is older than its data.</strong> It is for revision {job.revision}, and the plan is at revision {stored.revision}.{later?.revision !== stored.revision && " Solve again before you act on it."}</span>
      <a class="link no-print" href={changesAddress(stored.id, stored.revision, job.revision)}>See what changed in the data</a>
      {link}
    </p>
  );
}
