// The shapes in which staff are planned. app/planning/core/staff_grid.py says what each field means.

import type { Tone } from "../api/types";
import type { Shape } from "../result/types";

export interface Duty {
  at: string[];
  name: string;
  detail: string | null;
  about: string;
  colour: number;
}

export interface StaffDay {
  duty: number | null;
  pinned: boolean;
  absent: boolean;
  note: string | null;
  tone: Tone | null;
}

export interface Person {
  id: string;
  name: string | null;
  days: StaffDay[];
  totals: number[];
  duties: number[];
}

export interface Need {
  wanted: number;
  assigned: number;
  reasons: { person: string; message: string; is_free: boolean }[] | null;
}

export interface StaffGrid extends Shape {
  days: string[];
  duties: Duty[];
  people: Person[];
  totals: string[];
  needs: (Need | null)[][];
}

export interface DayDemand extends Shape {
  periods: string[];
  expected: number[];
  part: string;
}
