// Chooses the result to compare with: one of this plan's, or one of another plan of its kind.

import { get, withQuery } from "../api/http";
import type { Job, Listing, PlanSummary } from "../api/types";
import { hasAnySolution } from "../plan/actions";
import type { Screen } from "../result/types";
import { nameOf, shown, when } from "../shell/format";
import { useLoad } from "../shell/loading";
import { jobAddress, setQuery } from "../shell/router";

const MOST_JOBS = 100;

const described = (job: Job) => `${when(job.created_at)}, revision ${job.revision}${job.objective === null ? "" : `: ${shown(job.objective)}`}`;

async function ofTheKind(kind: string, signal: AbortSignal): Promise<{ jobs: Job[]; plans: PlanSummary[] }> {
  const [jobs, plans] = await Promise.all([
    get<Listing<Job>>(withQuery("jobs", { kind, state: "succeeded", limit: MOST_JOBS }), { signal }),
    get<Listing<PlanSummary>>(withQuery("plans", { kind, limit: MOST_JOBS }), { signal }),
  ]);
  return { jobs: jobs.items, plans: plans.items };
}

export function OtherResult({ screen: { job, jobs, query }, chosen }: { screen: Screen; chosen?: string }) {
  const known = useLoad(job.kind, (signal) => ofTheKind(job.kind, signal)).value;
  const otherPlans = known?.plans.filter(({ id }) => id !== job.plan_id) ?? [];
  const groups = [
    { name: "This plan", results: jobs.filter(({ id }) => id !== job.id) },
    ...otherPlans.map((plan) => ({ name: nameOf(plan), results: known?.jobs.filter((each) => each.plan_id === plan.id) ?? [] })),
  ]
    .map(({ name, results }) => ({ name, results: results.filter(hasAnySolution) }))
    .filter(({ results }) => results.length);
  const group = groups.find(({ results }) => results.some(({ id }) => id === chosen));
  const other = group?.results.find(({ id }) => id === chosen);
  return (
    <>
      <div class="row subjects no-print">
        <label>
          Compared with
          <select aria-label="Compared with" value={chosen ?? ""} onChange={(event) => setQuery({ compare: event.currentTarget.value }, { push: true })}>
            {!other && <option value={chosen ?? ""} disabled>{chosen ? "An earlier result" : "Choose a result"}</option>}
            {groups.map(({ name, results }) => (
              <optgroup label={name}>{results.map((each) => <option key={each.id} value={each.id}>{described(each)}</option>)}</optgroup>
            ))}
          </select>
        </label>
        {other && <a href={jobAddress(other, undefined, { part: query.get("part"), compare: job.id })}>Compare the other way round</a>}
      </div>
      {other && (
        <p class="quiet print-only">
          Before: {other.plan_id === job.plan_id ? "" : `${group?.name}, `}{when(other.created_at)}, revision {other.revision}. Now: this result,{" "}
          {when(job.created_at)}, revision {job.revision}.
        </p>
      )}
    </>
  );
}
