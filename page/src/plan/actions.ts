// What several views do with a plan, and say about its jobs.

import { isRefusal, post, remove } from "../api/http";
import type { Job, Json, PlanSummary, Status } from "../api/types";
import { mistake } from "../shell/errors";
import { nameOf, words } from "../shell/format";
import { goAfter, planAddress } from "../shell/router";
import type { PlanContext } from "./context";

const OUTCOMES: Record<Status, string> = { optimal: "Optimal", feasible: "Valid plan", infeasible: "No plan exists", unknown: "No plan found", invalid: "Breaks rules" };

export const outcomeOf = (job: Job) => (job.state === "succeeded" && job.status ? OUTCOMES[job.status] : words(job.state));
export const hasSolution = (job: Job) => job.state === "succeeded" && (job.status === "optimal" || job.status === "feasible");
/** Also one that breaks rules. A planner may have saved it on purpose, and worked to it. */
export const hasAnySolution = (job: Job) => hasSolution(job) || (job.state === "succeeded" && job.status === "invalid");

/** Runs a request that names the revision which the user has seen, and says so in their words if there is a later one. */
export async function unlessOvertaken<T>(request: Promise<T>, reload?: () => void): Promise<T> {
  try {
    return await request;
  } catch (error) {
    if (!isRefusal(error, 412)) throw error;
    reload?.();
    throw mistake("Someone has changed this plan since you opened it, so nothing was done. Look at its revisions, then try again.");
  }
}

/** False if the user thinks better of it. */
export async function deletePlan(plan: PlanSummary): Promise<boolean> {
  if (!confirm(`Delete "${nameOf(plan)}" with all its revisions and results? This cannot be undone.`)) return false;
  await unlessOvertaken(remove(`plans/${plan.id}`, { revision: plan.revision }));
  return true;
}

/** Stores a plan and opens it. With `replace`, Back skips the view in which it was made. */
export const storeNew = (plan: Json | FormData, replace = false) => goAfter(post<PlanSummary>("plans", plan).then(({ id }) => planAddress(id)), { replace });

export async function startJob({ stored, solveOptions, reload }: PlanContext): Promise<Job> {
  const job = await post<Job>(`plans/${stored.id}/jobs`, solveOptions());
  reload();
  return job;
}

/** A copy has no `external_id`, so that an integration does not take it for the original. */
export const copyOf = (plan: Json): Json => ({ ...plan, name: `${typeof plan.name === "string" ? plan.name.slice(0, 480) : "Plan"} (copy)`, external_id: null });
