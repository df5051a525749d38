// The form for the chosen place or corridor, which the map and the tables share.

import { byId, fieldsOf, find } from "../core/dom.js";
import { fill } from "../core/text.js";
import { codeKey } from "./draft.js";
import * as edits from "./edits.js";
import { distance } from "./geometry.js";
import { call, duration, onField, settings, showDialog, showMessage } from "./page.js";
import { zoneNamed } from "./paints.js";

/** @import { Corridor, Place } from "./types.js" */
/** @import { Draft } from "./draft.js" */
/** @import { Editor } from "./editor.js" */

export const corridorTitle = (/** @type {Draft} */ draft, /** @type {Corridor} */ corridor) => {
  const [from, to] = draft.ends(corridor);
  return `${from.code} ${corridor.one_way ? "→" : "↔"} ${to.code}`;
};

export function inspector(/** @type {Editor} */ editor) {
  const { draft } = editor;
  const [placeForm, corridorForm] = [byId("place-form"), byId("corridor-form")];
  let shown;

  onField(placeForm, "change", (field) => editPlace(draft, draft.get(shown), field));
  onField(placeForm, "input", (field) => field.setCustomValidity(""));
  onField(corridorForm, "change", (field) => editCorridor(draft, draft.get(shown), field));
  editor.on("remove", () => {
    draft.change(() => edits.remove(draft, editor.selected));
    editor.focusView();
  });
  editor.on("reverse", () => {
    const corridor = editor.selected;
    draft.change(() => Object.assign(corridor, { from: corridor.to, to: corridor.from }));
  });
  editor.on("row-of-gates", () => askForRow(editor));
  editor.on("close", () => toggleClosed(editor));

  return () => {
    const part = editor.selected;
    const form = part && (edits.isCorridor(part) ? corridorForm : placeForm);
    placeForm.hidden = form !== placeForm;
    corridorForm.hidden = form !== corridorForm;
    if (part) showValues(form, part, shown !== part.key);
    if (part && shown !== part.key) form.parentElement.scrollTo(0, 0);
    shown = part?.key;
    if (form === placeForm) find(form, "h2").textContent = `${settings.placeKinds[part.kind]} ${part.code}`;
    if (form === placeForm) find(form, "[data-handover]").hidden = !part.handover;
    if (form === corridorForm) describeCorridor(draft, form, part);
    const closer = form?.querySelector("[data-action=close]");
    if (closer) {
      const corridors = closable(draft, part);
      closer.hidden = !corridors.length;
      closer.textContent = corridors.some((it) => draft.isClosed(it)) ? gettext("Reopen now") : gettext("Close now");
    }
  };
}

function showValues(form, part, isNew) {
  for (const field of form.querySelectorAll("[name]")) {
    const value = field.name === "drive" ? part.drive[field.dataset.kind] : part[field.name];
    if (field.type === "checkbox") field.checked = value;
    else if (isNew || (field !== document.activeElement && field.validity.valid)) {
      field.value = Array.isArray(value) ? value.join(", ") : (value ?? "");
      field.setCustomValidity("");
    }
  }
}

function describeCorridor(/** @type {Draft} */ draft, form, /** @type {Corridor} */ corridor) {
  find(form, "h2").textContent = corridorTitle(draft, corridor);
  find(form, "[data-length]").textContent = fill(gettext("%(metres)s m on the map. %(loaded)s with a passenger."), {
    metres: Math.round(distance(...draft.ends(corridor))),
    loaded: duration(Math.round(corridor.seconds * settings.loadedPace)),
  });
}

function takenLabel(/** @type {Draft} */ draft, labels, own = {}) {
  const others = draft.places.filter((place) => place !== own);
  const taken = new Set(others.flatMap((place) => [place.code, ...place.aliases]).map(codeKey));
  const label = labels.find((it) => taken.has(codeKey(it)));
  return label && fill(gettext("Another place is already called %(label)s."), { label });
}

/** An empty number or time is null. */
function valueIn(field) {
  if (field.type === "checkbox") return field.checked;
  if (field.type === "number") return field.value ? field.valueAsNumber : null;
  return field.type === "time" ? field.value || null : field.value.trim();
}

function editPlace(/** @type {Draft} */ draft, /** @type {Place} */ place, field) {
  if (!place || !field.reportValidity()) return;
  const { name } = field;
  let value = valueIn(field);
  if (name === "zone") value = zoneNamed(draft, value);
  if (name === "aliases") value = value.split(/\s*[,;]\s*/).filter(Boolean);
  const clash = ["code", "aliases"].includes(name) && takenLabel(draft, [value].flat(), place);
  if (clash) {
    // It stays in its field, and stops a save, until it is corrected or another part is chosen.
    field.setCustomValidity(clash);
    field.reportValidity();
  } else if (name === "x" || name === "y") draft.change(() => edits.move(draft, place, { ...place, [name]: value }));
  else draft.change(() => Object.assign(place, { [name]: value }));
}

export function editCorridor(/** @type {Draft} */ draft, /** @type {Corridor} */ corridor, field) {
  if (!corridor || !field.reportValidity()) return;
  draft.change(() => {
    if (field.name === "seconds") Object.assign(corridor, { seconds: field.valueAsNumber, estimated: false });
    else if (field.name !== "drive") corridor[field.name] = valueIn(field);
    else if (field.value) corridor.drive[field.dataset.kind] = field.valueAsNumber;
    else delete corridor.drive[field.dataset.kind];
    if (field.value === "lift") corridor.seconds = Math.max(corridor.seconds, settings.liftSeconds);
  });
}

async function askForRow(/** @type {Editor} */ editor) {
  const { draft, selected: corridor } = editor;
  const dialog = byId("row-dialog");
  const form = find(dialog, "form", HTMLFormElement);
  const { first, count, step, side } = fieldsOf(form);
  const codes = () => Array.from({ length: count.valueAsNumber }, (_, n) => edits.nextCode(first.value.trim(), n * Number(step.value)));
  const describe = () => {
    const row = count.validity.valid ? codes() : [];
    first.setCustomValidity(takenLabel(draft, row) ?? "");
    const [from, to] = draft.ends(corridor).map((end) => end.code);
    find(form, "output").textContent = fill(gettext("From %(from)s to %(to)s: %(codes)s"), { from, to, codes: row.join(", ") });
  };
  first.value = edits.freeCode(draft, "gate");
  form.oninput = describe;
  describe();
  if (!(await showDialog(dialog))) return;
  draft.change(() => edits.addRowOfGates(draft, corridor, codes(), side.value));
  editor.select(undefined);
  editor.focusView();
}

/** Return the live corridors that closing this part closes. */
function closable(/** @type {Draft} */ draft, part) {
  if (edits.isCorridor(part)) return part.id ? [part] : [];
  const own = part.kind === "lift" ? draft.corridorsAt(part).filter(({ id }) => id) : [];
  const shafts = own.filter(({ kind }) => kind === "lift");
  return shafts.length ? shafts : own;
}

async function toggleClosed(/** @type {Editor} */ { draft, selected }) {
  const corridors = closable(draft, selected);
  const reopening = corridors.some((corridor) => draft.isClosed(corridor));
  const notes = [];
  for (const { id } of corridors) {
    const closure = await call("POST", `corridors/${id}/${reopening ? "reopen" : "close"}/`);
    draft.noteClosure(closure);
    notes.push(...closure.notes);
  }
  const done = reopening ? gettext("Reopened. The plan is using it again.") : gettext("Closed. The plan no longer uses it.");
  showMessage([done, ...notes].join(" "), notes.length ? "warn" : "good");
}
