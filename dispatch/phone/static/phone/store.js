// All that the phone stores. Only the session holds passenger data.
// Do not change a key or a value's shape: after an upgrade, phones still hold what the old release stored.

import { stored } from "../core/storage.js";

const SESSION = "escortops.session";

/** `duty` as `me/` last gave it, the CSRF `token` it was fetched with, and `notices`. */
export const session = stored(SESSION, null);

/** One escort's unsent taps, oldest first. They hold no names, so they may stay after the session ends. */
export const outboxOf = (escort) => stored(`escortops.taps.${escort}`, []);

/** A sign-out that has not reached the server yet. */
export const pendingSignOut = stored("escortops.leaving", null);

/** The difference between the phone's clock and the server's. */
export const lastClock = stored("escortops.clock", {});

export const layoutOf = (airport) => stored(`escortops.layout.${airport}`, null);

export function onSessionClearedElsewhere(listener) {
  addEventListener("storage", ({ key, newValue }) => [SESSION, null].includes(key) && !newValue && listener());
}

/** Clear passenger data, and stop the last escort's push notifications. */
export async function clearSession() {
  session.set(null);
  for (const worker of (await navigator.serviceWorker?.getRegistrations().catch(() => [])) ?? []) {
    const subscription = await worker.pushManager?.getSubscription().catch(() => null);
    await subscription?.unsubscribe().catch(() => {});
  }
}
