// The two tools that paint: their panels, what a stroke does, and the colours on the map.

import { byId, element, fieldsOf, find, setText, shape } from "../core/dom.js";
import { fill } from "../core/text.js";
import { isOnLevel } from "./drawing.js";
import { along, distanceToSegment, pathThrough } from "./geometry.js";
import { showMessage } from "./page.js";
import { allow, forbid, guessZones, isFloor, mayDrive, zoneNamed, zonesOf } from "./paints.js";

/** @import { Corridor, Place, Point, Spot } from "./types.js" */
/** @import { Editor } from "./editor.js" */

const BRUSH_RADIUS = 22; // pixels
const ZONE_COLOURS = 8;
const KMH = 1 / 3.6; // in metres a second

const [driveForm, zoneForm] = ["drive-form", "zone-form"].map((id) => document.forms.namedItem(id));
const fields = (form) => fieldsOf(/** @type {HTMLFormElement} */ (form));
const colour = (zones, zone) => `zone-${zones.indexOf(zone) % ZONE_COLOURS}`;

/**
 * Make a tool that paints what is clicked, or all that a drag passes, as one step to undo.
 * A drag that starts on the background pans.
 */
const brush = (form, { parts, spots, paint }) => ({
  click(/** @type {Editor} */ editor, /** @type {Spot} */ spot) {
    const part = parts(editor).find((it) => it === spot.place || it === spot.corridor);
    if (part && form.reportValidity()) editor.draft.change(() => paint(editor, part));
  },
  drag(/** @type {Editor} */ editor, /** @type {Spot} */ { point: last, place, corridor }) {
    if (!(place ?? corridor) || !form.reportValidity()) return undefined;
    const change = editor.draft.stroke();
    return (/** @type {Point} */ point) => {
      const isNear = (it) => distanceToSegment(it, last, point) <= BRUSH_RADIUS / editor.viewport.scale;
      const passed = parts(editor).filter((part) => spots(editor, part).some(isNear));
      change(() => passed.map((part) => paint(editor, part)));
      last = point;
    };
  },
});

const corridorsShown = (/** @type {Editor} */ { draft, level }) =>
  draft.corridors.filter((corridor) => draft.ends(corridor).some((end) => isOnLevel(end, level)));

const placesShown = (/** @type {Editor} */ { draft, level }) =>
  draft.places.filter((place) => place.kind !== "junction" && isOnLevel(place, level));

function allowChosenKind(/** @type {Editor} */ { draft }, /** @type {Corridor} */ corridor) {
  const { kind, speed } = fields(driveForm);
  allow(draft, corridor, kind.value, speed.valueAsNumber * KMH);
}

export const drive = brush(driveForm, {
  parts: corridorsShown,
  // Not its ends, or passing a junction would paint every corridor that meets there.
  spots: (editor, corridor) => [0.3, 0.5, 0.7].map((share) => along(...editor.draft.ends(corridor), share)),
  paint(editor, corridor) {
    const { kind, erase } = fields(driveForm);
    if (erase.checked) forbid(corridor, kind.value);
    else allowChosenKind(editor, corridor);
  },
});

export const zone = brush(zoneForm, {
  parts: placesShown,
  spots: (_editor, place) => [place],
  paint(editor, /** @type {Place} */ place) {
    const { zone: name, erase } = fields(zoneForm);
    place.zone = erase.checked ? "" : zoneNamed(editor.draft, name.value);
  },
});

/** Return what the tool in use shows under the places. */
export function paintMarks(/** @type {Editor} */ editor) {
  const { draft, viewport, tool } = editor;
  if (tool === "drive") {
    const allowed = corridorsShown(editor).filter((corridor) => mayDrive(corridor, fields(driveForm).kind.value));
    const lines = allowed.map((corridor) => pathThrough(draft.ends(corridor).map((end) => viewport.toPixels(end))));
    return [shape("path", { class: "driven", d: lines.join("") })];
  }
  const zones = tool === "zone" ? zonesOf(draft) : [];
  return zones.map((name) => {
    const pixels = placesShown(editor).flatMap((place) => (place.zone === name ? viewport.toPixels(place) : []));
    return shape("path", { class: `zoned ${colour(zones, name)}`, d: pixels.map((pixel) => pathThrough([pixel, pixel])).join("") });
  });
}

export function drivePanel(/** @type {Editor} */ editor) {
  const { draft } = editor;
  const form = byId("drive-form", HTMLFormElement);
  const { kind } = fieldsOf(form);
  kind.addEventListener("change", () => editor.refresh());
  editor.on("drive-everywhere", () => {
    const floors = draft.corridors.filter((corridor) => corridor.walkable && isFloor(corridor));
    if (form.reportValidity()) draft.change(() => floors.map((corridor) => allowChosenKind(editor, corridor)));
  });
  editor.on("drive-nowhere", () => draft.change(() => draft.corridors.map((corridor) => forbid(corridor, kind.value))));

  return () => {
    form.hidden = editor.tool !== "drive";
    const values = { count: draft.corridors.filter((it) => mayDrive(it, kind.value)).length, all: draft.corridors.length };
    setText(find(form, "output"), fill(gettext("Corridors that it may use: %(count)s of %(all)s."), values));
  };
}

export function zonePanel(/** @type {Editor} */ editor) {
  const { draft } = editor;
  const form = byId("zone-form", HTMLFormElement);
  const { zone: name, erase } = fieldsOf(form);
  erase.addEventListener("change", () => Object.assign(name, { disabled: erase.checked }));
  editor.on("choose-zone", ({ value }) => Object.assign(name, { value }));
  editor.on("guess-zones", () => {
    if (!draft.change(() => guessZones(draft))) showMessage(gettext("No place without a zone has a letter or a name to go by."), "warn");
  });

  let listed;
  return () => {
    form.hidden = editor.tool !== "zone";
    const zones = zonesOf(draft);
    if (listed === JSON.stringify(zones)) return;
    listed = JSON.stringify(zones);
    byId("zone-names").replaceChildren(...zones.map((value) => element("option", { value })));
    const key = zones.map((value) => element(`button.small.${colour(zones, value)}`, { type: "button", value }, value));
    for (const button of key) button.dataset.action = "choose-zone";
    find(form, ".zone-key").replaceChildren(...key);
  };
}
