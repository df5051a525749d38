// A tap shows at once: the screen is what the server last said, with the unsent taps applied to it.

import { now } from "./clock.js";
import { MINUTE, until } from "./format.js";
import { outboxOf, session } from "./store.js";
import { cardOf, cardsOf, isAboard, keepCards } from "./trip.js";

/** @import { Card, Duty, NewTap, Refused, Tap } from "./types.js" */

const UNDOABLE = ["arrived", "picked-up", "delivered", "boarded", "no-show", "passenger-declined"];
const MID_JOB = ["arrived", "picked-up"];
const UNDO_WITHIN = 2 * MINUTE;

export const stageOf = (/** @type {Card} */ card) => (card.job.state === "attending" ? "attending" : card.state);

export const stepsOf = (/** @type {Card} */ card) => card.steps_by_stage[stageOf(card)];

/** The tap that takes a step for these passengers at a stop. @returns {NewTap} */
export const stopTap = (step, place, /** @type {Card[]} */ cards) => ({
  name: "stop",
  step,
  place,
  assignments: cards.map(({ assignment }) => assignment),
});

export const unsentTaps = () => outboxOf(session.get()?.duty.escort).get();

export function currentDuty() {
  const duty = session.get()?.duty;
  return duty ? unsentTaps().reduce(afterTap, duty) : null;
}

/** Put a tap in the outbox. */
export function queueTap(/** @type {NewTap} */ { name, assignment, place, reason, step, assignments, absent, vehicle, broken_down }) {
  // Not `randomUUID`, which a page served without HTTPS does not have.
  const key = crypto.getRandomValues(new Uint32Array(4)).join("-");
  const duty = currentDuty();
  // Send the places that the escort saw, because the server may have changed them since.
  const job = name !== "undo" && cardOf(duty, assignment)?.job;
  const places = job && { origin: job.origin.id, destination: job.destination.id };
  const outbox = outboxOf(duty?.escort);
  const at = new Date(now()).toISOString();
  outbox.set([...outbox.get(), { key, name, assignment, place, reason, ...places, step, assignments, absent, vehicle, broken_down, at }]);
}

/** Correct the times of the taps that were made after the phone's clock was changed. */
export function retimeTaps(escort, { since, by }) {
  const outbox = outboxOf(escort);
  const retimed = (tap) => (Date.parse(tap.at) < since ? tap : { ...tap, at: new Date(Date.parse(tap.at) + by).toISOString() });
  if (outbox.get().length) outbox.set(outbox.get().map(retimed));
}

/** The last step, with the card and the trip as they were before it, for as long as it can be undone. */
export function undoable(/** @type {Duty} */ duty) {
  const { lastTap } = duty;
  if (!lastTap || -until(lastTap.at) >= UNDO_WITHIN) return null;
  const { assignments = [lastTap.card.assignment] } = lastTap;
  const wasTakenAway = MID_JOB.includes(lastTap.name) && !assignments.every((assignment) => cardOf(duty, assignment));
  return wasTakenAway ? null : { ...lastTap, assignments };
}

/** The step that a tap takes, and for whom. */
export function meaningOf(/** @type {NewTap} */ { name, assignment, step = "", assignments, absent }) {
  if (!assignments) return { name, assignments: assignment ? [assignment] : [] };
  return { name: absent ? "no-show" : step, assignments };
}

/** Return the duty as the server will have it after this tap. A tap that does not fit changes nothing. */
export function afterTap(/** @type {Duty} */ before, /** @type {Tap} */ tap) {
  const duty = structuredClone(before);
  if (tap.name === "undo") undo(duty, tap);
  else if (tap.assignment || tap.assignments) takeJobTap(duty, before, tap);
  else takeShiftTap(duty, tap);
  return duty;
}

/** Return the duty after a tap that did not count for these passengers. At a stop, it still counts for the others. */
export function afterRefusal(/** @type {Duty} */ before, /** @type {Tap} */ tap, /** @type {Refused[]} */ refused) {
  const codeOf = (wanted) => refused.find(({ assignment }) => assignment === wanted)?.code;
  const duty = tap.assignments ? afterTap(before, { ...tap, assignments: tap.assignments.filter((each) => !codeOf(each)) }) : before;
  const kept = cardsOf(duty).filter(({ assignment }) => codeOf(assignment) !== "job_lost");
  if (kept.length === cardsOf(duty).length) return duty;
  const after = { ...structuredClone(duty), lastTap: null };
  keepCards(after, kept);
  return after;
}

