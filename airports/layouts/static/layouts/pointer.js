// Panning and pinching a viewport, with a mouse or fingers.

import { along, distance } from "./geometry.js";

/** @import { Point } from "./types.js" */
/** @import { Viewport } from "./viewport.js" */

const DRAG_START = 4; // pixels

/**
 * `hover` and `click` are given a pixel. So is `drag`, which may return a function to be given
 * each later point in metres. Where it returns none, the drag pans.
 * @param {Viewport} viewport @param {Record<string, (pixel: Point) => any>} handlers
 */
export function followPointer(viewport, { hover, click, drag } = {}) {
  const { svg } = viewport;
  const fingers = new Map();
  /** @type {{ pixel: Point, dragging?: boolean, follow?: Function } | null} */
  let press = null;

  svg.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    // Leaving a field commits it, which must happen before a click chooses something else.
    svg.focus({ preventScroll: true, focusVisible: false });
    fingers.set(event.pointerId, viewport.pixelOf(event));
    press = fingers.size === 1 ? { pixel: viewport.pixelOf(event) } : null;
  });

  svg.addEventListener("pointermove", (event) => {
    if (!event.buttons) fingers.clear(); // released outside the map
    const [pixel, last] = [viewport.pixelOf(event), fingers.get(event.pointerId)];
    if (!last) return hover?.(pixel);
    if (press && !press.dragging) {
      if (distance(pixel, press.pixel) < DRAG_START) return undefined;
      // Only now, so that a plain click still reaches what is drawn on the map.
      svg.setPointerCapture(event.pointerId);
      Object.assign(press, { dragging: true, follow: drag?.(press.pixel) });
    }
    fingers.set(event.pointerId, pixel);
    const other = [...fingers.values()].find((finger) => finger !== pixel);
    if (other) {
      const spread = distance(pixel, other) / (distance(last, other) || 1);
      return viewport.zoom(spread, along(pixel, other, 0.5));
    }
    if (press?.follow) return press.follow(viewport.toMetres(pixel), { done: false });
    return viewport.pan(pixel.x - last.x, pixel.y - last.y);
  });

  const release = (event) => {
    const pixel = fingers.get(event.pointerId);
    if (!fingers.delete(event.pointerId)) return;
    if (press?.dragging) press.follow?.(viewport.toMetres(pixel), { done: true });
    else if (press && event.type === "pointerup") click?.(press.pixel);
    press = null;
  };
  svg.addEventListener("pointerup", release);
  svg.addEventListener("pointercancel", release);
}
