// A Gantt chart to work on, as the API gives it, and the changes that it takes. See app/planning/core/boards.py.

import type { Tone } from "../../api/types";
import { locale, shown } from "../../shell/format";
import { sentence, shortDay, withShortDays } from "../../shell/sentences";
import { colourOf } from "../palette";
import { withUnit } from "../parts";
import type { Change, Link, Shape } from "../types";

export type Stretch = [number, number];

export interface Lane {
  id: string;
  name: string;
  open: Stretch[] | null;
}

export interface Slot {
  id: string;
  start: number;
  end: number;
}

export interface Choice {
  id: string;
  name: string;
  lanes: string[];
  amount: number;
  step: number | null;
  unit: string | null;
  link: Link | null;
}

interface GivenTask {
  at: string[];
  of: string;
  lane: string;
  slot: string;
  work: Stretch[];
  changeover: Stretch[];
  amount: number;
  rate: number | null;
  is_pinned: boolean;
  detail: string;
  lanes: string[] | null;
  trouble: string | null;
}

export interface Board extends Shape {
  words: Record<"task" | "choice" | "lane" | "amount" | "add" | "remove" | "remark", string>;
  lanes: Lane[];
  slots: Slot[];
  choices: Choice[];
  tasks: GivenTask[];
  start: number;
  end: number;
  first_day: string | null;
  alerts: { lane: string; slot: string; text: string; tone: Tone }[];
  marks: [number, string][];
  is_timed: boolean;
}

export interface Task extends GivenTask {
  /** Its place among the board's tasks. */
  number: number;
  key: string;
  choice: Choice;
  colour: string;
  start: number;
  end: number;
  lanes: string[];
}

/** Where a task is to go: at a `time`, after `index` others, or without either to the cheapest place. */
export interface Target {
  lane: string;
  slot: string;
  index?: number;
  time?: number;
}

const periodName = (label: string) => (/^\d+$/.test(label) ? `period ${label}` : withShortDays(label));

const DAY = 86_400_000;
const CLOCK = new Intl.DateTimeFormat(locale, { hour: "2-digit", minute: "2-digit", hourCycle: "h23", timeZone: "UTC" });

export class Model {
  readonly tasks: Task[];
  private readonly byLane = new Map<string, Task[]>();

  constructor(readonly board: Board) {
    const choices = new Map(board.choices.map((choice, n) => [choice.id, { choice, colour: colourOf(n) }]));
    for (const { id } of board.lanes) this.byLane.set(id, []);
    this.tasks = board.tasks.map((given, number) => {
      const { choice, colour } = choices.get(given.of) as { choice: Choice; colour: string };
      const [start, end] = [given.work[0]?.[0] ?? 0, given.work.at(-1)?.[1] ?? 0];
      const task = { ...given, number, key: JSON.stringify(given.at), choice, colour, start, end, lanes: given.lanes ?? choice.lanes };
      this.byLane.get(task.lane)?.push(task);
      return task;
    });
  }

  onLane = (lane: string) => this.byLane.get(lane) ?? [];
  /** In their order, without `but`. */
  others = (lane: string, slot: string, but?: Task) => this.onLane(lane).filter((task) => task.slot === slot && task !== but);
  indexOf = (task: Task) => this.others(task.lane, task.slot).indexOf(task);
  lane = (id: string) => this.board.lanes.find((lane) => lane.id === id);
  slotAt = (x: number) => (this.board.slots.findLast((slot) => slot.start <= x) ?? this.board.slots[0]) as Slot;
  isShown = (slot: Slot) => slot.start < this.board.end && slot.end > this.board.start;

  /** The local clock is kept as UTC, so that the browser's own time zone plays no part. */
  dateAt = (x: number) => new Date(Date.parse(this.board.first_day ?? "") + Math.round((x * DAY) / 60_000) * 60_000);
  placeOfDate = (local: string) => (Date.parse(`${local}Z`) - Date.parse(this.board.first_day ?? "")) / DAY;
  clockAt = (x: number) => CLOCK.format(this.dateAt(x));
  timeAt = (x: number) => (this.board.first_day ? `${shortDay(this.dateAt(x))}, ${this.clockAt(x)}` : shown(x));

  nameOf = (task: Task) => (task.detail ? `${task.choice.name}, ${task.detail}` : task.choice.name);

  whenOf(task: Task): string {
    const { first_day: firstDay, is_timed: isTimed } = this.board;
    if (!isTimed && !(firstDay && this.lane(task.lane)?.open)) return `in ${periodName(task.slot)}`;
    const isSameDay = firstDay && Math.floor(task.start) === Math.floor(task.end);
    return `from ${this.timeAt(task.start)} to ${isSameDay ? this.clockAt(task.end) : this.timeAt(task.end)}`;
  }

  describe(task: Task): string {
    const where = `${withUnit(task.amount, task.choice.unit)} on ${this.lane(task.lane)?.name} ${this.whenOf(task)}`;
    return `${this.nameOf(task)}: ${where}${task.is_pinned ? ", pinned" : ""}. ${sentence(task.trouble ?? "")}`.trim();
  }

  describeTarget({ lane, slot, index, time }: Target, task?: Task): string {
    const before = index ? this.others(lane, slot, task)[index - 1] : undefined;
    const place = time !== undefined ? `from ${this.timeAt(time)}` : index === undefined ? "at the cheapest place" : before ? `after ${this.nameOf(before)}` : "first";
    return [this.lane(lane)?.name, this.board.slots.length > 1 && periodName(slot), place].filter(Boolean).join(", ");
  }

  /** The part of the axis between two places in which a lane works. It is negative if `to` comes first. */
  workingTime(lane: string, from: number, to: number): number {
    const [least, most] = [Math.min(from, to), Math.max(from, to)];
    const open = this.lane(lane)?.open ?? [[least, most] as Stretch];
    const inside = open.reduce((total, [start, end]) => total + Math.max(Math.min(end, most) - Math.max(start, least), 0), 0);
    return Math.sign(to - from) * (inside || most - least); // so that a task can be drawn into overtime
  }
}

/** A round part of a task's amount, and a multiple of its choice's step. */
export function stepOf({ amount, choice }: Task): number {
  const round = Math.max(10 ** (Math.floor(Math.log10(amount || 1)) - 1), Number.isInteger(amount) ? 1 : 0);
  return choice.step ? choice.step * Math.max(Math.round(round / choice.step), 1) : round;
}

/** The nearest multiple of its step, and at least one step. */
export function snapped(task: Task, amount: number): number {
  const step = stepOf(task);
  return Number((Math.max(Math.round(amount / step), 1) * step).toPrecision(12));
}

export const moving = ({ at }: Task, { lane, slot, index, time }: Target): Change =>
  time === undefined ? { what: "move", at: [...at, lane, slot], value: index ?? true } : { what: "move_to_time", at: [...at, lane], value: time };

export const adding = (choice: string, { lane, slot, index }: Target, amount: number): Change => ({
  what: "add",
  at: [choice, lane, slot, ...(index === undefined ? [] : [String(index)])],
  value: amount,
});
