// Wires the desk together, and answers the buttons on a passenger.

import { byId, closest } from "../core/dom.js";
import { htmlOf, jsonOf } from "../core/http.js";
import { afterTyping } from "../core/refresh.js";
import "../core/double-click.js";
import { choosePassenger, refresher, search } from "./live.js";
import { field, fillFromPass, focusOnQuestion, preview, watchRequestForm } from "./request.js";
import { catchScans } from "./scanner.js";
import { callDesk, oneAtATime, root, warn } from "./server.js";

const YEAR_SECONDS = 365 * 24 * 3600;

const dialog = byId("dialog", HTMLDialogElement);
const place = byId("desk-place", HTMLSelectElement);
const card = byId("chosen");

/** Act on an answer: nothing means done, JSON holds a refusal, and anything else is a form to show. */
const act = oneAtATime(async (url, body) => {
  const answer = await callDesk(url, body);
  if (answer.status === 204) {
    dialog.close();
    warn();
    await refresher.restart();
    if (!root.contains(document.activeElement)) card.focus();
  } else if (answer.headers.get("Content-Type")?.includes("json")) {
    warn(jsonOf(answer).message);
  } else {
    dialog.replaceChildren(...htmlOf(answer).children);
    if (!dialog.open) dialog.showModal();
    focusOnQuestion(dialog);
  }
});

root.addEventListener("click", (event) => {
  const { post, dialog: asks, search: text, close } = closest(event, "button")?.dataset ?? {};
  const row = closest(event, "[data-passenger]");
  if (row) choosePassenger(row.dataset.passenger);
  if (post) act(post, {});
  else if (asks) act(asks);
  else if (close !== undefined) dialog.close();
  else if (row) card.focus();
  else if (text) {
    search.value = text;
    search.focus();
    refresher.restart();
  }
});

dialog.addEventListener("submit", (event) => {
  event.preventDefault();
  const form = /** @type {HTMLFormElement} */ (event.target);
  act(form.action, new FormData(form, event.submitter));
});

document.addEventListener("keydown", ({ key }) => key === "Escape" && !dialog.open && field("name").focus());

search.addEventListener("input", afterTyping(() => refresher.restart()).schedule);

place.addEventListener("change", () => {
  document.cookie = `${place.dataset.cookie}=${place.value}; path=${root.dataset.url}; max-age=${YEAR_SECONDS}; samesite=lax`;
  preview.schedule();
  refresher.restart();
});

function nameField() {
  dialog.close();
  return field("name");
}

catchScans(new RegExp(root.dataset.scan ?? ""), nameField, (text) => {
  dialog.close();
  fillFromPass(text);
  refresher.restart();
});
watchRequestForm();
refresher.start();
