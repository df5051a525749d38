// Talking to the server, and saying so when that fails.

import { byId, element } from "../core/dom.js";
import { callView } from "../core/http.js";

export const root = byId("desk");
export const urlOf = (path) => root.dataset.url + path;

/** GET, or POST a form. A refusal (400 or 409) is returned. Any other failure throws. */
export const callDesk = (url, form, options = {}) => callView(url, { form, allowed: [400, 409], reloadOn: [403], ...options });

/** Show what went wrong, in the dialog if that is open. An empty message clears it. */
export function warn(message = "") {
  const inDialog = root.querySelector("dialog[open] .notices");
  const notice = inDialog ? element("p") : byId("trouble");
  Object.assign(notice, { className: "notice bad", textContent: message, hidden: !message });
  inDialog?.replaceChildren(notice);
}

/** Wrap an action so that it runs one at a time, and a lost connection is reported. */
export function oneAtATime(action) {
  let busy = false;
  return async (...values) => {
    if (busy) return;
    busy = true;
    try {
      await action(...values);
    } catch {
      warn(root.dataset.unsent);
    } finally {
      busy = false;
    }
  };
}
