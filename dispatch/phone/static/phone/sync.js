// Sends the escort's taps and fetches their duty. One loop makes every call, so they arrive in order.

import { RequestError, request } from "../core/http.js";
import { Refresher } from "../core/refresh.js";
import { hasJumped, now, setClock } from "./clock.js";
import { until } from "./format.js";
import { explainChanges, explainRefusal } from "./notices.js";
import { call, settings, TIMEOUT_MS } from "./page.js";
import { clearSession, onSessionClearedElsewhere, outboxOf, pendingSignOut, session } from "./store.js";
import { afterRefusal, afterTap, currentDuty, meaningOf, retimeTaps, undoable, unsentTaps } from "./taps.js";

/** @import { Duty, Refused, Tap } from "./types.js" */

// The pulse is a stamp that changes when the duty does. The server caches it for half a second, so a change shows within two.
const PULSE_MS = 1400;
const RETRY_MS = 3000;
const IDLE_MS = 30_000;
// Fetching `me/` tells the server that this phone is still connected.
const DUTY_MS = 45_000;
// A free escort has no job to lose by seeming disconnected, and the pulse announces every new job.
const FREE_DUTY_MS = 180_000;
const OFFLINE_AFTER_MS = 7000;
const SESSION_MAX_AGE_MS = 12 * 3_600_000;

/** `refusal` is why the server will not show this user a duty. `unsent` counts the taps that were left when it refused. */
export const connection = { hasTried: false, refusal: /** @type {RequestError | null} */ (null), unsent: 0 };

let [answeredAt, refreshedAt, hasTapFailed] = [0, 0, false];
let sessionsEnded = 0;
let onChange = () => {};

/** Every sign-in changes this token, so a write that carries an old one is refused. */
const csrfToken = () => document.cookie.match(/(?:^|; )csrftoken=([^;]*)/)?.[1] ?? "";

/** The server has considered the request, and would refuse it again. */
const isFinal = (error) => [400, 404, 409].includes(error.status);

const hasFailed = () => hasTapFailed || refresher.failures > 0;

export const isOffline = () => connection.hasTried && (now() - answeredAt > OFFLINE_AFTER_MS || (hasFailed() && !navigator.onLine));

const refresher = new Refresher({
  async update({ isRequested }) {
    if (isRequested) refreshedAt = 0;
    await syncOnce().catch(endSessionIfRefused);
    [answeredAt, connection.refusal] = [now(), null];
  },
  afterUpdate() {
    connection.hasTried = true;
    onChange();
  },
  intervalMs: () => (connection.refusal || (document.hidden && !currentDuty()?.on_duty) ? IDLE_MS : hasFailed() ? RETRY_MS : PULSE_MS),
  whileHidden: () => true,
});

/** Send the waiting taps and fetch `me/` at once. */
export const syncNow = () => refresher.now();

/** Clear the phone at once. The server is told, after any unsent taps, as soon as it can be. */
export function signOut() {
  const { duty, token = csrfToken() } = session.get() ?? {};
  pendingSignOut.set({ escort: duty?.escort, token });
  endSession();
  syncNow();
}

export function startSync(listener) {
  onChange = listener;
  const kept = session.get();
  if (kept && (kept.airport !== settings.airport || -until(kept.duty.now) > SESSION_MAX_AGE_MS)) session.set(null);
  onSessionClearedElsewhere(() => {
    sessionsEnded += 1;
    syncNow();
    onChange();
  });
  refresher.start();
}

async function syncOnce() {
  const signingOut = pendingSignOut.get();
  if (signingOut) return finishSigningOut(signingOut);
  // After any sign-in, find out who the user is before a tap is sent.
  if (session.get()?.token !== csrfToken() || session.get()?.airport !== settings.airport) await refreshDuty();
  const { duty, token } = session.get() ?? {};
  if (!duty) return;
  const tapError = await sendTaps(duty.escort, token).catch((error) => {
    if (!error.status) throw error;
    return error; // The server is there, so it can still be asked for news.
  });
  if (tapError || Math.abs(Date.now() - refreshedAt) > dutyMaxAge(duty)) await refreshDuty();
  else await checkPulse(duty);
  hasTapFailed = Boolean(tapError);
}

function dutyMaxAge(/** @type {Duty} */ { on_duty, current, help_called, standby }) {
  if (!on_duty || current || help_called || standby?.coming?.length) return DUTY_MS;
  const walk = (standby?.seconds || Infinity) * 1000;
  return Math.min(Math.max(walk, DUTY_MS), FREE_DUTY_MS);
}

