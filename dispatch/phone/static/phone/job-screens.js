// The screens of an escort who has a job, a trip with several stops, or a job coming up.

import { fill, joined } from "../core/text.js";
import { at, clockTime, countdown, minutes, TAP_LABELS, tap, travel, until } from "./format.js";
import { stageOf, stepsOf, stopTap } from "./taps.js";
import { cardsOf, hasAnyoneAboard, stopsOf } from "./trip.js";

/** @import { Card, Duty, PlannedCard, Screen, Stop } from "./types.js" */

const KINDS = {
  arrival: gettext("Arrival"),
  departure: gettext("Departure"),
  connection: gettext("Connection"),
  boarding: gettext("Boarding"),
  move: gettext("Move"),
};
const PRIORITIES = ["", gettext("High priority"), gettext("Urgent")];
const WAITING_FOR_PARTNER = { label: gettext("Waiting for your partner"), isBlocked: true };
const FOR_SEVERAL = {
  "picked-up": (count) => ngettext("Picked up %(count)s passenger", "Picked up %(count)s passengers", count),
  delivered: (count) => ngettext("Delivered %(count)s passenger", "Delivered %(count)s passengers", count),
  boarded: (count) => ngettext("Boarded %(count)s passenger", "Boarded %(count)s passengers", count),
};

function leaveText(time) {
  if (until(time) <= 0) return gettext("Leave now");
  return fill(gettext("Leave at %(time)s, in %(wait)s"), { time: clockTime(time), wait: minutes(until(time)) });
}

const waitsSince = (/** @type {PlannedCard} */ { job }) => job.fetch_at ?? job.handed_over_at ?? job.ready_at;
const legToPassenger = (/** @type {PlannedCard} */ card) => ({ route: card.route_to_passenger, to: card.job.origin, fromYou: true });
const legWithPassenger = (/** @type {PlannedCard} */ { job, route_with_passenger: route }) => ({
  route,
  from: job.origin,
  to: job.destination,
});

const waitText = (/** @type {Card} */ card) =>
  at(until(card.job.ready_at) > 0 ? gettext("Expected at %(time)s") : gettext("Waiting since %(time)s"), waitsSince(card));

// Offline, the phone cannot know whether the partner has come, so it trusts the escort.
const awaitsPartner = (/** @type {Card} */ { state, job, partner }, isOffline) =>
  state === "arrived" && job.escorts_needed > 1 && partner?.state !== "arrived" && !isOffline;

/** @returns {Screen} */
export function onJob(/** @type {Card} */ card, isOffline) {
  const stage = stageOf(card);
  const screen = STAGES[stage](card);
  const action = tap(stepsOf(card)[0], { assignment: card.assignment });
  return {
    ...screen,
    id: `${screen.id ?? stage} ${card.assignment}`,
    label: joined(screen.label, card.job.handed_over_at ? gettext("Handover") : KINDS[card.job.kind]),
    flag: PRIORITIES[card.job.priority],
    progress: [Object.keys(STAGES).indexOf(stage), card.job.stay || stage === "attending" ? 5 : 4],
    card,
    action: { ...action, ...(awaitsPartner(card, isOffline) && WAITING_FOR_PARTNER) },
  };
}

function goingToMeet(/** @type {PlannedCard} */ card) {
  const isThere = card.seconds_to_passenger === 0;
  return {
    lead: gettext("Meet at"),
    place: card.job.origin,
    line: isThere
      ? at(gettext("Be there at %(time)s"), waitsSince(card))
      : joined(leaveText(card.leave_at), travel(card.seconds_to_passenger)),
    legs: [legToPassenger(card), legWithPassenger(card)],
  };
}

function deliveryLead(/** @type {Card} */ { job }) {
  if (job.onward_to) return gettext("Hand them over at");
  return job.kind === "boarding" ? gettext("Help them board at") : gettext("Take them to");
}

function deadline(due) {
  if (!due) return "";
  return at(until(due) < 0 ? gettext("Was due at %(time)s") : gettext("Be there by %(time)s"), due);
}

