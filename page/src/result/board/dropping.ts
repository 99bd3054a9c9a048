// What it would mean to let go of a task at some place.

import { withUnit } from "../parts";
import { type Model, snapped, type Target, type Task } from "./model";
import { timeStep } from "./scale";

/** Within so many pixels of another task, a drop means next to it. */
const NEAR = 14;

export interface Drop {
  /** Where its marker is drawn. */
  lane: string;
  x: number;
  text: string;
  /** With neither, letting go does nothing. */
  target?: Target;
  amount?: number;
}

/** The pointer is at `x` on the axis, and holds the task `held` after its start. */
export function dropOf(model: Model, task: Task, lane: string, x: number, held: number, zoom: number): Drop {
  if (!task.lanes.includes(lane)) return { lane, x, text: `${model.lane(lane)?.name} cannot take it` };
  const distance = (other: Task) => Math.max(other.start - x, x - other.end, 0);
  const neighbours = model.onLane(lane).filter((other) => other !== task && distance(other) * zoom <= NEAR + changeoverOf(other, x) * zoom);
  const nearest = neighbours.sort((a, b) => distance(a) - distance(b))[0];
  const slot = nearest?.slot ?? (lane === task.lane && !distance(task) ? task.slot : model.slotAt(x).id);
  const others = model.others(lane, slot, task);
  const isHome = lane === task.lane && slot === task.slot;
  let [target, marker]: [Target, number] = [{ lane, slot }, x];
  if (!nearest && model.board.is_timed) {
    const step = timeStep(model, zoom);
    marker = Math.max(Number((Math.round((x - held) / step) * step).toPrecision(12)), model.board.start);
    target = { lane, slot, time: marker };
  } else if (nearest || isHome) {
    const index = others.filter((other) => other.start + other.end < 2 * x).length;
    if (isHome && index === model.indexOf(task)) return { lane, x: task.start, text: "It stays where it is" };
    [target, marker] = [{ lane, slot, index }, others[index - 1]?.end ?? others[0]?.start ?? x];
  }
  return { lane, x: marker, text: model.describeTarget(target, task), target };
}

/** A changeover counts as part of the task that follows it. */
const changeoverOf = (task: Task, x: number) => (x < task.start ? task.start - (task.changeover[0]?.[0] ?? task.start) : 0);

/** The pointer has drawn the task's end to `x`. */
export function resizeOf(model: Model, task: Task, x: number): Drop {
  const amount = snapped(task, task.amount + (task.rate ?? 0) * model.workingTime(task.lane, task.end, x));
  return { lane: task.lane, x: Math.max(x, task.start), text: withUnit(amount, task.choice.unit), amount: amount === task.amount ? undefined : amount };
}