async function checkPulse(/** @type {Duty} */ duty) {
  const pulse = await call(duty.pulse, { credentials: "omit" }).catch((error) => {
    if (!isFinal(error)) throw error;
  });
  if (pulse?.stamp !== duty.stamp) await refreshDuty();
}

async function refreshDuty() {
  const [token, ended] = [csrfToken(), sessionsEnded];
  const duty = await fetchDutyAndSetClock();
  if (ended !== sessionsEnded || token !== csrfToken()) return;
  refreshedAt = Date.now();
  const before = currentDuty();
  const kept = before?.escort === duty.escort ? session.get() : null;
  duty.lastTap = kept && undoable(kept.duty);
  session.set({ airport: settings.airport, duty, token, notices: kept?.notices });
  if (before && kept) explainChanges(before, currentDuty() ?? duty);
}

/** @returns {Promise<Duty>} */
async function fetchDutyAndSetClock() {
  const asked = now();
  const duty = await call("me/");
  retimeTaps(duty.escort, setClock(Date.parse(duty.now), asked));
  return duty;
}

/** Send an escort's taps in order. Each has an idempotency key, so a repeat counts once. */
async function sendTaps(escort, token) {
  const outbox = outboxOf(escort);
  while (outbox.get().length) {
    // A tap's time must be right before it is first sent, because a repeat with the same key must be identical.
    if (hasJumped()) await fetchDutyAndSetClock();
    const [tap] = outbox.get();
    if (!tap) return;
    const refusal = await send(tap, token);
    const rest = outbox.get().filter(({ key }) => key !== tap.key);
    outbox.set(rest.length ? rest : null);
    refreshedAt = 0;
    const kept = session.get();
    if (!kept || kept.duty.escort !== escort) continue;
    // `me/` may be slow, so apply the tap now. Otherwise the screen would go back a step.
    const refused = refusal ? refusedBy(refusal, tap) : [];
    session.set({ ...kept, duty: refusal ? afterRefusal(kept.duty, tap, refused) : afterTap(kept.duty, tap) });
    if (refusal) explainRefusal(kept.duty, tap, refused, refusal.message);
  }
}

/** The passengers for whom a tap did not count. @returns {Refused[]} */
const refusedBy = (/** @type {RequestError} */ { code, current }, /** @type {Tap} */ tap) =>
  current?.refused ?? meaningOf(tap).assignments.map((assignment) => ({ assignment, code }));

/** Resolve to why the tap did not count, if it did not. */
async function send(/** @type {Tap} */ { key, name, assignment, place, at, ...details }, token) {
  // Yesterday's “End shift” must not end today's.
  const { shift } = session.get()?.duty ?? {};
  const isOld = !assignment && !details.assignments && shift && Date.parse(at) < Date.parse(shift.opens_at);
  if (isOld) return new RequestError(0, { message: gettext("That was in an earlier shift.") });
  const path = assignment ? `assignments/${assignment}/${name}/` : `me/${name}/`;
  try {
    await call(path, { method: "POST", json: { at, place: place?.id, ...details }, headers: { "Idempotency-Key": key }, token });
    return null;
  } catch (error) {
    if (error instanceof RequestError && isFinal(error)) return error;
    throw error;
  }
}

async function finishSigningOut(/** @type {{ escort?: number, token: string }} */ { escort, token }) {
  // With another token, someone has signed in since, which ended the old session.
  if (token !== csrfToken()) return pendingSignOut.set(null);
  const throwIfOffline = (error) => {
    if (!error.status) throw error;
  };
  await sendTaps(escort, token).catch(throwIfOffline);
  await call("me/push/", { method: "DELETE", token }).catch(throwIfOffline);
  const response = await request(settings.logout, { method: "POST", token, timeoutMs: TIMEOUT_MS });
  // A 403 would only happen again, so go on: the next sign-in replaces the session.
  if (response.status !== 403 && new URL(response.url).pathname !== settings.login) throw new RequestError();
  pendingSignOut.set(null);
  location.replace(settings.login);
  return new Promise(() => {}); // Stop the loop while the next page loads.
}

function endSession() {
  sessionsEnded += 1;
  clearSession();
}

function endSessionIfRefused(error) {
  if ([401, 403, 404].includes(error.status)) {
    connection.unsent = session.get() ? unsentTaps().length : connection.unsent;
    connection.refusal = error;
    endSession();
  }
  throw error;
}
