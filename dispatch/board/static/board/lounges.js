// The lounges under the map, each with its count. A click lists its passengers.

import { byId, find } from "../core/dom.js";
import { fill } from "../core/text.js";
import { List } from "./list.js";
import { fillSlots, setTone, slot } from "./page.js";

/** @import { Lounge, View } from "./types.js" */

const list = new List(find(byId("map"), ".lounges"), "lounge-row", (element, row) => {
  fillSlots(element, row.texts);
  setTone(slot(element, "count"), row.tone);
  element.firstElementChild.dataset.narrowJobs = row.jobs;
});

export const isFull = (/** @type {Lounge} */ { people, capacity }) => capacity !== null && people >= capacity;

export function countOf(/** @type {Lounge} */ lounge) {
  return fill(lounge.capacity ? gettext("%(people)s of %(capacity)s") : gettext("%(people)s here"), lounge);
}

export const isInZone = (/** @type {Lounge} */ lounge, zone) => zone.has({ zones: lounge.zone ? [lounge.zone] : [] });

function rowOf(/** @type {Lounge} */ lounge) {
  const count = lounge.coming.length;
  return {
    key: lounge.id,
    jobs: [...lounge.here, ...lounge.coming].join(),
    tone: isFull(lounge) ? "warn" : lounge.people && "info",
    texts: { name: lounge.name, count: countOf(lounge), coming: count ? fill(gettext("%(count)s coming"), { count }) : "" },
  };
}

export function showLounges(/** @type {View} */ { board, filter }) {
  list.show(board.lounges.filter((lounge) => isInZone(lounge, filter.zone)).map(rowOf));
}
