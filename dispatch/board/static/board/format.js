// Times, shares and search text as the board writes them. Times are Unix seconds.

import { clockFormat, fill } from "../core/text.js";
import { root } from "./page.js";

const clock = clockFormat(root.dataset.zone);
const percent = new Intl.NumberFormat(document.documentElement.lang, { style: "percent", roundingMode: "floor" });

/** The airport's time, wherever the browser is. */
export const time = (seconds) => clock.format(seconds * 1000);

/** Rounded down, so that 100% means everyone. */
export const share = (part) => percent.format(part);

export const jobLabel = (id) => fill(gettext("Job %(id)s"), { id });

/** Text as it is compared in a search: without case or accents. */
export const searchable = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
