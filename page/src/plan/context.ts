import type { Job, Json, Kind, StoredPlan } from "../api/types";

/** What every view of a plan is given. */
export interface PlanContext {
  /** The latest revision. */
  stored: StoredPlan;
  kind: Kind;
  /** The plan's latest jobs, newest first. */
  jobs: Job[];
  /** The options that stand beside the Solve button. */
  solveOptions: () => Json;
  /** Reads the plan and its jobs again. Call it after adding a revision or a job. */
  reload: () => void;
}

export interface ResultContext extends PlanContext {
  /** It has succeeded. Its revision may be older than `stored`, which the frame then says. */
  job: Job;
}
