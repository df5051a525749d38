// All that the phone remembers. Only the session holds passenger data.

const SESSION = "escortops.session";

// What storage would not take, because it is full or switched off, lasts as long as the page.
const unsaved = new Map();

function slot(key, fallback = null) {
  return {
    get() {
      try {
        return (unsaved.has(key) ? unsaved.get(key) : JSON.parse(localStorage.getItem(key))) ?? fallback;
      } catch {
        return fallback;
      }
    },
    set(value) {
      try {
        if (value === null) localStorage.removeItem(key);
        else localStorage.setItem(key, JSON.stringify(value));
        unsaved.delete(key);
      } catch {
        unsaved.set(key, value);
      }
    },
  };
}

/** `duty` as `me/` last gave it, the CSRF `token` it was fetched with, and `notices`. */
export const session = slot(SESSION);

/** One escort's unsent taps, oldest first. They name nobody, so they may outlive the session. */
export const outboxOf = (escort) => slot(`escortops.taps.${escort}`, []);

/** A sign-out that the server has not yet heard of. */
export const leaving = slot("escortops.leaving");

/** How the phone's clock stood against the server's. */
export const lastClock = slot("escortops.clock", {});

export const layoutOf = (airport) => slot(`escortops.layout.${airport}`);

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
