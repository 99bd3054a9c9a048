// The lists of plans and of jobs.

import { get, isActive } from "./api.js";
import { button, fill, h, shown, when, words } from "./dom.js";
import { jobAddress, planAddress } from "./routes.js";

const AT_ONCE = 15;
const OUTCOMES = { optimal: "Optimal", feasible: "Valid plan", infeasible: "No plan exists", unknown: "No plan found", invalid: "Breaks rules" };
const FIGURES = new Set(["Revision", "Objective", "Gap"]);

async function list(title, path, columns, cellsOf, empty) {
  const body = h("tbody");
  const foot = h("div", { class: "table-foot" });
  const align = (n) => ({ class: FIGURES.has(columns[n]) && "number" });
  async function more(cursor) {
    const page = await get(`${path}limit=${AT_ONCE}${cursor ? `&cursor=${cursor}` : ""}`);
    const rows = await Promise.all(page.items.map(cellsOf));
    body.append(...rows.map((cells) => h("tr", {}, cells.map((cell, n) => h("td", align(n), cell)))));
    fill(foot, page.next_cursor && button("Show more", () => more(page.next_cursor)));
  }
  await more();
  const head = h("thead", {}, h("tr", {}, columns.map((name, n) => h("th", { scope: "col", ...align(n) }, name))));
  const table = [h("div", { class: "scroll" }, h("table", { class: "full", "aria-label": title }, head, body)), foot];
  return h("section", { class: "card" }, h("h2", {}, title), body.children.length ? table : h("p", { class: "quiet" }, empty));
}

export const nameOf = (plan) => plan.name || plan.external_id || "Untitled plan";

export function planList(names) {
  const cells = (plan) => {
    names.set(plan.id, nameOf(plan));
    return [h("a", { href: planAddress(plan.id) }, nameOf(plan)), words(plan.kind), plan.revision, when(plan.updated_at)];
  };
  return list("Plans", "plans?", ["Name", "Kind", "Revision", "Changed"], cells, "No plans yet. Open a workbook or an example above.");
}

export const outcomeOf = (job) => (isActive(job) || job.state !== "succeeded" ? words(job.state) : OUTCOMES[job.status]);

/** Of one plan, or of all with the names that are known. */
export function jobList(planId, names) {
  const cells = (job) => [
    h("a", { href: jobAddress(job) }, when(job.created_at)),
    ...(planId ? [] : [names.get(job.plan_id) ?? job.external_id ?? words(job.kind)]),
    job.revision,
    outcomeOf(job),
    shown(job.objective),
    shown(job.gap, true),
  ];
  const columns = ["Started", ...(planId ? [] : ["Plan"]), "Revision", "Outcome", "Objective", "Gap"];
  return list("Jobs", planId ? `jobs?plan_id=${planId}&` : "jobs?", columns, cells, "Nothing has been solved yet.");
}
