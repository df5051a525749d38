// Talking to the server, and saying so when that fails.

const PATIENCE_MS = 10_000;

export const root = document.getElementById("desk");
export const urlOf = (path) => root.dataset.url + path;

/** GET, or POST a body. A refusal (400 or 409) is an answer; any other failure throws. */
export async function ask(url, body) {
  const response = await fetch(url, {
    method: body ? "POST" : "GET",
    body: body && new URLSearchParams(body),
    // With the first header, a lapsed session is answered with a 401 instead of the sign-in page.
    headers: { "HX-Request": "true", "X-CSRFToken": root.dataset.csrf },
    signal: AbortSignal.timeout(PATIENCE_MS),
  });
  // Whoever has been signed out, or lost their role, must not be left looking at passengers.
  if ([401, 403].includes(response.status) || (response.status === 404 && url === urlOf("live/"))) location.reload();
  if (!response.ok && ![400, 409].includes(response.status)) throw new Error(`The server answered ${response.status}.`);
  return response;
}

/** Show what went wrong, in the dialog if that is open. An empty message clears it. */
export function warn(message = "") {
  const inDialog = root.querySelector("dialog[open] .notices");
  const notice = inDialog ? document.createElement("p") : document.getElementById("trouble");
  Object.assign(notice, { className: "notice bad", textContent: message, hidden: !message });
  inDialog?.replaceChildren(notice);
}

/** Wrap an action so that it runs one at a time, and a lost connection is reported. */
export function guarded(action) {
  let busy = false;
  return async (...values) => {
    if (busy) return;
    busy = true;
    try {
      await action(...values);
    } catch {
      warn(root.dataset.unsent);
    } finally {
      busy = false;
    }
  };
}
