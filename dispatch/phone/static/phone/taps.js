// A tap shows at once: the screen is what the server last said, with the unsent taps applied to it.

import { now } from "./clock.js";
import { MINUTE, until } from "./format.js";
import { outboxOf, session } from "./store.js";

/** @import { Card, Duty, NewTap, Tap } from "./types.js" */

const UNDOABLE = ["arrived", "picked-up", "delivered", "boarded", "no-show", "passenger-declined"];
const MID_JOB = ["arrived", "picked-up"];
const UNDO_WITHIN = 2 * MINUTE;

export const stageOf = (/** @type {Card} */ card) => (card.job.state === "attending" ? "attending" : card.state);

export const stepsOf = (/** @type {Card} */ card) => card.steps_by_stage[stageOf(card)];

export const unsentTaps = () => outboxOf(session.get()?.duty.escort).get();

export function currentDuty() {
  const duty = session.get()?.duty;
  return duty ? unsentTaps().reduce(afterTap, duty) : null;
}

/** Put a tap in the outbox. */
export function queueTap(/** @type {NewTap} */ { name, assignment, place, reason, step }) {
  // Not `randomUUID`, which a page served without HTTPS does not have.
  const key = crypto.getRandomValues(new Uint32Array(4)).join("-");
  const { escort, current } = currentDuty() ?? {};
  // Send the places that the escort saw, because the server may have changed them since.
  const job = name !== "undo" && assignment && assignment === current?.assignment && current.job;
  const places = job && { origin: job.origin.id, destination: job.destination.id };
  const outbox = outboxOf(escort);
  outbox.set([...outbox.get(), { key, name, assignment, place, reason, ...places, step, at: new Date(now()).toISOString() }]);
}

/** Correct the times of the taps that were made after the phone's clock was changed. */
export function retimeTaps(escort, { since, by }) {
  const outbox = outboxOf(escort);
  const retimed = (tap) => (Date.parse(tap.at) < since ? tap : { ...tap, at: new Date(Date.parse(tap.at) + by).toISOString() });
  if (outbox.get().length) outbox.set(outbox.get().map(retimed));
}

/** The last step, with the card as it was before it, for as long as it can be undone. */
export function undoable(/** @type {Duty} */ { lastTap, current }) {
  if (!lastTap || -until(lastTap.at) >= UNDO_WITHIN) return null;
  const wasTakenAway = MID_JOB.includes(lastTap.name) && current?.assignment !== lastTap.card.assignment;
  return wasTakenAway ? null : lastTap;
}

/** Return the duty as the server will have it after this tap. A tap that does not fit changes nothing. */
export function afterTap(/** @type {Duty} */ before, /** @type {Tap} */ tap) {
  const duty = structuredClone(before);
  if (!tap.assignment) takeShiftTap(duty, tap);
  else if (tap.name === "undo") undo(duty, tap);
  else if (duty.current?.assignment === tap.assignment && stepsOf(duty.current).includes(tap.name)) takeStep(duty, duty.current, tap);
  return duty;
}

export const afterJobLost = (/** @type {Duty} */ duty, /** @type {Tap} */ tap) =>
  duty.current?.assignment === tap.assignment ? { ...duty, current: null, lastTap: null } : duty;

function undo(/** @type {Duty} */ duty, /** @type {Tap} */ { assignment, step }) {
  const { card, name, jobsDone } = duty.lastTap ?? {};
  if (card?.assignment === assignment && name === step) Object.assign(duty, { current: card, jobs_done: jobsDone, lastTap: null });
}

function takeStep(/** @type {Duty} */ duty, /** @type {Card} */ card, /** @type {Tap} */ { name, at }) {
  duty.lastTap = UNDOABLE.includes(name) ? { name, at, card: structuredClone(card), jobsDone: duty.jobs_done } : null;
  const finish = () => Object.assign(duty, { current: null, place: card.job.destination, jobs_done: duty.jobs_done + 1 });
  duty.away = "";
  switch (name) {
    case "accept":
      card.state = "accepted";
      break;
    case "arrived":
      card.state = "arrived";
      Object.assign(duty, { place: card.job.origin, break_until: null });
      break;
    case "picked-up":
      card.state = "serving";
      if (card.job.kind === "boarding" && card.job.stay) card.job.state = "attending";
      break;
    case "delivered":
      if (card.job.stay) card.job.state = "attending";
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
      duty.current = null;
  }
}

function takeShiftTap(/** @type {Duty} */ duty, /** @type {Tap} */ { name, place, at }) {
  const idle = { current: null, next: null, standby: null, break_at: null, break_until: null, away: "", lastTap: null };
  const breakEnd = () => new Date(Date.parse(at) + (duty.shift?.break_seconds ?? 0) * 1000).toISOString();
  if (name === "start-shift") Object.assign(duty, { on_duty: Boolean(duty.shift) });
  else if (!duty.on_duty) return;
  else if (name === "end-shift") Object.assign(duty, idle, { on_duty: false });
  else if (name === "hand-over") Object.assign(duty, idle, { away: "unable", place: place ?? duty.place });
  else if (name === "start-break") Object.assign(duty, idle, { break_until: breakEnd() });
  else if (name === "end-break") Object.assign(duty, { break_until: null, away: "" });
  else if (name === "here") Object.assign(duty, { place: place ?? duty.place, away: "" });
  else if (name === "help") duty.help_called = true;
}
