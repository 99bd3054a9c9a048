// A Gantt chart to work on: its tools, the chosen task's details, and the chart itself.

import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { mistake, showError } from "../../shell/errors";
import { exact, shown, typedNumber, words } from "../../shell/format";
import { useLatest } from "../../shell/loading";
import { setQuery } from "../../shell/router";
import { sentence, withShortDays } from "../../shell/sentences";
import { Button, Check, Choice } from "../../ui/controls";
import { Dialog } from "../../ui/Dialog";
import { LinkTo } from "../parts";
import type { Screen, ShapeProps } from "../types";
import { type Actions, KEYS, useActions } from "./actions";
import { Canvas, NAMES } from "./Canvas";
import { type Board, Model, type Target, type Task } from "./model";
import { PlaceDialog } from "./PlaceDialog";
import { usualZoom, zoomLimits } from "./scale";

const ZOOM_STEP = 1.6;

/** The tasks of the item, job or lane with that very name, or else of all whose names hold it. */
function matching(model: Model, find: string): Set<Task> | null {
  const wanted = find.trim().toLowerCase();
  if (!wanted) return null;
  const lanes = new Map(model.board.lanes.map(({ id, name }) => [id, name]));
  const where = (test: (name: string) => boolean) =>
    model.tasks.filter((task) => [task.of, task.choice.name, task.lane, lanes.get(task.lane) ?? ""].some((name) => test(name.toLowerCase())));
  const same = where((name) => name === wanted);
  return new Set(same.length ? same : where((name) => name.includes(wanted)));
}

export function BoardView({ shape: board, screen }: ShapeProps<Board>) {
  const model = useMemo(() => new Model(board), [board]);
  const actions = useActions(model, screen);
  const scroller = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  const [wantedZoom, setZoom] = useState<number | null>(null);
  const [dialog, setDialog] = useState<{ type: "move" | "add" | "keys"; near?: Target } | null>(null);
  const find = screen.query.get("find") ?? "";
  const found = useMemo(() => matching(model, find), [model, find]);
  const latest = useLatest({ model, actions, found });

  useLayoutEffect(() => {
    const element = scroller.current;
    if (!element) return;
    const measure = () => setWidth(Math.max(element.clientWidth - NAMES, 100));
    const observer = new ResizeObserver(() => requestAnimationFrame(measure));
    observer.observe(element);
    measure();
    element.closest(".board")?.scrollIntoView({ block: "nearest" });
    // The zoom is chosen once, so that an edit does not change it.
    setZoom(usualZoom(latest.current.model, Math.max(element.clientWidth - NAMES, 100)));
    return () => observer.disconnect();
  }, [latest]);

  // An address names a slot to show and a text to find. The first match there is chosen.
  const slot = screen.query.get("slot");
  const [shownFrom, setShownFrom] = useState<{ x: number } | null>(null);
  useLayoutEffect(() => {
    const { model, found, actions } = latest.current;
    const named = model.board.slots.find(({ id }) => id === slot);
    if (named) setShownFrom({ x: named.start });
    if (named) scroller.current?.focus({ preventScroll: true });
    if (found) actions.choose([...found].filter((task) => !named || task.slot === named.id).sort((a, b) => a.start - b.start)[0]);
  }, [find, slot, latest]);

  const [least, most] = zoomLimits(model, width || 100);
  const zoom = Math.min(Math.max(wantedZoom ?? least, least), most);
  const { chosen } = actions;
  const [slotInView, setSlotInView] = useState(model.slotAt(board.start).id);
  const onScrolled = (x: number) => setSlotInView(model.slotAt(x).id);
  const firstInView = { lane: board.lanes[0]?.id ?? "", slot: slotInView };
  const [onOpen, onAdd] = [() => setDialog({ type: "move" }), (near?: Target) => board.choices.length && setDialog({ type: "add", near })];
  const slots = board.slots.filter(model.isShown);
  const goTo = (id: string) => setShownFrom({ x: slots.find((each) => each.id === id)?.start ?? board.start });
  const close = () => setDialog(null);
  return (
    <section class="card board">
      <header class="row spread">
        <h2>{board.title}</h2>
        <div class="row no-print">
          {slots.length > 2 && zoom > least && <Choice label="From" value={slotInView} options={slots.map(({ id }) => [id, withShortDays(id)])} onChange={goTo} />}
          <input type="search" placeholder="Find" aria-label={`Find in ${board.title}`} value={find} onInput={(event) => setQuery({ find: event.currentTarget.value, slot: null })} />
          <span class="zoom">
            <Button aria-label="Zoom out" disabled={zoom <= least} onClick={() => setZoom(zoom / ZOOM_STEP)}>−</Button>
            <Button aria-label="Zoom in" disabled={zoom >= most} onClick={() => setZoom(zoom * ZOOM_STEP)}>+</Button>
            <Button disabled={zoom <= least} onClick={() => setZoom(null)}>Fit</Button>
          </span>
          <Button disabled={!board.choices.length} onClick={() => onAdd()}>{board.words.add}</Button>
          <Button onClick={() => setDialog({ type: "keys" })}>Keys</Button>
        </div>
      </header>
      <div class="chosen row spread no-print">
        {chosen ? (
          <Chosen {...{ model, actions, screen, onOpen }} task={chosen} />
        ) : (
          <p class="quiet">Drag any {board.words.task} to move it, or choose one to resize, pin or remove it. Grey time is closed, dark strips are changeovers, and stripes mean pinned.</p>
        )}
      </div>
      <Canvas {...{ scroller, model, actions, zoom, found, shownFrom, onScrolled, onOpen, onAdd }} width={width || 100} />
      {dialog?.type === "move" && chosen && <PlaceDialog {...{ model, actions }} task={chosen} near={chosen} onClose={close} />}
      {dialog?.type === "add" && <PlaceDialog {...{ model, actions }} near={dialog.near ?? chosen ?? firstInView} onClose={close} />}
      {dialog?.type === "keys" && (
        <Dialog title="Keys in the Gantt chart" onClose={close}>
          <dl class="keys">{KEYS.map(([keys, action]) => <><dt>{keys}</dt><dd>{action.replace("lane", board.words.lane)}</dd></>)}</dl>
          <p class="quiet">{board.words.remark}</p>
          <div class="row"><Button onClick={close}>Close</Button></div>
        </Dialog>
      )}
    </section>
  );
}

