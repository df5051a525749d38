// The escort's app: draws the scene, takes taps, and rings.

import { byId, element } from "../core/dom.js";
import { morphChildren } from "../core/morph.js";
import { fill, joined } from "../core/text.js";
import { isSilenced, keepAwake, ring, sinceLastRing, vibrate } from "./alerts.js";
import { now } from "./clock.js";
import * as details from "./details.js";
import { askForPush, canAskForPush, clearNotifications, keepSubscribed } from "./device.js";
import { isStale, keepInStep, link, signOut, syncNow } from "./link.js";
import { dismiss, dismissNews, notices } from "./notices.js";
import { icon, settings } from "./page.js";
import { followLayout, showRoute } from "./route.js";
import { isResting, sceneOf } from "./scenes.js";
import * as sheets from "./sheets.js";
import { leaving, session } from "./store.js";
import { currentDuty, keepTap, stepsOf, undoable, unsentTaps } from "./taps.js";
import { clockTime, until } from "./words.js";

// The large button rests when its meaning changes, so that a double tap is not two steps.
const SETTLE = 700;
const RING_AGAIN = 10_000;
const OVERDUE = 4000;

const signInPage = `${settings.login}?next=${encodeURIComponent(location.pathname)}`;
let scene = {};
let settledAt = 0;

function take(tap) {
  if (tap && session.get()) {
    keepTap(tap);
    dismissNews();
    vibrate(30);
    syncNow();
  }
  draw({ isOwnDoing: true });
}

function sceneWithoutDuty() {
  const { refusal, unsent } = link;
  if (leaving.get()) {
    const line = gettext("This phone is cleared. Signing out finishes as soon as there is a connection.");
    return { id: "leaving", title: gettext("Signing out"), line };
  }
  if (refusal?.status === 401) {
    const kept = ngettext("%(count)s tap is kept, and is sent when you sign in.", "%(count)s taps are kept, and are sent when you sign in.", unsent);
    const line = unsent ? fill(kept, { count: unsent }) : gettext("No jobs can reach you until you sign in.");
    const action = { label: gettext("Sign in"), run: () => location.assign(signInPage) };
    return { id: "signed out", signal: "news", isAlarming: true, title: gettext("You are signed out"), line, action };
  }
  if (refusal) {
    const action = { label: gettext("Sign out"), run: signOut };
    return { id: "refused", title: gettext("This app is for escorts"), line: refusal.message, action };
  }
  const line = link.hasTried && gettext("The server cannot be reached. Check the Wi-Fi, and use the radio meanwhile.");
  return { id: "connecting", title: gettext("Connecting…"), line };
}

function draw({ isOwnDoing = false } = {}) {
  const [duty, before] = [currentDuty(), scene];
  scene = duty ? sceneOf(duty, { isOffline: isStale() }) : sceneWithoutDuty();
  // The page comes from the phone's own cache, so the server had no chance to ask for a sign-in.
  if (scene.id === "signed out" && before.id === "connecting") location.replace(signInPage);
  if (scene.id !== before.id) enter(before, isOwnDoing);
  else if (scene.signal === "offer" && scene.timer && sinceLastRing() > RING_AGAIN) ring("offer");
  const meaning = ({ action }) => [action?.name, action?.assignment].join();
  if (before.id && meaning(scene) !== meaning(before)) {
    settledAt = performance.now() + SETTLE;
    setTimeout(draw, SETTLE + 10);
  }

  document.body.dataset.mood = scene.signal === "offer" ? "offer" : scene.isAlarming ? "alarm" : "calm";
  drawBar(duty);
  morphChildren(byId("warnings"), duty && warnings(duty));
  morphChildren(byId("hero"), details.hero(scene));
  morphChildren(byId("notices"), notices().map(dismissible));
  morphChildren(byId("details"), duty && cards(duty));
  showRoute(scene.legs);
  morphChildren(byId("after"), scene.card && details.afterwards(duty), scene.picture && details.picture(...scene.picture));
  drawDock(duty);
  keepAwake(duty?.on_duty);
}

function enter(before, isOwnDoing) {
  const signal = scene.signal || (before.id === "break" && "nudge");
  if (signal && !isOwnDoing && (before.id || signal === "offer")) ring(signal);
  // An offer must not come up behind a sheet, nor a sheet outlive its job or its user.
  if (scene.card?.assignment !== before.card?.assignment || !session.get()) {
    sheets.closeSheet();
    byId("large-map").close();
  }
  byId("spoken").textContent = joined(scene.label, [scene.lead, details.titleOf(scene)].join(" "), scene.line);
  scrollTo(0, 0);
}

