// Keeps the list and the chosen passenger's card current. It never touches a field.

import { parse, refresh } from "../core/morph.js";
import { ask, urlOf } from "./server.js";

const EVERY_MS = 1000;
const FAILURES_TO_WARN = 2;

const search = document.getElementById("search");
let passenger = "";
let seen = document.getElementById("list").dataset.stamp;
let failures = 0;
let latest = 0;

async function read() {
  const turn = ++latest;
  try {
    const response = await ask(urlOf("live/"), { seen, passenger, search: search.value });
    const parts = parse(await response.text());
    if (response.status === 200 && turn === latest) {
      seen = parts.getElementById("list").dataset.stamp;
      [...parts.body.children].forEach(refresh);
    }
    failures = 0;
  } catch {
    failures += 1;
  }
  document.getElementById("offline").hidden = failures < FAILURES_TO_WARN;
}

/** Read again now, because what is asked for has changed. */
export function reread() {
  seen = "";
  return read();
}

export function choose(id) {
  passenger = id;
  return reread();
}

export async function follow() {
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, EVERY_MS));
    if (!document.hidden) await read();
  }
}
