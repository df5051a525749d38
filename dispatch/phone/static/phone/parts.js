// The parts of the screen, each made from a screen or a duty.

import { element } from "../core/dom.js";
import { fill, joined } from "../core/text.js";
import { at, clockTime, minutes, nameOf, placeName, timeAndDay } from "./format.js";
import { icon } from "./page.js";

/** @import { Bringing, Card, Duty, Flight, PlannedCard, Screen, Shift } from "./types.js" */

const LONG_TITLE = 13; // characters

const PARTNER = {
  offered: gettext("With %(name)s, who has not answered yet"),
  accepted: gettext("With %(name)s, who is on the way"),
  arrived: gettext("With %(name)s, who has arrived"),
  serving: gettext("With %(name)s"),
};

export const titleOf = (/** @type {Screen} */ screen) => (screen.place ? placeName(screen.place) : (screen.title ?? ""));

export function hero(/** @type {Screen} */ screen) {
  const title = titleOf(screen);
  const flag = screen.flag && element("span.flag", {}, screen.flag);
  const large = element(`span.title.${title.length > LONG_TITLE ? "long" : ""}`, {}, title);
  large.classList.toggle("place-name", Boolean(screen.place));
  return [
    element("p.label", {}, element("span", {}, screen.label), flag, screen.timer && element("span.timer", {}, screen.timer)),
    element("h1", {}, screen.lead && element("span.lead", {}, `${screen.lead} `), large),
    screen.line && element("p.line", {}, screen.line),
    screen.progress && progress(...screen.progress),
  ];
}

function progress(done, steps) {
  const said = fill(gettext("Step %(step)s of %(steps)s"), { step: done + 1, steps });
  const marks = Array.from({ length: steps }, (_, step) => element(step <= done ? "span.reached" : "span"));
  return element("div.progress", { role: "img", ariaLabel: said }, marks);
}

export const fact = (name, text) => text && element("li", {}, icon(name), element("span", {}, text));

export function flight(/** @type {Flight | null} */ details, message, /** @type {string | false | undefined} */ seat = "") {
  if (!details) return null;
  const said = details.status === "scheduled" ? message : gettext("%(flight)s is not operating");
  const seated = seat && fill(gettext("Seat %(seat)s"), { seat });
  return fact("flight", joined(fill(said, { flight: details.number, time: timeAndDay(details.best_time) }), seated));
}

export function partnerOf(/** @type {PlannedCard & Partial<Card>} */ { job, partner }) {
  if (job.escorts_needed === 1) return "";
  return partner ? fill(PARTNER[partner.state], partner) : gettext("For two escorts. Your partner is not yet known.");
}

export const meetsAircraft = (/** @type {PlannedCard} */ { job }) => ["arrival", "connection"].includes(job.kind) && !job.handed_over_at;

export const companionsOf = (/** @type {PlannedCard} */ { job: { companions: count } }) =>
  count > 0 && fill(ngettext("With %(count)s companion", "With %(count)s companions", count), { count });

/** Who had the passenger before this leg. */
export function takenFrom(/** @type {PlannedCard} */ { job, brought_by: names = [] }) {
  if (job.handed_over_at && !job.fetch_at) return gettext("Take over from another escort");
  return names.length > 0 && fill(gettext("Brought by %(names)s"), { names: names.join(", ") });
}

/** Who has the passenger after this leg. */
export function passedOn(/** @type {PlannedCard} */ { job, taken_on_by: names = [] }) {
  const said = names.length ? gettext("%(names)s is to take them on to %(place)s") : gettext("Another escort takes them on to %(place)s");
  const anyOf = new Intl.ListFormat(document.documentElement.lang, { type: "disjunction" });
  return job.onward_to && fill(said, { names: anyOf.format(names), place: placeName(job.onward_to) });
}

function facts(/** @type {PlannedCard & Partial<Card>} */ card) {
  const { job, inbound, outbound, passenger } = card;
  const isMet = card.state === "serving" || card.has_met;
  return element(
    "ul.facts",
    {},
    fact("partner", !isMet && takenFrom(card)),
    fact("partner", passedOn(card)),
    fact("partner", companionsOf(card)),
    fact("chair", card.needs_chair && !isMet && gettext("Bring a wheelchair")),
    !isMet && meetsAircraft(card) && flight(inbound, gettext("%(flight)s arrives %(time)s"), passenger?.seat),
    flight(outbound, gettext("%(flight)s departs %(time)s"), !inbound && passenger?.seat),
    fact("partner", partnerOf(card)),
    fact("clock", job.stay && job.state !== "attending" && gettext("Stay with them until they board")),
    fact("done", passenger?.attendance_waived && gettext("Happy to wait alone at the gate")),
    fact("help", job.gate_unknown && gettext("The gate is not yet known, and may change")),
  );
}

export function needsAndNotes(/** @type {Card} */ { passenger: { codes, needs, notes } }) {
  const need = (code, position) => element("li", {}, element("b", {}, code), needs[position] !== code && ` ${needs[position]}`);
  return [codes.length && element("ul.needs", {}, codes.map(need)), notes && element("p.notes", { dir: "auto" }, notes)];
}

export function passengerCard(/** @type {Card} */ card) {
  const name = element("h2", { dir: "auto" }, nameOf(card));
  return element("section.card.passenger", { ariaLabel: gettext("Passenger") }, name, needsAndNotes(card), facts(card));
}

export function planCard(/** @type {PlannedCard} */ next) {
  const caveat = element("p.muted", {}, gettext("This may change. Your phone will ring when the job is yours."));
  return element("section.card.passenger", {}, caveat, facts(next));
}

/** Who is on the way to hand passengers over at the place where the escort stands by. */
export function comingCard(/** @type {Bringing[]} */ coming) {
  const line = (/** @type {Bringing} */ { name, passengers: count, at: time }) => {
    const who = fill(ngettext("%(name)s is bringing %(count)s passenger", "%(name)s is bringing %(count)s passengers", count), {
      name,
      count,
    });
    return fact("partner", joined(who, time && at(gettext("Expected at %(time)s"), time)));
  };
  return element("section.card.passenger", {}, element("ul.facts", {}, coming.map(line)));
}

export function shiftCard(/** @type {Shift} */ shift, done) {
  const figure = (name, value) => element("div", {}, element("dt", {}, name), element("dd", {}, String(value)));
  const pause = shift.breaks.find((each) => !each.started_at);
  const breakName = pause && fill(gettext("%(time)s break by"), { time: minutes(pause.seconds * 1000) });
  return element(
    "dl.card.stats",
    {},
    figure(gettext("Jobs done"), done),
    pause && figure(breakName, clockTime(pause.latest)),
    figure(gettext("Shift ends"), clockTime(shift.ends_at)),
  );
}

/** What comes after the current job. */
export function afterJob(/** @type {Duty} */ { next, break_at: breakAt }) {
  if (!next) return breakAt && element("p.after", {}, gettext("After this: your break"));
  const values = { place: placeName(next.job.origin), time: clockTime(next.job.ready_at) };
  return element("p.after", {}, fill(gettext("Likely next: %(place)s at %(time)s"), values));
}

export const picture = (/** @type {string[]} */ [name, text]) => element("div.picture", {}, icon(name), text && element("p", {}, text));

export function notice({ tone, title, text = "" }, button) {
  const words = element("p", {}, element("strong", {}, title), text && ` ${text}`);
  return element(`div.notice.${tone}`, {}, words, button);
}
