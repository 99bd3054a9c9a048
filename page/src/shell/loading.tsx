import type { ComponentChildren } from "preact";
import { useCallback, useEffect, useRef, useState } from "preact/hooks";
import { Failed } from "../ui/faults";
import { faultsOf } from "./errors";

export interface Loaded<T> {
  /** Undefined until the answer for the present key has come. It stays during a `reload`. */
  value?: T;
  error?: unknown;
  reload: () => void;
}

/** Runs `load` whenever `key` changes, and drops an answer that a later one has overtaken. */
export function useLoad<T>(key: string, load: (signal: AbortSignal) => Promise<T>): Loaded<T> {
  const [state, setState] = useState<{ key: string; value?: T; error?: unknown }>();
  const [round, setRound] = useState(0);
  const latest = useLatest(load);
  useEffect(() => {
    const control = new AbortController();
    const settle = (outcome: { value?: T; error?: unknown }) => {
      if (!control.signal.aborted) setState((before) => ({ key, value: before?.key === key ? before.value : undefined, ...outcome }));
    };
    latest.current(control.signal).then(
      (value) => settle({ value }),
      (error: unknown) => settle({ error }),
    );
    return () => control.abort();
  }, [key, round, latest]);
  const reload = useCallback(() => setRound((n) => n + 1), []);
  return state?.key === key ? { value: state.value, error: state.error, reload } : { reload };
}

/** For a listener that outlives a drawing, and must see the newest `value`. */
export function useLatest<T>(value: T): { readonly current: T } {
  const holder = useRef(value);
  holder.current = value;
  return holder;
}

/** Shows `children` once there is a value, and until then that it is coming or why it is not. */
export function Await<T>({ loaded, children }: { loaded: Loaded<T>; children: (value: T) => ComponentChildren }) {
  return (
    <>
      {loaded.error !== undefined && <Failed faults={faultsOf(loaded.error)} action="Try again" onAction={loaded.reload} />}
      {loaded.value !== undefined ? children(loaded.value) : loaded.error === undefined && <p class="loading" role="status">Loading…</p>}
    </>
  );
}

/** `value`, once it has stayed the same for that many milliseconds. */
export function useSettled<T>(value: T, delay: number): T {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), delay);
    return () => clearTimeout(timer);
  }, [value, delay]);
  return settled;
}
