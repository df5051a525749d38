// Sound and vibration for a loud terminal, and keeping the screen on.

const SIGNALS = {
  offer: { notes: [784, 988, 1319, 0, 784, 988, 1319], buzz: [400, 150, 400, 150, 400] },
  news: { notes: [1175, 880, 0, 1175, 880], buzz: [250, 120, 250] },
  nudge: { notes: [880, 1175], buzz: [200] },
};
const BEAT_SECONDS = 0.16;
const MIN_GAP_MS = 1500;

// An iPhone's silent switch mutes a page's sounds, unless they are of this type.
if (navigator.audioSession) navigator.audioSession.type = "playback";

const audio = new AudioContext();
let rungAt = -Infinity;
let mustStayAwake = false;
/** @type {WakeLockSentinel | null} */
let wakeLock = null;
let isAskingForLock = false;

function restoreSoundAndLock() {
  if (document.hidden) return;
  audio.resume().catch(() => {}); // `isMuted` reports it.
  keepAwake(mustStayAwake);
}

// Browsers play no sound until the page has been touched, and Safari gives its first wake lock only to a touch.
addEventListener("click", restoreSoundAndLock, { capture: true });
// Hiding the page ends the lock. On an iPhone it also interrupts the sound.
document.addEventListener("visibilitychange", restoreSoundAndLock);

export const isMuted = () => audio.state !== "running";

export const sinceLastRing = () => performance.now() - rungAt;

export function ring(signal) {
  // Several pieces of news at once make one sound, but an offer is always heard.
  if (signal !== "offer" && sinceLastRing() < MIN_GAP_MS) return;
  rungAt = performance.now();
  const { notes, buzz } = SIGNALS[signal];
  vibrate(buzz);
  if (isMuted()) return;
  for (const [beat, pitch] of notes.entries()) if (pitch) play(pitch, audio.currentTime + beat * BEAT_SECONDS);
}

export function vibrate(pattern) {
  if (navigator.userActivation?.hasBeenActive ?? true) navigator.vibrate?.(pattern);
}

function play(frequency, start) {
  const [tone, volume] = [new OscillatorNode(audio, { type: "triangle", frequency }), new GainNode(audio, { gain: 0 })];
  volume.gain.setValueAtTime(0, start).linearRampToValueAtTime(0.7, start + 0.01);
  volume.gain.exponentialRampToValueAtTime(0.001, start + 3 * BEAT_SECONDS);
  tone.connect(volume).connect(audio.destination);
  tone.start(start);
  tone.stop(start + 3 * BEAT_SECONDS);
}

/** A phone that sleeps stops asking for news. Each call asks again for a lock that was refused or has ended. */
export async function keepAwake(isWanted) {
  mustStayAwake = isWanted;
  const isHeld = wakeLock && !wakeLock.released;
  if (isHeld && !isWanted) wakeLock?.release();
  if (isHeld || !isWanted || document.hidden || isAskingForLock) return;
  isAskingForLock = true;
  wakeLock = await navigator.wakeLock?.request("screen").catch(() => null);
  isAskingForLock = false;
}
