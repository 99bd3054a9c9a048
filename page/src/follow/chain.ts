// The plans that hand-overs link to a result. app/api/chains.py says what each field means.

import { useEffect } from "preact/hooks";
import { get } from "../api/http";
import type { Job, PlanSummary } from "../api/types";
import { useLoad } from "../shell/loading";
import { shared } from "../shell/shared";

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

/** How many hand-overs this page has made. Every view of a chain is read again after each. */
export const handOversMade = shared(0);

export function useChain(job: Job) {
  const loaded = useLoad(job.id, (signal) => get<Chain>(`jobs/${job.id}/hand-overs`, { signal }));
  const { reload } = loaded;
  useEffect(() => {
    handOversMade.listeners.add(reload);
    return () => void handOversMade.listeners.delete(reload);
  }, [reload]);
  return loaded;
}