function undo(/** @type {Duty} */ duty, /** @type {Tap} */ { assignment = 0, step }) {
  if (!duty.lastTap) return;
  const { card, trip, name, jobsDone, assignments = [card.assignment] } = duty.lastTap;
  if (assignments.includes(assignment) && name === step) Object.assign(duty, { current: card, trip, jobs_done: jobsDone, lastTap: null });
}

function takeJobTap(/** @type {Duty} */ duty, /** @type {Duty} */ before, /** @type {Tap} */ tap) {
  const { name, assignments } = meaningOf(tap);
  // A pickup at a stop also records the arrival there.
  const fits = (/** @type {Card} */ card) =>
    tap.step === "picked-up" ? ["accepted", "arrived"].includes(card.state) : stepsOf(card).includes(name);
  const tapped = cardsOf(duty).filter((card) => assignments.includes(card.assignment) && fits(card));
  if (!tapped.length || !before.current) return;
  // One who is not found at a handover place goes to another escort, which cannot be undone.
  const canUndo = UNDOABLE.includes(name) && !(tap.absent && tapped[0].job.handed_over_at);
  const { current: card, trip, jobs_done: jobsDone } = before;
  duty.lastTap = canUndo ? { name, at: tap.at, assignments: tapped.map(({ assignment }) => assignment), card, trip, jobsDone } : null;
  duty.away = "";
  for (const each of tapped) takeStep(duty, each, name);
}

function takeStep(/** @type {Duty} */ duty, /** @type {Card} */ card, name) {
  let cards = cardsOf(duty);
  const stays = card.job.stay && cards.length === 1;
  const drop = () => {
    cards = cards.filter((other) => other !== card);
  };
  const finish = () => {
    drop();
    Object.assign(duty, { place: card.job.destination, jobs_done: duty.jobs_done + 1 });
  };
  switch (name) {
    case "accept":
      for (const each of cards) if (each.state === "offered") each.state = "accepted";
      break;
    case "decline":
      cards = cards.filter(isAboard);
      break;
    case "arrived":
      card.state = "arrived";
      Object.assign(duty, { place: card.job.origin, break_until: null });
      break;
    case "picked-up":
      card.state = "serving";
      if (card.job.kind === "boarding" && stays) card.job.state = "attending";
      break;
    case "delivered":
      if (stays) card.job.state = "attending";
      else finish();
      break;
    case "waived":
      card.job.stay = false;
      card.passenger.attendance_waived = true;
      if (stageOf(card) === "attending") finish();
      break;
    case "boarded":
      finish();
      break;
    default:
      drop();
  }
  keepCards(duty, cards);
}

function takeShiftTap(/** @type {Duty} */ duty, /** @type {Tap} */ { name, place, at, vehicle }) {
  const idle = { current: null, trip: null, next: null, standby: null, break_at: null, break_until: null, away: "", lastTap: null };
  const breakEnd = () => new Date(Date.parse(at) + (duty.shift?.break_seconds ?? 0) * 1000).toISOString();
  const spare = duty.spare_vehicles?.find(({ id }) => id === vehicle);
  const goOnIn = (taken) => Object.assign(duty, idle, { vehicle: taken, place: place ?? duty.place, break_until: duty.break_until });
  if (name === "start-shift") Object.assign(duty, { on_duty: Boolean(duty.shift) });
  else if (!duty.on_duty) return;
  else if (name === "end-shift") Object.assign(duty, idle, { on_duty: false });
  else if (name === "hand-over") Object.assign(duty, idle, { away: "unable", place: place ?? duty.place });
  else if (name === "start-break") Object.assign(duty, idle, { break_until: breakEnd() });
  else if (name === "end-break") Object.assign(duty, { break_until: null, away: "" });
  else if (name === "here") Object.assign(duty, { place: place ?? duty.place, away: "" });
  else if (name === "help") duty.help_called = true;
  else if (name === "leave-vehicle" && duty.vehicle?.id === vehicle) goOnIn(null);
  else if (name === "take-vehicle" && spare && duty.vehicle?.id !== vehicle) goOnIn(spare);
}
