// The picture under the map. It changes no route, so it is saved as it is moved.

import { byId, find } from "../core/dom.js";
import { distance, rounded } from "./geometry.js";
import { askToConfirm, call, onField, showDialog, showingErrors, showMessage } from "./page.js";

/** @import { Editor } from "./editor.js" */

const ROUTE = "layout/floor-plan/";

export const moveFloorPlan = showingErrors(async (editor, placement) => {
  const { x, y, width } = { ...editor.floorPlan, ...placement };
  editor.showFloorPlan(await call("PATCH", ROUTE, { ...rounded({ x, y }), width: Math.round(width * 10) / 10 }));
});

/** Ask how far apart two points are, and stretch the picture about the first to match. */
export async function scaleFloorPlan(/** @type {Editor} */ editor, first, second) {
  const dialog = byId("scale-dialog");
  const field = find(dialog, "input", HTMLInputElement);
  const drawn = distance(first, second);
  if (!drawn) return;
  field.valueAsNumber = Math.round(drawn);
  const agreed = await showDialog(dialog);
  editor.useTool("select");
  if (!agreed) return;
  const factor = field.valueAsNumber / drawn;
  const { x, y, width } = editor.floorPlan;
  await moveFloorPlan(editor, { x: first.x + (x - first.x) * factor, y: first.y + (y - first.y) * factor, width: width * factor });
  editor.fit();
}

export function floorPlanPanel(/** @type {Editor} */ editor) {
  const [picker, form] = [byId("plan-file", HTMLInputElement), byId("plan-form")];
  const upload = showingErrors(async () => {
    const body = new FormData();
    for (const file of picker.files ?? []) body.append("image", file);
    picker.value = "";
    editor.showFloorPlan(await call("POST", ROUTE, body));
    byId("plan-panel", HTMLDetailsElement).open = true;
    editor.fit();
    showMessage(gettext("Floor plan added. Set its scale before you draw, so that walking times are right."));
  });
  picker.addEventListener("change", upload);
  onField(form, "change", (field) => field.reportValidity() && moveFloorPlan(editor, { [field.name]: field.valueAsNumber }));
  editor.on("upload-plan", () => picker.click());
  editor.on("remove-plan", async () => {
    const text = gettext("The picture is deleted. Places and corridors stay.");
    if (!(await askToConfirm(gettext("Remove the floor plan?"), text, gettext("Remove")))) return;
    editor.showFloorPlan(await call("DELETE", ROUTE));
    editor.useTool("select");
  });

  return () => {
    form.hidden = !editor.floorPlan;
    for (const field of form.querySelectorAll("input")) {
      if (editor.floorPlan && field !== document.activeElement) field.valueAsNumber = Math.round(editor.floorPlan[field.name]);
    }
  };
}
