// The escort's app: draws the screen, takes taps, and rings.

import { byId, element } from "../core/dom.js";
import { morphChildren } from "../core/morph.js";
import { fill, joined } from "../core/text.js";
import { now } from "./clock.js";
import { askForPush, canAskForPush, clearNotifications, subscribeOnce } from "./device.js";
import * as dialogs from "./dialogs.js";
import { clockTime, until } from "./format.js";
import { dismiss, dismissNews, notices } from "./notices.js";
import { icon, settings } from "./page.js";
import * as parts from "./parts.js";
import { largeMap, loadLayout, showRoute } from "./route.js";
import { isOnBreak, screenOf } from "./screens.js";
import { isMuted, keepAwake, ring, sinceLastRing, vibrate } from "./sound.js";
import { stopList } from "./stop-list.js";
import { pendingSignOut, session } from "./store.js";
import { connection, isOffline, signOut, startSync, syncNow } from "./sync.js";
import { currentDuty, queueTap, stepsOf, undoable, unsentTaps } from "./taps.js";
import { hasAnyoneAboard } from "./trip.js";

/** @import { Duty, Notice, Screen } from "./types.js" */

// The large button is disabled for a moment when its meaning changes, so that a double tap is not two steps.
const DISABLED_MS = 700;
const RING_AGAIN_MS = 10_000;
const DELAYED_AFTER_MS = 4000;

const signInPage = `${settings.login}?next=${encodeURIComponent(location.pathname)}`;
/** @type {Screen} */
let screen = { id: "" };
let enabledAt = 0;

/** Take a tap, or a list of them. */
function takeTap(tap) {
  if (tap && session.get()) {
    for (const each of [tap].flat()) queueTap(each);
    dismissNews();
    vibrate(30);
    syncNow();
  }
  draw({ isAfterTap: true });
}

/** @returns {Screen} */
function screenWithoutDuty() {
  const { refusal, unsent } = connection;
  if (pendingSignOut.get()) {
    const line = gettext("This phone is cleared. Signing out finishes as soon as there is a connection.");
    return { id: "leaving", title: gettext("Signing out"), line };
  }
  if (refusal?.status === 401) {
    const kept = ngettext(
      "%(count)s tap is kept, and is sent when you sign in.",
      "%(count)s taps are kept, and are sent when you sign in.",
      unsent,
    );
    const line = unsent ? fill(kept, { count: unsent }) : gettext("No jobs can reach you until you sign in.");
    const action = { label: gettext("Sign in"), run: () => location.assign(signInPage) };
    return { id: "signed out", signal: "news", isAlarming: true, title: gettext("You are signed out"), line, action };
  }
  if (refusal) {
    const action = { label: gettext("Sign out"), run: signOut };
    return { id: "refused", title: gettext("This app is for escorts"), line: refusal.message, action };
  }
  const line = connection.hasTried && gettext("The server cannot be reached. Check the Wi-Fi, and use the radio meanwhile.");
  return { id: "connecting", title: gettext("Connecting…"), line };
}

function draw({ isAfterTap = false } = {}) {
  const [duty, before] = [currentDuty(), screen];
  screen = duty ? screenOf(duty, isOffline()) : screenWithoutDuty();
  // The page comes from the phone's own cache, so the server had no chance to ask for a sign-in.
  if (screen.id === "signed out" && before.id === "connecting") location.replace(signInPage);
  if (screen.id !== before.id) onNewScreen(before, isAfterTap);
  else if (screen.signal === "offer" && screen.timer && sinceLastRing() > RING_AGAIN_MS) ring("offer");
  const subject = (/** @type {Screen} */ { id, card }) => [id, card?.job.origin.id, card?.job.destination.id].join();
  if (subject(screen) !== subject(before)) {
    byId("spoken").textContent = joined(screen.label, [screen.lead, parts.titleOf(screen)].join(" "), screen.line);
  }
  const meaning = (/** @type {Screen} */ { action }) => [action?.name, action?.step, action?.assignment, action?.assignments].join();
  if (before.id && meaning(screen) !== meaning(before)) {
    enabledAt = performance.now() + DISABLED_MS;
    setTimeout(draw, DISABLED_MS + 10);
  }

  document.body.dataset.mood = screen.signal === "offer" ? "offer" : screen.isAlarming ? "alarm" : "calm";
  drawBar(duty);
  morphChildren(byId("warnings"), duty && warnings(duty));
  morphChildren(byId("hero"), parts.hero(screen));
  morphChildren(byId("notices"), notices().map(dismissible));
  morphChildren(byId("details"), duty && cards(duty));
  showRoute(screen.legs);
  morphChildren(byId("after"), duty && screen.card && parts.afterJob(duty), screen.picture && parts.picture(screen.picture));
  drawDock(duty);
  keepAwake(duty?.on_duty);
}

function onNewScreen(/** @type {Screen} */ before, isAfterTap) {
  const signal = screen.signal || (before.id === "break" && "nudge");
  if (signal && !isAfterTap && (before.id || signal === "offer")) ring(signal);
  // Close dialogs when the job or the user changes: they would be about the old one, and hide a new offer.
  if (screen.card?.assignment !== before.card?.assignment || !session.get()) {
    dialogs.closeDialog();
    largeMap.close();
  }
  scrollTo(0, 0);
}

