// What the tried changes cost, and the ways to keep them. It stays in view at the foot of the window.

import { get, isRefusal, post, put, remove } from "../api/http";
import type { Job, Json, PlanSummary, StoredPlan } from "../api/types";
import { copyOf } from "../plan/actions";
import type { ResultContext } from "../plan/context";
import { mistake } from "../shell/errors";
import { counted, shown, signed, words } from "../shell/format";
import { goAfter, jobAddress } from "../shell/router";
import { Button } from "../ui/controls";
import { Faults } from "../ui/faults";
import { roughly } from "./parts";
import type { Trial } from "./trial";
import type { TrialCost, View } from "./types";

const OVERTAKEN = "Someone has changed this plan since you opened it. Your changes are still here: re-solve a copy to keep them.";

interface Props {
  context: ResultContext;
  trial: Trial;
  /** With these very changes. Undefined until it has come. */
  view?: View;
  /** Without any. */
  original: View;
}

export function TrialBar({ context, trial, view, original }: Props) {
  const { job, stored } = context;
  const { cost, steps, undone, solved } = trial;
  if (!steps.length && !undone.length && !trial.isBusy) return null;
  const objective = view?.objective ?? cost?.objective ?? null;
  const name = [original, view].find((each) => each?.objective != null)?.indicators[0]?.name ?? "Objective";
  const isLatest = job.revision === stored.revision;
  const keep = (options: () => Json, asCopy = false) => () => goAfter(store(options(), asCopy));
  async function store(options: Json, asCopy: boolean) {
    const documents = await post<TrialCost>(`jobs/${job.id}/what-if`, { changes: await trial.settled(), documents: true });
    const made = await (asCopy ? solveCopy : solveRevision)(context, documents.plan, { ...options, solution: documents.solution });
    context.reload();
    return jobAddress(made, undefined, { compare: job.id });
  }
  return (
    <section class="trial no-print" aria-label="Your changes">
      <div class="row spread">
        <p role="status" class="outcome">
          <strong>{steps.length ? `${counted(steps.length, "change")}. ` : "No changes. "}</strong>
          {cost && objective !== null && (job.objective === null ? `${name} ${shown(objective)}. ` : shown(objective) === shown(job.objective) ? `${name} stays ${shown(objective)}. ` : `${name} ${shown(job.objective)} becomes ${shown(objective)} (${signed(objective - job.objective)}). `)}
          {cost?.violation_count === 0 && !trial.isBusy && "No rule is broken. "}
          {trial.isBusy && <span class="quiet">Costing… </span>}
          {cost?.needs_job && !solved && <span class="quiet">A solver is working out the rest of the cost… </span>}
          {solved?.failure && `The rest of the cost is unknown. ${solved.failure}`}
          {cost && <span class="quiet parts">{(view && partsChanged(original, view)) || "\u00a0"}</span>}
        </p>
        <div class="row actions">
          <Button disabled={!steps.length} onClick={trial.undo}>Undo</Button>
          <Button disabled={!undone.length} onClick={trial.redo}>Redo</Button>
          {cost && (
            <>
              <Button onClick={trial.discard}>Discard</Button>
              <Button class={isLatest ? undefined : "primary"} title="Leaves this plan as it is" onClick={keep(context.solveOptions, true)}>Re-solve a copy</Button>
              {isLatest && <Button title="Stores exactly what you see as a new result" onClick={keep(() => ({ task: "evaluate" }))}>Save as it is</Button>}
              {isLatest && (
                <Button class="primary" onClick={keep(context.solveOptions)}>
                  Save and re-solve
                </Button>
              )}
              <p class="quiet advice">{isLatest ? "A re-solve keeps changed data and what is pinned, and may undo the rest." : "The plan has newer data, so changes to this result can be kept only in a copy."}</p>
            </>
          )}
        </div>
      </div>
      {cost && <Faults noun="broken rule" tone="bad" faults={cost.violations} count={cost.violation_count} isOpen={false} />}
    </section>
  );
}

/** Where the difference in cost comes from, the largest part first. */
function partsChanged({ costs: before, objective: earlier }: View, { costs: after, objective }: View): string {
  if (earlier === null || objective === null || Object.keys(after).length < 2) return "";
  const changed = Object.keys({ ...before, ...after }).map((part) => ({ part, by: (after[part] ?? 0) - (before[part] ?? 0) }));
  const largest = changed.filter(({ by }) => Math.abs(by) >= 0.005).sort((a, b) => Math.abs(b.by) - Math.abs(a.by));
  return largest.map(({ part, by }) => `${words(part)} ${signed(roughly(by))}`).join(" · ");
}

/** `plan` is null where only the solution has changed. */
async function solveRevision({ job, reload }: ResultContext, plan: Json | null, options: Json): Promise<Job> {
  const path = `plans/${job.plan_id}`;
  try {
    const { revision } = plan ? await put<PlanSummary>(path, plan, { revision: job.revision }) : job;
    const made = await post<Job>(`${path}/jobs`, options);
    if (made.revision === revision) return made;
    await remove(`jobs/${made.id}`); // a job always takes the latest revision
    throw mistake(OVERTAKEN);
  } catch (error) {
    reload();
    throw isRefusal(error, 412) ? mistake(OVERTAKEN) : error;
  }
}

async function solveCopy({ job }: ResultContext, changed: Json | null, options: Json): Promise<Job> {
  const plan = changed ?? (await get<StoredPlan>(`plans/${job.plan_id}/revisions/${job.revision}`)).plan;
  return post<Job>("jobs", { plan: copyOf(plan), options });
}
