// The side panel of a job or an escort. The address says which: #job-12, #escort-3.

import { byId, closest, find, focusedIn } from "../core/dom.js";
import { RequestError } from "../core/http.js";
import { Refresher } from "../core/refresh.js";
import { callBoard, root, urlOf } from "./page.js";

/** @import { Board } from "./types.js" */

// The feed tells when most things change. This catches the rest, such as a closed job's history.
const INTERVAL_MS = 10_000;
const RETRY_MS = 1000;

const panel = byId("panel");

/** What the feed knows of a job or an escort, without what changes only because time passes. */
function signatureOf(kind, id, /** @type {Board} */ board) {
  const concerns = board.concerns.filter((concern) => concern[kind] === id).map(({ key, title }) => [key, title]);
  const escorts = kind === "job" ? board.jobs.get(id)?.team : board.escorts.filter((escort) => escort.id === id);
  const doing = escorts?.map((it) => [
    it.id,
    it.status,
    it.radio,
    it.assignment,
    it.vehicle,
    it.aboard,
    it.jobs.map((job) => [job, board.jobs.get(job)?.version, board.jobs.get(job)?.via]),
    kind === "escort" && [it.place, it.steps.map(({ job }) => job)],
  ]);
  const job = board.jobs.get(kind === "job" ? id : escorts?.[0]?.job);
  return JSON.stringify([concerns, doing, job?.version, job?.cause, Math.floor((job?.pickup_at ?? 0) / 60)]);
}

export class Panel {
  chosen = "";
  #shown = {};
  /** @type {HTMLElement | null} */
  #opener = null;
  #isPostponed = false;
  refresher = new Refresher({ update: ({ signal }) => this.#read(signal), intervalMs: () => (this.#isPostponed ? RETRY_MS : INTERVAL_MS) });

  constructor(onChange, onRoute) {
    this.onChange = onChange;
    this.onRoute = onRoute;
    addEventListener("hashchange", () => this.#openFromAddress());
    panel.addEventListener("click", (event) => closest(event, "[data-close]") && this.open(""));
    addEventListener("keydown", (event) => {
      if (event.key === "Escape" && this.chosen && !closest(event, "dialog, input")) this.open("");
    });
    this.refresher.start();
    queueMicrotask(() => this.#openFromAddress());
  }

  open(key) {
    history.replaceState(null, "", key ? `#${key}` : location.pathname);
    this.#openFromAddress();
  }

  /** Read the panel again if the feed shows that what it says has changed. */
  refreshIfChanged(/** @type {Board} */ board) {
    if (!this.chosen) return;
    const [kind, id] = this.chosen.split("-");
    const signature = signatureOf(kind, Number(id), board);
    if ((this.#shown.signature ?? signature) !== signature) this.refresher.now();
    this.#shown.signature = signature;
  }

  async #read(signal) {
    this.#isPostponed = false;
    if (!this.chosen) return;
    const [kind, id] = this.chosen.split("-");
    try {
      this.#paint((await callBoard(urlOf(`${kind}s/${id}/`), { signal })).text);
    } catch (error) {
      // Offline, the panel stays as it is. It closes if its job is gone, or if it still shows another job.
      const isGone = error instanceof RequestError && error.status === 404;
      if (!signal.aborted && (isGone || !this.#shown.html)) this.open("");
      throw error;
    }
  }

  #openFromAddress() {
    const chosen = location.hash.match(/^#((?:job|escort)-\d+)$/)?.[1] ?? "";
    if (chosen === this.chosen) return;
    if (!focusedIn(panel)) this.#opener = focusedIn(document);
    [this.chosen, this.#shown] = [chosen, {}];
    this.refresher.restart();
    if (!chosen) {
      this.#setOpen(false);
      panel.replaceChildren();
      this.onRoute([]);
      this.#opener?.focus({ preventScroll: true });
    }
    this.onChange();
  }

  #paint(html) {
    if (html === this.#shown.html) return;
    const isNew = !this.#shown.html;
    // Do not replace a button that is being pressed, or that waits for its answer.
    this.#isPostponed = !isNew && Boolean(panel.querySelector("button:active, .htmx-request"));
    if (this.#isPostponed) return;
    const focused = focusedIn(panel);
    const scrolled = isNew ? 0 : panel.scrollTop;
    panel.innerHTML = this.#shown.html = html;
    htmx.process(panel);
    this.#setOpen(true);
    panel.scrollTop = scrolled;
    if (isNew || focused) ((!isNew && document.getElementById(focused?.id ?? "")) || panel).focus({ preventScroll: true });
    this.onRoute(JSON.parse(find(panel, "*").dataset.route ?? "[]"));
  }

  #setOpen(isOpen) {
    panel.hidden = !isOpen;
    root.classList.toggle("with-panel", isOpen);
  }
}
