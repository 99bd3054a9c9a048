// A plan's revisions: the list, one of them to read, and what changed between two.

import { download, get, put } from "../api/http";
import type { Revision, StoredPlan } from "../api/types";
import { revisionLaidOut } from "../data/book";
import { SheetGrid } from "../data/SheetGrid";
import { SheetList } from "../data/SheetList";
import { span } from "../grid/model";
import { outcomeOf, unlessOvertaken } from "../plan/actions";
import type { PlanContext } from "../plan/context";
import { shown, when } from "../shell/format";
import { Await, useLoad } from "../shell/loading";
import { changesAddress, go, jobAddress, planAddress, useRoute } from "../shell/router";
import { Button, Choice } from "../ui/controls";
import { Paged } from "../ui/Paged";
import { PlainTable } from "../ui/PlainTable";
import { DifferenceList } from "./DifferenceList";
import { differences } from "./differences";

const revisionAddress = (id: string, revision: number) => planAddress(id, "revisions", String(revision));

export function Revisions({ context }: { context: PlanContext }) {
  const { parts: [, , , number, view], query } = useRoute();
  const revision = Number(number);
  if (!Number.isInteger(revision)) return <List context={context} />;
  if (view !== "changes") return <One context={context} revision={revision} />;
  return <Changes context={context} revision={revision} since={Number(query.get("since")) || Math.max(revision - 1, 1)} />;
}

function Restore({ context: { stored, reload }, revision, class: style }: { context: PlanContext; revision: number; class?: string }) {
  async function restore() {
    if (!confirm(`Restore revision ${revision}? Its data become revision ${stored.revision + 1}, and every other revision is kept.`)) return;
    const { plan } = await get<StoredPlan>(`plans/${stored.id}/revisions/${revision}`);
    await unlessOvertaken(put(`plans/${stored.id}`, plan, { revision: stored.revision }), reload);
    reload();
    go(planAddress(stored.id, "revisions"));
  }
  return revision < stored.revision ? <Button class={style} aria-label={`Restore revision ${revision}`} onClick={restore}>{style ? "Restore" : `Restore revision ${revision}`}</Button> : null;
}

function List({ context }: { context: PlanContext }) {
  const { stored, jobs } = context;
  function row({ revision, name, created_at: time }: Revision) {
    const job = jobs.find((each) => each.revision === revision && each.state === "succeeded");
    return [
      { value: `Revision ${revision}`, href: revisionAddress(stored.id, revision) },
      when(time) + (name && name !== stored.name ? `, as "${name}"` : ""),
      job ? { value: [outcomeOf(job), shown(job.objective)].filter(Boolean).join(": "), href: jobAddress(job) } : null,
      revision > 1 ? { value: `Changes since ${revision - 1}`, href: changesAddress(stored.id, revision) } : null,
      <Restore context={context} revision={revision} class="link" />,
    ];
  }
  return (
    <section class="card">
      <Paged<Revision> path={`plans/${stored.id}/revisions`} version={stored.revision} empty="">
        {(items) => <PlainTable label="Revisions" headings={1} columns={["Revision", "Saved", "Result", "Data", ""]} rows={items.map(row)} />}
      </Paged>
    </section>
  );
}

function One({ context, revision }: { context: PlanContext; revision: number }) {
  const { id, revision: latest } = context.stored;
  const loaded = useLoad(String(revision), () => revisionLaidOut(id, revision));
  const wanted = useRoute().query.get("sheet");
  return (
    <Await loaded={loaded}>
      {({ stored, sheets, guides }) => {
        const sheet = sheets.find(({ title }) => title === wanted) ?? sheets[0];
        return (
          <>
            <div class="row editor-bar">
              <h2>Revision {revision} of {when(stored.updated_at)}</h2>
              <Restore context={context} revision={revision} />
              <Button onClick={() => download(`plans/${id}/revisions/${revision}?format=xlsx`)}>Download</Button>
              {revision < latest && <a href={changesAddress(id, latest, revision)}>Compare with the latest</a>}
            </div>
            <div class="book">
              <SheetList sheets={sheets} current={sheet?.title} />
              <div>{sheet && <SheetGrid key={sheet.title} {...{ sheet, sheets, guides }} />}</div>
            </div>
          </>
        );
      }}
    </Await>
  );
}

function Changes({ context, revision, since }: { context: PlanContext; revision: number; since: number }) {
  const { id, revision: latest } = context.stored;
  const loaded = useLoad(`${since} ${revision}`, async () => {
    const [earlier, later] = await Promise.all([revisionLaidOut(id, since), revisionLaidOut(id, revision)]);
    return differences(earlier.sheets, later.sheets, later.guides);
  });
  const options = span(1, Math.max(latest, 1)).reverse().map((n) => [String(n), `Revision ${n}`] as const);
  return (
    <section class="card changes">
      <header class="row">
        <h2>Changes in the data</h2>
        <Choice label="From" value={String(since)} options={options} onChange={(n) => go(changesAddress(id, revision, Number(n)))} />
        <Choice label="To" value={String(revision)} options={options} onChange={(n) => go(changesAddress(id, Number(n), since))} />
        <Restore context={context} revision={since} />
      </header>
      <Await loaded={loaded}>{(list) => <DifferenceList label="Changes in the data" list={list} headers={[`Revision ${since}`, `Revision ${revision}`]} />}</Await>
    </section>
  );
}
