// Where a kind of vehicle may go and which zone a place is in. Call the edits inside `draft.change`.

import { fill } from "../core/text.js";
import { codeKey } from "./draft.js";
import { distance } from "./geometry.js";
import { settings } from "./page.js";

/** @import { Corridor, Place } from "./types.js" */
/** @import { Draft } from "./draft.js" */

const NAMED_PART = /\b(?:terminal|pier|concourse|satellite) (\p{L}|\d{1,2})(?![\p{L}\d])/iu;
const GATE_LETTER = /^(\p{L}{1,2}) \d/u;

export const mayDrive = (/** @type {Corridor} */ corridor, kind) => Object.hasOwn(corridor.drive, kind);

/** Let a kind use a corridor, other than steps. A time that it has there already is kept. */
export function allow(/** @type {Draft} */ draft, /** @type {Corridor} */ corridor, kind, metresASecond) {
  if (mayDrive(corridor, kind) || corridor.kind === "stairs") return;
  // A walk's time may have been measured, so it says more about the length than the map does.
  const metres = corridor.walkable ? corridor.seconds * settings.pace : distance(...draft.ends(corridor));
  const seconds = isFloor(corridor) ? Math.round(metres / metresASecond) : corridor.seconds;
  corridor.drive[kind] = Math.min(settings.maxSeconds, Math.max(1, seconds));
}

/** Keep a kind off a corridor, unless nothing else could then use it. */
export function forbid(/** @type {Corridor} */ corridor, kind) {
  if (corridor.walkable || Object.keys(corridor.drive).length > 1) delete corridor.drive[kind];
}

export const isFloor = (/** @type {Corridor} */ { kind }) => kind === "walkway" || kind === "ramp";

export const zonesOf = (/** @type {Draft} */ draft) => [...new Set(draft.places.map(({ zone }) => zone))].filter(Boolean).sort();

/** Return a typed name as the layout spells it, so that "north" does not start a second zone. */
export function zoneNamed(/** @type {Draft} */ draft, text) {
  const name = text.trim().replace(/\s+/g, " ");
  return zonesOf(draft).find((zone) => zone.toLowerCase() === name.toLowerCase()) ?? name;
}

/** Give a zone to each place without one whose gate letter or name suggests it. Returns how many. */
export function guessZones(/** @type {Draft} */ draft) {
  const parts = Map.groupBy(draft.places, partOfAirport);
  parts.delete(undefined);
  let count = 0;
  for (const [letter, places] of parts) {
    const phrase = places.map(({ name }) => name.match(NAMED_PART)).find((match) => match?.[1].toUpperCase() === letter)?.[0];
    const zone = places.find((place) => place.zone)?.zone ?? zoneNamed(draft, phrase ?? fill(gettext("Pier %(letter)s"), { letter }));
    for (const place of places.filter((it) => !it.zone && it.kind !== "junction")) {
      place.zone = zone;
      count++;
    }
  }
  return count;
}

function partOfAirport(/** @type {Place} */ { kind, code, name }) {
  return (kind === "gate" && codeKey(code).match(GATE_LETTER)?.[1]) || name.match(NAMED_PART)?.[1].toUpperCase();
}
