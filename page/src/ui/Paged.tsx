import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { get, type Parameters, withQuery } from "../api/http";
import type { Listing } from "../api/types";
import { Await, useLoad } from "../shell/loading";
import { Button } from "./controls";

const AT_ONCE = 25;

interface Props<Item> {
  path: string;
  filters?: Parameters;
  /** The list is read again when this changes. */
  version?: string | number;
  empty: string;
  children: (items: Item[], reload: () => void) => ComponentChildren;
}

/** One of the API's listings, which grows on demand. */
export function Paged<Item>({ path, filters, version, empty, children }: Props<Item>) {
  const fetch = (cursor?: string | null) => get<Listing<Item>>(withQuery(path, { ...filters, limit: AT_ONCE, cursor }));
  const first = useLoad(JSON.stringify([path, filters, version]), () => fetch());
  const [grown, setGrown] = useState<{ from: Listing<Item>; all: Listing<Item> }>();
  return (
    <Await loaded={first}>
      {(from) => {
        const { items, next_cursor: cursor } = grown?.from === from ? grown.all : from;
        async function more() {
          const next = await fetch(cursor);
          setGrown({ from, all: { ...next, items: [...items, ...next.items] } });
        }
        return (
          <>
            {items.length ? children(items, first.reload) : <p class="quiet">{empty}</p>}
            {cursor && <p><Button onClick={more}>Show more</Button></p>}
          </>
        );
      }}
    </Await>
  );
}
