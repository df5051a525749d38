// The route: over the terminal's map, and in words.

import { byId, element, find, findAll, shape } from "../core/dom.js";
import { morphChildren } from "../core/morph.js";
import { fill } from "../core/text.js";
import { pathThrough } from "../layouts/geometry.js";
import { LayoutMap } from "../layouts/map.js";
import { placeName } from "./format.js";
import { call, settings } from "./page.js";
import { layoutOf } from "./store.js";

/** @import { Leg } from "./types.js" */
/** @import { Viewport } from "../layouts/viewport.js" */

const FRAME = { margin: 43, minSpan: 90 }; // The margin leaves room for a sign.
const LEGIBLE = 0.45; // pixels a metre, below which the terminal's own signs crowd out the route
const LANDMARKS = ["security", "lift"];

const svg = byId("map", SVGSVGElement);
export const largeMap = byId("large-map", HTMLDialogElement);
const map = new LayoutMap(svg, drawTrip);
const storedLayout = layoutOf(settings.airport);
let [places, version, requestedAt] = [new Map(), null, -Infinity];
/** @type {Leg[]} */
let legs = [];

export const knownPlaces = () => [...places.values()];

const placesOn = (/** @type {Leg} */ leg) => leg.route.map((id) => places.get(id)).filter(Boolean);

function load(layout) {
  places = new Map(layout.places.map((place) => [place.id, place]));
  version = layout.version;
  map.draft.load(layout);
  fit();
}

/** Fetch the layout if the stored one has another version. The old one is shown until it arrives. */
export async function loadLayout(wanted) {
  if (version === wanted || performance.now() - requestedAt < 15_000) return;
  requestedAt = performance.now();
  const layout = await call("layout/").catch(() => null);
  if (!layout) return;
  storedLayout.set(layout);
  load(layout);
}

export function showRoute(/** @type {Leg[] | undefined} */ wanted) {
  byId("route").hidden = !wanted?.length || !places.size;
  if (byId("route").hidden) largeMap.close();
  const isNew = JSON.stringify(legs) !== JSON.stringify(wanted ?? []);
  legs = wanted ?? [];
  morphChildren(byId("directions"), directions());
  if (isNew && !largeMap.open) fit();
  else if (isNew) map.viewport.onChange();
}

function directions() {
  const [leg, later] = legs;
  if (!leg) return null;
  if (!leg.to) return placesOn(leg).map((place) => element("p", {}, fill(gettext("You are at %(place)s"), { place: placeName(place) })));
  const landmarks = placesOn(leg)
    .slice(1, -1)
    .filter(({ kind }) => LANDMARKS.includes(kind));
  const via = landmarks.length && fill(gettext("Via %(places)s"), { places: landmarks.map(placeName).join(", ") });
  const ends = { from: leg.from && placeName(leg.from), to: placeName(later?.to ?? leg.to) };
  const isTrip = later ? later.route.length > 1 : leg.from && leg.route.length > 1;
  const trip = isTrip && fill(later ? gettext("Then to %(to)s") : gettext("%(from)s to %(to)s"), ends);
  const lines = (later ? [via, trip] : [trip, via]).filter(Boolean);
  return (lines.length ? lines : [placeName(leg.to)]).map((text) => element("p", {}, text));
}

/** Frame the leg to be walked now, or the whole job where that leg is no walk at all. */
function fit() {
  const { viewport } = map;
  const points = (legs[0]?.route.length > 1 && !largeMap.open ? legs.slice(0, 1) : legs).flatMap(placesOn);
  viewport.measure();
  if (viewport.width) viewport.fit(points, FRAME);
}

function drawTrip(/** @type {Viewport} */ viewport) {
  if (!viewport.width) return;
  const pixel = (place) => viewport.toPixels(place);
  const line = (leg, name) => shape("path", { class: name, d: pathThrough(placesOn(leg).map(pixel)) });
  const mark = (id, name, text, side = -1) => {
    if (!places.has(id)) return null;
    svg.querySelector(`.place[data-code="${CSS.escape(places.get(id).code)}"]`)?.remove();
    return sign(pixel(places.get(id)), name, text, side, viewport);
  };
  const [leg, later] = legs;
  const isThere = leg?.route.length === 1 && leg.to;
  const ends = leg ? placesOn(leg).map(pixel) : [];
  // The signs of the two ends point away from each other, and so stay clear of the route.
  const startSide = ends.length > 1 && ends[0].y > ends[ends.length - 1].y ? 1 : -1;
  const goalSide = ends.length > 1 ? -startSide : -1;
  svg.classList.toggle("far", viewport.scale < LEGIBLE);
  morphChildren(
    byId("trip"),
    later && [line(later, "casing"), line(later, "later")],
    leg && [line(leg, "casing"), line(leg, "now")],
    later?.to && later.to.id !== leg.to?.id && mark(later.to.id, "later", later.to.label),
    leg && !isThere && mark(leg.route[0], "start", leg.fromYou && gettext("You"), startSide),
    leg?.to && mark(leg.to.id, "goal", leg.to.label, goalSide),
  );
}

/** A dot, with its text on a plate above it (`side` -1) or below it (1). */
function sign({ x, y }, name, text, side, /** @type {Viewport} */ viewport) {
  const parts = [shape("circle", { cx: x, cy: y, r: 6.5 })];
  if (text && viewport.shows({ x, y })) {
    const width = 18 + 7.2 * text.length;
    const middle = Math.max(width / 2 + 4, Math.min(x, viewport.width - width / 2 - 4));
    parts.push(
      shape("path", { d: `M${x - 6} ${y + 15 * side}h12l-6 ${-7 * side}z` }),
      shape("rect", { x: middle - width / 2, y: y + 26 * side - 12, width, height: 24, rx: 6 }),
      shape("text", { x: middle, y: y + 26 * side + 4.5 }, text),
    );
  }
  return shape("g", { class: `sign ${name}` }, ...parts);
}

const frame = find(document, ".route-map");
byId("enlarge").addEventListener("click", () => {
  largeMap.prepend(svg);
  largeMap.showModal();
});
byId("close-map").addEventListener("click", () => largeMap.close());
largeMap.addEventListener("close", () => frame.prepend(svg));
for (const button of findAll(largeMap, "[data-zoom]")) {
  button.addEventListener("click", () => map.viewport.zoom(Number(button.dataset.zoom)));
}
new ResizeObserver(fit).observe(svg);
if (storedLayout.get()) load(storedLayout.get());
