// A finished job: its headline, its tabs, and the changes that are being tried on it.

import { useEffect, useMemo, useRef } from "preact/hooks";
import { post } from "../api/http";
import type { ResultContext } from "../plan/context";
import { Await, useLoad } from "../shell/loading";
import { jobAddress, setQuery, useRoute, useUnsaved } from "../shell/router";
import { Choice, Tabs } from "../ui/controls";
import { Indicators } from "../ui/figures";
import { Charts, isChart } from "./charts/Charts";
import { Downloads } from "./Downloads";
import { SomeFaults } from "./parts";
import { ACTIONS, COMPARISON, EXTRA_TABS, SHAPES } from "./registry";
import { useTrial } from "./trial";
import { TrialBar } from "./TrialBar";
import type { Link, Screen, Shape, View } from "./types";

const TABLES = "Tables";

export function ResultScreen(context: ResultContext) {
  const { job, jobs } = context;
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
  // A result that is not costed yet lacks the indicator that names its objective.
  const objectiveName = useRef<string>(undefined);
  if (shown?.view.objective != null) objectiveName.current ??= shown.view.indicators[0]?.name;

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
        const href = ({ part, subject, find }: Link) => jobAddress(job, undefined, { part, subject, find, compare: query.get("compare") });
        const isStale = loaded.value === undefined || trial.isBusy;
        const { change, undo, redo } = trial;
        const screen: Screen = { job, jobs, view, changes, isStale, change, undo, redo, href, query, fetch };
        const extras = EXTRA_TABS.filter((tab) => tab.shown(screen));
        const extra = extras.find(({ title }) => title === asked);
        const isThere = shownPlace === place;
        const current = extra?.title ?? (isThere ? view.part : (part ?? view.panels[0] ?? null));
        return (
          <div class="result" aria-busy={isStale}>
            <Headline screen={screen} />
            <ResultTabs screen={screen} current={current} extras={extras.map(({ title }) => title)} />
            {extra ? <extra.Component screen={screen} /> : current !== view.part ? <p class="loading" role="status">Loading…</p> : <Content screen={screen} />}
            <TrialBar context={context} trial={trial} view={loaded.value?.view} name={objectiveName.current ?? "Objective"} />
          </div>
        );
      }}
    </Await>
  );
}

function Headline({ screen }: { screen: Screen }) {
  const { view, changes } = screen;
  return (
    <>
      <div class="row spread result-head">
        <p class={`verdict ${view.status}`}>{changes.length ? "With your changes" : view.verdict}</p>
        {/* They would act on the stored result, which lacks the changes. */}
        <div class="row no-print" hidden={changes.length > 0}>
          {ACTIONS.map((Action) => <Action screen={screen} />)}
          <Downloads job={screen.job} tables={view.tables} open={view.part} />
        </div>
      </div>
      {view.indicators.length > 0 && <Indicators list={view.indicators} />}
      {!changes.length && !screen.isStale && <SomeFaults noun="broken rule" tone="bad" faults={view.violations} count={view.violation_count} />}
      <SomeFaults noun="warning" tone="warning" faults={view.warnings} count={view.warning_count} isOpen={view.objective === null && !changes.length} />
    </>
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
  const { subjects, subject_name: name, subject, shapes, part } = screen.view;
  const groups: Shape[][] = [];
  for (const shape of shapes) {
    const before = groups.at(-1);
    if (before?.[0] && isChart(before[0]) && isChart(shape)) before.push(shape);
    else groups.push([shape]);
  }
  const choose = (id: string) => setQuery({ part, subject: id, find: null }, { push: true });
  const wanted = subjects.find(({ id }) => id === screen.query.get("subject"))?.id ?? subject;
  return (
    <>
      {subjects.length > 1 && (
        <div class="row subjects no-print">
          <Choice label={name || "Show"} value={wanted ?? ""} options={subjects.map(({ id, name }) => [id, name])} onChange={choose} />
        </div>
      )}
      {part !== null && !shapes.length && <p class="quiet">There is nothing to show here.</p>}
      {groups.map((group) => {
        const shape = group[0] as Shape;
        const [Drawn, key] = [SHAPES[shape.type], JSON.stringify([part, subject, shape.title])];
        return isChart(shape) ? <Charts key={key} version={shapes} charts={group.filter(isChart)} /> : Drawn && <Drawn key={key} shape={shape as never} screen={screen} />;
      })}
    </>
  );
}
