// The one way in which a screen stays up to date.

import { RequestError } from "./http.js";

const TYPING_MS = 200;

/**
 * Runs `update` again and again. Updates never overlap, so an old answer cannot replace a newer one.
 * An update also runs at once when the page becomes visible, and when the network comes or goes.
 */
export class Refresher {
  /** How many updates in a row have failed. */
  failures = 0;
  #options;
  #controller = new AbortController();
  #waiting = [];
  #wake = () => {};

  /**
   * @param {object} options
   * @param {(run: { signal: AbortSignal, isRequested: boolean }) => Promise<unknown>} options.update Throws if it fails.
   *   `restart` aborts the `signal`. `isRequested` is true if `now` or `restart` caused this run.
   * @param {() => void} [options.afterUpdate] Runs after both success and failure.
   * @param {() => number} options.intervalMs Counted from the start of an update, or from the end of one that failed.
   * @param {() => boolean} [options.whileHidden] Whether to go on while the page is hidden.
   */
  constructor(options) {
    this.#options = options;
  }

  /** One lost request is not worth a warning. */
  get isOffline() {
    return this.failures > 1;
  }

  /** Update as soon as the running update has ended. Many calls cause one update. Resolves when it is done. */
  now() {
    this.#wake();
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  /** Like `now`, but first abort the running update, because its answer is no longer wanted. */
  restart() {
    this.#controller.abort();
    return this.now();
  }

  async start() {
    const { intervalMs, whileHidden } = this.#options;
    for (const type of ["online", "offline"]) addEventListener(type, () => this.now());
    document.addEventListener("visibilitychange", () => document.hidden || this.now());
    for (;;) {
      const [started, waiting] = [performance.now(), this.#waiting.splice(0)];
      const woken = new Promise((resolve) => (this.#wake = () => resolve(null)));
      // An error in drawing must not end the loop.
      if (waiting.length || !document.hidden || whileHidden?.()) await this.#run(waiting.length > 0).catch((error) => reportError(error));
      for (const resolve of waiting) resolve();
      const pause = intervalMs() - (this.failures ? 0 : performance.now() - started);
      await Promise.race([woken, new Promise((resolve) => setTimeout(resolve, pause))]);
    }
  }

  async #run(isRequested) {
    this.#controller = new AbortController();
    const { signal } = this.#controller;
    try {
      await this.#options.update({ signal, isRequested });
      this.failures = 0;
    } catch (error) {
      if (!(error instanceof RequestError)) reportError(error);
      if (signal.aborted) return;
      this.failures += 1;
    }
    this.#options.afterUpdate?.();
  }
}

/** `schedule` runs `action` when typing pauses. It and `cancel` abort the signal of an earlier run. @param {(signal: AbortSignal) => unknown} action */
export function afterTyping(action) {
  let controller = new AbortController();
  const cancel = () => controller.abort();
  function schedule() {
    cancel();
    controller = new AbortController();
    const { signal } = controller;
    setTimeout(() => signal.aborted || action(signal), TYPING_MS);
  }
  return { schedule, cancel };
}
