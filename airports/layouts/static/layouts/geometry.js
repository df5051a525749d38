// Distances and lines in the plane.

/** @import { Point } from "./types.js" */

export const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

export const along = (a, b, share) => ({ x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share });

/** Return how far from a to b, between 0 and 1, the spot nearest to the point lies. */
export function shareNearest(/** @type {Point} */ point, a, b) {
  const dot = (point.x - a.x) * (b.x - a.x) + (point.y - a.y) * (b.y - a.y);
  return Math.min(1, Math.max(0, dot / (distance(a, b) ** 2 || 1)));
}

export const distanceToSegment = (/** @type {Point} */ point, a, b) => distance(point, along(a, b, shareNearest(point, a, b)));

/** Return the item for which `measure` is least, if that is within `reach`. */
export function nearest(items, measure, reach) {
  let best;
  for (const item of items) {
    const length = measure(item);
    if (length <= reach) [best, reach] = [item, length];
  }
  return best;
}

/** Return the `d` of an SVG path. @param {Point[]} points */
export const pathThrough = (points) => points.map(({ x, y }, index) => `${index ? "L" : "M"}${x} ${y}`).join("");

export const rounded = ({ x, y }) => ({ x: Math.round(x * 10) / 10, y: Math.round(y * 10) / 10 });
