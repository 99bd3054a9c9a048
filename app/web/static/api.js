// The only way to the service: its public API, with the key of this tab if there is one.

const KEY = "planwell-key";

export const hasKey = () => sessionStorage.getItem(KEY) !== null;
export const setKey = (key) => (key === null ? sessionStorage.removeItem(KEY) : sessionStorage.setItem(KEY, key));

async function send(method, path, body, headers = {}) {
  const key = sessionStorage.getItem(KEY);
  if (key !== null) headers = { ...headers, Authorization: `Bearer ${key}` };
  if (body !== undefined && !(body instanceof FormData)) body = JSON.stringify(body);
  const response = await fetch(`v1/${path}`, { method, body, headers, keepalive: method === "DELETE" }).catch(() => {
    throw refusal(0, [{ message: "Planwell cannot be reached. Is it still running?" }]);
  });
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({}));
  // A late refusal of an earlier key says nothing about the present one.
  if (response.status === 401 && key === sessionStorage.getItem(KEY)) dispatchEvent(new Event("unauthorized"));
  throw refusal(response.status, problem.errors ?? [{ message: `The service answered ${response.status}.` }]);
}

export const refusal = (status, faults) => Object.assign(new Error(faults[0].message), { status, faults });

export const get = async (path) => (await send("GET", path)).json();
export const post = async (path, body) => (await send("POST", path, body)).json();
export const remove = (path) => send("DELETE", path);

export async function revise(path, body, revision) {
  return (await send("PUT", path, body, { "If-Match": `"${revision}"` })).json();
}

export function asForm(files) {
  const form = new FormData();
  for (const file of files) form.append("file", file);
  return form;
}

/** A plain link could not carry the key. */
export async function download(path) {
  const response = await send("GET", path);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await response.blob());
  link.download = /filename="(.*)"/.exec(response.headers.get("Content-Disposition"))?.[1] ?? "";
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export const isActive = (job) => job.state === "queued" || job.state === "running";

let knownKinds;
export async function kinds() {
  return (knownKinds ??= (await get("kinds")).items);
}
