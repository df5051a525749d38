// The list of jobs: those on the board, and closed or far-off ones when they are asked for.

import { byId, find } from "../core/dom.js";
import { afterTyping, Refresher } from "../core/refresh.js";
import { fill, joined } from "../core/text.js";
import { findJobs } from "./feed.js";
import { jobLabel, time } from "./format.js";
import { List } from "./list.js";
import { fillSlots, labels, setTone, slot, toggleGroup } from "./page.js";

/** @import { Job, View } from "./types.js" */
/** @import { Filter } from "./filter.js" */

const SEARCH_INTERVAL_MS = 10_000;
const RETRY_MS = 1000;
const GROUPS = { waiting: "waiting", underway: "underway", attending: "underway", expected: "expected" };

const pane = byId("jobs");
const chips = find(pane, ".chips");

const list = new List(find(pane, "ul"), "job-row", (element, row) => {
  fillSlots(element, row.texts);
  setTone(slot(element, "when"), row.tone);
  element.firstElementChild.dataset.open = row.key;
  element.firstElementChild.ariaCurrent = row.chosen || null;
});

export const isWaitingNow = (/** @type {Job} */ job, now) => job.state === "waiting" && job.ready_at <= now && !job.at_gate_at;

// One who was handed over under way has waited longest.
const listedAt = (/** @type {Job} */ job) => (job.handed_over ? 0 : job.ready_at);

function when(/** @type {Job} */ job, now) {
  if (job.at_gate_at) return gettext("escort at the gate");
  if (isWaitingNow(job, now)) return fill(gettext("waiting %(count)s min"), { count: Math.floor((now - job.ready_at) / 60) });
  if (job.between_legs) return fill(gettext("fetch at %(time)s"), { time: time(job.ready_at) });
  if (job.state === "waiting") return time(job.ready_at);
  if (job.state === "expected") return fill(gettext("about %(time)s"), { time: time(job.ready_at) });
  if (job.state === "underway" && job.blocked_at) return gettext("no way open");
  if (job.state === "underway") return fill(gettext("there by %(time)s"), { time: time(job.delivery_at) });
  return job.state === "attending" ? gettext("at the gate") : labels.state[job.state];
}

function team(/** @type {Job} */ job, now) {
  if (!(job.state in GROUPS)) return time(job.pickup_at ?? job.ready_at);
  const names = job.team.map((escort) => escort.name).join(", ");
  if (job.at_gate_at) return joined(names, time(job.at_gate_at));
  if (!isWaitingNow(job, now)) return names;
  return job.pickup_at ? joined(names, time(job.pickup_at)) : names || gettext("No escort yet");
}

function rowOf(/** @type {Job} */ job, now, chosen) {
  const key = `job-${job.id}`;
  const trip =
    job.origin === job.destination
      ? joined(labels.kind[job.kind], job.origin)
      : [job.origin, job.via, job.destination].filter(Boolean).join(" → ");
  return {
    key,
    chosen: key === chosen,
    tone: job.concern ? (job.concern.urgent ? "bad" : "warn") : isWaitingNow(job, now) && "info",
    texts: {
      name: job.name || jobLabel(job.id),
      codes: job.codes.join(" "),
      priority: job.priority ? labels.priority[job.priority] : "",
      when: when(job, now),
      trip: joined(job.flight, trip, job.gate_unknown && gettext("gate unknown")),
      team: team(job, now),
    },
  };
}

export class Jobs {
  /** @type {{ text: string, jobs: Job[], more: boolean } | undefined} */
  #found;
  /** What to ask the server for. An empty text finds the closed jobs, and null asks for nothing. */
  #wanted = /** @type {string | null} */ (null);
  #search = afterTyping(() => this.refresher.restart());

  constructor(onChange) {
    this.group = toggleGroup(chips, onChange);
    this.refresher = new Refresher({
      update: async ({ signal }) => {
        const text = this.#wanted;
        if (text === null) return;
        this.#found = { text, ...(await findJobs(text, signal)) };
        onChange();
      },
      intervalMs: () => (this.refresher.failures ? RETRY_MS : SEARCH_INTERVAL_MS),
    });
    this.refresher.start();
  }

  show(/** @type {View} */ { board, now, filter, chosen }) {
    const wanted = filter.text || (!filter.active && this.group() === "closed" ? "" : null);
    if (wanted !== this.#wanted) this.#search.schedule();
    this.#wanted = wanted;
    const found = this.#found?.text === wanted ? this.#found : null;
    const isListed = (job) => filter.matchesJob(job) && (filter.active || GROUPS[job.state] === this.group());
    // A passenger in a lounge is listed by when they go on.
    const live = [...board.jobs.values()].filter(isListed).sort((a, b) => listedAt(a) - listedAt(b));
    const jobs = [...live, ...(found?.jobs ?? []).filter((job) => !board.jobs.has(job.id) && (filter.active || filter.zone.has(job)))];
    list.show(jobs.map((job) => rowOf(job, now, chosen)));
    chips.hidden = filter.active;
    const ifEmpty = jobs.length ? "" : this.#whyEmpty(filter, wanted !== null && !found);
    fillSlots(pane, { note: found?.more ? gettext("There are more. Search to narrow them down.") : ifEmpty });
  }

  #whyEmpty(/** @type {Filter} */ filter, isSearching) {
    if (isSearching) return gettext("Looking…");
    if (filter.active) return gettext("No job within two days of now matches.");
    if (filter.zone.name) return fill(gettext("None in %(zone)s."), { zone: filter.zone.name });
    return {
      waiting: gettext("Nobody is to be met in the next two hours."),
      underway: gettext("No passenger is with an escort."),
      expected: gettext("No booked passenger is expected in the next two hours."),
      closed: gettext("No job has closed in the last two days."),
    }[this.group()];
  }
}
