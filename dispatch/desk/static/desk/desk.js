// Wires the desk together, and answers the buttons on a passenger.

import "../core/guard.js";
import { parse } from "../core/morph.js";
import { choose, follow, reread } from "./live.js";
import { field, fillFromPass, focusOnQuestion, preview, takeRequests } from "./request.js";
import { catchScans } from "./scanner.js";
import { ask, guarded, root, warn } from "./server.js";

const PAUSE_MS = 200;
const YEAR_SECONDS = 365 * 24 * 3600;

const [dialog, search, place, card] = ["dialog", "search", "desk-place", "chosen"].map((id) => document.getElementById(id));

/** Act on an answer: nothing means done, JSON holds a refusal, and anything else is a form to show. */
const act = guarded(async (url, body) => {
  const response = await ask(url, body);
  if (response.status === 204) {
    dialog.close();
    warn();
    await reread();
    if (!root.contains(document.activeElement)) card.focus();
  } else if (response.headers.get("Content-Type").includes("json")) {
    warn((await response.json()).message);
  } else {
    dialog.replaceChildren(...parse(await response.text()).body.children);
    if (!dialog.open) dialog.showModal();
    focusOnQuestion(dialog);
  }
});

root.addEventListener("click", ({ target }) => {
  const { post, dialog: asks, search: text, close } = target.closest("button")?.dataset ?? {};
  const row = target.closest("[data-passenger]");
  if (row) choose(row.dataset.passenger);
  if (post) act(post, {});
  else if (asks) act(asks);
  else if (close !== undefined) dialog.close();
  else if (row) card.focus();
  else if (text) {
    search.value = text;
    search.focus();
    reread();
  }
});

dialog.addEventListener("submit", (event) => {
  event.preventDefault();
  act(event.target.action, new FormData(event.target, event.submitter));
});

document.addEventListener("keydown", ({ key }) => key === "Escape" && !dialog.open && field("name").focus());

let pause;
search.addEventListener("input", () => {
  clearTimeout(pause);
  pause = setTimeout(reread, PAUSE_MS);
});

place.addEventListener("change", () => {
  document.cookie = `${place.dataset.cookie}=${place.value}; path=${root.dataset.url}; max-age=${YEAR_SECONDS}; samesite=lax`;
  preview();
  reread();
});

function nameField() {
  dialog.close();
  return field("name");
}

catchScans(new RegExp(root.dataset.scan), nameField, (text) => {
  dialog.close();
  fillFromPass(text);
  reread();
});
takeRequests();
follow();
