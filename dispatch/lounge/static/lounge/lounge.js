// Keeps the lounge's page up to date, and sends the host's checks.

import { byId, closest } from "../core/dom.js";
import { callView, htmlOf, jsonOf } from "../core/http.js";
import { morph } from "../core/morph.js";
import { Refresher } from "../core/refresh.js";

const INTERVAL_MS = 3000;

const trouble = byId("trouble");
const sending = new Set();

const refresher = new Refresher({
  async update({ signal }) {
    morph(htmlOf(await callView(location.href, { signal, reloadOn: [403, 404] }), "#lounge"));
  },
  afterUpdate() {
    byId("offline").hidden = !refresher.isOffline;
  },
  intervalMs: () => INTERVAL_MS,
});

/** Return why the check was not recorded, or nothing. */
async function sendCheck(url) {
  try {
    const answer = await callView(url, { form: {}, allowed: [409], reloadOn: [403] });
    return answer.status === 204 ? "" : jsonOf(answer).message;
  } catch {
    return trouble.dataset.unsent;
  }
}

document.addEventListener("click", async (event) => {
  const url = closest(event, "[data-post]")?.dataset.post;
  if (!url || sending.has(url)) return;
  sending.add(url);
  const problem = await sendCheck(url);
  Object.assign(trouble, { textContent: problem, hidden: !problem });
  await refresher.restart();
  sending.delete(url);
});

refresher.start();
