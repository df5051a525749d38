// Keeps the phone and the server in step. One loop makes every call, so none overtakes another.

import { request, RequestError } from "../core/http.js";
import { Refresher } from "../core/refresh.js";
import { hasJumped, now, setClock } from "./clock.js";
import { explainChanges, explainRefusal } from "./notices.js";
import { call, settings, TIMEOUT_MS } from "./page.js";
import { forget, leaving, onForgottenElsewhere, outboxOf, session } from "./store.js";
import { afterLoss, afterTap, currentDuty, retimeTaps, undoable, unsentTaps } from "./taps.js";
import { until } from "./words.js";

// With the half second for which the server shares a pulse, a change shows within two seconds.
const PULSE = 1400;
const RETRY = 3000;
const IDLE = 30_000;
// Fetching `me/` is what tells the server that this phone is not silent.
const REFRESH = 45_000;
// Silence costs a free escort nothing, and the pulse tells them of every order.
const REFRESH_WHILE_FREE = 180_000;
const STALE = 7000;
const LONGEST_KEPT = 12 * 3_600_000;

/** `refusal` is the server's answer while it will not show this user a duty. */
export const link = { hasTried: false, refusal: null, unsent: 0 };

let [heardAt, refreshedAt, hasTapFailed] = [0, 0, false];
let sessionsEnded = 0;
let onChange = () => {};

/** Every sign-in changes this token, so a write that carries an old one is refused. */
const csrfToken = () => document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";

/** The server has considered the request, and would refuse it again. */
const isFinal = (error) => [400, 404, 409].includes(error.status);

const hasFailed = () => hasTapFailed || refresher.failures > 0;

export const isStale = () => link.hasTried && (now() - heardAt > STALE || (hasFailed() && !navigator.onLine));

const refresher = new Refresher({
  async update({ isRequested }) {
    if (isRequested) refreshedAt = 0;
    await round().catch(noteFailure);
    [heardAt, link.refusal] = [now(), null];
  },
  afterUpdate() {
    link.hasTried = true;
    onChange();
  },
  intervalMs: () => (link.refusal || (document.hidden && !currentDuty()?.on_duty) ? IDLE : hasFailed() ? RETRY : PULSE),
  whileHidden: () => true,
});

/** Send the waiting taps and fetch `me/` at once. */
export const syncNow = () => refresher.now();

/** Clear the phone at once. The server is told, after any unsent taps, as soon as it can be. */
export function signOut() {
  const { duty, token = csrfToken() } = session.get() ?? {};
  leaving.set({ escort: duty?.escort, token });
  endSession();
  syncNow();
}

export function keepInStep(listener) {
  onChange = listener;
  const kept = session.get();
  if (kept && (kept.airport !== settings.airport || -until(kept.duty.now) > LONGEST_KEPT)) session.set(null);
  onForgottenElsewhere(() => {
    sessionsEnded += 1;
    syncNow();
    onChange();
  });
  refresher.start();
}

async function round() {
  if (leaving.get()) return finishSigningOut(leaving.get());
  // After any sign-in, learn whose phone this now is before a tap is sent.
  if (session.get()?.token !== csrfToken() || session.get().airport !== settings.airport) await refresh();
  if (!session.get()) return undefined;
  const { duty, token } = session.get();
  const fault = await sendTaps(duty.escort, token).catch((failure) => {
    if (!failure.status) throw failure;
    return failure; // The server is there, so it can still be asked for news.
  });
  if (fault || Math.abs(Date.now() - refreshedAt) > shelfLife(duty)) await refresh();
  else await feelPulse(duty);
  hasTapFailed = Boolean(fault);
  return undefined;
}

function shelfLife({ on_duty, current, help_called, standby }) {
  if (!on_duty || current || help_called) return REFRESH;
  const walk = (standby?.seconds || Infinity) * 1000;
  return Math.min(Math.max(walk, REFRESH), REFRESH_WHILE_FREE);
}

async function feelPulse(duty) {
  const pulse = await call(duty.pulse, { credentials: "omit" }).catch((failure) => {
    if (!isFinal(failure)) throw failure;
  });
  if (pulse?.stamp !== duty.stamp) await refresh();
}

async function refresh() {
  const [token, ended] = [csrfToken(), sessionsEnded];
  const duty = await fetchDuty();
  if (ended !== sessionsEnded || token !== csrfToken()) return;
  refreshedAt = Date.now();
  const before = currentDuty();
  const kept = before?.escort === duty.escort ? session.get() : null;
  duty.lastTap = kept && undoable(kept.duty);
  session.set({ airport: settings.airport, duty, token, notices: kept?.notices });
  if (kept) explainChanges(before, currentDuty());
}

async function fetchDuty() {
  const asked = now();
  const duty = await call("me/");
  retimeTaps(duty.escort, setClock(Date.parse(duty.now), asked));
  return duty;
}

/** Send an escort's taps in order. Each keeps its key, so one whose answer was lost counts once. */
async function sendTaps(escort, token) {
  const outbox = outboxOf(escort);
  while (outbox.get().length) {
    // A tap's time must be right before it is first sent, because its key then fixes it.
    if (hasJumped()) await fetchDuty();
    const [tap] = outbox.get();
    if (!tap) return;
    const refusal = await send(tap, token);
    const rest = outbox.get().filter(({ key }) => key !== tap.key);
    outbox.set(rest.length ? rest : null);
    refreshedAt = 0;
    const kept = session.get();
    if (kept?.duty.escort !== escort) continue;
    // `me/` may be long in coming, and the screen must not step back meanwhile.
    if (!refusal) session.set({ ...kept, duty: afterTap(kept.duty, tap) });
    else if (refusal.code === "job_lost") session.set({ ...kept, duty: afterLoss(kept.duty, tap) });
    if (refusal) explainRefusal(tap, refusal.message);
  }
}

/** Resolve to why the tap did not count, if it did not. */
async function send({ key, name, assignment, place, at, ...details }, token) {
  // Yesterday's “End shift” must not end today's.
  const { shift } = session.get()?.duty ?? {};
  if (!assignment && Date.parse(at) < Date.parse(shift?.opens_at)) {
    return { message: gettext("That was in an earlier shift.") };
  }
  const path = assignment ? `assignments/${assignment}/${name}/` : `me/${name}/`;
  try {
    await call(path, { method: "POST", json: { at, place: place?.id, ...details }, headers: { "Idempotency-Key": key }, token });
    return null;
  } catch (failure) {
    if (isFinal(failure)) return failure;
    throw failure;
  }
}

async function finishSigningOut({ escort, token }) {
  // With another token, someone has signed in since, which ended the old session.
  if (token !== csrfToken()) return leaving.set(null);
  const unlessCutOff = (failure) => {
    if (!failure.status) throw failure;
  };
  await sendTaps(escort, token).catch(unlessCutOff);
  await call("me/push/", { method: "DELETE", token }).catch(unlessCutOff);
  const response = await request(settings.logout, { method: "POST", token, timeoutMs: TIMEOUT_MS });
  // A refusal will not change. The sign-in page then replaces the session instead.
  if (response.status !== 403 && new URL(response.url).pathname !== settings.login) throw new RequestError();
  leaving.set(null);
  location.replace(settings.login);
  return new Promise(() => {}); // The page is on its way out.
}

function endSession() {
  sessionsEnded += 1;
  forget();
}

function noteFailure(failure) {
  if ([401, 403, 404].includes(failure.status)) {
    link.unsent = session.get() ? unsentTaps().length : link.unsent;
    link.refusal = failure;
    endSession();
  }
  throw failure;
}
