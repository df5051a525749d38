// Requests to the server. Airport Wi-Fi may drop one, stall it, or answer it with a portal's page.

import { find } from "./dom.js";

/** A request failed. A `status` of 0 means that no answer of our server's came back. */
export class RequestError extends Error {
  constructor(status = 0, { code = "", message = "", current = /** @type {any} */ (null) } = {}) {
    super(message);
    this.status = status;
    this.code = code;
    this.current = current;
  }
}

/**
 * Send a request and read the whole answer, whatever its status. Throws a `RequestError` if none comes.
 * @typedef {RequestInit & { token?: string, timeoutMs?: number }} Options `token` is for CSRF. A timeout of 0 is none.
 * @param {string} url @param {Options} options
 */
export async function request(url, { token, timeoutMs = 10_000, signal, headers, ...options } = {}) {
  // Not `AbortSignal.any`, which older phones do not have.
  const controller = new AbortController();
  signal?.addEventListener("abort", () => controller.abort());
  if (timeoutMs) setTimeout(() => controller.abort(), timeoutMs);
  try {
    const response = await fetch(url, {
      ...options,
      signal: controller.signal,
      headers: { ...headers, ...(token && { "X-CSRFToken": token }) },
    });
    const text = await response.text();
    signal?.throwIfAborted();
    return { ok: response.ok, status: response.status, url: response.url, headers: response.headers, text };
  } catch {
    throw new RequestError();
  }
}

/** Return the JSON of an answer. @param {{ text: string }} answer */
export function jsonOf({ text }) {
  try {
    return JSON.parse(text);
  } catch {
    throw new RequestError();
  }
}

/** Return the element of an HTML answer that matches. @param {{ text: string }} answer @returns {HTMLElement} */
export function htmlOf({ text }, selector = "body") {
  const found = new DOMParser().parseFromString(text, "text/html").querySelector(selector);
  if (!(found instanceof HTMLElement)) throw new RequestError();
  return found;
}

/**
 * Call the REST API, and return its JSON or null. A refusal is thrown as a `RequestError` with the API's code and message.
 * @param {string} url @param {Options & { json?: object }} options
 */
export async function callApi(url, { json, headers, ...options } = {}) {
  headers = { Accept: "application/json", ...(json && { "Content-Type": "application/json" }), ...headers };
  const answer = await request(url, { body: JSON.stringify(json), headers, redirect: "error", ...options });
  if (answer.status === 204) return null;
  if (answer.ok) return jsonOf(answer);
  const error = answer.headers.get("Content-Type")?.includes("json") ? jsonOf(answer)?.error : undefined;
  throw new RequestError(error || answer.status >= 500 ? answer.status : 0, error);
}

/**
 * Call a view of the board or the desk: GET, or POST a `form`. An error status throws, unless it is `allowed`.
 * The page reloads if its user is signed out or the status is in `reloadOn`, so that no passenger stays on the screen.
 * @param {string} url @param {Options & { form?: any, allowed?: number[], reloadOn?: number[] }} options
 */
export async function callView(url, { form, allowed = [], reloadOn = [], ...options } = {}) {
  const post = form && { method: "POST", body: new URLSearchParams(form) };
  const token = find(document, "[data-csrf]").dataset.csrf;
  // With this header, an ended session gets a 401 instead of the sign-in page.
  const answer = await request(url, { ...post, token, headers: { "HX-Request": "true" }, ...options });
  if ([401, ...reloadOn].includes(answer.status)) location.reload();
  if (!answer.ok && !allowed.includes(answer.status)) throw new RequestError(answer.status);
  return answer;
}
