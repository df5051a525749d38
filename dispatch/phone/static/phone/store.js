// All that the phone remembers. Only the session holds passenger data.

import { stored } from "../core/storage.js";

const SESSION = "escortops.session";

/** `duty` as `me/` last gave it, the CSRF `token` it was fetched with, and `notices`. */
export const session = stored(SESSION, null);

/** One escort's unsent taps, oldest first. They name nobody, so they may outlive the session. */
export const outboxOf = (escort) => stored(`escortops.taps.${escort}`, []);

/** A sign-out that the server has not yet heard of. */
export const leaving = stored("escortops.leaving", null);

/** How the phone's clock stood against the server's. */
export const lastClock = stored("escortops.clock", {});

export const layoutOf = (airport) => stored(`escortops.layout.${airport}`, null);

export function onForgottenElsewhere(listener) {
  addEventListener("storage", ({ key, newValue }) => [SESSION, null].includes(key) && !newValue && listener());
}

/** Clear passenger data, and stop the last escort's news from reaching this phone. */
export async function forget() {
  session.set(null);
  for (const worker of (await navigator.serviceWorker?.getRegistrations().catch(() => [])) ?? []) {
    const subscription = await worker.pushManager?.getSubscription().catch(() => null);
    await subscription?.unsubscribe().catch(() => {});
  }
}
