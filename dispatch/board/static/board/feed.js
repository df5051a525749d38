// Asks the server for the board every second, and keeps the server's time.

import { root, urlOf } from "./page.js";

const EVERY_MS = 1000;
const PATIENCE_MS = 5000;

const rowsOf = ({ fields, rows }) => rows.map((row) => Object.fromEntries(fields.map((name, at) => [name, row[at]])));

const jobsOf = (table, passengers) =>
  rowsOf(table).map((job) => ({ ...job, ...whoIs(job.id, passengers), team: [] }));

function whoIs(job, passengers) {
  const [name, codes] = passengers[job] ?? ["", []];
  return { name, codes };
}

/** Join the tables up: each job learns its escorts and its concern, and each concern its passenger. */
function unpack({ board, passengers }) {
  const jobs = new Map(jobsOf(board.jobs, passengers).map((job) => [job.id, job]));
  const escorts = rowsOf(board.escorts);
  for (const escort of escorts) {
    escort.steps = escort.steps.map(([task, leave_at, start, end, job]) => ({ task, leave_at, start, end, job }));
    for (const id of new Set([escort.job, ...escort.steps.map((step) => step.job)])) jobs.get(id)?.team.push(escort);
  }
  for (const job of jobs.values()) {
    const holders = job.team.filter((escort) => escort.job === job.id);
    if (holders.length) job.team = holders;
  }
  const concerns = rowsOf(board.concerns).map((concern) => ({ ...concern, ...whoIs(concern.job, passengers) }));
  for (const concern of concerns) {
    if (!["radio", "relay"].includes(concern.kind) && jobs.has(concern.job)) jobs.get(concern.job).concern ??= concern;
  }
  return { ...board, jobs, escorts, concerns };
}

export async function ask(url, options = {}) {
  // With this header, a lapsed session is answered with a 401 instead of the sign-in page.
  const headers = { "HX-Request": "true", "X-CSRFToken": root.dataset.csrf };
  const response = await fetch(url, { headers, signal: AbortSignal.timeout(PATIENCE_MS), ...options });
  if (response.status === 401) location.reload();
  if (!response.ok) throw new Error(`The server answered ${response.status}.`, { cause: response.status });
  return response;
}

/** Find closed and far-off jobs, which the feed leaves out. */
export async function findJobs(text) {
  const found = await (await ask(urlOf("find/"), { method: "POST", body: new URLSearchParams({ text }) })).json();
  return { jobs: jobsOf(found.jobs, found.passengers), more: found.more };
}

export class Feed {
  board = null;
  failures = 0;
  heardAt = null;
  #readAt = 0;

  /** The server's time, which a wall screen's own clock may be far from. */
  get now() {
    return this.board.now + (Date.now() - this.#readAt) / 1000;
  }

  /** Call `onBeat` after every attempt, whatever came of it. */
  async follow(onBeat) {
    const next = new Promise((resolve) => setTimeout(resolve, EVERY_MS));
    await this.#read();
    next.then(() => this.follow(onBeat));
    onBeat();
  }

  async #read() {
    try {
      const response = await ask(urlOf(`feed/?seen=${this.board?.stamp ?? ""}`));
      if (response.status === 200) [this.board, this.#readAt] = [unpack(await response.json()), Date.now()];
      [this.failures, this.heardAt] = [0, this.now];
    } catch (error) {
      // Someone whose access has been withdrawn must not be left looking at passengers.
      if ([403, 404].includes(error.cause) && this.heardAt) location.reload();
      this.failures += 1;
    }
  }
}