function Chosen({ model, actions, screen, task, onOpen }: { model: Model; actions: Actions; screen: Screen; task: Task; onOpen: () => void }) {
  const { words: names, alerts } = model.board;
  const alert = alerts.find(({ lane, slot }) => lane === task.lane && slot === task.slot);
  const [typed, setTyped] = useState<{ of: Task; text: string } | null>(null);
  const [asked, setAsked] = useState<{ of: Task; isPinned: boolean } | null>(null);
  function pin(isPinned: boolean) {
    setAsked({ of: task, isPinned });
    actions.pin(task, isPinned);
  }
  /** The text goes to the task that it was typed for, even if a click has chosen another by now. */
  function commit({ of, text }: { of: Task; text: string }) {
    const amount = typedNumber(text);
    setTyped(null);
    if (amount === null || amount <= 0) showError(mistake(`"${text}" is not a number above 0, such as ${shown(1234.5)}. Nothing was changed.`));
    else if (amount !== of.amount) actions.resize(of, amount);
  }
  return (
    <>
      <p>
        <i class="swatch" style={{ backgroundColor: task.colour }} />
        <strong>{task.choice.link ? <LinkTo link={task.choice.link} screen={screen} /> : task.choice.name}</strong>
        {task.detail && `, ${task.detail},`} on {model.lane(task.lane)?.name} {model.whenOf(task)}. <span class="trouble">{sentence(task.trouble ?? (alert ? `${words(names.lane)}: ${alert.text}.` : ""))}</span>
      </p>
      <div class="row">
        <label>
          {words(names.amount)}
          <input
            inputMode="decimal"
            value={typed?.of.key === task.key ? typed.text : exact(Number(task.amount.toFixed(task.amount < 1 ? 6 : 3)))}
            onInput={(event) => setTyped({ of: task, text: event.currentTarget.value })}
            onBlur={() => typed && commit(typed)}
            onKeyDown={(event) => event.key === "Enter" && typed && commit(typed)}
          />
          {task.choice.unit}
        </label>
        <Check label="Pinned" checked={screen.isStale && asked?.of === task ? asked.isPinned : task.is_pinned} onChange={pin} />
        <Button class="small" title={`On this ${names.lane}`} onClick={() => actions.move(task, { lane: task.lane, slot: task.slot })}>Cheapest place</Button>
        <Button class="small" onClick={onOpen}>Move…</Button>
        <Button class="small" onClick={() => actions.remove(task)}>{names.remove}</Button>
      </div>
    </>
  );
}
