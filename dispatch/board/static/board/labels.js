// The names on the map: kept inside it, and clear of the markers. A box is its centre and size, in pixels.

import { findAll } from "../core/dom.js";

/** @typedef {{ x: number, y: number, width: number, height: number }} Box */

const EDGE = 4;
// Up, down and sideways first, then further off.
const DIRECTIONS = [-90, 90, 0, 180, -45, -135, 45, 135].map((degrees) => (degrees * Math.PI) / 180);
const MOVES = [0, 8, 16, 24, 34, 46].flatMap((far) =>
  DIRECTIONS.slice(0, far ? undefined : 1).map((turn) => ({ x: far * Math.cos(turn), y: far * Math.sin(turn) })),
);

function overlap(/** @type {Box} */ a, /** @type {Box} */ b) {
  const across = (a.width + b.width) / 2 - Math.abs(a.x - b.x);
  const down = (a.height + b.height) / 2 - Math.abs(a.y - b.y);
  return across > 0 && down > 0 ? across * down : 0;
}

/** Return the box after the first move that clears the `taken` boxes, or else the one that covers least of them. */
export function clearOf(/** @type {Box} */ box, /** @type {Box[]} */ taken, moves = MOVES) {
  let best = { box, covered: Infinity };
  for (const move of moves) {
    const moved = { ...box, x: box.x + move.x, y: box.y + move.y };
    const covered = taken.reduce((sum, other) => sum + overlap(moved, other), 0);
    if (!covered) return moved;
    if (covered < best.covered) best = { box: moved, covered };
  }
  return best.box;
}

const around = ({ width, height }) =>
  [
    [-1, 0],
    [1, 0],
    [0, -1],
    [0, 1],
  ].map(([right, down]) => ({ x: (right + 0.5) * width, y: (down + 0.5) * height, width, height }));

/** Move in the names that the map's sides would cut, and return the boxes that markers must keep out of. */
export function fitLabels(/** @type {SVGSVGElement} */ svg) {
  const frame = svg.getBoundingClientRect();
  const labels = findAll(svg, ".drawn :is(text, .badge-disc)", SVGGraphicsElement);
  const boxes = labels.map((label) => {
    const { x, y, width, height } = label.getBoundingClientRect();
    return { x: x - frame.x + width / 2, y: y - frame.y + height / 2, width, height };
  });
  for (const [at, label] of labels.entries()) {
    const box = boxes[at];
    const right = Math.max(EDGE + box.width / 2, Math.min(frame.width - EDGE - box.width / 2, box.x)) - box.x;
    if (!right || !label.matches(".caption")) continue;
    const moves = [0, 21, -21].map((y) => ({ x: right, y }));
    boxes[at] = clearOf(box, boxes.toSpliced(at, 1), moves);
    label.setAttribute("transform", `translate(${right} ${boxes[at].y - box.y})`);
  }
  return [...boxes, ...around(frame)];
}
