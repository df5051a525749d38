// What the server told the page, and the few ways in which the scripts write to it.

import { byId, find, readJson, setText } from "../core/dom.js";
import { callView } from "../core/http.js";

export const root = byId("board");
export const mayAct = "mayAct" in root.dataset;
export const labels = readJson("labels");

export const urlOf = (path) => root.dataset.url + path;

export const callBoard = (url, options = {}) => callView(url, { timeoutMs: 5000, ...options });

export const slot = (element, name) => find(element, `[data-slot="${name}"]`);

/** Put each text in the slot of its name, and hide the slots whose text is empty. */
export function fillSlots(element, texts) {
  for (const [name, value] of Object.entries(texts)) {
    const [target, text] = [slot(element, name), String(value ?? "")];
    setText(target, text);
    target.hidden = !text;
  }
}

/** Show the parts that are marked `data-when` for this situation, and hide the others. */
export function showWhen(element, situation) {
  for (const part of element.querySelectorAll("[data-when]")) part.hidden = part.dataset.when !== situation;
}

export function setTone(badge, tone) {
  for (const name of ["good", "info", "warn", "bad"]) badge.classList.toggle(name, name === tone);
}

/** Let one button of a group be pressed at a time. Returns a function that gives its value. */
export function toggleGroup(group, onChange) {
  group.addEventListener("click", (event) => {
    const chosen = event.target.closest("button");
    if (!chosen) return;
    for (const button of group.children) button.ariaPressed = button === chosen;
    onChange();
  });
  return () => group.querySelector('[aria-pressed="true"]').value;
}
