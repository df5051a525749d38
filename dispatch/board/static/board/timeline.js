// A lane for each escort. Bars are placed by CSS from their times and `--now`, so that time
// passing moves them all without a row being touched.

import { byId, element, find, findAll, setText } from "../core/dom.js";
import { fill, joined } from "../core/text.js";
import { time } from "./format.js";
import { List } from "./list.js";
import { fillSlots, labels, toggleGroup } from "./page.js";

/** @import { Board, Escort, Job, View } from "./types.js" */

const PAST_SECONDS = 10 * 60;
const SPAN_SECONDS = 75 * 60;
const TICK_SECONDS = 15 * 60;
// About two pixels. Finer moves would only redraw rows for nothing.
const ROUNDING_SECONDS = 15;

const MARKS = { offered: "sent", accepted: "sent", arrived: "sent", unable: "away", disputed: "away", over: "rostered" };
const GROUPS = {
  all: ({ status }) => status !== "rostered",
  free: ({ status }) => status === "free",
  busy: ({ job }) => job !== null,
  driving: ({ vehicle }) => vehicle,
  break: ({ status }) => status === "break",
  radio: ({ radio }) => radio,
  away: ({ status }) => ["away", "unable", "disputed"].includes(status),
  rostered: ({ status }) => status === "rostered",
};

const pane = byId("escorts");
const chips = find(pane, ".chips");
const axis = find(pane, ".axis .track");
// CSS numbers are too coarse for Unix times, so it is given seconds from here.
let epoch;

const offset = (seconds) => Math.round((seconds - epoch) / ROUNDING_SECONDS) * ROUNDING_SECONDS;

export const markOf = (/** @type {Escort} */ escort) => `#mark-${MARKS[escort.status] ?? escort.status}`;

/** How full a vehicle is, or how many an escort on foot has if that is more than one. */
export const loadOf = (/** @type {Escort} */ { vehicle, aboard, seats }) => (vehicle || aboard > 1 ? `${aboard}/${seats}` : "");

function barElement({ look, from, to, text = "", title = text, open }) {
  const bar = element("span", { className: look, title }, text);
  bar.style.setProperty("--from", from);
  bar.style.setProperty("--to", to);
  if (open) bar.dataset.open = open;
  return bar;
}

const list = new List(find(pane, "ul"), "escort-row", (element, row) => {
  fillSlots(element, row.texts);
  find(element, "use").setAttribute("href", row.mark);
  element.firstElementChild.dataset.open = row.key;
  element.firstElementChild.ariaCurrent = row.chosen || null;
  find(element, ".track").replaceChildren(...row.bars.map(barElement));
});

function* barsOf(/** @type {Escort} */ escort, /** @type {Board["jobs"]} */ jobs, now, chosen) {
  const bar = (look, from, to, more) => ({ look: `bar ${look}`, from: offset(from), to: offset(to), ...more });
  const forever = 2 * 24 * 3600;
  if (escort.starts_at > now) {
    const text = fill(gettext("Starts %(time)s"), { time: time(escort.starts_at) });
    yield bar("off before", escort.starts_at - forever, escort.starts_at, { text });
  }
  if (escort.ends_at < now + SPAN_SECONDS) {
    const text = fill(gettext("Shift ends %(time)s"), { time: time(escort.ends_at) });
    const isCovered = escort.steps.some((step) => step.end > escort.ends_at);
    yield bar("off", escort.ends_at, escort.ends_at + forever, isCovered ? { title: text } : { text });
  }
  // The jobs of one trip have the same times.
  for (const [step, ...others] of Map.groupBy(escort.steps, ({ task, start, end }) => `${task} ${start} ${end}`).values()) {
    if (step.task === "break") yield bar("break", step.start, step.end, { text: gettext("Break") });
    // A plan a moment old may still hold a job that has since gone to someone else.
    const trip = [step, ...others].flatMap(({ job: id, isOnward }) => {
      const job = jobs.get(id);
      if (!job) return [];
      if (isOnward && !escort.jobs.includes(job.id)) return { ...job, origin: job.via, via: "" };
      return job.team.includes(escort) ? job : [];
    });
    if (!trip.length) continue;
    const isHeld = trip.some(({ id }) => escort.jobs.includes(id));
    const looks = [isHeld && "held", trip.some((job) => job.concern) && "worry", trip.some(({ id }) => `job-${id}` === chosen) && "chosen"];
    const names = trip
      .map((job) => job.name)
      .filter(Boolean)
      .join(", ");
    if (step.start > step.leave_at) yield bar("walk", step.leave_at, step.start);
    yield bar(["job", ...looks.filter(Boolean)].join(" "), step.start, step.end, {
      text: trip.length > 1 ? joined(String(trip.length), placesOf(trip), names) : joined(names, placesOf(trip)),
      title: trip.map((job) => joined(job.name, job.flight, placesOf([job]), job.concern?.title)).join("\n"),
      open: trip.length > 1 && isHeld ? `escort-${escort.id}` : `job-${trip[0].id}`,
    });
  }
}

