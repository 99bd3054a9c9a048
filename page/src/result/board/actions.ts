// The chosen task of a board, what can be done to it, and the keys that do it.

import { useEffect, useRef, useState } from "preact/hooks";
import { useLatest } from "../../shell/loading";
import { go } from "../../shell/router";
import type { Change, Screen } from "../types";
import { adding, type Model, moving, snapped, stepOf, type Target, type Task } from "./model";

/** A move may rename a task, so it is looked for by what it is and where it went. */
type Wanted = (task: Task) => boolean;

export interface Actions {
  chosen: Task | undefined;
  choose: (task: Task | undefined) => void;
  move: (task: Task, target: Target) => void;
  add: (choice: string, target: Target, amount: number) => void;
  resize: (task: Task, amount: number) => void;
  pin: (task: Task, isPinned: boolean) => void;
  remove: (task: Task) => void;
  /** Runs once the board shows every earlier change, since a place among its tasks means nothing before that. */
  whenFresh: (action: (model: Model, actions: Actions) => void) => void;
}

export function useActions(model: Model, screen: Screen): Actions {
  // The latest wish comes first. Earlier ones find the task again after an undo.
  const [wishes, setWishes] = useState<Wanted[]>([]);
  const [turn, setTurn] = useState(0);
  const waiting = useRef<Parameters<Actions["whenFresh"]>[0][]>([]);
  const wish = (wanted: Wanted) => setWishes((before) => [wanted, ...before.slice(0, 20)]);
  const itself = (task: Task): Wanted => (other) => other.key === task.key;
  const landed = (of: string, { lane, slot }: Target, detail?: string): Wanted => (task) =>
    task.of === of && task.lane === lane && task.slot === slot && (detail ?? task.detail) === task.detail;
  const chosen = wishes.reduce<Task | undefined>((found, wanted) => found ?? model.tasks.find(wanted), undefined);

  // The screen says that it is stale only from its next drawing on, and a key may come before that.
  const changed = useRef<Model>(null);
  async function change(made: Change): Promise<boolean> {
    changed.current = model;
    const isMade = await screen.change(made);
    if (!isMade) changed.current = null;
    setTurn((before) => before + 1);
    return isMade;
  }

  /** A large board comes in parts, each named after its first slot. If a task has gone to another part, so does the view. */
  function followed(of: string, { slot }: Target): boolean {
    const [ids, { part, subject, subjects }] = [model.board.slots.map(({ id }) => id), screen.view];
    const there = subjects.findLast(({ id }) => ids.indexOf(id) <= ids.indexOf(slot))?.id ?? subject;
    if (there === subject) return false;
    waiting.current = [];
    go(screen.href({ part, subject: there, find: of, slot }));
    return true;
  }

  const actions: Actions = {
    chosen,
    choose: (task) => setWishes(task ? [itself(task)] : []),
    move: (task, target) => void change(moving(task, target)).then((isMade) => isMade && (followed(task.of, target) || wish(landed(task.of, target, task.detail)))),
    add(choice, target, amount) {
      const known = new Set(model.board.choices.map(({ id }) => id));
      const isCopy: Wanted = (task) => !known.has(task.of);
      void change(adding(choice, target, amount)).then((isMade) => isMade && (followed(choice, target) || setWishes([isCopy, landed(choice, target)])));
    },
    resize: ({ at }, value) => void change({ what: "resize", at, value }),
    pin: ({ at }, value) => void change({ what: "pin", at, value }),
    remove(task) {
      const neighbours = model.onLane(task.lane).filter((other) => other.of !== task.of);
      const next = neighbours.find((other) => other.number > task.number) ?? neighbours.at(-1);
      setWishes([itself(task), ...(next ? [itself(next)] : [])]);
      void change({ what: "remove", at: task.at, value: true });
    },
    whenFresh(action) {
      waiting.current.push(action);
      setTurn((before) => before + 1);
    },
  };

  const latest = useLatest({ model, actions });
  useEffect(() => {
    const action = screen.isStale || changed.current === latest.current.model ? undefined : waiting.current.shift();
    action?.(latest.current.model, latest.current.actions);
    if (action) setTurn((before) => before + 1);
  }, [screen.isStale, model, turn, latest]);
  return actions;
}

