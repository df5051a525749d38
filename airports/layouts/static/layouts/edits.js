// The things that can be done to a draft. Call them inside `draft.change`.

import { newKey } from "./draft.js";
import { along, distance, rounded } from "./geometry.js";
import { settings } from "./page.js";

/** @import { Corridor, Place, Point } from "./types.js" */
/** @import { Draft } from "./draft.js" */

const PREFIXES = { baggage: "BAG", security: "SEC", junction: "JCT", other: "PLACE" };
const GATE_SETBACK = 20; // metres from the middle of the corridor

export const isCorridor = (part) => "from" in part;

const walkingSeconds = (a, b) => Math.min(settings.maxSeconds, Math.max(1, Math.round(distance(a, b) / settings.pace)));

const vehiclesOn = (/** @type {Corridor} */ corridor) => Object.keys(corridor.drive).sort();

/** Return times for the vehicles that use a corridor, each worked out from its present one. */
const driveTimes = (/** @type {Corridor} */ corridor, retime) =>
  Object.fromEntries(Object.entries(corridor.drive).map(([kind, seconds]) => [kind, Math.max(1, Math.round(retime(seconds, kind)))]));

/** Add `step` to the number in a code: B09, B10, B11. */
export const nextCode = (code, step) => code.replace(/\d+(?=\D*$)/, (digits) => String(+digits + step).padStart(digits.length, "0"));

export function freeCode(/** @type {Draft} */ draft, kind) {
  const lastGate = draft.places.findLast((place) => place.kind === "gate" && /\d/.test(place.code));
  let code = kind === "gate" ? (lastGate?.code ?? "A1") : `${PREFIXES[kind] ?? kind.toUpperCase()}1`;
  while (draft.find(code)) code = nextCode(code, 1);
  return code;
}

export function addPlace(/** @type {Draft} */ draft, kind, /** @type {Point} */ point, level, code = freeCode(draft, kind)) {
  const place = { key: newKey(), code, kind, name: "", ...rounded(point), level, aliases: [], zone: "", handover: false };
  draft.places.push(place);
  return place;
}

/** Join two places. Between levels that is a lift. */
export function connect(/** @type {Draft} */ draft, from, to) {
  const existing = draft.corridorsAt(from).find((it) => [it.from, it.to].includes(to.key));
  if (existing) return existing;
  const floors = Math.abs(from.level - to.level);
  const corridor = {
    key: newKey(),
    from: from.key,
    to: to.key,
    seconds: walkingSeconds(from, to) + floors * settings.liftSeconds,
    one_way: false,
    kind: floors ? "lift" : "walkway",
    estimated: false,
    walkable: true,
    drive: {},
  };
  draft.corridors.push(corridor);
  return corridor;
}

/**
 * Put a new place on a corridor, which keeps its time. Returns the place and the corridor's far part.
 * @param {Draft} draft @param {Corridor} corridor @returns {[Place, Corridor]}
 */
export function split(draft, corridor, share, kind = "junction", code = freeCode(draft, kind)) {
  const [from, to] = draft.ends(corridor);
  const place = addPlace(draft, kind, along(from, to, share), from.level, code);
  const seconds = Math.max(1, Math.round(corridor.seconds * share));
  const rest = { ...corridor, id: null, splitFrom: corridor.id ?? corridor.splitFrom, key: newKey(), from: place.key };
  rest.seconds = Math.max(1, corridor.seconds - seconds);
  const drive = driveTimes(corridor, (whole) => whole * share);
  rest.drive = driveTimes(corridor, (whole, kind) => whole - drive[kind]);
  Object.assign(corridor, { to: place.key, seconds, drive });
  draft.corridors.push(rest);
  return [place, rest];
}

/** Return the corridors at a place whose times came from their length. Moving the place changes those times. */
export function corridorsTimedByLength(/** @type {Draft} */ draft, /** @type {Place} */ place) {
  const isPaced = (corridor) => Math.abs(corridor.seconds - walkingSeconds(...draft.ends(corridor))) <= 1;
  return draft.corridorsAt(place).filter(isPaced);
}

/** @param {Draft} draft @param {Place} place @param {Point} point */
export function move(draft, place, point, paced = corridorsTimedByLength(draft, place)) {
  Object.assign(place, rounded(point));
  for (const corridor of paced) corridor.seconds = walkingSeconds(...draft.ends(corridor));
}

/** Remove a corridor or a place. A corridor that ran through the place stays whole. */
export function remove(/** @type {Draft} */ draft, part) {
  const gone = isCorridor(part) ? [part] : draft.corridorsAt(part);
  const isOpen = !gone.some((corridor) => draft.isClosed(corridor));
  if (!isCorridor(part) && gone.length === 2 && isOpen && bridge(part, gone[0], gone[1])) gone.shift();
  draft.corridors = draft.corridors.filter((corridor) => !gone.includes(corridor));
  draft.places = draft.places.filter((place) => place !== part);
}

function bridge(/** @type {Place} */ place, first, second) {
  const beyond = (corridor) => (corridor.from === place.key ? corridor.to : corridor.from);
  const flowsThrough = (first.to === place.key) !== (second.to === place.key);
  const modes = (corridor) => String([corridor.walkable, ...vehiclesOn(corridor)]);
  const alike = first.kind === second.kind && first.one_way === second.one_way && modes(first) === modes(second);
  const isPassage = place.kind !== "lift" && alike && (!first.one_way || flowsThrough);
  if (!isPassage || beyond(first) === beyond(second)) return false;
  first[first.from === place.key ? "from" : "to"] = beyond(second);
  first.seconds += second.seconds;
  first.drive = driveTimes(first, (seconds, kind) => seconds + second.drive[kind]);
  return true;
}

/** Space gates evenly along a corridor: on it, to its left, to its right, or in facing pairs. */
export function addRowOfGates(/** @type {Draft} */ draft, /** @type {Corridor} */ corridor, codes, side) {
  const [from, to] = draft.ends(corridor);
  const length = distance(from, to) || 1;
  const left = { x: (from.y - to.y) / length, y: (to.x - from.x) / length };
  const offsets = { on: [0], left: [1], right: [-1], both: [1, -1] }[side];
  const stops = Math.ceil(codes.length / offsets.length);
  for (let stop = 0; stop < stops; stop++) {
    const here = codes.slice(stop * offsets.length, (stop + 1) * offsets.length);
    const share = 1 / (stops + 1 - stop);
    if (side === "on") {
      [, corridor] = split(draft, corridor, share, "gate", here[0]);
      continue;
    }
    const [junction, rest] = split(draft, corridor, share);
    here.forEach((code, index) => {
      const setback = offsets[index] * GATE_SETBACK;
      const point = { x: junction.x + left.x * setback, y: junction.y + left.y * setback };
      connect(draft, junction, addPlace(draft, "gate", point, junction.level, code));
    });
    corridor = rest;
  }
}
