// The server's time, kept on a phone whose own clock may be wrong, or be changed while it is offline.

import { lastClock } from "./store.js";

const TOLERANCE_MS = 2000;
const SAVE_INTERVAL_MS = 1000;

// `jump` is the largest jump of the phone's clock since the server's was last read.
let { offset = 0, wall = Date.now(), jump = null } = lastClock.get();
let steady = performance.now();
let savedAt = -Infinity;

export function now() {
  // `performance.now` cannot be set, but it stops while the phone sleeps and restarts on a reload.
  const drift = Date.now() - wall - (performance.now() - steady);
  [wall, steady] = [Date.now(), performance.now()];
  const isJump = Math.abs(drift) > TOLERANCE_MS;
  // A jump back means that the clock was changed. A jump forward may be sleep, so wait for the server's time.
  if (isJump && drift < 0) offset -= Math.round(drift);
  if (isJump && Math.abs(drift) > (jump?.size ?? 0)) jump = { size: Math.abs(drift), at: wall + offset };
  if (isJump || steady - savedAt > SAVE_INTERVAL_MS) save();
  return wall + offset;
}

export function hasJumped() {
  now();
  return Boolean(jump);
}

/**
 * Take the time that the server read, in whole seconds, after it was `asked`.
 * Return by how much the times given `since` the last jump were wrong.
 */
export function setClock(serverTime, asked) {
  const [least, most] = [serverTime - now(), serverTime + 1000 - asked];
  // A slow answer gives only a range of times, so move the clock as little as that range allows.
  const correction = { by: Math.min(most, Math.max(least, 0)), since: jump?.at ?? Infinity };
  [offset, jump] = [offset + correction.by, null];
  save();
  return correction;
}

function save() {
  savedAt = steady;
  lastClock.set({ offset, wall, jump });
}
