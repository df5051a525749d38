// Times and lengths of time as the board writes them. Times are Unix seconds.

import { fill } from "../core/dom.js";
import { root } from "./page.js";

const clock = new Intl.DateTimeFormat(document.documentElement.lang, {
  timeZone: root.dataset.zone,
  hour: "2-digit",
  minute: "2-digit",
  hourCycle: "h23",
});
const percent = new Intl.NumberFormat(document.documentElement.lang, { style: "percent", roundingMode: "floor" });

/** The airport's time, wherever the browser is. */
export const time = (seconds) => clock.format(seconds * 1000);

/** Rounded down, so that 100% means everyone. */
export const share = (part) => percent.format(part);

export const minutes = (count) => fill(gettext("%(count)s min"), { count });

export const joined = (...parts) => parts.filter(Boolean).join(" · ");

/** Text as it is compared in a search: without case or accents. */
export const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
