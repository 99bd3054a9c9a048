// The only way to the service: its public API. Paths are relative to `v1/`, so that the page works under a sub-path.

import { apiKey, keyOtherThan } from "./key";
import type { Fault, Job, Kind, Listing } from "./types";

/** The service said no, or with the status 0 did not answer. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly faults: Fault[],
  ) {
    super(faults[0]?.message);
  }
}

export const isRefusal = (error: unknown, ...statuses: number[]): error is Refusal =>
  error instanceof Refusal && statuses.includes(error.status);

export interface Extras {
  /** The request is refused with 412 unless this is still the plan's latest revision. */
  revision?: number;
  signal?: AbortSignal;
}

async function send(method: string, path: string, body?: unknown, extras: Extras = {}): Promise<Response> {
  const [key, headers] = [apiKey.get(), new Headers()];
  if (key !== null) headers.set("Authorization", `Bearer ${key}`);
  if (extras.revision !== undefined) headers.set("If-Match", `"${extras.revision}"`);
  const sent = body === undefined || body instanceof FormData ? body : JSON.stringify(body);
  const request = { method, body: sent, headers, signal: extras.signal, keepalive: method === "DELETE" };
  const response = await fetch(`v1/${path}`, request).catch((error: unknown) => {
    if (extras.signal?.aborted) throw error;
    throw new Refusal(0, [{ message: "Planwell cannot be reached. Is it still running?" }]);
  });
  if (response.ok) return response;
  if (response.status === 401) {
    await keyOtherThan(key);
    return send(method, path, body, extras);
  }
  const problem = (await response.json().catch(() => ({}))) as { errors?: Fault[] };
  throw new Refusal(response.status, problem.errors ?? [{ message: `The service answered ${response.status}.` }]);
}

const json = async <T>(response: Promise<Response>) => (await (await response).json()) as T;

export const get = <T>(path: string, extras?: Extras) => json<T>(send("GET", path, undefined, extras));
export const post = <T>(path: string, body?: unknown, extras?: Extras) => json<T>(send("POST", path, body, extras));
export const put = <T>(path: string, body: unknown, extras?: Extras) => json<T>(send("PUT", path, body, extras));
export const remove = (path: string, extras?: Extras) => send("DELETE", path, undefined, extras);

export type Parameters = Record<string, string | number | boolean | null | undefined>;

/** Leaves out what is empty. */
export function withQuery(path: string, parameters: Parameters): string {
  const given = Object.entries(parameters).filter(([, value]) => value != null && value !== "");
  const query = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return query ? `${path}?${query}` : path;
}

export function asForm(files: readonly File[]): FormData {
  const form = new FormData();
  for (const file of files) form.append("file", file);
  return form;
}

export function saveFile(content: Blob, name: string): void {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(content), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** A plain link could not carry the key. */
export async function download(path: string, body?: FormData): Promise<void> {
  const response = await send(body ? "POST" : "GET", path, body);
  saveFile(await response.blob(), /filename="(.*?)"/.exec(response.headers.get("Content-Disposition") ?? "")?.[1] ?? "");
}

export const isActive = (job: Job) => job.state === "queued" || job.state === "running";

let knownKinds: Kind[] | undefined;
export async function kinds(): Promise<Kind[]> {
  return (knownKinds ??= (await get<Listing<Kind>>("kinds")).items);
}
