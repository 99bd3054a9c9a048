// Draws a view's charts with Plotly. The HTML report holds this file too, so it imports nothing.

const TONES = { main: "#2f6690", second: "#8fb8d6", muted: "#c3cbd1", good: "#2e8b5f", warning: "#d98a00", bad: "#c2402f" };
const PALETTE = ["#9ec5e4", "#f3c585", "#a5d6b4", "#d0b5e0", "#8fd3d0", "#e6dc8f", "#e8b4c8", "#b4bdee", "#c6dc9a", "#dcc0a6"];
const MOST_LABELLED_BARS = 400;
const MOST_NAMED_BARS = 24;
const SETUP = { displayModeBar: false, responsive: true };

// Plotly reads some HTML in its texts, links included.
const safe = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

/** `subjects` remembers the subject that was chosen for each title. */
export function drawCharts(holder, charts, subjects = new Map()) {
  const groups = new Map();
  const labels = new Set(charts.flatMap((chart) => (chart.bars ?? []).filter((bar) => !bar.tone).map((bar) => bar.label).sort()));
  const colours = new Map([...labels].map((label, n) => [label, PALETTE[n % PALETTE.length]]));
  for (const chart of charts) (groups.get(chart.title) ?? groups.set(chart.title, []).get(chart.title)).push(chart);
  holder.className = "columns";
  const drawers = [...groups].map(([title, group]) => {
    const card = make("section", { className: group[0].type === "gantt" ? "card wide" : "card" });
    const [header, plot] = [make("header", { className: "row spread" }), make("div", { role: "img" })];
    const picker = make("select", { ariaLabel: `${title} of` });
    group.forEach((chart, n) => picker.add(new Option(chart.subject ?? "", n, false, chart.subject === subjects.get(title))));
    header.append(make("h2", { textContent: title }), group.length > 1 ? picker : (group[0].subject ?? ""));
    card.append(header, plot);
    holder.append(card);
    picker.onchange = () => {
      const chart = group[picker.value];
      subjects.set(title, chart.subject);
      plot.ariaLabel = `${title} ${chart.subject ?? ""}. The tables have the same figures.`;
      const [traces, layout] = chart.type === "gantt" ? gantt(chart, colours) : series(chart);
      plot.style.height = `${layout.height}px`;
      Plotly.react(plot, traces, layout, SETUP);
    };
    return picker.onchange;
  });
  drawers.forEach((draw) => draw());
}

function frame(height, xaxis, yaxis) {
  const axis = ({ title, ...rest }) => ({ automargin: true, gridcolor: "#edf0f2", zerolinecolor: "#aeb9c1", title: { text: safe(title ?? ""), standoff: 8 }, ...rest });
  return {
    height,
    margin: { l: 8, r: 16, t: 8, b: 8 },
    font: { family: getComputedStyle(document.body).fontFamily, size: 13, color: "#3c4a54" },
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", traceorder: "normal" },
    hoverlabel: { namelength: -1 },
    xaxis: axis(xaxis),
    yaxis: axis(yaxis),
  };
}

