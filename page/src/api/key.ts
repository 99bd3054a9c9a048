// The API key of this tab. A request that is refused for want of one waits here until the user has signed in.

import { shared } from "../shell/shared";

const NAME = "planwell-key";

export const apiKey = shared(sessionStorage.getItem(NAME));
/** Why the sign-in form is shown, or null while it is not. */
export const signingIn = shared<"missing" | "refused" | null>(null);
let waiting: (() => void)[] = [];

export function signIn(key: string): void {
  sessionStorage.setItem(NAME, key);
  apiKey.set(key);
  signingIn.set(null);
  for (const resume of waiting) resume();
  waiting = [];
}

export function signOut(): void {
  sessionStorage.removeItem(NAME);
  location.reload();
}

export function keyOtherThan(refused: string | null): Promise<void> {
  if (refused !== apiKey.get()) return Promise.resolve(); // a late refusal of an earlier key
  signingIn.set(refused === null ? "missing" : "refused");
  return new Promise((resume) => waiting.push(resume));
}
