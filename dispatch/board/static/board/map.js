// Escorts and waiting passengers on the terminal.

import { byId, closest, find } from "../core/dom.js";
import { jsonOf } from "../core/http.js";
import { joined } from "../core/text.js";
import { pathThrough } from "../layouts/geometry.js";
import { LayoutMap } from "../layouts/map.js";
import { isWaitingNow } from "./jobs.js";
import { fitLabels } from "./labels.js";
import { countOf, isFull, isInZone } from "./lounges.js";
import { markersOf } from "./markers.js";
import { callBoard, labels, root, showWhen } from "./page.js";
import { loadOf, markOf } from "./timeline.js";

/** @import { View } from "./types.js" */

const SOON_SECONDS = 15 * 60;
// The editor fits a layout with room for its tools, which the board does without.
const CLOSER = 1.12;
const PANS = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };

const pane = byId("map");
const svg = find(pane, ".layout-map", SVGSVGElement);

function passengersOf(/** @type {View} */ { board, now, filter, chosen }) {
  const jobs = [...board.jobs.values()].filter(
    (job) => job.state === "waiting" && (job.ready_at <= now + SOON_SECONDS || job.concern || chosen === `job-${job.id}`),
  );
  const waiting = jobs.map((job) => ({
    id: job.id,
    x: job.x,
    y: job.y,
    look: job.concern ? "worry" : isWaitingNow(job, now) ? "waiting" : "soon",
    matches: filter.matchesJob(job),
    label: joined(job.name, job.flight, job.origin, job.concern?.title),
  }));
  const alone = board.concerns
    .filter(({ kind }) => kind === "alone")
    .map(({ job, point, name, place, title }) => ({
      id: job,
      x: point?.[0],
      y: point?.[1],
      look: "worry",
      matches: !filter.active,
      label: joined(name, place, title),
    }));
  return [...waiting, ...alone].map((passenger) => ({ ...passenger, chosen: chosen === `job-${passenger.id}` }));
}

function escortsOf(/** @type {View} */ { board, filter, chosen }) {
  return board.escorts
    .filter(({ x }) => x !== null)
    .map((escort) => ({
      ...escort,
      mark: markOf(escort),
      matches: filter.matchesEscort(escort, board.jobs),
      load: loadOf(escort),
      chosen: [`escort-${escort.id}`, ...escort.jobs.map((job) => `job-${job}`)].includes(chosen),
      label: joined(escort.name, escort.vehicle, labels.escort[escort.status], escort.place),
    }));
}

function loungesOf(/** @type {View} */ { board, filter }) {
  return board.lounges.map((lounge) => ({
    ...lounge,
    isFull: isFull(lounge),
    matches: filter.active || isInZone(lounge, filter.zone),
    label: joined(lounge.name, countOf(lounge)),
  }));
}

export class TerminalMap {
  /** @type {{ escorts: object[], passengers: object[], lounges: object[] }} */
  #people = { escorts: [], passengers: [], lounges: [] };
  #labels = [];
  #route = [];
  #version;
  #isFitted = true;

  constructor() {
    this.map = new LayoutMap(svg, () => this.#draw({ isMoved: true }));
    const { viewport } = this.map;
    new ResizeObserver(() => this.#isFitted && this.#fit()).observe(svg);
    for (const type of ["wheel", "gotpointercapture"]) svg.addEventListener(type, () => (this.#isFitted = false), { passive: true });
    find(pane, ".map-zoom").addEventListener("click", (event) => {
      const factor = Number(closest(event, "button")?.dataset.zoom);
      this.#isFitted = !factor;
      if (factor) viewport.zoom(factor);
      else this.#fit();
    });
    svg.addEventListener("keydown", (event) => {
      if (!(event.key in PANS)) return;
      event.preventDefault();
      this.#isFitted = false;
      viewport.pan(...PANS[event.key]);
    });
  }

  show(/** @type {View} */ view) {
    if (view.board.layout !== this.#version) this.#load(view.board.layout);
    this.#people = { escorts: escortsOf(view), passengers: passengersOf(view), lounges: loungesOf(view) };
    this.#draw();
  }

  /** Draw a job's route, as [x, y] in metres. */
  showRoute(route) {
    this.#route = route.map(([x, y]) => ({ x, y }));
    this.#draw();
  }

  #fit() {
    this.map.fit();
    if (this.map.draft.places.length) this.map.viewport.zoom(CLOSER);
  }

  async #load(version) {
    this.#version = version;
    try {
      const layout = jsonOf(await callBoard(root.dataset.layoutUrl));
      this.map.show(layout);
      if (this.#isFitted) this.#fit();
      showWhen(pane, !layout.places.length && "no-layout");
    } catch {
      this.#version = undefined; // The next update tries again.
    }
  }

  #draw({ isMoved = false } = {}) {
    const { viewport, draft } = this.map;
    if (!draft.places.length) return;
    if (isMoved) this.#labels = fitLabels(svg);
    const layer = find(svg, ".markers");
    // Replacing a marker between a press and its release would lose the click.
    if (isMoved || !layer.matches(":active")) layer.replaceChildren(...markersOf(this.#people, viewport, this.#labels));
    find(svg, ".job-route").setAttribute("d", pathThrough(this.#route.map((point) => viewport.toPixels(point))));
  }
}
