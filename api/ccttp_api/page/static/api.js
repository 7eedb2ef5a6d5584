// Talking to the service. Paths are relative, so the page also works under a proxy's prefix.
import { el } from "./dom.js";
import { askForKey, currentKey } from "./key.js";

/** A failed request. `status` is 0 when no answer came. `field` is the key at fault, if there is one. */
export class ApiError extends Error {
  constructor(message, status, field) {
    super(message);
    Object.assign(this, { status, field });
  }
}

export async function request(path, options = {}) {
  const key = currentKey();
  const headers = { ...options.headers, ...(key && { Authorization: `Bearer ${key}` }) };
  const response = await fetch(path, { ...options, headers }).catch(() => {
    options.signal?.throwIfAborted();
    throw new ApiError("The service cannot be reached. Is it still running?", 0);
  });
  if (response.ok) return response;
  if (response.status === 401 && (key !== currentKey() || (await askForKey(Boolean(key))))) {
    return request(path, options);
  }
  const problem = await response.json().catch(() => ({}));
  const detail = problem.detail ?? `The service answered ${response.status} ${response.statusText}.`;
  throw new ApiError(detail, response.status, problem.errors?.[0]?.field);
}

export const get = async (path, signal) => (await request(path, { signal })).json();

export const upload = async (path, file) => (await request(path, { method: "POST", body: file })).json();

export async function post(path, body) {
  const headers = { "Content-Type": "application/json" };
  return (await request(path, { method: "POST", headers, body: JSON.stringify(body) })).json();
}

/** Fetches a file and saves it as `name`. A plain link could not carry the API key. */
export async function download(path, name) {
  const href = URL.createObjectURL(await (await request(path)).blob());
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
