// The service worker. The view that serves it puts `SHELL` in front: the page, its files and their version.
// It caches those, so that the app opens with no connection. It never caches passenger data.

const worker = /** @type {ServiceWorkerGlobalScope & typeof self} */ (self);
const PREFIX = `${SHELL.page} `;
const CACHE = PREFIX + SHELL.version;
const CACHED = new Set([SHELL.page, ...SHELL.files]);

async function cacheShell() {
  // A redirect would be the sign-in page, which must not be cached as the app.
  const requests = [...CACHED].map((path) => new Request(path, { cache: "no-cache", redirect: "error" }));
  await (await caches.open(CACHE)).addAll(requests);
  await worker.skipWaiting();
}

async function dropOlderShells() {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(older.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

const openApps = () => worker.clients.matchAll({ type: "window" });

async function notify({ title, body }) {
  for (const app of await openApps()) app.postMessage("news");
  const insistent = { tag: "job", renotify: true, vibrate: [400, 150, 400, 150, 400] };
  await worker.registration.showNotification(title, { body, icon: SHELL.icon, ...insistent });
}

async function openApp() {
  const [app] = await openApps();
  await (app ? app.focus() : worker.clients.openWindow(SHELL.page));
}

worker.addEventListener("install", (event) => event.waitUntil(cacheShell()));
worker.addEventListener("activate", (event) => event.waitUntil(dropOlderShells()));
worker.addEventListener("push", (event) => event.waitUntil(notify(event.data?.json())));

worker.addEventListener("notificationclick", (event) => {
  event.notification.close();
  event.waitUntil(openApp());
});

worker.addEventListener("fetch", (event) => {
  const { origin, pathname } = new URL(event.request.url);
  if (event.request.method !== "GET" || origin !== location.origin || !CACHED.has(pathname)) return;
  const cached = caches.match(pathname, { cacheName: CACHE, ignoreVary: true });
  event.respondWith(cached.then((response) => response ?? fetch(event.request)));
});
