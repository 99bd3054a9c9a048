// One plan: solve it, and see its result, its data or its jobs.

import { asForm, download, get, isActive, kinds, post, remove, revise } from "./api.js";
import { button, choice, faultList, fileButton, fill, h, tabs, when, worded, words } from "./dom.js";
import { jobList, nameOf } from "./lists.js";
import { follow } from "./progress.js";
import { resultSection } from "./result.js";
import { go, jobAddress, planAddress } from "./routes.js";
import { PLAN_FILES, readingChoices, sheetEditor } from "./sheets.js";

// Each with its label, its values, and what a plan must state for it to mean anything.
const SWEEPS = {
  baseline: ["Show the saving over MRP", "mrp", /./],
  budget_factors: ["Also price the protection", [0, 0.5, 1, 1.5, 2], /"(budgets?|period_deviation)":[^n]/],
  service_levels: ["Also try other service levels", [0.5, 0.8, 0.9, 0.95, 0.99], /./],
};

export async function planPage(page, id, section, jobId, query) {
  const [stored, known, recent] = await Promise.all([get(`plans/${id}`), kinds(), get(`jobs?plan_id=${id}&limit=20`)]);
  const job = jobId ? await get(`jobs/${jobId}`) : recent.items[0];
  const shown = section === "data" || (!job && !section) ? 1 : section === "jobs" && !jobId ? 2 : 0;
  const [body, notices] = [h("div"), h("div")];
  const kind = known.find(({ name }) => name === stored.kind);
  const solver = solveForm(stored, kind, page);
  const addresses = [job ? jobAddress(job) : `${planAddress(id)}/data`, `${planAddress(id)}/data`, `${planAddress(id)}/jobs`];
  const entries = [{ title: "Result" }, { title: "Data" }, { title: "Jobs" }].slice(job ? 0 : 1);
  const offset = 3 - entries.length;
  const sections = tabs("The plan", entries, shown - offset, (n) => (location.hash = `${addresses[n + offset]}?tab`));
  document.title = `${nameOf(stored)} - Planwell`;
  fill(page, header(stored, kind, notices), notices, solver, sections, body);
  if (query.has("tab")) sections.querySelector("[aria-selected=true]").focus();
  if (shown === 1) {
    const save = async (plan) => {
      await revise(`plans/${id}`, plan, stored.revision);
      go(`${planAddress(id)}/data`);
    };
    const leftOut = stored.warnings.filter((warning) => query.has("updated") && warning.sheet && !warning.path);
    fill(notices, query.has("updated") && h("p", { class: "notice", role: "status" }, `The ${query.get("updated") === "demand" ? "demand" : "plan"} is updated.`), faultList("warning", "warning", leftOut, worded));
    fill(body, sheetEditor(await post("sheets", { plan: stored.plan }), { save }));
  } else if (shown === 2) {
    fill(body, await jobList(id));
  } else {
    const ended = isActive(job) ? await follow(body, job) : job;
    const others = recent.items.filter((other) => other.id !== job.id && other.objective !== null);
    if (page.isConnected) await resultSection(body, { stored, job: ended, others, earlier: query.get("compare"), options: solver.options });
  }
}

function header(stored, kind, notices) {
  /** `part` is "demand", or "plan" for all of it. */
  async function update(part, files, settings = new URLSearchParams()) {
    if (document.querySelector("[data-unsaved]") && !confirm("Update the saved plan, and lose the changes that are not saved?")) return;
    try {
      await revise(`plans/${stored.id}${part === "demand" ? "/demand" : ""}?${settings}`, asForm(files), stored.revision);
    } catch (error) {
      if (error.status !== 422) throw error;
      const choices = readingChoices(error.faults, settings, () => update(part, files, settings));
      return fill(notices, faultList("error", "bad", error.faults, worded), h("div", { class: "row" }, choices));
    }
    go(`${planAddress(stored.id)}/data?updated=${part}`);
  }
  async function discard() {
    if (!confirm(`Delete "${nameOf(stored)}" with all its revisions and results?`)) return;
    await remove(`plans/${stored.id}`);
    go("#/");
  }
  const about = `${words(stored.kind)}, revision ${stored.revision}, ${when(stored.updated_at)}`;
  return h(
    "header",
    { class: "row spread" },
    h("div", {}, h("h1", {}, nameOf(stored)), h("span", { class: "quiet" }, about)),
    h(
      "div",
      { class: "row" },
      button("Download the plan", () => download(`plans/${stored.id}?format=xlsx`)),
      fileButton("Upload a revision", `${PLAN_FILES},.json`, (files) => update("plan", files)),
      kind.takes_demand && fileButton("Update demand", PLAN_FILES, (files) => update("demand", files)),
      button("Delete", discard),
    ),
  );
}

function solveForm(stored, kind, page) {
  const seconds = h("input", { type: "number", min: 0.1, step: "any", required: true, value: localStorage.getItem("planwell-seconds") ?? 30 });
  const method = choice("Method", Object.keys(kind.methods).map((name) => [name, words(name)]));
  const sweeps = kind.options.filter((name) => SWEEPS[name]?.[2].test(JSON.stringify(stored.plan))).map((name) => [name, h("input", { type: "checkbox" })]);
  function options() {
    localStorage.setItem("planwell-seconds", seconds.value || 30);
    const swept = sweeps.filter(([, box]) => box.checked).map(([name]) => [name, SWEEPS[name][1]]);
    const limit = Number(seconds.value || 30);
    return { time_limit: limit, stall_limit: Math.max(10, limit / 4), method: method.select.value, ...Object.fromEntries(swept) };
  }
  async function solve() {
    if (!form.reportValidity()) return;
    if (page.querySelector("[data-unsaved]") && !confirm("Solve the saved plan, and lose the changes that are not saved?")) return;
    go(jobAddress(await post(`plans/${stored.id}/jobs`, options())));
  }
  const start = button("Solve", solve, { class: "primary" });
  const onsubmit = (event) => {
    event.preventDefault();
    start.click();
  };
  const boxes = sweeps.map(([name, box]) => h("label", {}, box, SWEEPS[name][0]));
  const form = h("form", { class: "card row", onsubmit }, start, h("label", {}, "For at most", seconds, "seconds"), method, boxes);
  return Object.assign(form, { options });
}
