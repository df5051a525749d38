// What follows a press of a button: a dialog, a confirmation, or an error.

import { byId, closest, focusFirst } from "../core/dom.js";
import { root, urlOf } from "./page.js";

const TOAST_MS = 5000;
const TIMEOUT_MS = 20_000;

const dialog = byId("dialog", HTMLDialogElement);
const toast = byId("toast");
let toastTimer;

function showToast(message, tone) {
  // Nothing outside a modal dialog is seen or read out.
  const parent = dialog.open ? dialog : root;
  if (toast.parentElement !== parent) parent.append(toast);
  Object.assign(toast, { textContent: message, className: `toast ${tone}` });
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (toast.textContent = ""), TOAST_MS);
}

function showNoAnswer({ detail }) {
  const unsure = gettext("The server did not answer. Check whether that was saved before you try again.");
  showToast(detail.requestConfig.verb === "get" ? gettext("The server cannot be reached.") : unsure, "bad");
}

/** Send a request such as "POST alerts/7/clear/", for a button that a script made. */
export function send(request) {
  const [method, path] = request.split(" ");
  // The source is the board, because the button's row may be gone before the answer comes.
  htmx.ajax(method, urlOf(path), { source: root }).catch(() => {}); // `showNoAnswer` reports it.
}

export function watchActions(onChange) {
  htmx.config.timeout = TIMEOUT_MS;
  // A dialog must answer the first key that is pressed in it.
  htmx.config.defaultSettleDelay = 0;
  htmx.on(root, "htmx:beforeSwap", ({ detail }) => {
    // A refusal comes with a dialog that explains it.
    if (detail.xhr.getResponseHeader("HX-Retarget")) Object.assign(detail, { shouldSwap: true, isError: false });
  });
  htmx.on(root, "board:done", ({ detail }) => {
    dialog.close();
    showToast(detail.message, "good");
    onChange();
  });
  htmx.on(root, "htmx:responseError", ({ detail: { xhr } }) => {
    // Our own 503 says why in plain text. A proxy's is a page.
    const explained = xhr.status === 503 && xhr.getResponseHeader("Content-Type")?.startsWith("text/plain");
    showToast(explained ? xhr.responseText : gettext("The server could not do that. Reload the page and try again."), "bad");
  });
  for (const type of ["htmx:sendError", "htmx:timeout"]) htmx.on(root, type, showNoAnswer);

  dialog.addEventListener("htmx:afterSwap", ({ target }) => {
    if (target !== dialog) return;
    if (!dialog.open) dialog.showModal();
    focusFirst(dialog, ['[aria-invalid="true"]', "[autofocus]", 'input:not([type="hidden"]), select, button']);
  });
  dialog.addEventListener("click", (event) => closest(event, "[data-dismiss]") && dialog.close());
  dialog.addEventListener("close", () => {
    dialog.replaceChildren();
    // The button that opened it may have been redrawn meanwhile.
    if (document.activeElement === document.body) byId("panel").focus({ preventScroll: true });
    onChange();
  });
}
