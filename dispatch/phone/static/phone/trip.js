// The escort's passengers and the stops that are left. The stops follow from each passenger's state, so they advance offline too.

/** @import { Card, Duty, Stop } from "./types.js" */

/** A lone job on foot is shown as one card, and any other trip as a list of stops. */
export const isListed = (/** @type {Duty} */ { trip }) => Boolean(trip && (trip.vehicle || trip.passengers.length > 1));

/** @returns {Card[]} */
export function cardsOf(/** @type {Duty | null} */ duty) {
  if (!duty?.current) return [];
  return duty.trip && isListed(duty) ? duty.trip.passengers : [duty.current];
}

export const cardOf = (/** @type {Duty | null} */ duty, assignment) => cardsOf(duty).find((card) => card.assignment === assignment);

export const isAboard = (/** @type {Card} */ card) => card.state === "serving";

export const hasAnyoneAboard = (/** @type {Duty} */ duty) => cardsOf(duty).some(isAboard);

const people = (/** @type {Card[]} */ cards) => cards.reduce((sum, card) => sum + card.people, 0);

/** @returns {Stop[]} */
export function stopsOf(/** @type {Duty} */ duty) {
  if (!duty.trip || !isListed(duty)) return [];
  const { stops, vehicle, passengers } = duty.trip;
  const named = (assignments) => passengers.filter(({ assignment }) => assignments.includes(assignment));
  let taken = people(passengers.filter(isAboard));
  return stops.flatMap((stop) => {
    const off = named(stop.getting_off).filter(({ job }) => job.state !== "attending");
    const on = named(stop.getting_on).filter((card) => !isAboard(card));
    taken += people(on) - people(off);
    return off.length || on.length ? { ...stop, off, on, seatsLeft: vehicle && vehicle.passengers - taken } : [];
  });
}

/** Leave the escort with these passengers, and make the one of the next stop current. */
export function keepCards(/** @type {Duty} */ duty, /** @type {Card[]} */ cards) {
  if (duty.trip) duty.trip.passengers = cards;
  const [next] = stopsOf(duty);
  duty.current = next?.off[0] ?? next?.on[0] ?? cards[0] ?? null;
}
