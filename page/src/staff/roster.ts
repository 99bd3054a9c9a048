// The places of a roster's grid, the changes that can be made at them, and their wording.

import type { Change } from "../result/types";
import { shortDay } from "../shell/sentences";
import type { Duty, Need, Person, StaffGrid } from "./types";

/** A cell. The people's rows come first, and then a row of cover for each duty. */
export interface Spot {
  row: number;
  day: number;
}

/** One person on one day. */
export interface Slot {
  person: Person;
  day: number;
}

const at = (grid: StaffGrid, { person, day }: Slot) => [person.id, grid.days[day] ?? ""];

/** Without a duty, it gives the day off. */
export const assign = (grid: StaffGrid, slot: Slot, duty?: Duty): Change => ({ what: "assign", at: [...at(grid, slot), ...(duty?.at ?? [])], value: Boolean(duty) });
export const swap = (grid: StaffGrid, first: Slot, second: Slot): Change => ({ what: "swap", at: [...at(grid, first), ...at(grid, second)], value: true });
export const pin = (grid: StaffGrid, slot: Slot, value: boolean): Change => ({ what: "pin", at: at(grid, slot), value });

export const dutyAt = (grid: StaffGrid, { person, day }: Slot): Duty | undefined => grid.duties[person.days[day]?.duty ?? -1];
export const missing = (need?: Need | null) => (need ? Math.max(need.wanted - need.assigned, 0) : 0);

export const personName = ({ id, name }: Person) => name ?? id;
export const dutyName = ({ name, detail }: Duty) => (detail ? `${name} (${detail})` : name);
export const dayName = (grid: StaffGrid, day: number) => shortDay(new Date(grid.days[day] ?? 0));
export const doing = (grid: StaffGrid, slot: Slot) => dutyAt(grid, slot)?.about ?? (slot.person.days[slot.day]?.absent ? "Absent" : "Day off");

export function cover(need?: Need | null): string {
  if (!need) return "Nobody is wanted";
  const surplus = need.assigned - need.wanted;
  return `${need.assigned} of ${need.wanted}${surplus < 0 ? `, ${-surplus} missing` : surplus > 0 ? `, ${surplus} more than wanted` : ""}`;
}

/** A link names a person by their id, and a place by its date and duty. */
export function linkedSpot(grid: StaffGrid, find: string | null): Spot | undefined {
  const row = grid.people.findIndex(({ id }) => id === find);
  if (row >= 0) return { row, day: Math.max(grid.people[row]?.days.findIndex(({ tone }) => tone) ?? 0, 0) };
  const day = grid.days.findIndex((date) => find?.startsWith(`${date} `));
  const duty = grid.duties.findIndex((each) => [grid.days[day], ...each.at].join(" ") === find);
  return day >= 0 && duty >= 0 ? { row: grid.people.length + duty, day } : undefined;
}

/** For narrow cells: 06:00-14:00 becomes 06-14 and, if `cutWords`, a long word its beginning. Names stay distinct. */
export function abbreviations(names: readonly string[], cutWords: boolean): Map<string, string> {
  const distinct = [...new Set(names)];
  const cut = (name: string, letters: number) =>
    name.replace(/^(\d\d):00-(\d\d):00$/, "$1-$2").replace(/\p{L}{6,}/gu, (word) => (cutWords ? [...word].slice(0, letters).join("") : word));
  const letters = [3, 4, 5, 6].find((n) => new Set(distinct.map((name) => cut(name, n))).size === distinct.length);
  return new Map(distinct.map((name) => [name, letters ? cut(name, letters) : name]));
}
