import { useLayoutEffect, useState } from "preact/hooks";

export interface Shared<T> {
  get: () => T;
  set: (value: T) => void;
  listeners: Set<() => void>;
}

/** A value that lives outside the components. Those that read it with `useShared` are drawn again when it changes. */
export function shared<T>(value: T): Shared<T> {
  const listeners = new Set<() => void>();
  function set(next: T) {
    value = next;
    for (const listener of listeners) listener();
  }
  return { get: () => value, set, listeners };
}

export function useShared<T>(source: Shared<T>): T {
  const [, seen] = useState(source.get);
  useLayoutEffect(() => {
    const listener = () => seen(source.get);
    source.listeners.add(listener);
    listener();
    return () => void source.listeners.delete(listener);
  }, [source]);
  return source.get();
}
