// What a click or a drag on the map does with each tool. A spot is {point, place, corridor}.
// `drag` returns the function that follows the pointer, or nothing to let the map pan.

import { drive, zone } from "./brushes.js";
import * as edits from "./edits.js";
import { moveFloorPlan, scaleFloorPlan } from "./floor-plan.js";
import { distanceToSegment, nearest, shareNearest } from "./geometry.js";

/** @import { Place, Spot } from "./types.js" */
/** @import { Editor } from "./editor.js" */

const BESIDE_METRES = 35; // a place put this near to a corridor is joined to it

const select = {
  click: (/** @type {Editor} */ editor, { place, corridor }) => editor.select(place ?? corridor),
  drag(/** @type {Editor} */ editor, { place, point: grabbed }) {
    if (!place || !editor.mayEdit) return undefined;
    const { draft } = editor;
    const paced = edits.corridorsTimedByLength(draft, place);
    const offset = { x: place.x - grabbed.x, y: place.y - grabbed.y };
    const change = draft.stroke();
    editor.select(place);
    return ({ x, y }) => change(() => edits.move(draft, place, { x: x + offset.x, y: y + offset.y }, paced));
  },
};

const route = {
  click(/** @type {Editor} */ editor, { place }) {
    const [from, to] = editor.routeEnds;
    if (place) editor.setRouteEnds(...(from && !to ? [from, place] : [place]));
  },
};

const corridor = {
  click(/** @type {Editor} */ editor, /** @type {Spot} */ spot) {
    const { draft } = editor;
    const last = draft.get(editor.anchor?.key);
    if (last && last === spot.place) return editor.anchorAt(null);
    const reached = draft.change(() => {
      const place = spot.place ?? placeAt(editor, "junction", spot);
      if (last) editor.select(edits.connect(draft, last, place));
      return place;
    });
    return editor.anchorAt(reached);
  },
};

const placing = (kind) => ({
  click(/** @type {Editor} */ editor, /** @type {Spot} */ spot) {
    const { draft } = editor;
    if (spot.place && spot.place.kind !== "junction") return editor.select(spot.place);
    const placed = draft.change(() => {
      if (spot.place) return Object.assign(spot.place, { kind, code: edits.freeCode(draft, kind) });
      const place = placeAt(editor, kind, spot);
      if (!spot.corridor) joinToCorridorBeside(editor, place);
      return place;
    });
    return editor.select(placed);
  },
  drag: select.drag,
});

const planMove = {
  click: (/** @type {Editor} */ editor) => editor.useTool("select"),
  drag(/** @type {Editor} */ editor, { point: grabbed }) {
    const { x: left, y: top } = editor.floorPlan;
    return ({ x, y }, { done }) => {
      const corner = { x: left + x - grabbed.x, y: top + y - grabbed.y };
      editor.showFloorPlan({ ...editor.floorPlan, ...corner });
      if (done) moveFloorPlan(editor, corner);
    };
  },
};

const planScale = {
  click(/** @type {Editor} */ editor, { point }) {
    if (editor.anchor) scaleFloorPlan(editor, editor.anchor, point);
    else editor.anchorAt(point);
  },
};

export const toolNamed = (name) => ({ select, route, corridor, drive, zone, planMove, planScale })[name] ?? placing(name);

function placeAt(/** @type {Editor} */ editor, kind, /** @type {Spot} */ { point, corridor }) {
  const { draft } = editor;
  if (!corridor) return edits.addPlace(draft, kind, point, editor.level ?? 0);
  return edits.split(draft, corridor, shareNearest(point, ...draft.ends(corridor)), kind)[0];
}

function joinToCorridorBeside(/** @type {Editor} */ editor, /** @type {Place} */ place) {
  const { draft } = editor;
  // Skip the short corridors that lead only to another gate.
  const isStub = (it) => draft.ends(it).some((end) => end.kind === "gate" && draft.corridorsAt(end).length === 1);
  const gap = (it) => distanceToSegment(place, ...draft.ends(it));
  const near = draft.corridors.filter((it) => gap(it) <= BESIDE_METRES && it.kind === "walkway");
  const floor = near.filter((it) => draft.get(it.from).level === place.level && !isStub(it));
  const beside = nearest(floor, gap, BESIDE_METRES);
  if (!beside) return;
  const ends = draft.ends(beside);
  const share = shareNearest(place, ...ends);
  edits.connect(draft, ends[share] ?? edits.split(draft, beside, share)[0], place);
}
