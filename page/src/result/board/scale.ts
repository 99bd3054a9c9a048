// The time axis of a board in pixels: its zoom and its ticks.

import { shown } from "../../shell/format";
import { shortDay, withShortDays } from "../../shell/sentences";
import type { Model, Stretch } from "./model";

/** In pixels. */
const [READABLE_TASK, HEADING, WIDEST] = [84, 132, 2_000_000];

export interface Scale {
  /** Pixels for each unit of the axis. */
  zoom: number;
  pixel: (x: number) => number;
  /** The part of the axis that is drawn: what is in view, and as much again on either side. */
  drawn: Stretch;
}

export const overlaps = ([from, to]: Stretch, start: number, end: number) => start <= to && end >= from;

/** The least zoom, at which the whole board fits into `width`, and the most. */
export function zoomLimits({ board }: Model, width: number): Stretch {
  const length = board.end - board.start || 1;
  return [width / length, Math.max(WIDEST, width) / length];
}

/** Wide enough to read a typical task, but with at least two periods in view. */
export function usualZoom(model: Model, width: number): number {
  const lengths = model.tasks.map((task) => task.end - task.start).filter(Boolean).sort((a, b) => a - b);
  const [least] = zoomLimits(model, width);
  const readable = READABLE_TASK / (lengths[lengths.length >> 1] ?? Infinity);
  const { slots } = model.board;
  const most = slots.length > 1 ? width / (2 * Math.min(...slots.map((slot) => slot.end - slot.start))) : 20 * least;
  return readable < 1.6 * least ? least : Math.max(Math.min(readable, most), least);
}

const roundStep = (least: number) => [1, 2, 5, 10].map((n) => n * 10 ** Math.floor(Math.log10(least))).find((step) => step >= least) ?? least;
const clockStep = (least: number) => [1, 5, 15, 30, 60, 120, 180, 360, 720].map((minutes) => minutes / 1440).find((step) => step >= least);

/** What a time is rounded to when it is chosen with the pointer. */
export const timeStep = ({ board }: Model, zoom: number) => (board.first_day ? (clockStep(4 / zoom) ?? 1) : roundStep(4 / zoom));

function every(step: number, [from, to]: Stretch): number[] {
  const first = Math.floor(from / step);
  return Array.from({ length: Math.ceil(to / step) - first }, (_, n) => (first + n) * step);
}

export interface Heading {
  start: number;
  end: number;
  text: string;
}

/** Days, periods or round numbers, and under days the hours if there is room for them. */
export function ticksOf(model: Model, { zoom, drawn }: Scale): { headings: Heading[]; hours: [number, string][] } {
  const { first_day: firstDay, slots, is_timed: isTimed } = model.board;
  const regular = (step: number, text: (x: number) => string) => every(step, drawn).map((start) => ({ start, end: start + step, text: text(start) }));
  if (firstDay) {
    const hour = clockStep(52 / zoom);
    const headings = regular([1, 2, 7].find((days) => days * zoom >= HEADING) ?? 7 * Math.ceil(HEADING / 7 / zoom), (x) => shortDay(model.dateAt(x)));
    return { headings, hours: hour ? every(hour, drawn).map((x) => [x, model.clockAt(x)]) : [] };
  }
  if (isTimed) return { headings: regular(roundStep(70 / zoom), shown), hours: [] };
  const headings = slots.filter(({ start, end }) => overlaps(drawn, start, end)).map(({ id, start, end }) => ({ start, end, text: withShortDays(id) }));
  return { headings, hours: [] };
}