/** @type {Record<string, (card: Card) => Partial<Screen>>} */
const STAGES = {
  offered: (card) => ({
    ...goingToMeet(card),
    label: gettext("New job"),
    signal: "offer",
    timer: until(card.expires_at) > 0 && fill(gettext("Answer in %(time)s"), { time: countdown(card.expires_at) }),
  }),
  accepted: (card) => {
    if (until(card.leave_at) > 0) return { ...goingToMeet(card), id: "early", label: gettext("Accepted") };
    return { ...goingToMeet(card), label: gettext("On the way"), signal: "nudge" };
  },
  arrived: (card) => ({
    label: gettext("Meeting"),
    lead: card.has_met ? gettext("Stay with them at") : gettext("Find your passenger at"),
    place: card.job.origin,
    line: waitText(card),
    legs: [legWithPassenger(card)],
  }),
  serving: (card) => ({
    label: gettext("Under way"),
    lead: deliveryLead(card),
    place: card.job.destination,
    line: joined(deadline(card.job.be_there_by), travel(card.seconds_with_passenger)),
    legs: [legWithPassenger(card)],
  }),
  attending: (card) => ({
    label: gettext("At the gate"),
    lead: gettext("Stay with them at"),
    place: card.job.destination,
    line: gettext("Until they are on board"),
    legs: [{ route: [card.job.destination.id], to: card.job.destination }],
  }),
};

export const beforeJob = (/** @type {PlannedCard} */ next) => ({
  ...goingToMeet(next),
  id: "next",
  label: joined(gettext("Coming up"), KINDS[next.job.kind]),
  lead: gettext("Your next job is likely at"),
  line: until(next.leave_at) > 0 ? leaveText(next.leave_at) : gettext("It will be offered in a moment."),
  plan: next,
});

/** The screen of the trip's next stop. Those who get off there come first, to make room. @returns {Screen} */
export function onTrip(/** @type {Duty} */ duty, isOffline) {
  const stops = stopsOf(duty);
  const [stop, later] = stops;
  const cards = dueAt(stop);
  const [card] = cards;
  const [stage, step] = [stageOf(card), stepsOf(card)[0]];
  const { id = stage, ...screen } = STAGES[stage](card);
  const label = fill(cards.length > 1 && step in FOR_SEVERAL ? FOR_SEVERAL[step](cards.length) : TAP_LABELS[step], { count: cards.length });
  const action = stage === "offered" ? tap(step, { assignment: card.assignment }) : { ...stopTap(step, stop.place, cards), label };
  const count = cardsOf(duty).length;
  const leg = (/** @type {Stop} */ { route, place }) => ({ route, to: place });
  return {
    ...screen,
    ...(stage === "serving" && { line: joined(deadline(soonestDeadline(cards)), travel(stop.seconds)) }),
    ...(stage === "accepted" &&
      hasAnyoneAboard(duty) && { label: gettext("Under way"), line: joined(waitText(card), travel(stop.seconds)) }),
    ...(stage === "arrived" && cards.length > 1 && { lead: gettext("Find your passengers at") }),
    ...(stage === "offered" &&
      count > 1 && { label: fill(ngettext("New trip · %(count)s passenger", "New trip · %(count)s passengers", count), { count }) }),
    id: `${id} ${card.assignment}`,
    flag: PRIORITIES[Math.max(...cardsOf(duty).map(({ job }) => job.priority))],
    legs:
      stage === "arrived" && later
        ? [{ ...leg(later), from: stop.place }]
        : [{ ...leg(stop), fromYou: true }, ...stops.slice(1, 2).map(leg)],
    card,
    stops,
    action: { ...action, ...(cards.some((each) => awaitsPartner(each, isOffline)) && WAITING_FOR_PARTNER) },
  };
}

/** The passengers whom the next tap at a stop is for. The first one's step is the tap's. */
function dueAt(/** @type {Stop} */ { off, on }) {
  if (off.length) return off.filter((card) => stepsOf(card)[0] === stepsOf(off[0])[0]);
  return [...on].sort((a, b) => Number(b.state === "arrived") - Number(a.state === "arrived"));
}

const soonestDeadline = (/** @type {Card[]} */ cards) =>
  cards.flatMap(({ job }) => job.be_there_by ?? []).sort((a, b) => until(a) - until(b))[0];
