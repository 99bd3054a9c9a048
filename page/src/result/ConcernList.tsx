// A list to work through, such as the exceptions. Each entry leads to its item, line or order.

import { useState } from "preact/hooks";
import { shown } from "../shell/format";
import { sentence, withShortDays } from "../shell/sentences";
import { Button, Choice } from "../ui/controls";
import { LinkTo, roughly, withUnit } from "./parts";
import type { Concern, Concerns, Screen, ShapeProps } from "./types";

const [AT_FIRST, MORE] = [6, 50];

interface Narrowing {
  search: string;
  what: string | null;
  /** One of the list's periods, or "" for all. */
  until: string;
  most: number;
}

/** By job and list, so that a planner who follows an entry comes back to the list as it was. */
const remembered = new Map<string, Narrowing>();

const textOf = ({ what, of, why, when }: Concern) => `${what} ${of.label} ${of.subject ?? ""} ${withShortDays(`${when} ${why}`)}`.toLowerCase();

export function ConcernList({ shape: { title, entries, remark, periods, left_out: leftOut }, screen }: ShapeProps<Concerns>) {
  const key = JSON.stringify([screen.job.id, screen.view.subject, title]);
  const [narrowing, setNarrowing] = useState(remembered.get(key) ?? { search: "", what: null, until: "", most: AT_FIRST });
  function narrow(changes: Partial<Narrowing>) {
    remembered.set(key, { ...narrowing, ...changes });
    setNarrowing({ ...narrowing, ...changes });
  }
  const { search, what, until, most } = narrowing;
  const [wanted, soon] = [search.trim().toLowerCase(), new Set(periods.slice(0, periods.indexOf(until) + 1))];
  const ofAnySort = entries.filter((entry) => (!until || soon.has(entry.begins ?? "")) && (!wanted || textOf(entry).includes(wanted)));
  const found = ofAnySort.filter((entry) => what === null || entry.what === what);
  const sorts = [...new Set([...entries.map((entry) => entry.what), ...(what === null ? [] : [what])])];
  const [isLong, hidden] = [entries.length > AT_FIRST || found.length < entries.length, found.length - most];
  return (
    <section class="card concerns" aria-label={title}>
      <header class="row spread">
        <div class="row">
          <h2>{title}{entries.length > 0 && <span class="count">{found.length < entries.length && `${shown(found.length)} of `}{shown(entries.length + leftOut)}</span>}</h2>
          <span class="quiet">{remark} {leftOut > 0 && `Only the first ${shown(entries.length)} are listed here.`}</span>
        </div>
        {isLong && (
          <div class="row no-print">
            {periods.length > 1 && (
              <Choice label="Beginning by" value={until} options={[["", "any time"], ...periods.map((each) => [each, withShortDays(each)] as const)]} onChange={(period) => narrow({ until: period })} />
            )}
            <input type="search" placeholder="Find" aria-label={`Find in ${title}`} value={search} onInput={(event) => narrow({ search: event.currentTarget.value })} />
          </div>
        )}
      </header>
      {isLong && sorts.length > 1 && (
        <div class="row sorts no-print" role="group" aria-label="Show only">
          {sorts.map((sort) => (
            <Button key={sort} class="small" aria-pressed={sort === what} onClick={() => narrow({ what: sort === what ? null : sort })}>
              {sort} <b>{shown(ofAnySort.filter((entry) => entry.what === sort).length)}</b>
            </Button>
          ))}
        </div>
      )}
      {found.length > 0 && <ol>{found.slice(0, most).map((entry) => <Entry {...{ entry, screen }} />)}</ol>}
      {entries.length > 0 && !found.length && <p class="quiet">Nothing here matches.</p>}
      {hidden > 0 && <Button class="link" onClick={() => narrow({ most: most + MORE })}>Show {hidden > MORE ? `${MORE} more of ${shown(hidden)}` : `the other ${hidden}`}</Button>}
    </section>
  );
}

function Entry({ entry: { what, tone, of, when, cost, amount, unit, why, related }, screen }: { entry: Concern; screen: Screen }) {
  const isThisTabs = of.part === screen.view.part && of.subject === screen.view.subject;
  return (
    <li>
      <span class={`badge ${tone}`}>{what}</span>
      <span class="of">
        {!isThisTabs && <strong><LinkTo link={of} screen={screen} /></strong>}
        <span class={isThisTabs ? undefined : "quiet"}>{withShortDays(when).replace(/^\d+( to \d+)?$/, (span, to) => `${to ? "Periods" : "Period"} ${span}`)}</span>
      </span>
      <span class="amounts">
        {cost ? <strong>Cost {shown(roughly(cost))}</strong> : null}
        {amount !== null && <span class={cost ? "quiet" : undefined}>{unit === null && "Amount "}{withUnit(roughly(amount), unit)}</span>}
      </span>
      <span class="why">{sentence(why)} {related.map((link) => <span class="related"><LinkTo link={link} screen={screen} /></span>)}</span>
    </li>
  );
}
