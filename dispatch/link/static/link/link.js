// Keeps the passenger's page current, and sends each press until it arrives.
// Without this script the page and its buttons still work.

import "../core/guard.js";
import { parse, refresh } from "../core/morph.js";
import { forget, keep, presses } from "./presses.js";

const EVERY_MS = 1500;
// An ended link works again if staff request the journey again.
const EVERY_MS_WHEN_ENDED = 5000;
const PATIENCE_MS = 10_000;
const FAILURES_TO_WARN = 2;
// A press that is older than this may no longer be true.
const KEPT_SECONDS = 3600;

const byId = (id) => document.getElementById(id);
const stamp = () => byId("journey").dataset.stamp;
let failures = 0;
let latest = 0;
let isSending = false;
let hasExpired = false;
let clockOffset = 0;

const serverTime = () => Date.now() / 1000 + clockOffset;

function setClock() {
  const { now } = byId("journey").dataset;
  if (now) clockOffset = now - Date.now() / 1000;
}

/** Show the page that the server answers with, and return whether it did answer. */
async function load(url, options) {
  const turn = ++latest;
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(PATIENCE_MS), ...options });
    if (response.status !== 204) {
      const journey = parse(await response.text()).getElementById("journey");
      if (!journey) throw new Error(`The server answered ${response.status}.`);
      if (turn === latest) {
        refresh(journey);
        setClock();
      }
    }
    failures = 0;
  } catch {
    failures += 1;
  }
  return !failures;
}

function showNotices() {
  const unsent = failures ? presses.map(({ button }) => `unsent-${button}`) : [];
  const wanted = [...unsent, presses.length && !failures && "sending", hasExpired && "expired"];
  byId("offline").hidden = failures < FAILURES_TO_WARN || unsent.length > 0;
  for (const notice of byId("presses").children) {
    const wasHidden = notice.hidden;
    notice.hidden = !wanted.includes(notice.id);
    if (wasHidden && !notice.hidden && notice.id !== "sending") notice.scrollIntoView({ block: "nearest" });
  }
}

async function sendPresses() {
  if (isSending) return;
  isSending = true;
  while (presses.length) {
    const [press] = presses;
    if (serverTime() - press.at > KEPT_SECONDS) hasExpired = true;
    else if (!(await load(press.url, { method: "POST", body: new URLSearchParams({ at: press.at }) }))) break;
    forget(press);
  }
  isSending = false;
  showNotices();
}

document.addEventListener("submit", (event) => {
  event.preventDefault();
  keep({ button: event.target.querySelector("button").id, url: event.target.action, at: serverTime() });
  hasExpired = false;
  showNotices();
  sendPresses();
});

setClock();
await sendPresses();
for (;;) {
  await new Promise((resolve) => setTimeout(resolve, stamp() ? EVERY_MS : EVERY_MS_WHEN_ENDED));
  if (presses.length) await sendPresses();
  else if (!document.hidden) await load(`?seen=${stamp() ?? ""}`);
  showNotices();
}
