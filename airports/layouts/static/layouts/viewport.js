// Which part of the terminal an <svg> shows. Metres run east and north; pixels right and down.

/** @import { Point } from "./types.js" */

const MARGIN = 44;
const [FURTHEST, CLOSEST] = [0.02, 40]; // pixels a metre

export class Viewport {
  centre = { x: 0, y: 0 };
  scale = 1.2;
  // Until it is first shown.
  width = 0;
  height = 0;

  constructor(/** @type {SVGSVGElement} */ svg, onChange) {
    this.svg = svg;
    this.onChange = onChange;
    this.measure();
    new ResizeObserver(() => {
      this.measure();
      onChange();
    }).observe(svg);
    svg.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.0018)), this.pixelOf(event));
    });
  }

  measure() {
    const { width, height } = this.svg.getBoundingClientRect();
    if (width) Object.assign(this, { width, height }); // hidden, it keeps its last size
  }

  pixelOf(event) {
    const box = this.svg.getBoundingClientRect();
    return { x: event.clientX - box.left, y: event.clientY - box.top };
  }

  toPixels({ x, y }) {
    return { x: this.width / 2 + (x - this.centre.x) * this.scale, y: this.height / 2 - (y - this.centre.y) * this.scale };
  }

  toMetres({ x, y }) {
    return { x: this.centre.x + (x - this.width / 2) / this.scale, y: this.centre.y - (y - this.height / 2) / this.scale };
  }

  shows({ x, y }, margin = 0) {
    return x >= -margin && y >= -margin && x <= this.width + margin && y <= this.height + margin;
  }

  pan(right, down) {
    this.centre = { x: this.centre.x - right / this.scale, y: this.centre.y + down / this.scale };
    this.onChange();
  }

  /** Zoom, keeping what is under this pixel where it is. */
  zoom(factor, pixel = { x: this.width / 2, y: this.height / 2 }) {
    const held = this.toMetres(pixel);
    this.scale = Math.min(CLOSEST, Math.max(FURTHEST, this.scale * factor));
    const moved = this.toPixels(held);
    this.pan(pixel.x - moved.x, pixel.y - moved.y);
  }

  /** Show all of the points, with a `margin` in pixels, and at least `minSpan` metres each way. @param {Point[]} points */
  fit(points, { margin = MARGIN, minSpan = 200 } = {}) {
    if (!points.length) return;
    const [xs, ys] = [points.map((point) => point.x), points.map((point) => point.y)];
    const [west, east] = [Math.min(...xs), Math.max(...xs)];
    const [south, north] = [Math.min(...ys), Math.max(...ys)];
    this.centre = { x: (west + east) / 2, y: (south + north) / 2 };
    const across = (this.width - 2 * margin) / Math.max(east - west, minSpan);
    const up = (this.height - 2 * margin) / Math.max(north - south, minSpan);
    this.scale = Math.max(FURTHEST, Math.min(across, up));
    this.onChange();
  }

  reveal(/** @type {Point} */ point) {
    if (!this.shows(this.toPixels(point), -MARGIN / 2)) this.centre = { x: point.x, y: point.y };
    this.onChange();
  }
}
