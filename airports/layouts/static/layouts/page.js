// What the page gives the editor, and how the editor speaks to its user.

import { byId, element, fill, given } from "../core/dom.js";

const GOOD_NEWS_MS = 10_000;

export const settings = given("layout-start");

export function duration(seconds) {
  const values = { minutes: Math.floor(seconds / 60), seconds: seconds % 60 };
  if (!values.minutes) return fill(gettext("%(seconds)s s"), values);
  return fill(values.seconds ? gettext("%(minutes)s min %(seconds)s s") : gettext("%(minutes)s min"), values);
}

export function say(text, tone = "good") {
  const notice = element(`p.notice.${tone}`, {}, text);
  byId("layout-message").replaceChildren(notice);
  if (tone === "good") setTimeout(() => notice.remove(), GOOD_NEWS_MS);
}

export const hush = () => byId("layout-message").replaceChildren();

/** Show a question, and resolve to whether the user went ahead. */
export function confirmed(title, text, action) {
  const dialog = byId("question");
  dialog.querySelector("h2").textContent = title;
  dialog.querySelector("p").textContent = text;
  dialog.querySelector("[value=yes]").textContent = action;
  return answered(dialog);
}

export function answered(dialog) {
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes"), { once: true });
  });
}

/** Show the browser's own message under a field, until the field is next changed. */
export function refuse(field, message) {
  field.setCustomValidity(message);
  field.reportValidity();
  field.form.addEventListener("input", () => field.setCustomValidity(""), { once: true });
}

export class Refusal extends Error {
  constructor({ code, message }) {
    super(message);
    this.code = code;
  }
}

/** Call a route under the airport's API, or an absolute path. Throws a `Refusal`. */
export async function call(method, path, body) {
  const headers = { "X-CSRFToken": document.querySelector("[name=csrfmiddlewaretoken]").value };
  if (body && !(body instanceof FormData)) {
    headers["Content-Type"] = "application/json";
    body = JSON.stringify(body);
  }
  const url = path.startsWith("/") ? path : settings.api + path;
  const response = await fetch(url, { method, headers, body }).catch(() => null);
  if (response?.status === 204) return null;
  const answer = await response?.json().catch(() => null);
  if (response?.ok && answer) return answer;
  const message = gettext("The server did not answer. Your changes are still here: try again.");
  throw new Refusal(answer?.error ?? { message });
}

/** Wrap an action so that a refusal is shown to the user. */
export const reporting = (action) => async (...args) => {
  try {
    await action(...args);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    say(error.message, "bad");
  }
};
