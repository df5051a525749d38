// The editor's settings, messages, questions and calls to the API.

import { byId, element, find, readJson } from "../core/dom.js";
import { callApi, RequestError } from "../core/http.js";
import { fill, minutesText } from "../core/text.js";

const SUCCESS_MESSAGE_MS = 10_000;

export const settings = readJson("layout-start");

export function duration(seconds) {
  const values = { minutes: Math.floor(seconds / 60), seconds: seconds % 60 };
  if (!values.minutes) return fill(gettext("%(seconds)s s"), values);
  return values.seconds ? fill(gettext("%(minutes)s min %(seconds)s s"), values) : minutesText(values.minutes);
}

export function showMessage(text, tone = "good") {
  const notice = element(`p.notice.${tone}`, {}, text);
  byId("layout-message").replaceChildren(notice);
  if (tone === "good") setTimeout(() => notice.remove(), SUCCESS_MESSAGE_MS);
}

export const clearMessage = () => byId("layout-message").replaceChildren();

/** Show a question, and resolve to whether the user went ahead. */
export function askToConfirm(title, text, action) {
  const dialog = byId("question");
  find(dialog, "h2").textContent = title;
  find(dialog, "p").textContent = text;
  find(dialog, "[value=yes]").textContent = action;
  return showDialog(dialog);
}

export function showDialog(dialog) {
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes"), { once: true });
  });
}

/** Listen to the fields inside `parent`. @param {Node} parent @param {(field: HTMLInputElement) => unknown} listener */
export const onField = (parent, type, listener) =>
  parent.addEventListener(type, ({ target }) => listener(/** @type {HTMLInputElement} */ (target)));

/** Show the browser's own message under a field, until the field is next changed. */
export function showFieldError(field, message) {
  field.setCustomValidity(message);
  field.reportValidity();
  field.form.addEventListener("input", () => field.setCustomValidity(""), { once: true });
}

/** Call a route under the airport's API, or an absolute path. There is no timeout, because uploads can be slow. */
export function call(method, path, body) {
  const token = find(document, "[name=csrfmiddlewaretoken]", HTMLInputElement).value;
  const content = body instanceof FormData ? { body } : { json: body };
  return callApi(path.startsWith("/") ? path : settings.api + path, { method, token, timeoutMs: 0, ...content });
}

/** Wrap an action so that a refusal is shown to the user. */
export const showingErrors =
  (action) =>
  async (...args) => {
    try {
      await action(...args);
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      showMessage(error.message || gettext("The server did not answer. Your changes are still here: try again."), "bad");
    }
  };
