// The layout as a map to look at, for screens that draw something of their own over it.
// The <svg class="layout-map"> holds a <g class="drawn">, and the page includes glyphs.html.

import { Draft } from "./draft.js";
import { drawMap } from "./drawing.js";
import { followPointer } from "./pointer.js";
import { Viewport } from "./viewport.js";

/** @import { Layout } from "./types.js" */

export class LayoutMap {
  draft = new Draft();
  #frame;

  /** `onDraw` is called after every pan and zoom, to place markers with `viewport.toPixels`. */
  constructor(/** @type {SVGSVGElement} */ svg, onDraw) {
    this.viewport = new Viewport(svg, () => {
      cancelAnimationFrame(this.#frame);
      this.#frame = requestAnimationFrame(() => {
        drawMap(svg, this);
        onDraw(this.viewport);
      });
    });
    followPointer(this.viewport);
  }

  /** Show what the API's `layout/` route returned. The view is fitted only the first time. */
  show(/** @type {Layout} */ layout) {
    const isFirst = !this.draft.places.length;
    this.draft.load(layout);
    if (isFirst) this.fit();
    this.viewport.onChange();
  }

  fit() {
    this.viewport.fit(this.draft.places);
  }
}
