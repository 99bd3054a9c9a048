// Every view has an address after the `#`, so no proxy needs to know the page's routes. Links are plain anchors.

import { useLayoutEffect } from "preact/hooks";
import { type Parameters, withQuery } from "../api/http";
import type { Job } from "../api/types";
import { clearError } from "./errors";
import { shared, useShared } from "./shared";

export interface Route {
  /** Such as ["plans", id, "jobs", id, view]. */
  parts: string[];
  query: URLSearchParams;
}

export const address = (parts: readonly string[], query: Parameters = {}) =>
  withQuery(`#/${parts.map(encodeURIComponent).join("/")}`, query);
export const planAddress = (id: string, ...parts: string[]) => address(["plans", id, ...parts]);
export const changesAddress = (id: string, revision: number, since?: number) => address(["plans", id, "revisions", String(revision), "changes"], { since });
export const jobAddress = (job: Pick<Job, "id" | "plan_id">, view?: string, query?: Parameters) =>
  address(["plans", job.plan_id, "jobs", job.id, ...(view ? [view] : [])], query);

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

function parsed(hash: string): Route {
  const [path = "", ...query] = hash.slice(1).split("?");
  return { parts: path.split("/").filter(Boolean).map(decoded), query: new URLSearchParams(query.join("?")) };
}

const route = shared(parsed(location.hash));
export const useRoute = () => useShared(route);

/** For each piece of unsaved work, the address under which it stays on the screen. */
const unsaved = new Set<{ within: string }>();

/** While `isUnsaved`, the user is asked before the tab closes or the address leaves `within` and what lies under it. */
export function useUnsaved(isUnsaved: boolean, within: string): void {
  useLayoutEffect(() => {
    const work = { within };
    if (isUnsaved) unsaved.add(work);
    return () => void unsaved.delete(work);
  }, [isUnsaved, within]);
}

/** Ask this before an action that ends unsaved work. `action` begins the question, such as "Solve the saved plan". */
export const mayDiscard = (action: string) => !unsaved.size || confirm(`${action}, and lose the changes that are not saved?`);

function mayLeaveFor(hash: string): boolean {
  const { parts } = parsed(hash);
  return [...unsaved].every(({ within }) => parsed(within).parts.every((part, n) => part === parts[n])) || mayDiscard("Leave this view");
}

// Each entry of the history holds its place in it, so that a refused Back or Forward can be undone.
const placeNow = () => (history.state as { place?: number } | null)?.place;
let place = placeNow() ?? 0;
history.replaceState({ place }, "");

/** `saved` says that the unsaved work was just saved or given up, and `replace` that Back should skip the present view. */
export function go(hash: string, { replace = false, saved = false } = {}): void {
  if (saved) unsaved.clear();
  if (!mayLeaveFor(hash)) return;
  if (replace || hash === location.hash) history.replaceState({ place }, "", hash);
  else history.pushState({ place: ++place }, "", hash);
  route.set(parsed(hash));
}

/** Goes where a request leads once the work on the screen is saved or given up, unless the user has moved on meanwhile. */
export async function goAfter(hash: Promise<string>, { replace = false } = {}): Promise<void> {
  const view = () => address(route.get().parts);
  const [from, to] = [view(), await hash];
  if (view() === from) go(to, { saved: true, replace });
}

/** Changes some parameters of the present address. Null or "" removes one. Only with `push` does Back undo it. */
export function setQuery(changes: Parameters, { push = false } = {}): void {
  const { parts, query } = route.get();
  go(address(parts, { ...Object.fromEntries(query), ...changes }), { replace: !push });
}

addEventListener("popstate", () => {
  const reached = placeNow() ?? place + 1;
  if (reached === place) return;
  history.replaceState({ place: reached }, "");
  if (!mayLeaveFor(location.hash)) return history.go(place - reached);
  place = reached;
  clearError();
  route.set(parsed(location.hash));
});

addEventListener("click", (event) => {
  const hash = event.target instanceof Element && event.target.closest("a[href^='#/']")?.getAttribute("href");
  if (!hash || event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  clearError();
  go(hash);
});

addEventListener("beforeunload", (event) => {
  if (unsaved.size) event.preventDefault();
});

/** Names the view in the browser's tab and history. */
export function useTitle(title: string): void {
  useLayoutEffect(() => {
    document.title = `${title} - Planwell`;
    return () => void (document.title = "Planwell");
  }, [title]);
}
