// A trip as a list of stops: the next one in full, and each later one in a few lines.

import { element } from "../core/dom.js";
import { fill, joined } from "../core/text.js";
import { at, clockTime, nameOf, placeName, until } from "./format.js";
import { companionsOf, fact, flight, meetsAircraft, needsAndNotes, partnerOf, passedOn, takenFrom } from "./parts.js";
import { isAboard } from "./trip.js";

/** @import { Card, Stop } from "./types.js" */

const [OFF, ON] = [gettext("Getting off"), gettext("Getting on")];

/** `onAbsent` is called with the card of a passenger who is not at the stop. */
export function stopList(/** @type {Stop[]} */ [next, ...later], onAbsent) {
  const group = (title, rows, seats) =>
    rows.length && [element("header", {}, element("h2", {}, title), seats && element("span", {}, seats)), element("ul.riders", {}, rows)];
  const gettingOn = inReadingOrder(next.on).map((card) => riderGettingOn(card, onAbsent));
  return [
    element(
      "section.card.stop",
      { ariaLabel: gettext("Next stop") },
      group(OFF, inReadingOrder(next.off).map(riderGettingOff), !next.on.length && seatsLeft(next)),
      group(ON, gettingOn, seatsLeft(next)),
    ),
    later.length && element("ol.card.later-stops", { ariaLabel: gettext("Later stops") }, later.map(laterStop)),
  ];
}

/** By seat at the aircraft, as on the manifest, and otherwise by name. */
function inReadingOrder(/** @type {Card[]} */ cards) {
  const key = (/** @type {Card} */ card) => joined(!isAboard(card) && meetsAircraft(card) && card.passenger.seat, nameOf(card));
  return [...cards].sort((a, b) => key(a).localeCompare(key(b), undefined, { numeric: true }));
}

function seatsLeft(/** @type {Stop} */ { seatsLeft: count }) {
  if (count === null) return "";
  return count > 0 ? fill(ngettext("Then %(count)s seat left", "Then %(count)s seats left", count), { count }) : gettext("Then full");
}

const rider = (/** @type {Card} */ card, button, ...details) =>
  element("li", {}, element("div.who", {}, element("h3", { dir: "auto" }, nameOf(card)), button), ...details);

function riderGettingOn(/** @type {Card} */ card, onAbsent) {
  const { job, passenger, inbound } = card;
  const isDue = until(job.ready_at) <= 0;
  const ariaLabel = fill(gettext("Not here: %(name)s"), { name: nameOf(card) });
  const absent = element("button", { id: `absent-${card.assignment}`, ariaLabel, onclick: () => onAbsent(card) }, gettext("Not here"));
  const seat = passenger.seat && fill(gettext("Seat %(seat)s"), { seat: passenger.seat });
  const line = joined(
    meetsAircraft(card) && joined(inbound?.number, seat),
    fill(gettext("To %(place)s"), { place: placeName(job.destination) }),
    companionsOf(card),
    !isDue && at(gettext("Expected at %(time)s"), job.ready_at),
  );
  const facts = [
    fact("partner", takenFrom(card)),
    fact("partner", partnerOf(card)),
    fact("chair", card.needs_chair && gettext("Bring a wheelchair")),
  ];
  const button = card.state === "arrived" && isDue && absent;
  return rider(card, button, element("p.muted", {}, line), needsAndNotes(card), element("ul.facts", {}, facts));
}

function riderGettingOff(/** @type {Card} */ card) {
  const facts = [
    fact("partner", passedOn(card)),
    fact("partner", companionsOf(card)),
    flight(card.outbound, gettext("%(flight)s departs %(time)s")),
    fact("help", card.job.gate_unknown && gettext("The gate is not yet known, and may change")),
  ];
  return rider(card, null, needsAndNotes(card), element("ul.facts", {}, facts));
}

function laterStop(/** @type {Stop} */ stop) {
  const names = (title, /** @type {Card[]} */ cards) =>
    cards.length && element("p", {}, element("span.muted", {}, `${title}: `), cards.map(nameOf).join(", "));
  const when = element("span", {}, joined(stop.at && clockTime(stop.at), seatsLeft(stop)));
  return element("li", {}, element("header", {}, element("h2", {}, placeName(stop.place)), when), names(OFF, stop.off), names(ON, stop.on));
}
