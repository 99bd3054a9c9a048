// A finished job: its headline, its tabs, and the changes that are being tried on it.

import { useEffect, useMemo, useRef } from "preact/hooks";
import { post } from "../api/http";
import type { ResultContext } from "../plan/context";
import { Await, useLoad } from "../shell/loading";
import { jobAddress, useRoute, useUnsaved } from "../shell/router";
import { Tabs } from "../ui/controls";
import { Charts, isChart } from "./charts/Charts";
import { Headline } from "./Headline";
import { COMPARISON, EXTRA_TABS, SHAPES } from "./registry";
import { SubjectChoice } from "./SubjectChoice";
import { useTrial } from "./trial";
import { TrialBar } from "./TrialBar";
import type { Link, Screen, Shape, View } from "./types";

const TABLES = "Tables";

export function ResultScreen(context: ResultContext) {
  const { job, jobs, stored } = context;
  const [{ query }, trial] = [useRoute(), useTrial(job.id)];
  useUnsaved(trial.changes.length > 0 || trial.isBusy, jobAddress(job));
  const asked = query.get("part") ?? (query.has("compare") ? COMPARISON : null);
  const isExtra = EXTRA_TABS.some(({ title }) => title === asked);
  const [part, subject] = isExtra ? [null, null] : [asked, query.get("subject")];
  const { changes } = trial;
  const evidence = trial.solved?.evidence;
  const fetch = useMemo<Screen["fetch"]>(
    () => (wanted, signal) => post<View>(`jobs/${job.id}/screen`, { ...wanted, changes, evidence }, { signal }),
    [job.id, changes, evidence],
  );
  const place = JSON.stringify([part, subject]);
  const loaded = useLoad(JSON.stringify([place, changes, evidence != null]), async (signal) => ({
    view: await fetch({ part, subject }, signal),
    place,
  }));
  // The last answer stays until the next comes, so that nothing jumps after an edit.
  const last = useRef(loaded.value);
  const shown = (last.current = loaded.value ?? last.current);
  // Nothing can be changed before the first answer has come, so that is the stored result's.
  const original = useRef<View>(undefined);
  original.current ??= shown?.view;

  useEffect(() => {
    function onKey(event: KeyboardEvent) {
      const isTyping = event.target instanceof Element && event.target.closest("input, select, textarea, dialog, .grid");
      if (!(event.ctrlKey || event.metaKey) || event.defaultPrevented || isTyping) return;
      const key = event.key.toLowerCase();
      if (key === "z" || key === "y") void (key === "y" || event.shiftKey ? trial.redo() : trial.undo());
    }
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  });

  return (
    <Await loaded={{ ...loaded, value: shown }}>
      {({ view, place: shownPlace }) => {
        const href = ({ part, subject, find, slot }: Link) => jobAddress(job, undefined, { part, subject, find, slot, compare: query.get("compare") });
        const isStale = loaded.value === undefined || trial.isBusy;
        const { change, undo, redo } = trial;
        const screen: Screen = { job, jobs, stored, view, changes, isStale, change, undo, redo, href, query, fetch };
        const extras = EXTRA_TABS.filter((tab) => tab.shown(screen));
        const extra = extras.find(({ title }) => title === asked);
        const isThere = shownPlace === place;
        const current = extra?.title ?? (isThere ? view.part : (part ?? view.panels[0] ?? null));
        return (
          <div class="result" aria-busy={isStale}>
            <Headline screen={screen} />
            <ResultTabs screen={screen} current={current} extras={extras.map(({ title }) => title)} />
            {extra ? <extra.Component screen={screen} /> : current !== view.part ? loaded.error === undefined && <p class="loading" role="status">Loading…</p> : <Content screen={screen} />}
            <TrialBar context={context} trial={trial} view={loaded.value?.view} original={original.current ?? view} />
          </div>
        );
      }}
    </Await>
  );
}

function ResultTabs({ screen: { view, href }, current, extras }: { screen: Screen; current: string | null; extras: string[] }) {
  const tab = (title: string) => ({ title, href: href({ part: title }), current: title === current });
  const isGrouped = view.tables.length > 3;
  const inTables = isGrouped && view.tables.includes(current ?? "");
  const tables = isGrouped ? [{ ...tab(view.tables[0] ?? ""), title: TABLES, current: inTables }] : view.tables.map(tab);
  return (
    <>
      <Tabs label="The result" tabs={[...view.panels.map(tab), ...tables, ...extras.map(tab)]} />
      {inTables && <div class="second-tabs"><Tabs label={TABLES} tabs={view.tables.map(tab)} /></div>}
    </>
  );
}

function Content({ screen }: { screen: Screen }) {
  const { subject, shapes, part, status } = screen.view;
  const groups: Shape[][] = [];
  for (const shape of shapes) {
    const before = groups.at(-1);
    if (before?.[0] && isChart(before[0]) && isChart(shape)) before.push(shape);
    else groups.push([shape]);
  }
  return (
    <>
      <SubjectChoice key={`subjects of ${part}`} screen={screen} />
      {status === "unknown" && part === null && <p class="notice">The search ended before it found a plan, or a proof that there is none. Solve again with more time.</p>}
      {part !== null && !shapes.length && <p class="quiet">There is nothing to show here.</p>}
      {groups.map((group) => {
        const shape = group[0] as Shape;
        const [Drawn, key] = [SHAPES[shape.type], JSON.stringify([part, subject, shape.title])];
        return isChart(shape) ? <Charts key={key} version={shapes} charts={group.filter(isChart)} /> : Drawn && <Drawn key={key} shape={shape as never} screen={screen} />;
      })}
    </>
  );
}