export const KEYS = [
  ["Arrow keys", "Choose"],
  ["Shift and ← or →", "Move it one place"],
  ["Shift and ↑ or ↓", "Move it to the next lane that can take it"],
  ["Shift and Page Up or Page Down", "Move it one period"],
  ["C", "Move it to the cheapest place among its neighbours"],
  ["Enter", "Move it anywhere"],
  ["+ or −", "Resize it"],
  ["P", "Pin or unpin it"],
  ["Delete", "Remove it"],
  ["A", "Add"],
  ["Ctrl and Z or Y", "Undo or redo"],
] as const;

type KeyAction = (model: Model, actions: Actions, task: Task) => void;
type Direction = 1 | -1;

/** The lanes beyond a task's own, nearest first. */
function lanesFrom({ board }: Model, task: Task, direction: Direction): string[] {
  const ids = board.lanes.map(({ id }) => id);
  return direction > 0 ? ids.slice(ids.indexOf(task.lane) + 1) : ids.slice(0, ids.indexOf(task.lane)).reverse();
}

const slotFrom = ({ board: { slots } }: Model, task: Task, direction: Direction) => slots[slots.findIndex(({ id }) => id === task.slot) + direction]?.id;

const chooseAlong = (direction: Direction): KeyAction => (model, { choose }, task) => {
  const tasks = model.onLane(task.lane);
  choose(tasks[tasks.indexOf(task) + direction] ?? task);
};

const chooseAcross = (direction: Direction): KeyAction => (model, { choose }, task) => {
  const tasks = lanesFrom(model, task, direction).map(model.onLane).find((each) => each.length) ?? [task];
  choose(tasks.toSorted((a, b) => Math.abs(a.start - task.start) - Math.abs(b.start - task.start))[0]);
};

const moveAlong = (direction: Direction): KeyAction => (model, { move }, task) => {
  const [{ lane }, index, slot] = [task, model.indexOf(task) + direction, slotFrom(model, task, direction)];
  if (index >= 0 && index <= model.others(lane, task.slot, task).length) move(task, { lane, slot: task.slot, index });
  else if (slot !== undefined) move(task, { lane, slot, index: direction > 0 ? 0 : LAST });
};

const moveAcross = (direction: Direction): KeyAction => (model, { move }, task) => {
  const lane = lanesFrom(model, task, direction).find((id) => task.lanes.includes(id));
  if (lane !== undefined) move(task, { lane, slot: task.slot });
};

const moveBySlot = (direction: Direction): KeyAction => (model, { move }, task) => {
  const slot = slotFrom(model, task, direction);
  if (slot !== undefined) move(task, { lane: task.lane, slot });
};

const resizeBy = (direction: Direction): KeyAction => (_, { resize }, task) => resize(task, snapped(task, task.amount + direction * stepOf(task)));

/** A place behind all others, however many there are. */
export const LAST = 1_000_000;

const SHIFTED: Record<string, KeyAction> = {
  ArrowLeft: moveAlong(-1),
  ArrowRight: moveAlong(1),
  ArrowUp: moveAcross(-1),
  ArrowDown: moveAcross(1),
  PageUp: moveBySlot(-1),
  PageDown: moveBySlot(1),
};

const PLAIN: Record<string, KeyAction> = {
  ArrowLeft: chooseAlong(-1),
  ArrowRight: chooseAlong(1),
  ArrowUp: chooseAcross(-1),
  ArrowDown: chooseAcross(1),
  Home: (model, { choose }, task) => choose(model.onLane(task.lane)[0]),
  End: (model, { choose }, task) => choose(model.onLane(task.lane).at(-1)),
  "+": resizeBy(1),
  "=": resizeBy(1),
  "-": resizeBy(-1),
  c: (_, { move }, task) => move(task, { lane: task.lane, slot: task.slot }),
  p: (_, { pin }, task) => pin(task, !task.is_pinned),
  Delete: (_, { remove }, task) => remove(task),
  Backspace: (_, { remove }, task) => remove(task),
};

export const actionOf = ({ key, shiftKey }: KeyboardEvent) => (shiftKey ? SHIFTED[key] : undefined) ?? PLAIN[key] ?? PLAIN[key.toLowerCase()];
