// Asks the server for the board every second, and keeps the server's time.

import { jsonOf } from "../core/http.js";
import { Refresher } from "../core/refresh.js";
import { callBoard, urlOf } from "./page.js";

/** @import { Board, Job } from "./types.js" */

const INTERVAL_MS = 1000;

const rowsOf = ({ fields, rows }) => rows.map((row) => Object.fromEntries(fields.map((name, at) => [name, row[at]])));

const jobsOf = (table, passengers) => rowsOf(table).map((job) => ({ ...job, ...passengerOf(job.id, passengers), team: [] }));

function passengerOf(id, passengers) {
  const [name, codes] = passengers[id] ?? ["", []];
  return { name, codes };
}

/** Mark the steps that take a job on from its handover place, and return the escorts who have only those. */
function markOnwardSteps(/** @type {Job} */ job) {
  const stepsOf = (escort) => escort.steps.filter((step) => step.job === job.id);
  const steps = job.team.flatMap(stepsOf);
  const first = Math.min(...steps.map((step) => step.start));
  for (const step of steps) step.isOnward = step.start > first;
  return job.team.filter((escort) => stepsOf(escort).every((step) => step.isOnward));
}

/** Join the tables up: each job learns its escorts and its concern, and each concern its passenger. @returns {Board} */
function unpack({ board, passengers }) {
  const jobs = new Map(jobsOf(board.jobs, passengers).map((job) => [job.id, job]));
  const escorts = rowsOf(board.escorts);
  for (const escort of escorts) {
    escort.steps = escort.steps.map(([task, leave_at, start, end, job]) => ({ task, leave_at, start, end, job }));
    for (const id of new Set([...escort.jobs, ...escort.steps.map((step) => step.job)])) jobs.get(id)?.team.push(escort);
  }
  for (const job of jobs.values()) {
    const onward = job.via ? markOnwardSteps(job) : [];
    const holders = job.team.filter((escort) => escort.jobs.includes(job.id));
    job.team = holders.length ? holders : job.team.filter((escort) => !onward.includes(escort));
  }
  const concerns = rowsOf(board.concerns).map((concern) => ({ ...concern, ...passengerOf(concern.job, passengers) }));
  for (const concern of concerns) {
    if (!["radio", "relay"].includes(concern.kind) && jobs.has(concern.job)) jobs.get(concern.job).concern ??= concern;
  }
  return { ...board, jobs, escorts, concerns, lounges: rowsOf(board.lounges) };
}

/** Find closed and far-off jobs, which the feed leaves out. */
export async function findJobs(text, signal) {
  const found = jsonOf(await callBoard(urlOf("find/"), { form: { text }, signal }));
  return { jobs: jobsOf(found.jobs, found.passengers), more: found.more };
}

export class Feed {
  /** @type {Board | undefined} */
  board;
  answeredAt = 0;
  #readAt = 0;

  /** `onUpdate` runs after every attempt. A hidden board goes on, because its tab's title counts the concerns. */
  constructor(onUpdate) {
    this.refresher = new Refresher({
      update: () => this.#read(),
      afterUpdate: onUpdate,
      intervalMs: () => INTERVAL_MS,
      whileHidden: () => true,
    });
  }

  /** The server's time, which a wall screen's own clock may be far from. */
  get now() {
    return (this.board?.now ?? 0) + (Date.now() - this.#readAt) / 1000;
  }

  async #read() {
    // Reloading hides the passengers from a user who has lost access. Not on the first read, or it could loop.
    const answer = await callBoard(urlOf(`feed/?seen=${this.board?.stamp ?? ""}`), { reloadOn: this.answeredAt ? [403, 404] : [] });
    if (answer.status === 200) [this.board, this.#readAt] = [unpack(jsonOf(answer)), Date.now()];
    this.answeredAt = this.now;
  }
}
