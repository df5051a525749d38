// The server's time, kept on a phone whose own clock may be wrong, or be changed while it is offline.

import { lastClock } from "./store.js";

const TOLERANCE = 2000;
const SAVE_EVERY = 1000;

// `jump` is the largest leap of the phone's clock since the server's was last read.
let { offset = 0, wall = Date.now(), jump = null } = lastClock.get();
let steady = performance.now();
let savedAt = -Infinity;

export function now() {
  // `performance.now` cannot be set, but it stops while the phone sleeps and restarts on a reload.
  const leap = Date.now() - wall - (performance.now() - steady);
  [wall, steady] = [Date.now(), performance.now()];
  const hasLeapt = Math.abs(leap) > TOLERANCE;
  // Only setting the clock takes it back. A leap forward may be sleep, which the server settles.
  if (hasLeapt && leap < 0) offset -= Math.round(leap);
  if (hasLeapt && Math.abs(leap) > (jump?.size ?? 0)) jump = { size: Math.abs(leap), at: wall + offset };
  if (hasLeapt || steady - savedAt > SAVE_EVERY) save();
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
  // A slow answer says little, so the clock is moved no further than it must be.
  const correction = { by: Math.min(most, Math.max(least, 0)), since: jump?.at ?? Infinity };
  [offset, jump] = [offset + correction.by, null];
  save();
  return correction;
}

function save() {
  savedAt = steady;
  lastClock.set({ offset, wall, jump });
}
