// One plan: its name and actions, and below them the view that the address names.

import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import { download, get, kinds } from "../api/http";
import type { Job, Kind, Listing, PlanSummary, Revision, StoredPlan } from "../api/types";
import { StoredData } from "../data/StoredData";
import { DailyUpdate } from "../exports/DailyUpdate";
import { UploadRevision } from "../exports/PlanFiles";
import { Revisions } from "../revisions/Revisions";
import { mistake } from "../shell/errors";
import { nameOf, when, words } from "../shell/format";
import { Await, useLoad } from "../shell/loading";
import { address, go, goAfter, jobAddress, mayDiscard, planAddress, useRoute, useTitle } from "../shell/router";
import { Button, Menu, Tabs } from "../ui/controls";
import { copyOf, deletePlan, startJob, storeNew } from "./actions";
import type { PlanContext } from "./context";
import { JobList } from "./JobList";
import { JobView } from "./JobView";
import { useSolveOptions } from "./options";

const LOOKS_EVERY = 30_000;

export function PlanPage({ id }: { id: string }) {
  const loaded = useLoad(id, async () => {
    const path = encodeURIComponent(id);
    const [stored, known, { items: jobs }] = await Promise.all([get<StoredPlan>(`plans/${path}`), kinds(), get<Listing<Job>>(`jobs?plan_id=${path}`)]);
    const kind = known.find(({ name }) => name === stored.kind);
    if (!kind) throw mistake(`This service does not know plans of the kind ${stored.kind}.`);
    return { stored, kind, jobs };
  });
  return <Await loaded={loaded}>{(value) => <Frame key={value.kind.name} {...value} reload={loaded.reload} />}</Await>;
}

function Frame({ stored, kind, jobs, reload }: { stored: StoredPlan; kind: Kind; jobs: Job[]; reload: () => void }) {
  const [, , section, part] = useRoute().parts;
  const { options, control } = useSolveOptions(kind, stored.plan);
  const context: PlanContext = { stored, kind, jobs, solveOptions: options, reload };
  const latest = jobs.find(({ state }) => state !== "cancelled" && state !== "failed") ?? jobs[0];
  const [at, isJob] = [(name: string) => planAddress(stored.id, name), section === "jobs" && part !== undefined];
  const first = latest ? jobAddress(latest) : at("data");
  useTitle(nameOf(stored));
  useLayoutEffect(() => void (section ?? go(first, { replace: true })), [section, first]);

  async function solve() {
    if (mayDiscard("Solve the saved plan")) await goAfter(startJob(context).then(jobAddress));
  }
  const tab = (title: string, name: string) => ({ title, href: at(name), current: section === name && !isJob });
  const tabs = [
    ...(latest ? [{ title: "Result", href: first, current: isJob }] : []),
    tab("Data", "data"),
    ...(kind.takes_demand || kind.rolls ? [tab(kind.rolls ? "Daily update" : "Update demand", "update")] : []),
    tab("Revisions", "revisions"),
    tab("Jobs", "jobs"),
  ];
  return (
    <>
      <header class="plan-head">
        <div>
          <h1>{nameOf(stored)}</h1>
          <span class="quiet no-print">{words(stored.kind)}, revision {stored.revision} of {when(stored.updated_at)}</span>
        </div>
        <div class="row no-print">
          <Button class="primary" onClick={solve}>Solve</Button>
          {control}
          <More stored={stored} />
        </div>
      </header>
      <Tabs label="The plan" tabs={tabs} />
      <LaterRevision stored={stored} reload={reload} />
      {section === "jobs" ? (
        part ? <JobView key={part} context={context} id={part} /> : <JobList context={context} />
      ) : section === "revisions" ? (
        <Revisions context={context} />
      ) : section === "update" ? (
        <DailyUpdate context={context} />
      ) : section === "upload" ? (
        <UploadRevision context={context} />
      ) : (
        section && <StoredData context={context} />
      )}
    </>
  );
}

function More({ stored }: { stored: StoredPlan }) {
  return (
    <Menu label="More">
      <Button onClick={() => download(`plans/${stored.id}?format=xlsx`)}>Download the plan</Button>
      <a href={planAddress(stored.id, "upload")}>Upload a revision</a>
      <Button onClick={() => mayDiscard("Copy the saved plan") && storeNew(copyOf(stored.plan))}>Make a copy</Button>
      <Button onClick={async () => (await deletePlan(stored)) && go(address([]), { saved: true })}>Delete the plan</Button>
    </Menu>
  );
}

/** Says that the plan was saved elsewhere. It changes nothing on the screen until the user asks. */
function LaterRevision({ stored, reload }: { stored: PlanSummary; reload: () => void }) {
  const [later, setLater] = useState<Revision>();
  useEffect(() => {
    const control = new AbortController();
    const { signal } = control;
    // A look that fails loses nothing, since every save names the revision that it builds on.
    const look = () => document.hidden || get<Listing<Revision>>(`plans/${stored.id}/revisions?limit=1`, { signal }).then(({ items }) => setLater(items[0]), () => undefined);
    const timer = setInterval(() => void look(), LOOKS_EVERY);
    addEventListener("focus", () => void look(), { signal });
    return () => (clearInterval(timer), control.abort());
  }, [stored.id, stored.revision]);
  if (!later || later.revision <= stored.revision) return null;
  return (
    <p class="notice warning no-print" role="status">
      This plan was changed elsewhere: revision {later.revision} was saved on {when(later.created_at)}. What you see is older.{" "}
      <Button class="link" onClick={reload}>Load revision {later.revision}</Button>
    </p>
  );
}
