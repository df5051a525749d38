// The request form: name, flight, need, Enter.

import { byId, closest, fieldsOf, focusFirst } from "../core/dom.js";
import { htmlOf, jsonOf } from "../core/http.js";
import { morph } from "../core/morph.js";
import { afterTyping } from "../core/refresh.js";
import { choosePassenger } from "./live.js";
import { callDesk, oneAtATime, root, urlOf, warn } from "./server.js";

const DOUBLE_PRESS_MS = 400;
// Hidden fields that a scan fills. Typing in the name or the flight clears them, because they may be another passenger's.
const SCANNED_WITH = { name: ["seat", "booking_reference"], flight: ["seat", "scanned_flight"] };

const form = () => byId("request", HTMLFormElement);
export const field = (name) => fieldsOf(form())[name];

/** @type {Promise<boolean> | null} */
let scanning = null;
let scanned = {};
let answeredAt = -Infinity;

/** Shows what the form would mean if it were sent now. */
export const preview = afterTyping(async (signal) => {
  try {
    morph(htmlOf(await callDesk(urlOf("preview/"), new FormData(form()), { signal }), "#summary"));
  } catch {
    // The form works without a preview, and the list already reports a lost connection.
  }
});

export const focusOnQuestion = (within) =>
  focusFirst(within, ["input[data-ask]", "[aria-invalid]", "[data-ask]", "input:not([type=hidden]), button"]);

const send = oneAtATime(async (submitter) => {
  // If a scan failed, the form may still hold an earlier passenger's details. Do not send them.
  if (scanning && !(await scanning)) return;
  preview.cancel();
  const fresh = htmlOf(await callDesk(urlOf("request/"), new FormData(form(), submitter)), "#request");
  preview.cancel();
  form().replaceWith(fresh);
  answeredAt = performance.now();
  warn();
  focusOnQuestion(fresh);
  if (!fresh.dataset.taken) return;
  scanned = {};
  choosePassenger(fresh.dataset.taken);
});

export async function fillFromPass(text) {
  field("need").focus();
  scanning = readPass(text);
  await scanning;
  scanning = null;
}

async function readPass(text) {
  try {
    const { values, message } = jsonOf(await callDesk(urlOf("scan/"), { text }));
    warn(message);
    scanned = values ?? scanned;
    for (const [name, value] of Object.entries(values ?? {})) field(name).value = value;
    form().querySelector("[name=chosen_flight]")?.closest("fieldset")?.remove();
    if (!values) field("name").focus();
    preview.schedule();
    return !message;
  } catch {
    warn(root.dataset.unsent);
    return false;
  }
}

function toggleNeed(code) {
  const words = field("need").value.toUpperCase().split(/\s+/).filter(Boolean);
  field("need").value = (words.includes(code) ? words.filter((word) => word !== code) : [...words, code]).join(" ");
  field("need").focus();
  preview.schedule();
}

/** Enter moves on to the next required field that is empty, and sends when none is. */
function onEnter(event) {
  event.preventDefault();
  // Some scanners end with two Enters, and so do some agents.
  if (event.repeat || (scanning ? !field("need").value : !field("name").value && event.target.name === "name")) return;
  const { name, value } = event.target;
  const isMember = value && name.endsWith("-name");
  const ahead = isMember ? [name.replace("-name", "-need")] : ({ name: ["flight", "need"], flight: ["need"] }[name] ?? []);
  const next = ahead.map(field).find((input) => !input.value);
  if (next) next.focus();
  else send();
}

export function watchRequestForm() {
  const on = (type, handle) => root.addEventListener(type, (event) => closest(event, "#request") && handle(event));
  on("keydown", (event) => event.key === "Enter" && !event.isComposing && event.target.matches("input") && onEnter(event));
  on("click", ({ target }) => target.closest("[data-need]") && toggleNeed(target.closest("[data-need]").dataset.need));
  on("input", ({ target }) => {
    for (const name of SCANNED_WITH[target.name] ?? []) if (field(name).value === scanned[name]) field(name).value = "";
    preview.schedule();
  });
  on("submit", (event) => {
    event.preventDefault();
    // The second half of a double Enter must not answer a question that nobody has read.
    if (event.timeStamp - answeredAt > DOUBLE_PRESS_MS) send(event.submitter);
  });
  field("name").focus();
}
