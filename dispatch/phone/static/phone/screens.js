// Decides the one thing that the escort should be doing, and what the large button says.

import { fill, joined } from "../core/text.js";
import { at, clockTime, dayOf, MINUTE, minutes, tap, travel, until } from "./format.js";
import { beforeJob, onJob, onTrip } from "./job-screens.js";
import { stopsOf } from "./trip.js";

/** @import { Duty, Screen, Shift } from "./types.js" */

export const isOnBreak = (/** @type {Duty} */ duty) => Boolean(duty.break_until) && until(duty.break_until) > 0;

/** @returns {Screen} */
export function screenOf(/** @type {Duty} */ duty, isOffline) {
  if (!duty.on_duty || !duty.shift) return offDuty(duty);
  if (duty.current) return stopsOf(duty).length ? onTrip(duty, isOffline) : onJob(duty.current, isOffline);
  if (isOnBreak(duty)) return onBreak(duty);
  if (duty.away === "unable") return unable(isOffline);
  if (duty.away) return duty.away === "disputed" ? disputed() : away(duty);
  if (duty.next) return beforeJob(duty.next);
  if (until(duty.shift.ends_at) <= 0) return shiftOver();
  if (duty.break_at) return beforeBreak(duty.break_at, duty.shift);
  if (duty.standby) return standingBy(duty.standby, duty.place);
  return {
    id: "free",
    label: joined(gettext("On duty"), duty.vehicle?.name),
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

function standingBy(/** @type {NonNullable<Duty["standby"]>} */ { place, route, seconds, coming = [] }, here) {
  const isThere = here.id === place.id;
  return {
    id: `standby ${place.id}`,
    signal: !isThere && "nudge",
    label: gettext("No job yet"),
    lead: gettext("Stand by at"),
    place,
    coming,
    line: isThere ? gettext("Your phone will ring for the next job.") : joined(gettext("Go there now"), travel(seconds)),
    action: !isThere && tap("here", { place }),
    legs: [isThere ? { route: [place.id], fromYou: true } : { route, to: place, fromYou: true }],
  };
}