function series(chart) {
  const labelled = typeof chart.x[0] === "string";
  const x = labelled ? chart.x.map(safe) : chart.x;
  const few = x.length <= 16;
  const traces = chart.series.flatMap(({ name, values: y, style, tone, upper }) => {
    const color = tone === "muted" && style !== "bar" ? "#7d8a94" : TONES[tone];
    const common = { name: safe(name), x, y, type: "scatter", marker: { color } };
    if (style === "bar") return { ...common, type: "bar" };
    if (style === "points") return { ...common, mode: "markers", marker: { color, size: 8, symbol: "diamond" } };
    if (style === "band") {
      const edge = { ...common, mode: "lines", line: { width: 0, color }, legendgroup: name };
      return [{ ...edge, showlegend: false }, { ...edge, y: upper, fill: "tonexty", fillcolor: `${TONES[tone]}70` }];
    }
    const line = { color, width: 2.2, dash: style === "dashed" ? "dash" : "solid", shape: style === "step" ? "hvh" : "linear" };
    return { ...common, line, mode: (few && style === "line") || x.length === 1 ? "lines+markers" : "lines" };
  });
  const xaxis = { title: chart.x_title, type: labelled ? "category" : "linear", showgrid: false, zeroline: false, nticks: 9, exponentformat: "none", separatethousands: true };
  // Names cannot be told from their neighbours' as periods can, and a count has no halves.
  const named = labelled && x.length <= MOST_NAMED_BARS && chart.series.every(({ style }) => style === "bar" || style === "points");
  if (named || (x.every(Number.isInteger) && Math.abs(x.at(-1) - x[0]) <= 8)) xaxis.dtick = 1;
  const yaxis = { title: chart.y_title, hoverformat: ",.6~r", exponentformat: "none", separatethousands: true, rangemode: labelled ? "tozero" : "normal" };
  return [traces, { ...frame(320, xaxis, yaxis), barmode: "relative", bargap: labelled ? 0.3 : 0.08, hovermode: "x unified", showlegend: chart.series.length > 1 }];
}

const BAR_TONES = { ...TONES, main: PALETTE[0], muted: "#77848e", second: "#e3e7ea", bad: "#ee9a8d", warning: PALETTE[1], good: PALETTE[2] };

function gantt({ lanes, bars, ticks, marks, x_title: title }, colours) {
  const lane = new Map(lanes.map((name, n) => [name, n]));
  const trace = {
    type: "bar",
    orientation: "h",
    y: bars.map((bar) => lane.get(bar.lane)),
    base: bars.map((bar) => bar.start),
    x: bars.map((bar) => bar.end - bar.start),
    width: bars.map((bar) => (bar.tone === "muted" ? 0.34 : 0.72)),
    marker: { color: bars.map((bar) => BAR_TONES[bar.tone] ?? colours.get(bar.label)), line: { color: "#fff", width: 0.5 } },
    text: bars.length > MOST_LABELLED_BARS ? undefined : bars.map((bar) => safe(bar.label)),
    textposition: "inside",
    insidetextanchor: "middle",
    textangle: 0,
    textfont: { color: "#1d2a33", size: 12 },
    hovertext: bars.map((bar) => safe(bar.note || bar.label)),
    hoverinfo: "text",
  };
  const xaxis = { title, gridcolor: "#d3dadf", showgrid: true, ticklabelposition: ticks.length ? "outside right" : "outside" };
  if (ticks.length) Object.assign(xaxis, { tickvals: ticks.map(([at]) => at), ticktext: ticks.map(([, text]) => safe(text)) });
  const reach = [...ticks.map(([at]) => at), ...marks.map(([at]) => at), ...bars.flatMap((bar) => [bar.start, bar.end])];
  if (reach.length) {
    const [least, most] = [reach.reduce((a, b) => Math.min(a, b)), reach.reduce((a, b) => Math.max(a, b))];
    xaxis.range = [least, most + (most - least) * 0.005];
  }
  const yaxis = { tickvals: lanes.map((_, n) => n), ticktext: lanes.map(safe), range: [lanes.length - 0.5, -0.5], showgrid: false, zeroline: false, fixedrange: true, ticklabelstandoff: 6 };
  const layout = frame(70 + (marks.length ? 22 : 0) + lanes.length * (lanes.length > 8 ? 30 : 44), xaxis, yaxis);
  layout.margin.t = marks.length ? 26 : 8;
  layout.shapes = marks.map(([x]) => ({ type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line: { color: TONES.bad, dash: "dash", width: 1.5 } }));
  layout.annotations = marks.map(([x, text]) => ({ x, yref: "paper", y: 1, yanchor: "bottom", xanchor: "right", text: safe(text), showarrow: false }));
  return [[trace], { ...layout, barmode: "overlay", showlegend: false, uniformtext: { mode: "hide", minsize: 11 } }];
}