function drawBar(duty) {
  byId("sound").hidden = !(duty?.on_duty && isSilenced());
  morphChildren(byId("who"), duty?.name ?? settings.airport);
  morphChildren(byId("clock"), duty && clockTime(now()));
  const state = !link.hasTried || !duty ? "" : isStale() ? "offline" : unsentTaps().length ? "sending" : "live";
  byId("link").dataset.state = state;
  morphChildren(byId("link"), { offline: gettext("Offline"), sending: gettext("Sending"), live: gettext("Live") }[state]);
}

function warnings(duty) {
  const taps = unsentTaps();
  const isHeldUp = taps.length > 0 && (isStale() || -until(taps[0].at) > OVERDUE);
  const kept = ngettext("%(count)s tap is saved and will be sent.", "%(count)s taps are saved and will be sent.", taps.length);
  const text = isHeldUp ? fill(kept, { count: taps.length }) : gettext("You can keep tapping.");
  const title = isStale() && fill(gettext("No connection. This is as of %(time)s."), { time: clockTime(duty.now) });
  const isCalling = taps.some(({ name }) => name === "help");
  return [
    (title || isHeldUp) && details.notice({ tone: "warn", title, text }),
    isCalling && isHeldUp && details.notice({ tone: "bad", title: gettext("Your call for help has not been sent."), text: gettext("Use the radio.") }),
    isHeldUp && taps.some(({ name }) => name === "hand-over") && details.notice({ tone: "bad", title: gettext("Your handover has not been sent."), text: gettext("Use the radio.") }),
    duty.on_duty && duty.help_called && !isCalling && details.notice({ tone: "info", title: gettext("The dispatcher has your call for help.") }),
  ];
}

// Each button has an id for what it does. Without one, `morphChildren` could reuse it with its old `onclick`.

function dismissible(notice) {
  const onclick = () => {
    dismiss(notice.key);
    draw();
    byId("main").focus();
  };
  return details.notice(notice, element("button", { id: `dismiss-${notice.key.replaceAll(" ", "-")}`, onclick }, gettext("OK")));
}

function cards(duty) {
  if (scene.card) return details.passengerCard(scene.card);
  const invitation = { tone: "info", title: gettext("Hear of jobs when the phone is locked.") };
  return [
    scene.plan && details.planCard(scene.plan),
    duty.on_duty && details.shiftCard(duty),
    canAskForPush() && details.notice(invitation, element("button", { id: "ask-for-push", onclick: askForPush }, gettext("Turn on"))),
  ];
}

function drawDock(duty) {
  const [step, { action }] = [byId("step"), scene];
  step.hidden = !action;
  morphChildren(step, action?.label);
  // Not `disabled`, which would take the focus away.
  step.setAttribute("aria-disabled", Boolean(action?.isBlocked) || performance.now() < settledAt);
  step.classList.toggle("blocked", Boolean(action?.isBlocked));

  const tool = (name, label, ask) => {
    const onclick = async () => take(await ask(currentDuty(), keepTap));
    return element(`button.${name}`, { id: `tool-${name}`, onclick }, icon(name), label);
  };
  const others = scene.card && stepsOf(scene.card).slice(1).join();
  morphChildren(
    byId("tools"),
    duty && tool("menu", gettext("Menu"), sheets.showMenu),
    others && (others === "decline" ? tool("decline", gettext("Decline"), sheets.askToDecline) : tool("more", gettext("Other"), sheets.askAboutJob)),
    duty?.on_duty && !scene.card && !isResting(duty) && tool("break", gettext("Break"), sheets.askForBreak),
    duty && undoable(duty) && tool("undo", gettext("Undo"), sheets.askToUndo),
    duty?.on_duty && tool("help", gettext("Help"), sheets.askForHelp),
  );
}

byId("step").addEventListener("click", () => {
  if (byId("step").getAttribute("aria-disabled") === "true") return;
  if (scene.action.run) scene.action.run();
  else take(scene.action);
});
navigator.serviceWorker?.addEventListener("message", syncNow);
document.addEventListener("visibilitychange", () => draw());
addEventListener("click", clearNotifications);

keepInStep(() => {
  draw();
  if (!session.get() || isStale()) return;
  followLayout(session.get().duty.layout_version).then(() => showRoute(scene.legs));
  keepSubscribed();
});
draw();
setInterval(draw, 1000);
