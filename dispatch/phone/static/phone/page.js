// The page's settings, its icons, and calls to the API.

import { readJson, shape } from "../core/dom.js";
import { callApi } from "../core/http.js";

export const settings = readJson("phone-settings");

export const icon = (name) => shape("svg", { class: "icon", "aria-hidden": true }, shape("use", { href: `#icon-${name}` }));

export const TIMEOUT_MS = 12_000;

/** Call a route under the airport's API, or an absolute path. @param {Parameters<typeof callApi>[1]} [options] */
export const call = (path, options) => callApi(path.startsWith("/") ? path : settings.api + path, { timeoutMs: TIMEOUT_MS, ...options });
