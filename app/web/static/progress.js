// A job while it runs.

import { get, isActive, post } from "./api.js";
import { button, fill, h, indicators } from "./dom.js";

/** Gives the job once it has ended, or once `holder` is no longer shown. */
export async function follow(holder, job) {
  const [state, figures, bar] = [h("h2", { role: "status" }), h("div"), h("progress", { max: job.time_limit, "aria-label": "Time used" })];
  const stop = button("Stop and keep the best", () => post(`jobs/${job.id}/stop`));
  fill(holder, h("section", { class: "card" }, h("header", { class: "row spread" }, state, stop), bar), figures);
  while (isActive(job) && holder.isConnected) {
    const doing = job.stop_requested ? "Stopping" : job.state === "queued" ? "Waiting for a free worker" : "Searching";
    if (state.textContent !== doing) state.textContent = doing;
    if (job.started_at) bar.value = (Date.now() - new Date(job.started_at)) / 1000;
    const gap = { name: "Proved gap", value: job.gap, share: true };
    fill(figures, indicators([{ name: "Best so far", value: job.objective }, { name: "Proved bound", value: job.bound }, gap]));
    try {
      job = await get(`jobs/${job.id}?wait=0.5`);
    } catch (error) {
      if (error.status !== 0 && error.status < 502) throw error;
      state.textContent = "The service does not answer. Trying again";
      await new Promise((resolve) => setTimeout(resolve, 3000));
    }
  }
  return job;
}
