// Turns the pointer and the keys on the map into a tool's clicks and drags, pans and zooms.

import { closest } from "../core/dom.js";
import { isOnLevel } from "./drawing.js";
import * as edits from "./edits.js";
import { distance, distanceToSegment, nearest } from "./geometry.js";
import { followPointer } from "./pointer.js";
import { toolNamed } from "./tools.js";

/** @import { Point } from "./types.js" */
/** @import { Editor } from "./editor.js" */

const PLACE_REACH = 13; // pixels
const CORRIDOR_REACH = 9;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

function spotAt(/** @type {Editor} */ editor, /** @type {Point} */ pixel) {
  const { draft, viewport } = editor;
  const point = viewport.toMetres(pixel);
  // A junction has a smaller target, or short corridors between junctions could not be clicked.
  const gap = (place) => distance(place, point) * (place.kind === "junction" ? 1.7 : 1);
  const places = draft.places.filter((place) => isOnLevel(place, editor.level));
  const corridors = draft.corridors.filter((it) => draft.ends(it).some((end) => isOnLevel(end, editor.level)));
  const place = nearest(places, gap, PLACE_REACH / viewport.scale);
  const toLine = (corridor) => distanceToSegment(point, ...draft.ends(corridor));
  const corridor = place ? undefined : nearest(corridors, toLine, CORRIDOR_REACH / viewport.scale);
  return { point, place, corridor };
}

export function watchPointer(/** @type {SVGSVGElement} */ svg, /** @type {Editor} */ editor) {
  followPointer(editor.viewport, {
    hover: (pixel) => editor.hover(spotAt(editor, pixel)),
    click: (pixel) => toolNamed(editor.tool).click(editor, spotAt(editor, pixel)),
    drag: (pixel) => toolNamed(editor.tool).drag?.(editor, spotAt(editor, pixel)),
  });
  svg.addEventListener("pointerleave", () => editor.hover({}));
}

export function watchKeys(/** @type {SVGSVGElement} */ svg, /** @type {Editor} */ editor) {
  const { draft, viewport } = editor;
  svg.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const part = editor.mayEdit ? editor.selected : undefined;
    const [east, north] = ARROWS[event.key] ?? [];
    if (event.key in ARROWS && part && !edits.isCorridor(part)) {
      const step = event.shiftKey ? 10 : 1;
      const point = { x: part.x + east * step, y: part.y + north * step };
      draft.change(() => edits.move(draft, part, point), { amend: event.repeat });
    } else if (event.key in ARROWS) viewport.pan(-60 * east, 60 * north);
    else if (["Delete", "Backspace"].includes(event.key) && part) draft.change(() => edits.remove(draft, part));
    else if (["+", "="].includes(event.key)) viewport.zoom(1.4);
    else if (event.key === "-") viewport.zoom(1 / 1.4);
    else if (event.key === "0") editor.fit();
    else return;
    event.preventDefault();
  });

  document.addEventListener("keydown", (event) => {
    if (closest(event, "dialog, input, select")) return;
    const key = event.key.toLowerCase();
    if (key === "escape") editor.escape();
    if (!(event.ctrlKey || event.metaKey) || !["y", "z"].includes(key)) return;
    event.preventDefault();
    if (key === "y" || event.shiftKey) draft.redo();
    else draft.undo();
  });
}
