// Times, places and taps as an escort reads them. Times are the airport's, by the server's clock.

import { clockFormat, fill, minutesText } from "../core/text.js";
import { now } from "./clock.js";
import { session } from "./store.js";

/** @import { Card, Place } from "./types.js" */

export const MINUTE = 60_000;

export const until = (time) => Date.parse(time) - now();

const timeZone = () => session.get()?.duty.timezone;

export const clockTime = (time) => clockFormat(timeZone()).format(new Date(time));

/** Fill a message's `time`. */
export const at = (message, time) => fill(message, { time: clockTime(time) });

export function dayOf(time) {
  const day = new Intl.DateTimeFormat(document.documentElement.lang, {
    timeZone: timeZone(),
    weekday: "long",
    day: "numeric",
    month: "long",
  }).format;
  return day(new Date(time)) === day(now()) ? gettext("Today") : day(new Date(time));
}

export function timeAndDay(time) {
  const day = dayOf(time);
  return day === dayOf(now()) ? clockTime(time) : fill(gettext("%(time)s on %(day)s"), { time: clockTime(time), day });
}

export const minutes = (ms) => minutesText(Math.max(1, Math.round(ms / MINUTE)));

export function countdown(time) {
  const seconds = Math.max(0, Math.floor(until(time) / 1000));
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

/** How long a way takes, on foot or in the escort's vehicle. */
export function travel(seconds) {
  const isDriving = session.get()?.duty.vehicle;
  if (seconds === null) {
    return isDriving
      ? gettext("No way is open for your vehicle: call the dispatcher")
      : gettext("No step-free way is open: call the dispatcher");
  }
  return seconds ? fill(isDriving ? gettext("%(time)s drive") : gettext("%(time)s walk"), { time: minutes(seconds * 1000) }) : "";
}

export const nameOf = (/** @type {Card} */ card) => card.passenger.name || gettext("No name given");

export function placeName(/** @type {Place} */ { kind, code, name, label = kind === "gate" ? code : name || code }) {
  if (/\p{L}{4}/u.test(label)) return label;
  if (kind === "stand") return fill(gettext("Stand %(stand)s"), { stand: label });
  return kind === "gate" ? fill(gettext("Gate %(gate)s"), { gate: label }) : label;
}

export const TAP_LABELS = {
  accept: gettext("Accept"),
  decline: gettext("Decline"),
  arrived: gettext("I have arrived"),
  "picked-up": gettext("Picked up"),
  delivered: gettext("Delivered"),
  boarded: gettext("Boarded"),
  "no-show": gettext("Passenger is not here"),
  "passenger-declined": gettext("Passenger declines help"),
  waived: gettext("Passenger is happy to wait alone"),
  "start-shift": gettext("Start shift"),
  "end-shift": gettext("End shift"),
  "start-break": gettext("Start break"),
  "end-break": gettext("End break"),
  here: gettext("I am here"),
  help: gettext("Call for help"),
  "hand-over": gettext("Hand over"),
  "take-vehicle": gettext("Take the vehicle"),
  "leave-vehicle": gettext("Leave the vehicle"),
  undo: gettext("Undo"),
};

/** The large button for a tap. */
export const tap = (name, more) => ({ name, label: TAP_LABELS[name], ...more });
