// The scrolling part of a board. It is one stop for the Tab key, and takes the pointer's and the keyboard's actions.

import type { RefObject } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { useLatest } from "../../shell/loading";
import { drag } from "../../ui/dragging";
import { actionOf, type Actions } from "./actions";
import { type Drop, dropOf, resizeOf } from "./dropping";
import { Lanes, taskId } from "./Lanes";
import type { Model, Target, Task } from "./model";
import type { Scale } from "./scale";

/** Pixels, for the lanes' names. */
export const NAMES = 132;
const FEW_LANES = 6;

interface Props {
  scroller: RefObject<HTMLDivElement | null>;
  model: Model;
  actions: Actions;
  zoom: number;
  /** Of the axis that is in view, in pixels. */
  width: number;
  found: Set<Task> | null;
  /** The view begins here whenever this is another object. */
  shownFrom: { x: number } | null;
  /** With the place on the axis at which the view begins. */
  onScrolled: (x: number) => void;
  onOpen: () => void;
  onAdd: (target?: Target) => void;
}

export function Canvas({ scroller, model, actions, zoom, width, found, shownFrom, onScrolled, onOpen, onAdd }: Props) {
  const { board } = model;
  const { chosen } = actions;
  const [screenful, setScreenful] = useState(0);
  const [dragged, setDragged] = useState<{ drop: Drop; x: number; y: number } | null>(null);
  const scale = useMemo((): Scale => {
    const [from, to] = [board.start + ((screenful - 1) * width) / zoom, board.start + ((screenful + 2) * width) / zoom];
    return { zoom, pixel: (x) => (x - board.start) * zoom, drawn: [Math.max(from, board.start), Math.min(to, board.end)] };
  }, [board.start, board.end, screenful, width, zoom]);
  const latest = useLatest({ model, actions, scale });

  // A zoom keeps the chosen task where it is on the screen, or else the left edge.
  const before = useRef({ zoom, left: 0 });
  useLayoutEffect(() => {
    const [element, { zoom: earlier, left }] = [scroller.current, before.current];
    if (!element || earlier === zoom) return;
    const offset = ((latest.current.actions.chosen?.start ?? NaN) - board.start) * earlier - left;
    const kept = offset >= 0 && offset <= width ? offset : 0;
    element.scrollLeft = ((left + kept) * zoom) / earlier - kept;
    before.current = { zoom, left: element.scrollLeft };
    setScreenful(Math.round(element.scrollLeft / width));
  }, [zoom, width, scroller, latest, board.start]);

  useLayoutEffect(() => {
    if (shownFrom) scroller.current?.scrollTo({ left: latest.current.scale.pixel(shownFrom.x) });
  }, [shownFrom, scroller, latest]);

  const byPointer = useRef(false);
  useLayoutEffect(() => {
    if (!byPointer.current) scroller.current?.querySelector("[aria-selected=true]")?.scrollIntoView({ block: "nearest", inline: "nearest" });
    byPointer.current = false;
  }, [chosen?.key, chosen?.start, scroller]);

  function placeAt(element: HTMLElement, x: number, y: number) {
    const rows = [...element.querySelectorAll<HTMLElement>("[data-lane]")];
    const row = rows.find((each) => y < each.getBoundingClientRect().bottom) ?? rows.at(-1);
    const along = board.start + (x - (row?.getBoundingClientRect().left ?? 0) - NAMES) / zoom;
    return { lane: row?.dataset.lane ?? "", along: Math.min(Math.max(along, board.start), board.end - 1e-9) };
  }

  const taskOf = ({ target }: Event) => (target instanceof Element ? model.tasks[Number(target.closest<HTMLElement>("[data-task]")?.dataset.task)] : undefined);

  function onPointerDown(event: PointerEvent) {
    const [element, task] = [scroller.current, taskOf(event)];
    if (!element || !task || event.button) return;
    byPointer.current = task !== chosen;
    actions.choose(task);
    const isResizing = event.target instanceof Element && event.target.matches(".handle");
    const grabbed = placeAt(element, event.clientX, event.clientY).along;
    let drop: Drop | undefined;
    drag(event, element, NAMES, {
      onMove(x, y) {
        // The board may have been drawn anew since the press.
        const [now, { lane, along }] = [latest.current.model, placeAt(element, x, y)];
        const held = now.tasks.find(({ key }) => key === task.key);
        drop = held && (isResizing ? resizeOf(now, held, task.end + along - grabbed) : dropOf(now, held, lane, along, grabbed - task.start, zoom));
        setDragged(drop ? { drop, x, y } : null);
      },
      onEnd(isDropped) {
        setDragged(null);
        if (isDropped && drop?.target) latest.current.actions.move(task, drop.target);
        if (isDropped && drop?.amount) latest.current.actions.resize(task, drop.amount);
      },
    });
  }

  function onDblClick(event: MouseEvent) {
    if (taskOf(event)) return onOpen();
    if (!scroller.current || !(event.target instanceof Element && event.target.closest(".board-lane .board-track"))) return;
    const { lane, along } = placeAt(scroller.current, event.clientX, event.clientY);
    onAdd({ lane, slot: model.slotAt(along).id });
  }

  function onKeyDown(event: KeyboardEvent) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const action = actionOf(event);
    const inView = ({ end }: Task) => scale.pixel(end) >= (scroller.current?.scrollLeft ?? 0);
    if (action) actions.whenFresh((now, fresh) => (fresh.chosen ? action(now, fresh, fresh.chosen) : fresh.choose(now.tasks.find(inView) ?? now.tasks[0])));
    else if (event.key === "Enter") actions.whenFresh(onOpen);
    else if (event.key.toLowerCase() === "a" || event.key === "Insert") actions.whenFresh(() => onAdd());
    else return;
    event.preventDefault();
  }

  function onScroll() {
    before.current.left = scroller.current?.scrollLeft ?? 0;
    setScreenful(Math.round(before.current.left / width));
    onScrolled(board.start + (before.current.left + 1) / zoom);
  }

  return (
    <>
      <div
        ref={scroller}
        class={`board-canvas${dragged ? " dragging" : ""}${board.lanes.length <= FEW_LANES ? " roomy" : ""}`}
        style={{ "--names": `${NAMES}px`, "--length": `${Math.floor(scale.pixel(board.end))}px` }}
        role="listbox"
        tabIndex={0}
        aria-label={board.title}
        aria-activedescendant={chosen && taskId(chosen)}
        {...{ onPointerDown, onDblClick, onKeyDown, onScroll }}
      >
        <div class="board-sheet">
          <Lanes {...{ model, scale, chosen, found }} drop={dragged?.drop ?? null} />
        </div>
      </div>
      {dragged && <div class="board-tip" style={{ left: `${Math.min(dragged.x, innerWidth - 280)}px`, top: `${dragged.y}px` }}>{dragged.drop.text}</div>}
    </>
  );
}
