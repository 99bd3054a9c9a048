// A result's screen as the API gives it. app/planning/core/{views,panels,boards}.py say what each field means.

import type { Cell, Edit, Fault, Indicator, Job, Json, Status, StoredPlan, Tone, Value } from "../api/types";

export interface Change extends Edit {
  value: number | boolean;
}

export interface Link {
  label?: string;
  part: string | null;
  subject?: string | null;
  find?: string | null;
  slot?: string | null;
}

export interface Shape {
  type: string;
  title: string;
}

export interface View {
  status: Status;
  verdict: string;
  objective: number | null;
  costs: Record<string, number>;
  indicators: Indicator[];
  violations: Fault[];
  violation_count: number;
  warnings: Fault[];
  warning_count: number;
  panels: string[];
  tables: string[];
  part: string | null;
  subjects: { id: string; name: string }[];
  subject_name: string;
  subject: string | null;
  shapes: Shape[];
}

export interface TrialCost {
  objective: number | null;
  violations: Fault[];
  violation_count: number;
  needs_job: boolean;
  changes: Change[];
  plan: Json | null;
  solution: Json | null;
}

/** What every shape, tab and action of the screen is given. */
export interface Screen {
  job: Job;
  /** The plan as of its latest revision. */
  stored: StoredPlan;
  /** The plan's latest jobs, newest first. */
  jobs: Job[];
  view: View;
  /** Those that are being tried. */
  changes: Change[];
  /** `view` does not show the latest change yet. */
  isStale: boolean;
  /** Tries more changes, as one step to undo. If they are refused, the reason is shown and it gives false. */
  change: (...changes: Change[]) => Promise<boolean>;
  undo: () => unknown;
  redo: () => unknown;
  href: (link: Link) => string;
  query: URLSearchParams;
  /** Asks for another tab, or for more of this one, with the same changes. */
  fetch: (wanted: { part: string | null; subject?: string | null; offset?: number }, signal: AbortSignal) => Promise<View>;
}

export interface ShapeProps<S extends Shape> {
  shape: S;
  screen: Screen;
}

export interface TableRows extends Shape {
  columns: string[];
  headings: number;
  rows: (Value | Cell)[][];
  row_edits: (Edit | null)[];
  next_offset: number | null;
}

export interface Concern {
  what: string;
  of: Link;
  when: string;
  amount: number | null;
  unit: string | null;
  why: string;
  tone: Tone;
  cost: number | null;
  related: Link[];
  begins: string | null;
}

export interface Concerns extends Shape {
  entries: Concern[];
  remark: string;
  left_out: number;
  periods: string[];
}

export interface HeatMap extends Shape {
  columns: string[];
  rows: { of: Link; used: number[]; available: number[]; is_bottleneck: boolean }[];
  unit: string | null;
  column_links: Link[];
}
