// What makes the page an app: the service worker, installing, and Web Push.

import { call, settings } from "./page.js";
import { session } from "./store.js";

// Browsers offer none of this without HTTPS. The app then works for as long as it stays open.
const worker = navigator.serviceWorker?.register(settings.worker).then(
  () => navigator.serviceWorker.ready,
  () => null,
);

/** @type {{ installPrompt: any, pushKey: string | null, isSubscribed: boolean }} */
export const device = { installPrompt: null, pushKey: null, isSubscribed: false };

addEventListener("beforeinstallprompt", (event) => {
  event.preventDefault();
  device.installPrompt = event;
});

export function install() {
  device.installPrompt.prompt();
  device.installPrompt = null;
}

export const canAskForPush = () => Boolean(device.pushKey) && Notification.permission === "default";

export async function askForPush() {
  await Notification.requestPermission();
  await subscribe().catch(() => {});
}

let subscribedWith;

/** Point the signed-in escort's Web Push at this phone, once for each sign-in. */
export async function subscribeOnce(token) {
  if (subscribedWith === token) return;
  subscribedWith = token;
  try {
    if (!(await worker)?.pushManager) return;
    device.pushKey = (await call("me/push/")).public_key;
    await subscribe();
  } catch {
    setTimeout(() => (subscribedWith = null), 60_000);
  }
}

async function subscribe() {
  const pushManager = (await worker)?.pushManager;
  if (!pushManager || !device.pushKey || Notification.permission !== "granted") return;
  const options = { userVisibleOnly: true, applicationServerKey: device.pushKey };
  const subscription = await pushManager.subscribe(options).catch(async (error) => {
    if (error.name !== "InvalidStateError") throw error;
    // The server's key has changed since the phone subscribed.
    await (await pushManager.getSubscription())?.unsubscribe();
    return pushManager.subscribe(options);
  });
  await call("me/push/", { method: "PUT", json: subscription.toJSON(), token: session.get()?.token });
  device.isSubscribed = true;
}

/** The escort is looking at the app, so close its notifications. */
export async function clearNotifications() {
  for (const notification of (await (await worker)?.getNotifications?.()) ?? []) notification.close();
}
