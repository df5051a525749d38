// Calls to the REST API, over Wi-Fi that may drop them, stall, or answer with a portal's page.

import { settings } from "./page.js";

const PATIENCE = 12_000;

/** The call did not work. A `status` of 0 means that no answer of the API's came back. */
export class Failure extends Error {
  constructor(status = 0, { code, message } = {}) {
    super(message);
    Object.assign(this, { status, code });
  }

  /** The server has considered the request, and would refuse it again. */
  get isFinal() {
    return [400, 404, 409].includes(this.status);
  }
}

/** Every sign-in changes this token, so a write that carries an old one is refused. */
export const csrfToken = () => document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";

export const reach = (url, options) =>
  fetch(url, { signal: AbortSignal.timeout(PATIENCE), ...options }).catch(() => {
    throw new Failure();
  });

/** Call a route under the airport's API, or an absolute path. Throws a `Failure`. */
export async function call(path, { body, token, key, ...options } = {}) {
  const headers = {
    Accept: "application/json",
    ...(body && { "Content-Type": "application/json" }),
    ...(token && { "X-CSRFToken": token }),
    ...(key && { "Idempotency-Key": key }),
  };
  const url = path.startsWith("/") ? path : settings.api + path;
  const response = await reach(url, { headers, body: body && JSON.stringify(body), redirect: "error", ...options });
  if (response.status === 204) return null;
  const answer = await response.json().catch(() => null);
  if (response.ok && answer) return answer;
  throw new Failure(answer?.error || response.status >= 500 ? response.status : 0, answer?.error);
}
