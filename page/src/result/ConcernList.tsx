// A list to work through, such as the exceptions. Each entry leads to its item, line or order.

import { useState } from "preact/hooks";
import { shown } from "../shell/format";
import { LinkTo, withShortDays, withUnit } from "./parts";
import type { Concern, Concerns, ShapeProps } from "./types";

const [AT_FIRST, MORE] = [6, 50];

const textOf = ({ what, of, why, when }: Concern) => `${what} ${of.label} ${of.subject ?? ""} ${when} ${why}`.toLowerCase();

export function ConcernList({ shape: { title, entries, remark, left_out: leftOut }, screen }: ShapeProps<Concerns>) {
  const [[most, setMost], [search, setSearch]] = [useState(AT_FIRST), useState("")];
  const wanted = search.trim().toLowerCase();
  const found = wanted ? entries.filter((entry) => textOf(entry).includes(wanted)) : entries;
  const hidden = found.length - most;
  return (
    <section class="card concerns" aria-label={title}>
      <header class="row spread">
        <div class="row">
          <h2>{title}{entries.length > 0 && <span class="count">{shown(entries.length + leftOut)}</span>}</h2>
          <span class="quiet">{remark}</span>
        </div>
        {entries.length > AT_FIRST && <input type="search" class="no-print" placeholder="Find" aria-label={`Find in ${title}`} value={search} onInput={(event) => setSearch(event.currentTarget.value)} />}
      </header>
      {found.length > 0 && (
        <ol>
          {found.slice(0, most).map((entry) => (
            <li>
              <span class={`badge ${entry.tone}`}>{entry.what}</span>
              <span class="of"><strong><LinkTo link={entry.of} screen={screen} /></strong><span class="quiet">{withShortDays(entry.when)}</span></span>
              <span class="amounts">
                {entry.cost ? <strong>Cost {shown(Math.abs(entry.cost) >= 100 ? Math.round(entry.cost) : entry.cost)}</strong> : null}
                {entry.amount !== null && <span class={entry.cost ? "quiet" : undefined}>{withUnit(entry.amount, entry.unit)}</span>}
              </span>
              <span class="why">{entry.why} {entry.related.map((link) => <span class="related"><LinkTo link={link} screen={screen} /></span>)}</span>
            </li>
          ))}
        </ol>
      )}
      {wanted && !found.length && <p class="quiet">Nothing here matches.</p>}
      {hidden > 0 && <button type="button" class="link" onClick={() => setMost(most + MORE)}>Show {hidden > MORE ? `${MORE} more of ${shown(hidden)}` : `the other ${hidden}`}</button>}
      {hidden <= 0 && leftOut > 0 && <p class="quiet">{shown(leftOut)} less pressing ones are not listed.</p>}
    </section>
  );
}
