// Draws charts with Plotly, which must be loaded. The HTML report holds this too, so it does without Preact.

import { colourOf } from "../palette";
import { ganttPlot, seriesPlot } from "./plots";
import type { Chart } from "./types";

declare const Plotly: {
  react: (element: HTMLElement, traces: object[], layout: object, setup: object) => unknown;
  purge: (element: HTMLElement) => void;
};

function make<Tag extends "section" | "header" | "div" | "select" | "h2">(tag: Tag, properties: object): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  return element;
}

/**
 * Charts with one title share a card, and `subjects` remembers which was chosen. `separators` are the decimal mark and
 * the thousands mark. Gives a function that frees what Plotly holds.
 */
export function drawCharts(holder: HTMLElement, charts: Chart[], subjects = new Map<string, string | null>(), separators = ".,"): () => void {
  const groups = new Map<string, Chart[]>();
  for (const chart of charts) (groups.get(chart.title) ?? groups.set(chart.title, []).get(chart.title))?.push(chart);
  const labels = charts.flatMap((chart) => (chart.type === "gantt" ? chart.bars.filter((bar) => !bar.tone).map((bar) => bar.label).sort() : []));
  const colours = new Map([...new Set(labels)].map((label, n) => [label, colourOf(n)]));
  const cards = [...groups].map(([title, group]) => {
    const card = make("section", { className: group[0]?.type === "gantt" ? "card wide" : "card" });
    const [header, plot] = [make("header", { className: "row spread" }), make("div", { role: "img" })];
    const picker = make("select", { ariaLabel: `${title} of`, onchange: draw });
    for (const { subject } of group) picker.add(new Option(subject ?? "", undefined, false, subject === subjects.get(title)));
    header.append(make("h2", { textContent: title }), group.length > 1 ? picker : (group[0]?.subject ?? ""));
    card.append(header, plot);
    function draw() {
      const chart = group[picker.selectedIndex] as Chart;
      const { traces, layout } = chart.type === "gantt" ? ganttPlot(chart, colours) : seriesPlot(chart, plot.clientWidth);
      subjects.set(title, chart.subject);
      plot.ariaLabel = `${title} ${chart.subject ?? ""}. The tables have the same figures.`;
      plot.style.height = `${layout.height}px`;
      Plotly.react(plot, traces, { ...layout, separators }, { displayModeBar: false, responsive: true });
    }
    return { card, plot, draw };
  });
  holder.classList.add("columns");
  holder.replaceChildren(...cards.map(({ card }) => card));
  for (const { draw } of cards) draw(); // only now are their widths known
  return () => cards.forEach(({ plot }) => Plotly.purge(plot));
}
