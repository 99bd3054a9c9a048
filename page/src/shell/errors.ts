// The failure that is shown at the top of the page.

import { Refusal } from "../api/http";
import type { Fault } from "../api/types";
import { shared } from "./shared";

export const failure = shared<Fault[] | null>(null);
export const clearError = () => failure.set(null);

export const faultsOf = (error: unknown): Fault[] =>
  error instanceof Refusal ? error.faults : [{ message: error instanceof Error ? error.message : String(error) }];

export function showError(error: unknown): void {
  if (error instanceof DOMException && error.name === "AbortError") return;
  if (!(error instanceof Refusal)) console.error(error);
  failure.set(faultsOf(error));
}

/** A mistake of the user's that the page finds itself. Throw it from an action, or give it to `showError`. */
export const mistake = (message: string) => new Refusal(422, [{ message }]);

/** Runs an action, and shows its failure. */
export function attempt(action: () => unknown): void {
  clearError();
  new Promise((resolve) => resolve(action())).catch(showError);
}
