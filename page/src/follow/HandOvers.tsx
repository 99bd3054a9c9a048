// A plan's way on to its machine schedule, shifts and roster: the plans that exist, and those that can be made.

import { useState } from "preact/hooks";
import { get, isActive, withQuery } from "../api/http";
import type { Job, Listing } from "../api/types";
import { hasAnySolution, hasSolution } from "../plan/actions";
import type { Screen } from "../result/types";
import { nameOf, when } from "../shell/format";
import { Await, useLoad } from "../shell/loading";
import { go, jobAddress, planAddress } from "../shell/router";
import { Button } from "../ui/controls";
import { type Chain, type ChainLink, HAND_OVERS, type Step, useChain } from "./chain";
import { HandOverDialog } from "./HandOverDialog";

/** Stands beside the downloads, where the result has hand-overs, and warns if one of them is out of date. */
export function HandOversButton({ screen }: { screen: Screen }) {
  const chain = useChain(screen.job).value;
  if (!chain || (chain.earlier.length === 1 && !chain.later.length && !chain.steps.length)) return null;
  const isOpen = screen.query.get("part") === HAND_OVERS;
  const warning = chain.earlier.some(({ outdated }) => outdated) ? "Made from an older result" : chain.later.some(({ outdated }) => outdated) && "Later plans are out of date";
  return (
    <>
      {warning && !isOpen && <span class="outdated">{warning}</span>}
      <Button class="small" aria-pressed={isOpen} onClick={() => go(screen.href({ part: HAND_OVERS }))}>{HAND_OVERS}</Button>
    </>
  );
}

export function HandOversTab({ screen }: { screen: Screen }) {
  const loaded = useChain(screen.job);
  const [asked, setAsked] = useState<Step | null>(null);
  const refusal = screen.changes.length ? "Save or discard your changes first." : hasSolution(screen.job) ? null : "Only a solution that breaks no rule can be handed over.";
  return (
    <Await loaded={loaded}>
      {(chain) => {
        const madeBy = (step: Step) => chain.later.find((each) => each.source_plan_id === screen.job.plan_id && each.plan.kind === step.to)?.plan;
        return (
          <div class="hand-overs">
            <section class="card">
              <h2>Linked plans</h2>
              <Plans chain={chain} job={screen.job} />
              {chain.earlier.length + chain.later.length === 1 && <p class="quiet">No plan has been made from this one yet.</p>}
            </section>
            {chain.steps.length > 0 && (
              <section class="card">
                <h2>Hand this result over</h2>
                {!refusal && screen.jobs.some((job) => job.id > screen.job.id && hasAnySolution(job)) && <p class="notice warning">This is not the plan’s latest result.</p>}
                {refusal && <p class="notice warning">{refusal}</p>}
                {chain.steps.map((step) => (
                  <div class="step">
                    <p><strong>{step.title}</strong><br /><span class="quiet">{step.obstacle ?? step.about}</span></p>
                    <Button disabled={Boolean(refusal ?? step.obstacle)} onClick={() => setAsked(step)}>
                      {madeBy(step) ? "Update" : "Make"} the {step.title.toLowerCase()}
                    </Button>
                  </div>
                ))}
              </section>
            )}
            {asked && <HandOverDialog job={screen.job} step={asked} linked={madeBy(asked)} onClose={() => setAsked(null)} />}
          </div>
        );
      }}
    </Await>
  );
}

/** Each stands under the plan that it was made from. */
function Plans({ chain, job }: { chain: Chain; job: Job }) {
  const links = [...chain.earlier, ...chain.later];
  const jobs = useLoad(JSON.stringify(links), async (signal) => {
    const lists = await Promise.all(links.map(({ plan }) => get<Listing<Job>>(withQuery("jobs", { plan_id: plan.id }), { signal })));
    return lists.flatMap(({ items }) => items);
  });
  const branch = (level: ChainLink[], all: Job[]) => level.length > 0 && (
    <ul>
      {level.map((link) => (
        <li key={link.plan.id}>
          <Plan link={link} jobs={all} isOwn={link.plan.id === job.plan_id} />
          {branch(links.slice(1).filter((each) => each.source_plan_id === link.plan.id), all)}
        </li>
      ))}
    </ul>
  );
  return <Await loaded={jobs}>{(all) => branch(links.slice(0, 1), all)}</Await>;
}

function Plan({ link: { plan, outdated, source_plan_id: source }, jobs, isOwn }: { link: ChainLink; jobs: Job[]; isOwn: boolean }) {
  const [latest, newer] = [jobs.find((job) => job.plan_id === plan.id), jobs.find((job) => job.plan_id === source && hasSolution(job))];
  return (
    <div class="linked" aria-current={isOwn || undefined}>
      {isOwn ? <strong>{nameOf(plan)}</strong> : <a href={planAddress(plan.id)}>{nameOf(plan)}</a>}
      <span class="quiet">{isOwn && "This plan. "}{stateOf(latest, plan.revision)}</span>
      {outdated && newer && (
        <span class="outdated">
          Its source has been solved again since. <a href={jobAddress(newer, undefined, { part: HAND_OVERS })}>Update it from the newest result</a>
        </span>
      )}
    </div>
  );
}

function stateOf(job: Job | undefined, revision: number): string {
  if (!job) return "Not solved yet.";
  if (isActive(job)) return "It is being solved.";
  if (job.revision < revision) return "Its data have changed since it was solved.";
  return hasSolution(job) ? `Solved ${when(job.finished_at ?? job.created_at)}.` : "Its last solve gave no valid plan.";
}
