// Notices about changes that the escort did not make, and about refused taps. A notice stays until it is dismissed.

import { fill, joined } from "../core/text.js";
import { clockTime, MINUTE, nameOf, placeName, TAP_LABELS } from "./format.js";
import { ring } from "./sound.js";
import { session } from "./store.js";
import { currentDuty, meaningOf } from "./taps.js";
import { cardOf, cardsOf, isListed } from "./trip.js";

/** @import { Card, Duty, Notice, Refused, Tap } from "./types.js" */

const MOST = 3;

/** News of a change to a `job` is shown only while the escort has that job. */
export const notices = () =>
  (session.get()?.notices ?? []).filter(({ job }) => !job || cardsOf(currentDuty()).some((card) => card.job.id === job));

function save(kept) {
  const saved = session.get();
  if (saved) session.set({ ...saved, notices: kept.slice(-MOST) });
}

export const dismiss = (key) => save(notices().filter((notice) => notice.key !== key));

/** Dismiss all but the notices of refused taps, which the escort must dismiss by hand. */
export const dismissNews = () => save(notices().filter((notice) => notice.taps));

function addNotice(/** @type {Notice} */ notice) {
  // Keep a notice of refused taps: it already says that the job is gone.
  if (!notice.taps && notices().some(({ key, taps }) => taps && key === notice.key)) return;
  save([...notices().filter(({ key }) => key !== notice.key), notice]);
  ring("news");
}

/** On a list of stops, a notice must say which passengers it is about. */
const namesOn = (/** @type {Duty} */ duty, /** @type {Card[]} */ cards) => (isListed(duty) ? cards.map(nameOf).join(", ") : "");

/** The taps refused on one job share a notice, which gives the cause of the first. */
export function explainRefusal(/** @type {Duty} */ duty, /** @type {Tap} */ tap, /** @type {Refused[]} */ refused, cause) {
  const key = `end ${refused[0]?.assignment ?? tap.name}`;
  const earlier = notices().find((notice) => notice.key === key && notice.taps);
  const taps = [...(earlier?.taps ?? []), `${TAP_LABELS[meaningOf(tap).name]} ${clockTime(tap.at)}`];
  const title = fill(gettext("Not counted: %(taps)s"), { taps: taps.join(", ") });
  const cards = refused.flatMap(({ assignment }) => cardOf(duty, assignment) ?? []);
  addNotice({ key, taps, title, tone: "bad", text: earlier?.text ?? joined(namesOn(duty, cards), cause) });
}

export function explainChanges(/** @type {Duty} */ before, /** @type {Duty} */ after) {
  if (before.on_duty && !after.on_duty) return addNotice({ key: "shift", tone: "warn", title: gettext("Your shift has been ended.") });
  const sameJob = (/** @type {Duty} */ duty, /** @type {Card} */ card) => cardsOf(duty).find(({ job }) => job.id === card.job.id);
  for (const old of cardsOf(before)) {
    const [card, name] = [sameJob(after, old), namesOn(before, [old])];
    // The screen of an escort who is away says why.
    if (!card && !after.away) addNotice({ key: `end ${old.assignment}`, tone: "warn", text: name, ...whyGone(old, after.last_ended) });
    for (const [key, title, text] of card ? changesTo(old, card) : []) {
      addNotice({ key: `${key} ${old.job.id}`, title, text: joined(name, text), tone: "warn", job: old.job.id });
    }
  }
  const isSameTrip = cardsOf(before).some((old) => sameJob(after, old));
  for (const card of cardsOf(after).filter((each) => !sameJob(before, each))) {
    // That an earlier job at the same place has ended would read as news of this one.
    if (!isSameTrip) save(notices().filter(({ place }) => place !== card.job.origin.id));
    if (card.state === "offered") continue;
    const said = isSameTrip ? gettext("Added to your trip at %(place)s:") : gettext("The job from %(place)s is yours.");
    const [key, title] = [`end ${card.assignment}`, fill(said, { place: placeName(card.job.origin) })];
    dismiss(key);
    addNotice({ key, title, text: namesOn(after, [card]), tone: "warn", job: card.job.id });
  }
}

function whyGone(/** @type {Card} */ { assignment, job }, ended) {
  const { state, job_state: jobState, leave_at_place: leaveAt } = ended?.assignment === assignment ? ended : {};
  const said = (title) => ({ title: fill(title, { place: placeName(job.origin) }), place: job.origin.id });
  if (leaveAt) return { title: fill(gettext("Leave them at %(place)s for another escort."), { place: placeName(leaveAt) }) };
  if (state === "done") return { ...said(gettext("The job from %(place)s has been marked as done.")), tone: "good" };
  if (state === "timed_out") return said(gettext("Your phone was out of touch, so the job at %(place)s was passed on."));
  if (jobState === "cancelled") return said(gettext("The job at %(place)s was cancelled."));
  if (["no_show", "declined"].includes(jobState)) return said(gettext("The passenger at %(place)s no longer needs you."));
  return said(gettext("The job at %(place)s is no longer yours."));
}

function* changesTo(/** @type {Card} */ old, /** @type {Card} */ card) {
  const moved = (end) => old.job[end].id !== card.job[end].id;
  const move = (end, title) => [
    end,
    fill(title, { place: placeName(card.job[end]) }),
    fill(gettext("It was %(place)s."), { place: placeName(old.job[end]) }),
  ];
  if (moved("origin")) yield move("origin", gettext("Changed: meet at %(place)s"));
  if (moved("destination")) yield move("destination", gettext("Changed: take them to %(place)s"));

  const isUnmet = card.state !== "serving";
  if (isUnmet && Math.abs(Date.parse(card.job.ready_at) - Date.parse(old.job.ready_at)) >= 5 * MINUTE) {
    yield ["ready", fill(gettext("Changed: meet them at %(time)s"), { time: clockTime(card.job.ready_at) })];
  }
  if (isUnmet && old.state === "serving") {
    const text = card.job.handed_over_at ? gettext("Your partner cannot go on. Stay with the passenger until another comes.") : "";
    yield ["stopped", text ? gettext("Wait for a new partner.") : gettext("“Picked up” was undone."), text];
  }
  if (card.job.due_at && !(Math.abs(Date.parse(card.job.due_at) - Date.parse(old.job.due_at ?? "")) < 5 * MINUTE)) {
    yield ["due", fill(gettext("Changed: needed there by %(time)s"), { time: clockTime(card.job.be_there_by) })];
  }
  const details = ({ passenger: { name, codes, notes, seat } }) => JSON.stringify([name, codes, notes, seat]);
  if (details(old) !== details(card)) yield ["passenger", gettext("The passenger’s details have changed.")];
  if (card.outbound && card.outbound.status !== "scheduled" && old.outbound?.status === "scheduled") {
    yield ["flight", gettext("Their flight is not operating."), gettext("The dispatcher will say what to do.")];
  }
}
