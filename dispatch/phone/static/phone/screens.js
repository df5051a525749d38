// Decides the one thing that the escort should be doing, and what the large button says.

import { fill, joined } from "../core/text.js";
import { clockTime, countdown, dayOf, MINUTE, minutes, TAP_LABELS, until, walk } from "./format.js";
import { stageOf, stepsOf } from "./taps.js";

/** @import { Card, Duty, PlannedCard, Screen, Shift } from "./types.js" */

const KINDS = {
  arrival: gettext("Arrival"),
  departure: gettext("Departure"),
  connection: gettext("Connection"),
  boarding: gettext("Boarding"),
  move: gettext("Move"),
};
const PRIORITIES = ["", gettext("High priority"), gettext("Urgent")];

const at = (message, time) => fill(message, { time: clockTime(time) });
const tap = (name, more) => ({ name, label: TAP_LABELS[name], ...more });

export const isOnBreak = (/** @type {Duty} */ duty) => Boolean(duty.break_until) && until(duty.break_until) > 0;

/** @returns {Screen} */
export function screenOf(/** @type {Duty} */ duty, isOffline) {
  if (!duty.on_duty || !duty.shift) return offDuty(duty);
  if (duty.current) return onJob(duty.current, isOffline);
  if (isOnBreak(duty)) return onBreak(duty);
  if (duty.away === "unable") return unable(isOffline);
  if (duty.away) return duty.away === "disputed" ? disputed() : away(duty);
  if (duty.next) return beforeJob(duty.next);
  if (until(duty.shift.ends_at) <= 0) return shiftOver();
  if (duty.break_at) return beforeBreak(duty.break_at, duty.shift);
  if (duty.standby) return standingBy(duty.standby, duty.place);
  return {
    id: "free",
    label: gettext("On duty"),
    title: gettext("You are free"),
    line: isOffline ? gettext("New jobs cannot reach you here.") : gettext("Your phone will ring for the next job."),
    legs: duty.place ? [{ route: [duty.place.id], fromYou: true }] : [],
  };
}

function offDuty(/** @type {Duty} */ { shift }) {
  const label = gettext("Off duty");
  if (!shift) {
    const picture = ["clock", gettext("If you are due to work, ask the dispatcher to put you on the roster.")];
    return { id: "no shift", label, title: gettext("No shift ahead"), picture };
  }
  const isOpen = until(shift.opens_at) <= 0;
  return {
    id: "off duty",
    label,
    lead: dayOf(shift.starts_at),
    title: `${clockTime(shift.starts_at)} – ${clockTime(shift.ends_at)}`,
    line: isOpen ? gettext("Start your shift to be given jobs.") : at(gettext("You can start from %(time)s."), shift.opens_at),
    picture: ["sound", gettext("Turn the volume up, and keep this app open while you work.")],
    action: tap("start-shift", { isBlocked: !isOpen }),
  };
}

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

/** @returns {Screen} */
function onJob(/** @type {Card} */ card, isOffline) {
  const stage = stageOf(card);
  const screen = STAGES[stage](card);
  const action = tap(stepsOf(card)[0], { assignment: card.assignment });
  // Offline, the phone cannot know whether the partner has come, so it trusts the escort.
  if (stage === "arrived" && card.job.escorts_needed > 1 && card.partner?.state !== "arrived" && !isOffline) {
    Object.assign(action, { label: gettext("Waiting for your partner"), isBlocked: true });
  }
  return {
    ...screen,
    id: `${screen.id ?? stage} ${card.assignment}`,
    label: joined(screen.label, card.job.handed_over_at ? gettext("Handover") : KINDS[card.job.kind]),
    flag: PRIORITIES[card.job.priority],
    progress: [Object.keys(STAGES).indexOf(stage), card.job.stay || stage === "attending" ? 5 : 4],
    card,
    action,
  };
}

