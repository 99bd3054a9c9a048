// The page's addresses.

export const planAddress = (id) => `#/plans/${id}`;
export const jobAddress = (job, earlier) => `#/plans/${job.plan_id}/jobs/${job.id}${earlier ? `?compare=${earlier}` : ""}`;

/** After a save, so nothing is left unsaved. The present address is shown afresh. */
export function go(address) {
  for (const element of document.querySelectorAll("[data-unsaved]")) element.removeAttribute("data-unsaved");
  if (location.hash === address) dispatchEvent(new Event("hashchange"));
  else location.hash = address;
}
