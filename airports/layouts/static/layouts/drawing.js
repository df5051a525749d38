// Draws the map in pixels, so that signs and lines keep their size at any zoom.

import { find, shape } from "../core/dom.js";
import { along, distance, pathThrough } from "./geometry.js";

/** @import { Place } from "./types.js" */

const SIGN_HEIGHT = 16;
// A sign may move by a few pixels before it shrinks to a dot.
// biome-ignore format: one line is easier to read
const NUDGES = [[0, 0], [-4, 0], [4, 0], [0, 4], [0, -4], [-8, 0], [8, 0], [0, 7], [0, -7]];
const BADGE_RADIUS = 11;
const BUILDING_METRES = 30;
const SCALE_STEPS = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000];

const stroke = (classes, lines, more = {}) => shape("path", { class: classes, d: lines.map(pathThrough).join(""), ...more });

const at = ({ x, y }) => `translate(${x} ${y})`;

/** The boxes already drawn on, so that no label covers another. */
class UsedSpace {
  #boxes = [];

  take(x, y, width, height, { force = false } = {}) {
    const overlaps = (box) => Math.abs(box.x - x) < (box.width + width) / 2 && Math.abs(box.y - y) < (box.height + height) / 2;
    return (force || !this.#boxes.some(overlaps)) && this.#boxes.push({ x, y, width, height }) > 0;
  }
}

export const isOnLevel = (/** @type {Place} */ place, level) => (level ?? place.level) === place.level;

/** A view has a `draft` and a `viewport`. The editor's also has a selection, a route, paint and a floor plan. */
export function drawMap(/** @type {SVGSVGElement} */ svg, view) {
  const { viewport, floorPlan: plan } = view;
  find(svg, ".drawn").replaceChildren(
    ...corridors(view),
    ...(view.paint ?? []),
    ...places(view),
    ...(view.sketch ? [stroke("sketch", [view.sketch.map((end) => viewport.toPixels(end))])] : []),
    scaleBar(viewport),
  );
  svg.classList.toggle("has-plan", Boolean(plan));
  if (plan) {
    // The picture stays in the page: a new element would load and decode it on every frame.
    const picture = find(svg, "image");
    if (picture.getAttribute("href") !== plan.url) picture.setAttribute("href", plan.url);
    const width = plan.width * viewport.scale;
    const box = { ...viewport.toPixels(plan), width, height: width * plan.aspect };
    for (const [name, value] of Object.entries(box)) picture.setAttribute(name, value);
  }
}

function* corridors(view) {
  const { draft, viewport, selected, route } = view;
  const line = (corridor) => draft.ends(corridor).map((end) => viewport.toPixels(end));
  const isShown = (corridor) => draft.ends(corridor).some((end) => isOnLevel(end, view.level));
  const shown = draft.corridors.filter(isShown);
  const width = Math.min(64, Math.max(8, BUILDING_METRES * viewport.scale));
  const built = shown.filter((corridor) => !corridor.estimated).map(line);
  yield stroke("wall", built, { "stroke-width": width + 2 });
  yield stroke("floor", built, { "stroke-width": width });
  yield stroke("corridor elsewhere", draft.corridors.filter((it) => !isShown(it)).map(line));
  if (draft.corridors.includes(selected)) yield stroke("chosen", [line(selected)]);

  const look = (it) => (draft.isClosed(it) ? "closed" : it.estimated ? "estimated" : it.walkable === false ? "road" : it.kind);
  for (const name of new Set(shown.map(look))) {
    yield stroke(`corridor ${name}`, shown.filter((corridor) => look(corridor) === name).map(line));
  }
  if (route) yield stroke("route", route.corridors.map(line));
  for (const corridor of shown) {
    const [from, to] = line(corridor);
    const middle = at(along(from, to, 0.5));
    if (draft.isClosed(corridor)) {
      const bar = shape("path", { d: "M-4.5 0h9" });
      yield shape("g", { class: "no-entry", transform: middle }, shape("circle", { r: 8 }), bar);
    } else if (corridor.one_way && distance(from, to) > 16) {
      const turn = (Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI;
      yield shape("path", { class: "arrow", d: "M-5-5 6 0-5 5z", transform: `${middle} rotate(${turn})` });
    }
  }
}

function places(view) {
  const { draft, viewport } = view;
  const marked = new Set([view.selected, view.hovered, ...(view.routeEnds ?? [])]);
  const cutOff = new Set(draft.unreachable);
  const rank = (place) => (marked.has(place) ? 0 : place.kind === "gate" ? 2 : 1);
  const space = new UsedSpace();
  const shown = draft.places
    .filter((place) => isOnLevel(place, view.level))
    .map((place) => ({ place, pixel: viewport.toPixels(place) }))
    .filter(({ pixel }) => viewport.shows(pixel, 40))
    .sort((a, b) => rank(a.place) - rank(b.place));
  const marks = shown.map(({ place, pixel }) => {
    const parts = mark(place, pixel, space);
    const group = shape("g", { class: `place ${place.kind}`, transform: at(pixel), "data-code": place.code }, ...parts);
    group.classList.toggle("cut-off", cutOff.has(place));
    if (marked.has(place)) group.prepend(shape("circle", { class: "halo", r: place.kind === "junction" ? 11 : 19 }));
    return group;
  });
  const captions = shown
    .filter(({ place }) => !["gate", "junction"].includes(place.kind))
    .flatMap(({ place, pixel }) => {
      const ends = draft.corridorsAt(place).flatMap((corridor) => draft.ends(corridor));
      const neighbours = ends.filter((end) => end !== place).map((end) => viewport.toPixels(end));
      return caption(place.name || place.code, pixel, neighbours, space);
    });
  // A gate with no room for its sign is a dot, drawn underneath.
  const isDot = (group) => Number(Boolean(group.querySelector(".dot")));
  return [...marks.reverse().sort((a, b) => isDot(b) - isDot(a)), ...captions];
}

function mark({ kind, code }, { x, y }, space) {
  if (kind === "junction") return [shape("circle", { class: "dot", r: 3 })];
  if (kind !== "gate") {
    space.take(x, y, 2 * BADGE_RADIUS, 2 * BADGE_RADIUS, { force: true });
    const glyph = shape("use", { href: `#glyph-${kind}`, x: -8, y: -8, width: 16, height: 16 });
    return [shape("circle", { class: "badge-disc", r: BADGE_RADIUS }), glyph];
  }
  const width = 7 + 6.6 * code.length;
  const nudge = NUDGES.find(([right, down]) => space.take(x + right, y + down, width + 1, SIGN_HEIGHT + 1));
  if (!nudge) return [shape("circle", { class: "dot", r: 4 })];
  const [right, down] = nudge;
  const box = { x: right - width / 2, y: down - SIGN_HEIGHT / 2, width, height: SIGN_HEIGHT, rx: 3 };
  return [shape("rect", box), shape("text", { x: right, y: down + 3.6 }, code)];
}

/** Name a place on the side that is clearest of its corridors. */
function caption(text, { x, y }, neighbours, space) {
  const width = 6.4 * text.length;
  const beside = BADGE_RADIUS + 5 + width / 2;
  const crowding = (/** @type {number[]} */ [right, down]) =>
    Math.max(-1, ...neighbours.map((it) => Math.cos(Math.atan2(it.y - y, it.x - x) - Math.atan2(down, right))));
  // biome-ignore format: one line is easier to read
  const sides = [[0, -21], [0, 21], [beside, 0], [-beside, 0]];
  const spot = sides.sort((a, b) => crowding(a) - crowding(b)).find(([right, down]) => space.take(x + right, y + down, width, 14));
  return spot ? [shape("text", { class: "caption", x: x + spot[0], y: y + spot[1] + 4 }, text)] : [];
}

function scaleBar({ scale, height }) {
  const metres = SCALE_STEPS.findLast((step) => step * scale <= 130) ?? 1;
  return shape(
    "g",
    { class: "scale", transform: at({ x: 16, y: height - 16 }) },
    shape("path", { d: `M0-5V0H${metres * scale}V-5` }),
    shape("text", { x: 6, y: -6 }, `${metres} m`),
  );
}
