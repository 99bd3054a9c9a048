// The changes that are being tried on a result. The service keeps nothing: each request carries them all.

import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { post } from "../api/http";
import { clearError, faultsOf, showError } from "../shell/errors";
import type { Change, TrialCost } from "./types";

const PAUSE_BEFORE_SOLVER = 500;

interface State {
  /** Each is one step to undo. */
  steps: Change[][];
  undone: Change[][];
  /** Null without changes. */
  cost: TrialCost | null;
}

export interface Trial extends State {
  changes: Change[];
  /** A change is on its way to the service. */
  isBusy: boolean;
  /** Where the cost takes a solver: what it found, or why it could not. Undefined until then. */
  solved?: { evidence?: unknown; failure?: string };
  change: (...changes: Change[]) => Promise<boolean>;
  undo: () => Promise<boolean>;
  redo: () => Promise<boolean>;
  discard: () => Promise<boolean>;
  /** All changes, once those that are on their way have been answered. */
  settled: () => Promise<Change[]>;
}

export function useTrial(jobId: string): Trial {
  const [state, setState] = useState<State>({ steps: [], undone: [], cost: null });
  const [waiting, setWaiting] = useState(0);
  const [solved, setSolved] = useState<{ of: TrialCost; evidence?: unknown; failure?: string }>();
  const queue = useRef(Promise.resolve(state));

  /** One at a time, so that each builds on those that the service accepted. */
  function apply(next: (before: State) => Omit<State, "cost">): Promise<boolean> {
    let isAccepted = false;
    clearError();
    setWaiting((count) => count + 1);
    queue.current = queue.current.then(async (before) => {
      try {
        const { steps, undone } = next(before);
        const cost = steps.length ? await post<TrialCost>(`jobs/${jobId}/what-if`, { changes: steps.flat() }) : null;
        const made = [...(cost?.changes ?? [])];
        const after = { steps: steps.map((step) => made.splice(0, step.length)), undone, cost };
        setState(after);
        isAccepted = true;
        return after;
      } catch (error) {
        showError(withoutPaths(error));
        return before;
      } finally {
        setWaiting((count) => count - 1);
      }
    });
    return queue.current.then(() => isAccepted);
  }

  const { cost } = state;
  useEffect(() => {
    if (!cost?.needs_job) return;
    const control = new AbortController();
    const timer = setTimeout(() => {
      post<{ evidence: unknown }>(`jobs/${jobId}/what-if/evidence`, { changes: cost.changes }, { signal: control.signal }).then(
        ({ evidence }) => setSolved({ of: cost, evidence }),
        (error: unknown) => control.signal.aborted || setSolved({ of: cost, failure: faultsOf(error)[0]?.message }),
      );
    }, PAUSE_BEFORE_SOLVER);
    return () => {
      clearTimeout(timer);
      control.abort();
    };
  }, [cost, jobId]);

  return {
    ...state,
    changes: useMemo(() => cost?.changes ?? [], [cost]),
    isBusy: waiting > 0,
    solved: solved?.of === cost ? solved : undefined,
    change: (...changes) => apply(({ steps }) => ({ steps: [...steps, changes], undone: [] })),
    undo: () => apply(({ steps, undone }) => ({ steps: steps.slice(0, -1), undone: [...steps.slice(-1), ...undone] })),
    redo: () => apply(({ steps, undone }) => ({ steps: [...steps, ...undone.slice(0, 1)], undone: undone.slice(1) })),
    discard: () => apply(({ steps, undone }) => ({ steps: [], undone: [...steps, ...undone] })),
    settled: () => queue.current.then(({ steps }) => steps.flat()),
  };
}

/** A place in the list of changes means nothing to the person who has just made one. */
function withoutPaths(error: unknown): unknown {
  for (const fault of faultsOf(error)) if (fault.path?.startsWith("changes")) fault.path = null;
  return error;
}
