// Edits to a result. Nothing is kept until the planner saves.

import { get, isActive, post, refusal, remove, revise } from "./api.js";
import { button, clearError, counted, fill, h, shown, signed } from "./dom.js";
import { go, jobAddress } from "./routes.js";

const PAUSE_BEFORE_JOB = 600;

function typedNumber(text) {
  const bare = text.replace(/\s/g, "");
  const number = /^\d*[.,]?\d*$/.test(bare) && !/^[1-9]\d{0,2},\d{3}$/.test(bare) ? Number(bare.replace(",", ".")) : NaN;
  if (Number.isNaN(number)) throw refusal(422, [{ message: `"${text}" is not a plain number. Type it like 1234.5, with no thousands mark.` }]);
  return number;
}

/** `onview` gets the view with the changes so far, or `original` when there are none. */
export function whatIf({ stored, job, original, options, onview }) {
  const element = h("div");
  const state = h("span", { role: "status" });
  let changes = [];
  let queue = Promise.resolve();
  let base, latest, view = original;

  async function source() {
    const [revision, result] = await Promise.all([get(`plans/${stored.id}/revisions/${job.revision}`), get(`jobs/${job.id}/result`)]);
    return { plan: revision.plan, solution: result.solution };
  }

  /** One at a time, so that each builds on those that the service accepted. */
  function apply(change) {
    element.toggleAttribute("data-unsaved", true);
    const done = queue.then(async () => {
      try {
        const wanted = change(changes);
        latest = wanted.length ? await post("what-if", { ...(base ??= await source()), changes: wanted }) : null;
        changes = wanted;
        view = latest?.view ?? original;
        if (latest?.needs_job) setTimeout(costInJob, PAUSE_BEFORE_JOB, latest);
      } finally {
        show(latest?.needs_job && view === latest.view ? "Working out the rest of the cost." : "");
      }
    });
    queue = done.catch(() => {});
    return done;
  }

  /** Where the cost takes a solver, a plan is stored for as long as its job runs. */
  async function costInJob(answer) {
    const wanted = () => answer === latest && element.isConnected;
    let trial;
    const discard = () => trial && remove(`plans/${trial.plan_id}`).catch(() => {});
    addEventListener("pagehide", discard);
    try {
      if (!wanted()) return;
      const plan = { ...answer.plan, name: "A what-if that is being costed", external_id: null };
      trial = await post("jobs", { plan, options: { task: "evaluate", solution: answer.solution } });
      while (isActive(trial) && wanted()) trial = await get(`jobs/${trial.id}?wait=1`);
      const costed = wanted() && (await get(`jobs/${trial.id}/view`));
      if (wanted()) {
        view = costed;
        show("");
      }
    } catch (error) {
      if (wanted()) show(`The rest of the cost is unknown. ${error.message}`);
    } finally {
      await discard();
      removeEventListener("pagehide", discard);
    }
  }

  async function saveAndSolve(asCopy) {
    await queue;
    const plan = asCopy ? { ...latest.plan, name: `${(latest.plan.name ?? "Plan").slice(0, 480)} (copy)`, external_id: null } : latest.plan;
    const wanted = { ...options(), solution: latest.solution };
    if (asCopy) return go(jobAddress(await post("jobs", { plan, options: wanted }), job.id));
    if (JSON.stringify(plan) !== JSON.stringify(stored.plan)) {
      Object.assign(stored, await revise(`plans/${stored.id}`, plan, stored.revision), { plan });
    }
    go(jobAddress(await post(`plans/${stored.id}/jobs`, wanted), job.id));
  }

  const isLatest = job.revision === stored.revision;
  const bar = h(
    "div",
    { class: "notice row spread" },
    h("div", {}, state, h("div", { class: "quiet" }, "A new search keeps changed demand and what is pinned. The rest is only its starting point.")),
    h(
      "div",
      { class: "row" },
      isLatest && button("Save and re-solve", () => saveAndSolve(false), { class: "primary" }),
      button("Re-solve a copy", () => saveAndSolve(true), { class: !isLatest && "primary" }),
      button("Undo", () => apply((made) => made.slice(0, -1))),
      button("Discard", () => apply(() => [])),
    ),
  );

  function show(remark) {
    const known = view.objective !== null && original.objective !== null;
    const cost = known && `${original.indicators[0].name} ${shown(original.objective)} becomes ${shown(view.objective)} (${signed(view.objective - original.objective)}).`;
    fill(state, h("strong", {}, `${counted(changes.length, "change")}. `), cost, " ", remark);
    element.toggleAttribute("data-unsaved", changes.length > 0);
    if (!changes.length || !bar.isConnected) fill(element, changes.length > 0 && bar);
    onview(view);
  }

  function edit({ what, at }, typed) {
    clearError();
    return apply((made) => [...made, { what, at, value: typeof typed === "boolean" ? typed : typedNumber(typed) }]);
  }

  return { element, edit };
}
