// Turns the charts of a result into Plotly's traces and layouts.

import type { Tone } from "../../api/types";
import { colourOf } from "../palette";
import type { GanttChart, Plot, Series, SeriesChart } from "./types";

const TONES: Record<Tone, string> = { main: "#2f6690", second: "#8fb8d6", muted: "#c3cbd1", good: "#2e8b5f", warning: "#d98a00", bad: "#c2402f" };
const BAR_TONES: Record<Tone, string> = { main: colourOf(0), second: "#e3e7ea", muted: "#77848e", good: colourOf(2), warning: colourOf(1), bad: "#ee9a8d" };
const [MOST_LABELLED_BARS, MOST_NAMED_BARS] = [400, 24];

/** Plotly reads some HTML in its texts, links included. */
const safe = (text: string) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

const axis = (title: string, rest: object) => ({ automargin: true, gridcolor: "#edf0f2", zerolinecolor: "#aeb9c1", title: { text: safe(title), standoff: 8 }, ...rest });

const frame = (height: number, top = 8) => ({
  height,
  margin: { l: 8, r: 16, t: top, b: 8 },
  font: { family: getComputedStyle(document.body).fontFamily, size: 13, color: "#3c4a54" },
  legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", traceorder: "normal" },
  hoverlabel: { namelength: -1 },
});

function tracesOf({ name, values: y, style, tone, upper }: Series, x: (string | number)[]): object[] {
  const color = tone === "muted" && style !== "bar" ? "#7d8a94" : TONES[tone];
  const common = { name: safe(name), x, y, type: "scatter", marker: { color } };
  if (style === "bar") return [{ ...common, type: "bar" }];
  if (style === "points") return [{ ...common, mode: "markers", marker: { color, size: 8, symbol: "diamond" } }];
  if (style === "band") {
    const edge = { ...common, mode: "lines", line: { width: 0, color }, legendgroup: name };
    return [{ ...edge, showlegend: false }, { ...edge, y: upper, fill: "tonexty", fillcolor: `${TONES[tone]}70` }];
  }
  const line = { color, width: 2.2, dash: style === "dashed" ? "dash" : "solid", shape: style === "step" ? "hvh" : "linear" };
  return [{ ...common, line, mode: (x.length <= 16 && style === "line") || x.length === 1 ? "lines+markers" : "lines" }];
}

export function seriesPlot({ x: given, series, x_title, y_title }: SeriesChart, width: number): Plot {
  const isLabelled = typeof given[0] === "string";
  const x = given.map((each) => (typeof each === "string" ? safe(each) : each));
  // Names cannot be told from their neighbours' as periods can, and a count has no halves.
  const isNamed = isLabelled && x.length <= MOST_NAMED_BARS && series.every(({ style }) => style === "bar" || style === "points");
  const isCount = x.every(Number.isInteger) && Math.abs(Number(x.at(-1)) - Number(x[0])) <= 8;
  const numbers = { exponentformat: "none", separatethousands: true };
  const layout = {
    ...frame(320),
    xaxis: axis(x_title, { ...numbers, type: isLabelled ? "category" : "linear", showgrid: false, zeroline: false, nticks: Math.max(Math.floor(width / 130), 3), ...((isNamed || isCount) && { dtick: 1 }) }),
    yaxis: axis(y_title, { ...numbers, hoverformat: ",.6~r", rangemode: isLabelled ? "tozero" : "normal" }),
    barmode: "relative",
    bargap: isLabelled ? 0.3 : 0.08,
    hovermode: "x unified",
    showlegend: series.length > 1,
  };
  return { traces: series.flatMap((each) => tracesOf(each, x)), layout };
}

export function ganttPlot({ lanes, bars, ticks, marks, x_title }: GanttChart, colours: Map<string, string>): Plot {
  const rows = new Map(lanes.map((name, n) => [name, n]));
  const trace = {
    type: "bar",
    orientation: "h",
    y: bars.map((bar) => rows.get(bar.lane)),
    base: bars.map((bar) => bar.start),
    x: bars.map((bar) => bar.end - bar.start),
    width: bars.map((bar) => (bar.tone === "muted" ? 0.34 : 0.72)),
    marker: { color: bars.map((bar) => (bar.tone ? BAR_TONES[bar.tone] : colours.get(bar.label))), line: { color: "#fff", width: 0.5 } },
    text: bars.length > MOST_LABELLED_BARS ? undefined : bars.map((bar) => safe(bar.label)),
    textposition: "inside",
    insidetextanchor: "middle",
    textangle: 0,
    textfont: { color: "#1d2a33", size: 12 },
    hovertext: bars.map((bar) => safe(bar.note || bar.label)),
    hoverinfo: "text",
  };
  const reach = [...[...ticks, ...marks].map(([at]) => at), ...bars.flatMap((bar) => [bar.start, bar.end])];
  const [least, most] = [reach.reduce((a, b) => Math.min(a, b), Infinity), reach.reduce((a, b) => Math.max(a, b), -Infinity)];
  const labels = ticks.length > 0 && { tickvals: ticks.map(([at]) => at), ticktext: ticks.map(([, text]) => safe(text)), ticklabelposition: "outside right" };
  const layout = {
    ...frame(70 + (marks.length ? 22 : 0) + lanes.length * (lanes.length > 8 ? 30 : 44), marks.length ? 26 : 8),
    xaxis: axis(x_title, { gridcolor: "#d3dadf", showgrid: true, ...labels, ...(reach.length > 0 && { range: [least, most + (most - least) * 0.005] }) }),
    yaxis: axis("", { tickvals: lanes.map((_, n) => n), ticktext: lanes.map(safe), range: [lanes.length - 0.5, -0.5], showgrid: false, zeroline: false, fixedrange: true, ticklabelstandoff: 6 }),
    shapes: marks.map(([x]) => ({ type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line: { color: TONES.bad, dash: "dash", width: 1.5 } })),
    annotations: marks.map(([x, text]) => ({ x, yref: "paper", y: 1, yanchor: "bottom", xanchor: "right", text: safe(text), showarrow: false })),
    barmode: "overlay",
    showlegend: false,
    uniformtext: { mode: "hide", minsize: 11 },
  };
  return { traces: [trace], layout };
}
