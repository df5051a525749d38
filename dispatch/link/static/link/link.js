// Keeps the passenger's page up to date, and sends each button press again until it arrives.
// The page and its buttons also work without this script.

import { byId, find, findAll } from "../core/dom.js";
import { htmlOf, request } from "../core/http.js";
import { morph } from "../core/morph.js";
import { Refresher } from "../core/refresh.js";
import { stored } from "../core/storage.js";
import "../core/double-click.js";

const INTERVAL_MS = 1500;
// An ended link works again if staff request the journey again.
const ENDED_INTERVAL_MS = 5000;
// An older press may no longer be true.
const PRESS_EXPIRES_SECONDS = 3600;

/** Presses that the server has not confirmed, oldest first. `at` is in seconds, by the server's clock. */
const presses = stored(`presses ${location.pathname}`, /** @type {{ button: string, url: string, at: number }[]} */ ([]));
let hasExpired = false;
let clockOffset = 0;

const stamp = () => byId("journey").dataset.stamp;
const serverTime = () => Date.now() / 1000 + clockOffset;

function setClock() {
  const { now } = byId("journey").dataset;
  if (now) clockOffset = Number(now) - Date.now() / 1000;
}

function removePress({ button, at }) {
  const rest = presses.get().filter((press) => press.button !== button || press.at !== at);
  presses.set(rest.length ? rest : null);
}

function show(answer) {
  if (answer.status === 204) return;
  morph(htmlOf(answer, "#journey"));
  setClock();
}

async function update({ signal }) {
  for (const press of presses.get().filter(({ at }) => serverTime() - at > PRESS_EXPIRES_SECONDS)) {
    hasExpired = true;
    removePress(press);
  }
  if (!presses.get().length) return show(await request(`?seen=${stamp() ?? ""}`, { signal }));
  for (let [press] = presses.get(); press; [press] = presses.get()) {
    show(await request(press.url, { method: "POST", body: new URLSearchParams({ at: `${press.at}` }) }));
    removePress(press);
  }
}

function showNotices() {
  const waiting = presses.get().map(({ button }) => (refresher.failures ? `unsent-${button}` : "sending"));
  byId("offline").hidden = !refresher.isOffline || waiting.length > 0;
  for (const notice of findAll(document, "#presses > p")) {
    const wasHidden = notice.hidden;
    notice.hidden = notice.id === "expired" ? !hasExpired : !waiting.includes(notice.id);
    if (wasHidden && !notice.hidden && notice.id !== "sending") notice.scrollIntoView({ block: "nearest" });
  }
}

const refresher = new Refresher({
  update,
  afterUpdate: showNotices,
  intervalMs: () => (stamp() ? INTERVAL_MS : ENDED_INTERVAL_MS),
  whileHidden: () => presses.get().length > 0,
});

document.addEventListener("submit", (event) => {
  event.preventDefault();
  const form = /** @type {HTMLFormElement} */ (event.target);
  const press = { button: find(form, "button").id, url: form.action, at: serverTime() };
  // A second press of a button replaces its first.
  presses.set([...presses.get().filter(({ button }) => button !== press.button), press]);
  hasExpired = false;
  showNotices();
  refresher.restart();
});

setClock();
refresher.start();
