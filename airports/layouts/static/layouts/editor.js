// The layout editor: what is chosen and shown, and the wiring between its parts.

import { byId, closest, element, find, findAll, setText } from "../core/dom.js";
import { fill } from "../core/text.js";
import { drivePanel, paintMarks, zonePanel } from "./brushes.js";
import { Draft } from "./draft.js";
import { drawMap } from "./drawing.js";
import { isCorridor } from "./edits.js";
import { floorPlanPanel } from "./floor-plan.js";
import { watchKeys, watchPointer } from "./gestures.js";
import { quickestRoute } from "./graph.js";
import { inspector } from "./inspector.js";
import { clearMessage, settings, showingErrors } from "./page.js";
import { checksPanel, routePanel } from "./panels.js";
import { saving } from "./saving.js";
import { tables } from "./tables.js";
import { Viewport } from "./viewport.js";

/** @import { Place, Point, Spot } from "./types.js" */

const svg = byId("map", SVGSVGElement);
const button = (action) => find(document, `[data-action=${action}]`, HTMLButtonElement);

export class Editor {
  draft = new Draft();
  viewport = new Viewport(svg, () => this.redraw());
  mayEdit = settings.mayEdit;
  floorPlan = settings.layout.floor_plan;
  view = "map";
  tool = "select";
  /** Null shows every level. @type {number | null} */
  level = null;
  /** Where the line being drawn starts. @type {(Point & { key?: number }) | null} */
  anchor = null;
  /** @type {Place | undefined} */
  hovered;
  panels = [];
  #actions = new Map();
  #selected;
  #routeEnds = [];
  #pointer;
  #frame;

  get selected() {
    return this.draft.get(this.#selected);
  }

  get routeEnds() {
    return [0, 1].map((end) => this.draft.get(this.#routeEnds[end]));
  }

  get sketch() {
    return this.anchor && this.#pointer && [this.anchor, this.hovered ?? this.#pointer];
  }

  get paint() {
    return paintMarks(this);
  }

  /** Run this when a button with the `data-action` is pressed. */
  on(action, handler) {
    this.#actions.set(action, showingErrors(handler));
  }

  press(control) {
    this.#actions.get(control.dataset.action)(control);
  }

  select(part) {
    this.#selected = part?.key;
    this.refresh();
  }

  setRouteEnds(...ends) {
    this.#routeEnds = ends.map((place) => place?.key);
    this.refresh();
  }

  useTool(tool) {
    Object.assign(this, { tool, anchor: null });
    this.refresh();
  }

  anchorAt(/** @type {Point | null} */ point) {
    this.anchor = point;
    this.redraw();
  }

  hover(/** @type {Partial<Spot>} */ { point, place, corridor }) {
    const differs = place !== this.hovered;
    [this.#pointer, this.hovered] = [point, place];
    svg.classList.toggle("over-part", Boolean(place ?? corridor));
    if (differs || this.anchor) this.redraw();
  }

  showFloorPlan(plan) {
    this.floorPlan = plan;
    this.refresh();
  }

  /** Escape ends the line being drawn, then the tool, then the choice. */
  escape() {
    if (this.anchor) this.anchorAt(null);
    else if (this.tool !== "select") this.useTool("select");
    else {
      this.setRouteEnds();
      this.select(undefined);
    }
  }

  fit() {
    const plan = this.floorPlan;
    const corners = plan ? [plan, { x: plan.x + plan.width, y: plan.y - plan.width * plan.aspect }] : [];
    this.viewport.fit([...this.draft.places, ...corners]);
  }

  focusView() {
    const [row] = findAll(document, `tr[data-key="${this.#selected}"] button`);
    (this.view === "map" ? svg : (row ?? byId("table-filter"))).focus();
  }

  redraw() {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => drawMap(svg, this));
  }

  refresh() {
    const [from, to] = this.routeEnds;
    this.route = from && to && quickestRoute(this.draft, from.key, to.key);
    if (this.anchor?.key) this.anchor = this.draft.get(this.anchor.key); // undo may have taken it
    for (const show of this.panels) show();
    this.redraw();
  }
}

function toolbar(/** @type {Editor} */ editor) {
  const { draft, viewport } = editor;
  editor.on("tool", ({ value }) => editor.useTool(value));
  editor.on("view", ({ value }) => {
    editor.view = value;
    editor.useTool("select");
  });
  editor.on("undo", () => draft.undo());
  editor.on("redo", () => draft.redo());
  editor.on("zoom", ({ value }) => viewport.zoom(Number(value)));
  editor.on("fit", () => editor.fit());
  editor.on("show", ({ value }) => {
    const part = draft.get(Number(value));
    editor.select(part);
    viewport.reveal(isCorridor(part) ? draft.get(part.from) : part);
    find(document, ".inspector:not([hidden]) h2").focus();
  });
  const levelPicker = byId("level", HTMLSelectElement);
  const everyLevel = levelPicker.options[0];
  levelPicker.addEventListener("change", () => {
    editor.level = levelPicker.value ? Number(levelPicker.value) : null;
    editor.refresh();
  });

  return () => {
    for (const control of findAll(document, "[aria-pressed]", HTMLButtonElement)) {
      const pressed = control.value === editor[control.dataset.action ?? ""];
      control.ariaPressed = String(pressed);
      if (pressed && control.dataset.hint) setText(byId("hint"), control.dataset.hint);
    }
    svg.dataset.tool = editor.tool;
    byId("map-view").hidden = editor.view !== "map";
    byId("table-view").hidden = editor.view !== "table";
    byId("welcome").hidden = Boolean(draft.places.length || editor.floorPlan) || editor.tool !== "select";
    byId("live").hidden = draft.unsaved || !draft.places.length;
    byId("unsaved").hidden = !draft.unsaved;
    if (editor.mayEdit) {
      button("undo").disabled = !draft.canUndo;
      button("redo").disabled = !draft.canRedo;
      button("save").disabled = !draft.unsaved;
    }
    const levels = [...new Set(draft.places.map((place) => place.level))].sort((a, b) => b - a);
    if (levelPicker.dataset.levels === String(levels)) return;
    if (!levels.some((level) => level === editor.level) || levels.length < 2) editor.level = null;
    const option = (level) => element("option", { value: level }, fill(gettext("Level %(level)s"), { level }));
    levelPicker.replaceChildren(everyLevel, ...levels.map(option));
    Object.assign(levelPicker, { value: editor.level ?? "", hidden: levels.length < 2 });
    levelPicker.dataset.levels = String(levels);
  };
}

const editor = new Editor();
const panels = [toolbar, inspector, routePanel, checksPanel, tables, ...(editor.mayEdit ? [floorPlanPanel, drivePanel, zonePanel] : [])];
editor.panels = panels.map((panel) => panel(editor));
saving(editor);
watchPointer(svg, editor);
watchKeys(svg, editor);

editor.draft.addEventListener("change", () => {
  clearMessage();
  editor.refresh();
});
document.addEventListener("click", (event) => {
  const control = closest(event, "[data-action]");
  if (control) editor.press(control);
});
byId("workspace").addEventListener("submit", (event) => event.preventDefault());
byId("workspace").addEventListener("keydown", (event) => {
  if (event.key !== "Escape" || !closest(event, ".inspector")) return;
  event.stopPropagation();
  editor.focusView();
});

editor.draft.load(settings.layout);
// The pages for vehicles and zones link to their tool.
const asked = new URLSearchParams(location.search);
if (editor.mayEdit && settings.vehicleKinds.includes(asked.get("drive"))) editor.useTool("drive");
else if (editor.mayEdit && asked.has("zones")) editor.useTool("zone");
editor.fit();
