// The menu and every question to the escort. Each is a dialog at the bottom of the screen, within reach of a thumb.

import { byId, element } from "../core/dom.js";
import { fill } from "../core/text.js";
import { distance } from "../layouts/geometry.js";
import { askForPush, canAskForPush, device, install } from "./device.js";
import { clockTime, minutes, nameOf, placeName, TAP_LABELS, until } from "./format.js";
import { icon, settings } from "./page.js";
import { knownPlaces } from "./route.js";
import { isOnBreak } from "./screens.js";
import { ring } from "./sound.js";
import { signOut } from "./sync.js";
import { queueTap, stepsOf, stopTap, undoable, unsentTaps } from "./taps.js";
import { cardsOf, hasAnyoneAboard, isAboard } from "./trip.js";

/** @import { Card, Duty, DutyOnJob, DutyOnShift } from "./types.js" */

const dialog = byId("sheet", HTMLDialogElement);

const WARNINGS = {
  "no-show": gettext("Look around and call their name first. This ends their request."),
  "passenger-declined": gettext("This ends their request. Nobody else will come for them."),
  waived: gettext("Only if they have said so themselves. You can then leave them at the gate."),
};

/** Resolve to the `value` of the choice that was made, or to nothing. */
function ask(title, text, choices, field) {
  return new Promise((resolve) => {
    const button = ({ label, value, glyph = "", look = "choice" }) => {
      const onclick = () => {
        dialog.close();
        resolve(value === undefined ? true : value);
      };
      return element(`button.${look}`, { onclick }, glyph && icon(glyph), label);
    };
    const parts = [
      element("h2", { id: "sheet-title", tabIndex: -1, autofocus: true }, title),
      text && element("p.muted", {}, text),
      field,
      choices.filter(Boolean).map(button),
      button({ label: gettext("Back"), value: null, look: "back" }),
    ];
    dialog.replaceChildren(element("div", {}, ...parts));
    dialog.showModal();
  });
}

const confirmed = (label, text) => ask(label, text, [{ label: gettext("Confirm"), look: "primary" }]);

export const closeDialog = () => dialog.close();

dialog.addEventListener("click", (event) => event.target === dialog && dialog.close());

// Each of these resolves to the tap that was chosen, if any.

export async function askToDecline(/** @type {DutyOnJob} */ duty, card = duty.current) {
  const choices = settings.declineReasons.map(([value, label]) => ({ value, label }));
  const text = cardsOf(duty).length > 1 ? gettext("Everyone whom you have not picked up goes to someone else.") : card.reason;
  const reason = await ask(gettext("Why can you not do it?"), text, choices);
  return reason && { name: "decline", assignment: card.assignment, reason };
}

export async function askAboutJob(/** @type {DutyOnJob} */ duty) {
  const cards = cardsOf(duty);
  const riders = cards.map((value) => ({ value, label: nameOf(value) }));
  /** @type {Card | null} */
  const card = cards.length > 1 ? await ask(gettext("Which passenger?"), "", riders) : cards[0];
  if (!card) return null;
  const isOpen = { waived: !card.passenger.attendance_waived, "no-show": until(card.job.ready_at) <= 0 };
  const [usual, ...others] = stepsOf(card);
  const label = (step) => (step === "decline" ? gettext("I cannot do this job") : TAP_LABELS[step]);
  const choices = others.filter((step) => isOpen[step] ?? true).map((value) => ({ value, label: label(value) }));
  const alone = cards.length > 1 && { value: usual, label: fill(gettext("%(step)s: only this passenger"), { step: TAP_LABELS[usual] }) };
  const handOver = isAboard(card) && { value: "hand-over", label: gettext("I cannot go on: hand over") };
  const isEarly = card.state === "arrived" && !isOpen["no-show"];
  const early = isEarly && fill(gettext("The passenger is not due until %(time)s."), { time: clockTime(card.job.ready_at) });
  const name = await ask(cards.length > 1 ? nameOf(card) : gettext("What has happened?"), early, [alone, ...choices, handOver]);
  if (name === "decline") return askToDecline(duty, card);
  if (name === "hand-over") return askToHandOver(duty);
  return name && (name === usual || (await confirmed(TAP_LABELS[name], WARNINGS[name]))) && { name, assignment: card.assignment };
}

export async function askIfAbsent(/** @type {Card} */ card) {
  const { origin, handed_over_at: wasBrought } = card.job;
  const text = wasBrought
    ? gettext("Look around and call their name first. The dispatcher is alerted, and you go on.")
    : WARNINGS["no-show"];
  const isSure = await confirmed(fill(gettext("%(name)s is not here"), { name: nameOf(card) }), text);
  return isSure && { ...stopTap("picked-up", origin, [card]), absent: [card.assignment] };
}

export async function askToUndo(/** @type {Duty} */ duty) {
  const { name: step, assignments } = undoable(duty) ?? {};
  if (!step || !assignments) return null;
  const title = fill(gettext("Undo “%(step)s”?"), { step: TAP_LABELS[step] });
  const text =
    assignments.length > 1 ? gettext("Everyone whom that tap was for goes back one step.") : gettext("The job goes back one step.");
  const isSure = await ask(title, text, [{ label: TAP_LABELS.undo, look: "primary" }]);
  return isSure && assignments.map((assignment) => ({ name: "undo", assignment, step }));
}

function askToHandOver(/** @type {Duty} */ duty) {
  const text = gettext("Another escort is sent to this place at once. Stay with the passenger if you can.");
  return askForPlace(duty, "hand-over", gettext("Where will the passenger wait?"), text);
}

