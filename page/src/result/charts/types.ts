import type { Tone } from "../../api/types";

export interface Series {
  name: string;
  values: (number | null)[];
  style: "line" | "dashed" | "step" | "bar" | "band" | "points";
  tone: Tone;
  upper: (number | null)[] | null;
}

export interface SeriesChart {
  type: "series";
  title: string;
  subject: string | null;
  x: string[] | number[];
  series: Series[];
  x_title: string;
  y_title: string;
}

export interface GanttChart {
  type: "gantt";
  title: string;
  subject: string | null;
  lanes: string[];
  bars: { lane: string; start: number; end: number; label: string; note: string; tone: Tone | null }[];
  x_title: string;
  ticks: [number, string][];
  marks: [number, string][];
}

export type Chart = SeriesChart | GanttChart;

/** As Plotly takes it. */
export interface Plot {
  traces: object[];
  layout: { height: number } & Record<string, unknown>;
}
