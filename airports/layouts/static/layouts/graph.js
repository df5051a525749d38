// Routes through the draft, which the server has not seen yet.

/** @import { Draft } from "./draft.js" */

/** Map each place's key to the `[key, corridor]` pairs that lead away from it. */
function neighbours(/** @type {Draft} */ draft, isOpen, backwards = false) {
  const ways = new Map();
  for (const place of draft.places) ways.set(place.key, []);
  for (const corridor of draft.corridors.filter(isOpen)) {
    const [from, to] = backwards ? [corridor.to, corridor.from] : [corridor.from, corridor.to];
    ways.get(from).push([to, corridor]);
    if (!corridor.one_way) ways.get(to).push([from, corridor]);
  }
  return ways;
}

/** Return the quickest step-free route as {seconds, corridors}, or null if there is none. */
export function quickestRoute(/** @type {Draft} */ draft, from, to) {
  const ways = neighbours(draft, (corridor) => draft.isUsable(corridor));
  const best = new Map().set(from, { seconds: 0 });
  const open = new Set([from]);
  while (open.size) {
    const here = [...open].reduce((a, b) => (best.get(a).seconds <= best.get(b).seconds ? a : b));
    if (here === to) break;
    open.delete(here);
    for (const [next, corridor] of ways.get(here)) {
      const seconds = best.get(here).seconds + corridor.seconds;
      if (seconds < (best.get(next)?.seconds ?? Infinity)) {
        best.set(next, { seconds, corridor, previous: here });
        open.add(next);
      }
    }
  }
  if (!best.has(to)) return null;
  const corridors = [];
  for (let step = best.get(to); step.corridor; step = best.get(step.previous)) {
    corridors.unshift(step.corridor);
  }
  return { seconds: best.get(to).seconds, corridors };
}

const outAndBack = (/** @type {Draft} */ draft, isOpen) => [false, true].map((backwards) => neighbours(draft, isOpen, backwards));

function reached(ways, start) {
  const seen = new Set([start]);
  for (const here of seen) for (const [next] of ways.get(here)) seen.add(next);
  return seen;
}

/** Return the places, junctions aside, that a chair cannot get to and back from, even in a vehicle. */
export function unreachablePlaces(/** @type {Draft} */ draft) {
  const [out, back] = outAndBack(draft, (corridor) => draft.isPassable(corridor));
  const named = draft.places.filter((place) => place.kind !== "junction");
  const sorted = new Set();
  let main = new Set();
  for (const { key } of named) {
    if (sorted.has(key)) continue;
    const [there, home] = [reached(out, key), reached(back, key)];
    const island = new Set(named.filter((place) => there.has(place.key) && home.has(place.key)));
    for (const place of island) sorted.add(place.key);
    if (island.size > main.size) main = island;
  }
  return named.filter((place) => !main.has(place));
}

/** Return the stands that neither a walk nor any one kind of vehicle joins to the terminal, both ways. */
export function unreachedStands(/** @type {Draft} */ draft, /** @type {string[]} */ kinds) {
  const stands = draft.places.filter(({ kind }) => kind === "stand");
  if (!stands.length) return [];
  const terminal = draft.places.filter((place) => !["stand", "junction"].includes(place.kind) && !draft.unreachable.includes(place));
  const driven = kinds.map((kind) => (corridor) => Object.hasOwn(corridor.drive, kind) && !draft.isClosed(corridor));
  const modes = [(corridor) => draft.isUsable(corridor), ...driven].map((isOpen) => outAndBack(draft, isOpen));
  const joins = (stand, ways) => {
    const [there, home] = ways.map((each) => reached(each, stand.key));
    return terminal.some(({ key }) => there.has(key) && home.has(key));
  };
  return stands.filter((stand) => !modes.some((ways) => joins(stand, ways)));
}
