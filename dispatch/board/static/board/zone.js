// The zone that a dispatcher looks after. This browser keeps it for them.

import { byId } from "../core/dom.js";
import { stored } from "../core/storage.js";

/** @import { Board, Concern, Escort } from "./types.js" */

export class Zone {
  #select = byId("zone", HTMLSelectElement);
  #kept = stored(this.#select.dataset.key ?? "", "");
  #offered = "[]";

  constructor(onChange) {
    this.#select.addEventListener("change", () => {
      this.#kept.set(this.name || null);
      onChange();
    });
  }

  /** Empty for all zones. */
  get name() {
    return this.#select.value;
  }

  /** If the kept zone is no longer among them, all are shown. */
  offer(/** @type {string[]} */ zones) {
    if (JSON.stringify(zones) === this.#offered) return;
    this.#offered = JSON.stringify(zones);
    this.#select.replaceChildren(this.#select.options[0], ...zones.map((zone) => new Option(zone, zone)));
    this.#select.value = zones.includes(this.#kept.get()) ? this.#kept.get() : "";
    this.#select.hidden = !zones.length;
  }

  /** What is in no zone is shown in each, so that somebody sees it. */
  has(/** @type {{ zones: string[] }} */ { zones }) {
    return !this.name || !zones.length || zones.includes(this.name);
  }

  hasEscort(/** @type {Escort} */ escort, /** @type {Board["jobs"]} */ jobs) {
    return this.has(escort) || escort.jobs.some((id) => jobs.get(id)?.zones.includes(this.name));
  }

  hasConcern(/** @type {Concern} */ concern, /** @type {Board} */ { jobs, escorts }) {
    const about = [concern.job, ...concern.jobs].flatMap((id) => jobs.get(id) ?? []);
    const subjects = [...about, ...escorts.filter(({ id }) => id === concern.escort)];
    return !subjects.length || subjects.some((subject) => this.has(subject));
  }
}
