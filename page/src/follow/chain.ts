// The plans that hand-overs link to a result. app/api/chains.py says what each field means.

import { get } from "../api/http";
import type { Job, PlanSummary } from "../api/types";
import { useLoad } from "../shell/loading";

export const HAND_OVERS = "Hand-overs";

export interface ChainLink {
  plan: PlanSummary;
  source_plan_id: string | null;
  source_job_id: string | null;
  outdated: boolean;
}

export interface Step {
  to: string;
  title: string;
  about: string;
  periods: string[];
  usual_last: string | null;
  resources: Record<string, string>;
  needs_employees: boolean;
  obstacle: string | null;
}

export interface Chain {
  earlier: ChainLink[];
  later: ChainLink[];
  steps: Step[];
}

export const useChain = (job: Job) => useLoad(job.id, (signal) => get<Chain>(`jobs/${job.id}/hand-overs`, { signal }));

/** Only a solution that breaks no rule can be handed over. */
export const isValid = (job: Job) => job.state === "succeeded" && (job.status === "optimal" || job.status === "feasible");
