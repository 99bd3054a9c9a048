// A job's result: its indicators, charts and tables, with what-if edits, a comparison and downloads.

import { download, get } from "./api.js";
import { drawCharts } from "./charts.js";
import { comparison } from "./compare.js";
import { button, choice, faultList, fill, h, indicators, tabs } from "./dom.js";
import { dataTable } from "./table.js";
import { whatIf } from "./what_if.js";

let plotly;
function loadPlotly() {
  return (plotly ??= new Promise((onload, onerror) => {
    document.head.append(Object.assign(document.createElement("script"), { src: "page/plotly.js", onload, onerror }));
  }));
}

const isEditable = (table) => table.rows.slice(0, 20).some((row) => row.some((cell) => cell?.edit));

export async function resultSection(holder, { stored, job, others, earlier, options }) {
  if (job.state !== "succeeded") {
    return fill(holder, h("p", { class: "notice bad" }, job.error?.message ?? "The job was stopped before it found a plan."));
  }
  const [original] = await Promise.all([get(`jobs/${job.id}/view`), loadPlotly()]);
  const [verdict, figures, faults, strip, panel] = [h("p"), h("div"), h("div"), h("div"), h("div", { role: "tabpanel" })];
  const trial = whatIf({ stored, job, original, options, onview: show });
  const subjects = new Map();
  const compared = others.length || earlier ? await comparison(job, others, earlier) : null;
  const exports = downloads(job, original);
  let [view, chosen, table] = [original, earlier ? "Comparison" : null, null];

  function titles() {
    return [...(view.charts.length ? ["Charts"] : []), ...view.tables.map((each) => each.title), ...(compared ? ["Comparison"] : [])];
  }

  function open(title) {
    [chosen, table] = [title, null];
    const found = view.tables.find((each) => each.title === title);
    if (found) {
      const hint = isEditable(found) ? "Change a shaded cell to see what it would cost." : "";
      fill(panel, (table = dataTable(found, { onedit: trial.edit, hint })));
    } else if (title === "Charts") {
      drawCharts(fill(panel, h("div")).firstChild, view.charts, subjects);
    } else {
      fill(panel, compared);
    }
  }

  function show(latest) {
    view = latest;
    verdict.className = `verdict ${view.status}`;
    verdict.textContent = view === original ? view.verdict : `With your changes: ${view.verdict.toLowerCase()}`;
    exports.hidden = view !== original;
    fill(figures, indicators(view.indicators));
    fill(faults, faultList("broken rule", "bad", view.violations), faultList("warning", "warning", view.warnings));
    const names = titles();
    const hadFocus = strip.contains(document.activeElement);
    fill(strip, tabs("The result", names.map((title) => ({ title })), Math.max(names.indexOf(chosen), 0), (n) => open(names[n])));
    if (hadFocus) strip.querySelector("[aria-selected=true]")?.focus();
    if (table && names.includes(chosen)) table.update(view.tables.find((each) => each.title === chosen));
    else open(names.includes(chosen) ? chosen : names[0]);
  }

  const stale = job.revision !== stored.revision && h("p", { class: "notice" }, `This is a result for revision ${job.revision}. Solve again for revision ${stored.revision}.`);
  fill(holder, stale, h("div", { class: "row spread result-head" }, verdict, exports), figures, trial.element, faults, strip, panel);
  show(original);
}

function downloads(job, view) {
  const path = `jobs/${job.id}/result?format=`;
  const table = choice("Table", view.tables.map(({ title }) => [title, title]));
  const separator = choice("Separator", ["Comma", "Semicolon", "Tab", "Pipe"].map((name) => [name.toLowerCase(), name]));
  const decimal = choice("Decimal mark", [["point", "Point"], ["comma", "Comma"]]);
  async function saveCsv() {
    dialog.close();
    await download(`${path}csv&${new URLSearchParams({ table: table.select.value, separator: separator.select.value, decimal: decimal.select.value })}`);
  }
  const actions = h("div", { class: "row" }, button("Download CSV", saveCsv, { class: "primary" }), button("Cancel", () => dialog.close()));
  const dialog = h("dialog", { class: "card", "aria-label": "CSV" }, h("h2", {}, "One table as CSV"), table, separator, decimal, actions);
  return h(
    "div",
    { class: "row" },
    h("span", { class: "quiet" }, "Download"),
    button("Workbook", () => download(`${path}xlsx`)),
    view.tables.length > 0 && button("CSV", () => dialog.showModal()),
    button("Report", () => download(`${path}html`)),
    dialog,
  );
}
