// Keeps a flight's manifest up to date.

import { byId } from "../core/dom.js";
import { callView, htmlOf } from "../core/http.js";
import { morph } from "../core/morph.js";
import { Refresher } from "../core/refresh.js";

const INTERVAL_MS = 2000;

const refresher = new Refresher({
  async update({ signal }) {
    const query = new URLSearchParams({ seen: byId("manifest").dataset.stamp ?? "" });
    const answer = await callView(`${location.pathname}?${query}`, { signal, reloadOn: [403, 404] });
    if (answer.status === 200) morph(htmlOf(answer, "#manifest"));
  },
  afterUpdate() {
    byId("offline").hidden = !refresher.isOffline;
  },
  intervalMs: () => INTERVAL_MS,
});

byId("print").addEventListener("click", () => print());
refresher.start();
