// All that the phone stores. Only the session holds passenger data.
// Do not change a key or a value's shape: after an upgrade, phones still hold what the old release stored.

import { stored } from "../core/storage.js";

/** @import { Session, Tap } from "./types.js" */

/** @import { Stored } from "../core/storage.js" */

const SESSION = "escortops.session";

/** @type {Stored<Session | null>} */
export const session = stored(SESSION);

/** One escort's unsent taps, oldest first. They hold no names, so they may stay after the session ends. @returns {Stored<Tap[]>} */
export const outboxOf = (escort) => stored(`escortops.taps.${escort}`, []);

/** A sign-out that has not reached the server yet. @type {Stored<{ escort?: number, token: string } | null>} */
export const pendingSignOut = stored("escortops.leaving");

/** The difference between the phone's clock and the server's. */
export const lastClock = stored("escortops.clock", {});

export const layoutOf = (airport) => stored(`escortops.layout.${airport}`);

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