function goingToMeet(/** @type {PlannedCard} */ card) {
  const isThere = card.seconds_to_passenger === 0;
  return {
    lead: gettext("Meet at"),
    place: card.job.origin,
    line: isThere
      ? at(gettext("Be there at %(time)s"), waitsSince(card))
      : joined(leaveText(card.leave_at), walk(card.seconds_to_passenger)),
    legs: [legToPassenger(card), legWithPassenger(card)],
  };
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
    line: at(until(card.job.ready_at) > 0 ? gettext("Expected at %(time)s") : gettext("Waiting since %(time)s"), waitsSince(card)),
    legs: [legWithPassenger(card)],
  }),
  serving: (card) => ({
    label: gettext("Under way"),
    lead: card.job.kind === "boarding" ? gettext("Help them board at") : gettext("Take them to"),
    place: card.job.destination,
    line: joined(deadline(card.job.due_at), walk(card.seconds_with_passenger)),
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

const beforeJob = (/** @type {PlannedCard} */ next) => ({
  ...goingToMeet(next),
  id: "next",
  label: joined(gettext("Coming up"), KINDS[next.job.kind]),
  lead: gettext("Your next job is likely at"),
  line: until(next.leave_at) > 0 ? leaveText(next.leave_at) : gettext("It will be offered in a moment."),
  plan: next,
});

const onBreak = (/** @type {Duty} */ duty) => ({
  id: "break",
  label: gettext("On a break"),
  lead: at(gettext("Back at %(time)s"), duty.break_until),
  title: fill(gettext("%(time)s left"), { time: minutes(until(duty.break_until)) }),
  picture: ["break", gettext("Your phone will chime when the break is over.")],
  action: tap("end-break"),
});

function beforeBreak(time, /** @type {Shift} */ shift) {
  const isDue = until(time) < MINUTE;
  return {
    id: isDue ? "break due" : "break soon",
    signal: isDue && "nudge",
    label: gettext("On duty"),
    title: isDue ? gettext("Time for your break") : at(gettext("Break at %(time)s"), time),
    line: fill(gettext("It lasts %(time)s."), { time: minutes(shift.break_seconds * 1000) }),
    picture: ["break"],
    action: tap("start-break"),
  };
}

const away = (/** @type {Duty} */ duty) => ({
  id: "away",
  signal: "news",
  isAlarming: true,
  label: duty.away === "silent" ? gettext("Your phone was out of touch") : gettext("You missed a job"),
  title: gettext("No jobs are coming to you"),
  line: gettext("Say when you are ready."),
  picture: ["bell", gettext("The dispatcher has been told that you did not answer.")],
  action: tap("here", { label: gettext("I am available") }),
});

const disputed = () => ({
  id: "disputed",
  isAlarming: true,
  label: gettext("Pickup not counted"),
  title: gettext("Call the dispatcher"),
  line: gettext("Check your passenger’s name, and stay with them."),
  picture: ["partner", gettext("You get no other job until this is settled.")],
  action: tap("here", { label: gettext("I have no passenger") }),
});

const unable = (isOffline) => ({
  id: "unable",
  signal: "news",
  label: gettext("Handed over"),
  title: gettext("No jobs are coming to you"),
  line: joined(gettext("If a passenger is with you, stay if you can"), !isOffline && gettext("Another escort is being sent")),
  picture: ["partner", gettext("Say when you can work again, or end your shift from the menu.")],
  action: tap("here", { label: gettext("I am available") }),
});

const shiftOver = () => ({
  id: "shift over",
  signal: "nudge",
  label: gettext("On duty"),
  title: gettext("Your shift is over"),
  picture: ["done", gettext("Thank you for today.")],
  action: tap("end-shift"),
});

function standingBy({ place, route, seconds }, here) {
  const isThere = here.id === place.id;
  return {
    id: `standby ${place.id}`,
    signal: !isThere && "nudge",
    label: gettext("No job yet"),
    lead: gettext("Stand by at"),
    place,
    line: isThere ? gettext("Your phone will ring for the next job.") : joined(gettext("Go there now"), walk(seconds)),
    action: !isThere && tap("here", { place }),
    legs: [isThere ? { route: [place.id], fromYou: true } : { route, to: place, fromYou: true }],
  };
}