function drawBar(/** @type {Duty | null} */ duty) {
  byId("sound").hidden = !(duty?.on_duty && isMuted());
  morphChildren(byId("who"), duty?.name ?? settings.airport);
  morphChildren(byId("clock"), duty && clockTime(now()));
  const state = !connection.hasTried || !duty ? "" : isOffline() ? "offline" : unsentTaps().length ? "sending" : "live";
  byId("connection").dataset.state = state;
  morphChildren(byId("connection"), { offline: gettext("Offline"), sending: gettext("Sending"), live: gettext("Live") }[state]);
}

function warnings(/** @type {Duty} */ duty) {
  const taps = unsentTaps();
  const isDelayed = taps.length > 0 && (isOffline() || -until(taps[0].at) > DELAYED_AFTER_MS);
  const kept = ngettext("%(count)s tap is saved and will be sent.", "%(count)s taps are saved and will be sent.", taps.length);
  const text = isDelayed ? fill(kept, { count: taps.length }) : gettext("You can keep tapping.");
  const title = isOffline() && fill(gettext("No connection. This is as of %(time)s."), { time: clockTime(duty.now) });
  const has = (name) => taps.some((tap) => tap.name === name);
  const isCallOpen = duty.on_duty && duty.help_called && !has("help");
  const useRadio = (title) => parts.notice({ tone: "bad", title, text: gettext("Use the radio.") });
  return [
    (title || isDelayed) && parts.notice({ tone: "warn", title, text }),
    isDelayed && has("help") && useRadio(gettext("Your call for help has not been sent.")),
    isDelayed && has("hand-over") && useRadio(gettext("Your handover has not been sent.")),
    isDelayed && (has("leave-vehicle") || has("take-vehicle")) && useRadio(gettext("Your change of vehicle has not been sent.")),
    isCallOpen && parts.notice({ tone: "info", title: gettext("The dispatcher has your call for help.") }),
  ];
}

// Each button has an id for what it does. Without one, `morphChildren` could reuse it with its old `onclick`.

function dismissible(/** @type {Notice} */ notice) {
  const onclick = () => {
    dismiss(notice.key);
    draw();
    byId("main").focus();
  };
  return parts.notice(notice, element("button", { id: `dismiss-${notice.key.replaceAll(" ", "-")}`, onclick }, gettext("OK")));
}

function cards(/** @type {Duty} */ duty) {
  if (screen.stops) return stopList(screen.stops, async (card) => takeTap(await dialogs.askIfAbsent(card)));
  if (screen.card) return parts.passengerCard(screen.card);
  const invitation = { tone: "info", title: gettext("Hear of jobs when the phone is locked.") };
  return [
    screen.coming?.length && parts.comingCard(screen.coming),
    screen.plan && parts.planCard(screen.plan),
    duty.on_duty && duty.shift && parts.shiftCard(duty.shift, duty.jobs_done),
    canAskForPush() && parts.notice(invitation, element("button", { id: "ask-for-push", onclick: askForPush }, gettext("Turn on"))),
  ];
}

function drawDock(/** @type {Duty | null} */ duty) {
  const [step, { action }] = [byId("step"), screen];
  step.hidden = !action;
  morphChildren(step, action?.label);
  // Not `disabled`, which would take the focus away.
  step.setAttribute("aria-disabled", `${action?.isBlocked || performance.now() < enabledAt}`);
  step.classList.toggle("blocked", Boolean(action?.isBlocked));

  const tool = (name, label, ask) => {
    const onclick = async () => takeTap(await ask(currentDuty()));
    return element(`button.${name}`, { id: `tool-${name}`, onclick }, icon(name), label);
  };
  const canOnlyDecline = duty && screen.card && stepsOf(screen.card).slice(1).join() === "decline" && !hasAnyoneAboard(duty);
  morphChildren(
    byId("tools"),
    duty && tool("menu", gettext("Menu"), dialogs.showMenu),
    canOnlyDecline && tool("decline", gettext("Decline"), dialogs.askToDecline),
    screen.card && !canOnlyDecline && tool("more", gettext("Other"), dialogs.askAboutJob),
    duty?.on_duty && !screen.card && !isOnBreak(duty) && tool("break", gettext("Break"), dialogs.askForBreak),
    duty && undoable(duty) && tool("undo", gettext("Undo"), dialogs.askToUndo),
    duty?.on_duty && tool("help", gettext("Help"), dialogs.askForHelp),
  );
}

byId("step").addEventListener("click", () => {
  if (byId("step").getAttribute("aria-disabled") === "true") return;
  if (screen.action?.run) screen.action.run();
  else takeTap(screen.action);
});
navigator.serviceWorker?.addEventListener("message", syncNow);
document.addEventListener("visibilitychange", () => draw());
addEventListener("click", clearNotifications);

startSync(() => {
  draw();
  const saved = session.get();
  if (!saved || isOffline()) return;
  loadLayout(saved.duty.layout_version).then(() => showRoute(screen.legs));
  subscribeOnce(saved.token);
});
draw();
setInterval(draw, 1000);
