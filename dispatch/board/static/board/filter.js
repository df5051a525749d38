// The search box, and narrowing the lists to a group picked on the map or in a concern. Both look beyond the zone.

import { byId } from "../core/dom.js";
import { fill } from "../core/text.js";
import { searchable } from "./format.js";
import { Zone } from "./zone.js";

/** @import { Board, Concern, Escort, Job } from "./types.js" */

const jobText = (/** @type {Job} */ job) => [
  `#${job.id}`,
  job.name,
  ...job.codes,
  job.flight,
  job.origin,
  job.via,
  job.destination,
  ...job.team.map((it) => it.name),
];

export class Filter {
  #input = byId("search", HTMLInputElement);
  #chip = byId("narrowed");
  /** @type {string[]} */
  #words = [];
  /** @type {{ jobs: Set<unknown>, escorts: Set<unknown> } | null} */
  #group = null;

  constructor(onChange) {
    this.onChange = onChange;
    this.zone = new Zone(onChange);
    this.#input.addEventListener("input", () => {
      this.#words = searchable(this.text).match(/[^\s,/]+/g) ?? [];
      this.narrow(null);
    });
    this.#chip.addEventListener("click", () => {
      this.narrow(null);
      this.#input.focus();
    });
  }

  get text() {
    return this.#input.value.trim();
  }

  get active() {
    return Boolean(this.#group || this.#words.length);
  }

  /** Show only these `jobs` or `escorts`, by id, with whoever belongs to them. Null shows all. */
  narrow(group) {
    this.#group = group && { jobs: new Set(group.jobs), escorts: new Set(group.escorts) };
    this.#chip.hidden = !group;
    if (group) {
      const count = (group.jobs ?? group.escorts).length;
      const sentence = group.jobs
        ? ngettext("Only %(count)s job. Show all", "Only %(count)s jobs. Show all", count)
        : ngettext("Only %(count)s escort. Show all", "Only %(count)s escorts. Show all", count);
      this.#chip.textContent = fill(sentence, { count });
    }
    this.onChange();
  }

  matchesJob(/** @type {Job} */ job) {
    if (!this.active) return this.zone.has(job);
    if (!this.#group) return this.#finds(() => jobText(job));
    return this.#group.jobs.has(job.id) || job.team.some((escort) => this.#group?.escorts.has(escort.id));
  }

  matchesEscort(/** @type {Escort} */ escort, jobs) {
    if (!this.active) return this.zone.hasEscort(escort, jobs);
    if (this.#group) return this.#group.escorts.has(escort.id) || escort.steps.some((step) => this.#group?.jobs.has(step.job));
    const hasMatchingJob = ({ job }) => jobs.has(job) && this.#finds(() => jobText({ ...jobs.get(job), team: [] }));
    return this.#finds(() => [escort.name, escort.place, escort.vehicle, ...escort.skills]) || escort.steps.some(hasMatchingJob);
  }

  /** What is urgent is never filtered away. */
  matchesConcern(/** @type {Concern} */ concern, /** @type {Board} */ board) {
    if (concern.urgent || this.#group) return true;
    if (!this.active) return this.zone.hasConcern(concern, board);
    const job = board.jobs.get(concern.job);
    return this.#finds(() => [concern.title, concern.detail, concern.name, concern.subject, concern.place, ...(job ? jobText(job) : [])]);
  }

  #finds(texts) {
    if (!this.#words.length) return true;
    const text = searchable(texts().join(" "));
    return this.#words.every((word) => text.includes(word));
  }
}
