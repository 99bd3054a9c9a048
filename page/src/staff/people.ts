// Which people a roster's grid shows. Thousands of cells would make every key slow, so they come some at a time.

import { useEffect, useRef, useState } from "preact/hooks";
import type { Person } from "./types";

export const AT_A_TIME = 50;

/** All lists are of rows. Those `shown` include `wanted` if it is `found`, and on paper they are all who are found. */
export function usePeople(people: readonly Person[], search: string, wanted: number) {
  const [isPrinting, setPrinting] = useState(false);
  useEffect(() => {
    const control = new AbortController();
    for (const name of ["beforeprint", "afterprint"]) addEventListener(name, () => setPrinting(name === "beforeprint"), { signal: control.signal });
    return () => control.abort();
  }, []);
  const text = search.trim().toLowerCase();
  const found = people.flatMap(({ id, name }, row) => (`${id} ${name ?? ""}`.toLowerCase().includes(text) ? [row] : []));
  const last = useRef(0);
  const at = found.includes(wanted) ? found.indexOf(wanted) : last.current < found.length ? last.current : 0;
  const start = (last.current = at - (at % AT_A_TIME));
  return { found, start, shown: isPrinting ? found : found.slice(start, start + AT_A_TIME) };
}