export async function askForHelp() {
  const text = gettext("They will see who you are and which job you are on. In an emergency, call the airport’s emergency number too.");
  const choice = { label: TAP_LABELS.help, glyph: "help", look: "primary.alarm", value: { name: "help" } };
  return ask(gettext("Call the dispatcher?"), text, [choice]);
}

const jobWarning = (/** @type {Duty} */ duty) => (duty.current ? gettext("Your job goes to someone else.") : "");

export async function askForBreak(/** @type {DutyOnShift} */ duty) {
  const length = fill(gettext("It lasts %(time)s."), { time: minutes(duty.shift.break_seconds * 1000) });
  const choice = { label: TAP_LABELS["start-break"], look: "primary", value: { name: "start-break" } };
  return ask(gettext("Take your break now?"), `${length} ${jobWarning(duty)}`, [choice]);
}

async function askToEndShift(/** @type {DutyOnShift} */ duty) {
  const hours = fill(gettext("It runs until %(time)s."), { time: clockTime(duty.shift.ends_at) });
  const choice = { label: TAP_LABELS["end-shift"], look: "primary", value: { name: "end-shift" } };
  return ask(gettext("End your shift?"), `${hours} ${jobWarning(duty)}`, [choice]);
}

const askWhere = (/** @type {Duty} */ duty) =>
  askForPlace(duty, "here", gettext("Where are you?"), gettext("Jobs are planned from where you are thought to be."));

async function askForPlace(/** @type {Duty} */ duty, tap, title, text) {
  const places = knownPlaces()
    .filter(({ kind }) => kind !== "junction")
    .sort((a, b) => placeName(a).localeCompare(placeName(b), undefined, { numeric: true }));
  const here = knownPlaces().find(({ id }) => id === duty.place?.id) ?? places[0];
  const nearest = [...places].sort((a, b) => distance(a, here) - distance(b, here))[0];
  const options = places.map((place) => new Option(placeName(place), place.id, false, place === nearest));
  const select = element("select", {}, options);
  const field = nearest && element("label.field", {}, gettext("Nearest place"), select);
  if (!(await ask(title, text, [{ label: TAP_LABELS[tap], look: "primary" }], field))) return null;
  const { id, kind, code, name } = places[select.selectedIndex] ?? {};
  return { name: tap, place: id && { id, kind, code, name } };
}

async function askAboutVehicle(/** @type {Duty} */ duty) {
  const { vehicle, spare_vehicles: spare = [] } = duty;
  const leave = (label, isBroken) => vehicle && { label, value: { name: "leave-vehicle", vehicle: vehicle.id, broken_down: isBroken } };
  const take = ({ id, name }) => ({ label: fill(gettext("Take %(name)s"), { name }), value: { name: "take-vehicle", vehicle: id } });
  const tap = await ask(vehicle?.name ?? gettext("You are on foot"), "", [
    leave(gettext("It has broken down"), true),
    leave(gettext("Leave it and go on foot"), false),
    ...spare.filter(({ id }) => id !== vehicle?.id).map(take),
  ]);
  if (!tap) return null;
  const text = [
    tap.broken_down && gettext("The vehicle goes out of service, and the dispatcher is alerted."),
    hasAnyoneAboard(duty) ? gettext("Your passengers wait here for the next escort. Stay with them if you can.") : jobWarning(duty),
  ];
  const placed = await askForPlace(duty, tap.name, gettext("Where are you?"), text.filter(Boolean).join(" "));
  return placed && { ...tap, ...placed };
}

async function askToSignOut(/** @type {Duty} */ duty) {
  const canEnd = duty.on_duty && !hasAnyoneAboard(duty);
  const text = [
    gettext("Passengers’ details are cleared from this phone."),
    unsentTaps().length ? gettext("Your unsent taps are kept, and sent when there is a connection.") : "",
  ];
  const choice = await ask(gettext("Sign out?"), text.join(" "), [
    canEnd && { label: gettext("End shift and sign out"), look: "primary", value: "end-shift" },
    { label: duty.on_duty ? gettext("Sign out, but stay on duty") : gettext("Sign out"), look: canEnd ? "back" : "primary" },
  ]);
  if (choice === "end-shift") queueTap({ name: choice });
  if (choice) signOut();
}

export async function showMenu(/** @type {Duty} */ duty) {
  const isFree = duty.on_duty && !hasAnyoneAboard(duty);
  const item = (glyph, label, value) => ({ glyph, label, value });
  const chosen = await ask(duty.name, device.isSubscribed && gettext("Notifications are on."), [
    duty.on_duty && knownPlaces().length && item("place", gettext("Say where I am"), askWhere),
    (duty.vehicle || duty.spare_vehicles?.length) && duty.on_duty && item("vehicle", gettext("Vehicle"), askAboutVehicle),
    isFree && !isOnBreak(duty) && item("break", gettext("Take a break"), askForBreak),
    duty.on_duty && !isFree && item("partner", gettext("I cannot go on: hand over"), askToHandOver),
    isFree && item("done", TAP_LABELS["end-shift"], askToEndShift),
    item("sound", gettext("Test the sound"), () => ring("offer")),
    canAskForPush() && item("bell", gettext("Turn on notifications"), askForPush),
    device.installPrompt && item("install", gettext("Install this app"), install),
    item("key", gettext("Change password"), () => location.assign(settings.password)),
    item("leave", gettext("Sign out"), askToSignOut),
  ]);
  return chosen?.(duty);
}
