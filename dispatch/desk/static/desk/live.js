// Keeps the list and the chosen passenger's card up to date. It never changes a form field.

import { byId } from "../core/dom.js";
import { htmlOf } from "../core/http.js";
import { morph } from "../core/morph.js";
import { Refresher } from "../core/refresh.js";
import { callDesk, urlOf } from "./server.js";

const INTERVAL_MS = 1000;

export const search = byId("search", HTMLInputElement);
let passenger = "";
let seen = byId("list").dataset.stamp;

export const refresher = new Refresher({
  async update({ signal, isRequested }) {
    // Without a stamp, the server answers in full even if its data has not changed.
    if (isRequested) seen = "";
    const answer = await callDesk(urlOf("live/"), { seen, passenger, search: search.value }, { signal, reloadOn: [403, 404] });
    if (answer.status !== 200) return;
    for (const part of [...htmlOf(answer, "body:has(> #list)").children]) morph(part);
    seen = byId("list").dataset.stamp;
  },
  afterUpdate() {
    byId("offline").hidden = !refresher.isOffline;
  },
  intervalMs: () => INTERVAL_MS,
});

export function choosePassenger(id) {
  passenger = id;
  refresher.restart();
}
