// The side panel of a job or an escort. The address says which: #job-12, #escort-3.

import { byId } from "../core/dom.js";
import { ask } from "./feed.js";
import { root, urlOf } from "./page.js";

// The feed tells when most things change. This catches the rest, such as a closed job's history.
const REFRESH_MS = 10_000;

const panel = byId("panel");

/** What the feed knows of a job or an escort, leaving out what moves by itself. */
function signatureOf(kind, id, board) {
  const concerns = board.concerns.filter((concern) => concern[kind] === id).map(({ key, title }) => [key, title]);
  const escorts = kind === "job" ? board.jobs.get(id)?.team : board.escorts.filter((escort) => escort.id === id);
  const doing = escorts?.map((it) => [it.id, it.status, it.radio, it.assignment, kind === "escort" && [it.place, it.steps.map(({ job }) => job)]]);
  const job = board.jobs.get(kind === "job" ? id : escorts[0]?.job);
  return JSON.stringify([concerns, doing, job?.version, job?.cause, Math.floor(job?.pickup_at / 60)]);
}

export class Panel {
  chosen = "";
  #shown = {};
  #opener = null;
  #asked = 0;

  constructor(onChange, onRoute) {
    Object.assign(this, { onChange, onRoute });
    addEventListener("hashchange", () => this.#follow());
    panel.addEventListener("click", (event) => event.target.closest("[data-close]") && this.open(""));
    addEventListener("keydown", (event) => {
      if (event.key === "Escape" && this.chosen && !event.target.closest("dialog, input")) this.open("");
    });
    queueMicrotask(() => this.#follow());
  }

  open(key) {
    history.replaceState(null, "", key ? `#${key}` : location.pathname);
    this.#follow();
  }

  /** Read the panel again if the feed shows that what it says has changed. */
  keepUp(board) {
    if (!this.chosen) return;
    const [kind, id] = this.chosen.split("-");
    const signature = signatureOf(kind, Number(id), board);
    const isCurrent = (this.#shown.signature ?? signature) === signature && Date.now() - this.#shown.at < REFRESH_MS;
    this.#shown.signature = signature;
    if (!isCurrent) this.refresh();
  }

  async refresh() {
    if (!this.chosen) return;
    const [kind, id] = this.chosen.split("-");
    const asked = ++this.#asked;
    this.#shown.at = Date.now();
    try {
      const html = await (await ask(urlOf(`${kind}s/${id}/`))).text();
      if (asked === this.#asked) this.#paint(html);
    } catch (error) {
      if (asked !== this.#asked) return;
      // Offline, what is there stays, under the board's warning. It is never another job's.
      if (error.cause === 404 || !this.#shown.html) this.open("");
    }
  }

  #follow() {
    const chosen = location.hash.match(/^#((?:job|escort)-\d+)$/)?.[1] ?? "";
    if (chosen === this.chosen) return;
    if (!panel.contains(document.activeElement)) this.#opener = document.activeElement;
    [this.chosen, this.#shown] = [chosen, {}];
    if (chosen) {
      this.refresh();
    } else {
      this.#asked += 1;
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
    // A button that is being pressed, or waits for its answer, stays until the next beat.
    if (!isNew && panel.querySelector("button:active, .htmx-request")) {
      this.#shown.at = 0;
      return;
    }
    const focused = panel.contains(document.activeElement) ? document.activeElement : null;
    const scrolled = isNew ? 0 : panel.scrollTop;
    panel.innerHTML = this.#shown.html = html;
    htmx.process(panel);
    this.#setOpen(true);
    panel.scrollTop = scrolled;
    if (isNew || focused) ((!isNew && byId(focused.id)) || panel).focus({ preventScroll: true });
    this.onRoute(JSON.parse(panel.firstElementChild.dataset.route ?? "[]"));
  }

  #setOpen(isOpen) {
    panel.hidden = !isOpen;
    root.classList.toggle("with-panel", isOpen);
  }
}
