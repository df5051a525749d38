// Times, places and taps as an escort reads them. Times are the airport's, by the server's clock.

import { fill } from "../core/dom.js";
import { now } from "./clock.js";
import { session } from "./store.js";

export const MINUTE = 60_000;

export const until = (time) => Date.parse(time) - now();

function written(time, parts) {
  const timeZone = session.get()?.duty.timezone;
  return new Date(time).toLocaleString(document.documentElement.lang, { timeZone, ...parts });
}

export const clockTime = (time) => written(time, { hour: "2-digit", minute: "2-digit", hourCycle: "h23" });

export function dayOf(time) {
  const day = (moment) => written(moment, { weekday: "long", day: "numeric", month: "long" });
  return day(time) === day(now()) ? gettext("Today") : day(time);
}

export const minutes = (span) => fill(gettext("%(minutes)s min"), { minutes: Math.max(1, Math.round(span / MINUTE)) });

export function countdown(time) {
  const seconds = Math.max(0, Math.floor(until(time) / 1000));
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

export function walk(seconds) {
  if (seconds === null) return gettext("No step-free way is open: call the dispatcher");
  return seconds ? fill(gettext("%(time)s walk"), { time: minutes(seconds * 1000) }) : "";
}

export function placeName({ kind, code, name, label = kind === "gate" ? code : name || code }) {
  return kind === "gate" && !/\p{L}{4}/u.test(label) ? fill(gettext("Gate %(gate)s"), { gate: label }) : label;
}

export const joined = (...parts) => parts.filter(Boolean).join(" · ");

export const TAPS = {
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
  undo: gettext("Undo"),
};
