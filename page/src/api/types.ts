// What the API answers, as far as the page reads it. /openapi.json describes every field.

export type Value = string | number | boolean | null;
export type Tone = "main" | "second" | "muted" | "good" | "warning" | "bad";
export type Status = "optimal" | "feasible" | "infeasible" | "unknown" | "invalid";
export type Json = Record<string, unknown>;

export interface Fault {
  code?: string;
  message: string;
  path?: string | null;
  sheet?: string | null;
  row?: number | null;
  column?: string | null;
  /** For an export: a mapping with which to read it again, as the message proposes. */
  mapping?: Json | null;
}

export interface Listing<Item> {
  items: Item[];
  next_cursor: string | null;
}

export interface PlanSummary {
  id: string;
  revision: number;
  kind: string;
  name: string | null;
  external_id: string | null;
  created_at: string;
  updated_at: string;
}

export interface PlanReceipt extends PlanSummary {
  warnings: Fault[];
}

export interface StoredPlan extends PlanReceipt {
  plan: Json;
}

export interface Revision {
  revision: number;
  name: string | null;
  created_at: string;
}

export interface Job {
  id: string;
  state: "queued" | "running" | "succeeded" | "failed" | "cancelled";
  plan_id: string;
  revision: number;
  kind: string;
  external_id: string | null;
  task: string;
  time_limit: number;
  stop_requested: boolean;
  created_at: string;
  started_at: string | null;
  finished_at: string | null;
  status: Status | null;
  objective: number | null;
  bound: number | null;
  gap: number | null;
  error: Fault | null;
}

export interface Kind {
  name: string;
  description: string;
  methods: Record<string, string>;
  options: string[];
  takes_demand: boolean;
  rolls: boolean;
  solvers: string[];
  examples: string[];
  plan_schema: Json;
  report_schema: Json;
}

export interface Edit {
  what: string;
  at: string[];
}

export interface Cell {
  value: Value;
  note?: string | null;
  tone?: Tone | null;
  edit?: Edit | null;
  /** Shown instead of the value, which still sorts the row and is copied. Only the page sets this and what follows. */
  text?: string;
  href?: string;
  /** In place of those of its column in a grid. */
  meaning?: string;
  choices?: readonly string[];
}

export interface Table {
  title: string;
  columns: string[];
  rows: (Value | Cell)[][];
  headings: number;
}

export interface Indicator {
  name: string;
  value: Value;
  share?: boolean;
  tone?: Tone | null;
}