/** Where the legs of a trip start and end. */
function placesOf(/** @type {Job[]} */ trip) {
  const listed = (places) => [...new Set(places)].join(", ");
  return `${listed(trip.map((job) => job.origin))} → ${listed(trip.map((job) => job.via || job.destination))}`;
}

function rowOf(/** @type {Escort} */ escort, /** @type {Board["jobs"]} */ jobs, now, chosen) {
  const key = `escort-${escort.id}`;
  const status = labels.escort[escort.status];
  return {
    key,
    chosen: key === chosen,
    mark: markOf(escort),
    texts: {
      name: escort.name,
      doing: joined(escort.radio && gettext("Radio"), status, escort.status === "free" && escort.place),
      load: loadOf(escort),
      vehicle: escort.vehicle,
    },
    bars: [...barsOf(escort, jobs, now, chosen)],
  };
}

function showAxis(now) {
  if (axis.dataset.now === String(offset(now))) return;
  axis.dataset.now = String(offset(now));
  const first = Math.ceil((now + TICK_SECONDS / 3) / TICK_SECONDS) * TICK_SECONDS;
  const ticks = [];
  for (let at = first; at < now + SPAN_SECONDS - PAST_SECONDS - TICK_SECONDS / 5; at += TICK_SECONDS) {
    ticks.push({ look: "tick", from: offset(at), text: time(at) });
  }
  axis.replaceChildren(...[{ look: "tick now", from: offset(now), text: gettext("Now") }, ...ticks].map(barElement));
  const scale = { now: offset(now), past: PAST_SECONDS, span: SPAN_SECONDS, tick: TICK_SECONDS, "first-tick": offset(first) };
  for (const [name, value] of Object.entries(scale)) pane.style.setProperty(`--${name}`, String(value));
}

export class Timeline {
  constructor(onChange) {
    this.group = toggleGroup(chips, onChange);
  }

  choose(group) {
    find(chips, `[value="${group}"]`).click();
  }

  show(/** @type {View} */ { board, now, filter, chosen }) {
    epoch ??= Math.floor(now / TICK_SECONDS) * TICK_SECONDS;
    showAxis(now);
    const escorts = board.escorts.filter((escort) => filter.matchesEscort(escort, board.jobs));
    pane.classList.toggle(
      "with-vehicles",
      board.escorts.some(({ vehicle }) => vehicle),
    );
    for (const chip of findAll(chips, "button", HTMLButtonElement)) {
      const count = escorts.filter(GROUPS[chip.value]).length;
      setText(find(chip, ":scope > :last-child"), String(count));
      chip.hidden = "rare" in chip.dataset && !count && chip.value !== this.group();
    }
    chips.hidden = filter.active;
    const shown = filter.active ? escorts : escorts.filter(GROUPS[this.group()]);
    list.show(shown.map((escort) => rowOf(escort, board.jobs, now, chosen)));
    const nobody =
      !filter.active && !filter.zone.name && this.group() === "all" ? gettext("Nobody is on duty.") : gettext("No escort matches.");
    fillSlots(pane, { note: shown.length ? "" : nobody });
  }
}
