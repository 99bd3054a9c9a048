import { isActive, remove } from "../api/http";
import type { Job } from "../api/types";
import { shown, when } from "../shell/format";
import { jobAddress, planAddress } from "../shell/router";
import { Button } from "../ui/controls";
import { Paged } from "../ui/Paged";
import { PlainTable } from "../ui/PlainTable";
import { outcomeOf } from "./actions";
import type { PlanContext } from "./context";

export function JobList({ context: { stored, jobs, reload } }: { context: PlanContext }) {
  async function discard(job: Job, refresh: () => void) {
    if (!confirm(`Delete the job of ${when(job.created_at)} with its result?${isActive(job) ? " Its search will end." : ""}`)) return;
    await remove(`jobs/${job.id}`);
    refresh();
    reload();
  }
  const row = (job: Job, refresh: () => void) => [
    { value: when(job.created_at), href: jobAddress(job) },
    { value: job.revision, href: planAddress(stored.id, "revisions", String(job.revision)) },
    { value: outcomeOf(job) + (job.task === "evaluate" ? ", as given" : ""), note: job.error?.message, tone: job.error ? ("bad" as const) : null },
    job.objective,
    { value: job.gap, text: shown(job.gap, true) },
    job.started_at && job.finished_at ? Math.round((Date.parse(job.finished_at) - Date.parse(job.started_at)) / 1000) : null,
    <Button class="link quiet" aria-label={`Delete the job of ${when(job.created_at)}`} onClick={() => discard(job, refresh)}>Delete</Button>,
  ];
  return (
    <section class="card">
      <Paged<Job> path="jobs" filters={{ plan_id: stored.id }} version={jobs[0]?.id} empty="Nothing has been solved yet.">
        {(items, refresh) => <PlainTable label="Jobs" columns={["Started", "Revision", "Outcome", "Objective", "Proved gap", "Seconds", ""]} rows={items.map((job) => row(job, refresh))} />}
      </Paged>
    </section>
  );
}
