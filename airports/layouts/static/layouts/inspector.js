// The form for the chosen place or corridor, which the map and the tables share.

import { byId } from "../core/dom.js";
import { fill } from "../core/text.js";
import { codeKey } from "./draft.js";
import * as edits from "./edits.js";
import { distance } from "./geometry.js";
import { call, duration, settings, showDialog, showMessage } from "./page.js";

export const corridorTitle = (draft, corridor) =>
  draft
    .ends(corridor)
    .map((end) => end.code)
    .join(corridor.one_way ? " → " : " ↔ ");

export function inspector(editor) {
  const { draft } = editor;
  const [placeForm, corridorForm] = [byId("place-form"), byId("corridor-form")];
  let shown;

  placeForm.addEventListener("change", ({ target }) => editPlace(draft, draft.get(shown), target));
  placeForm.addEventListener("input", ({ target }) => target.setCustomValidity(""));
  corridorForm.addEventListener("change", ({ target }) => editCorridor(draft, draft.get(shown), target));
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
    if (form === placeForm) form.querySelector("h2").textContent = `${settings.placeKinds[part.kind]} ${part.code}`;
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
    const value = part[field.name];
    if (field.type === "checkbox") field.checked = value;
    else if (isNew || (field !== document.activeElement && field.validity.valid)) {
      field.value = Array.isArray(value) ? value.join(", ") : value;
      field.setCustomValidity("");
    }
  }
}

function describeCorridor(draft, form, corridor) {
  form.querySelector("h2").textContent = corridorTitle(draft, corridor);
  form.querySelector("[data-length]").textContent = fill(gettext("%(metres)s m on the map. %(loaded)s with a passenger."), {
    metres: Math.round(distance(...draft.ends(corridor))),
    loaded: duration(Math.round(corridor.seconds * settings.loadedPace)),
  });
}

function takenLabel(draft, labels, own) {
  const others = draft.places.filter((place) => place !== own);
  const taken = new Set(others.flatMap((place) => [place.code, ...place.aliases]).map(codeKey));
  const label = labels.find((it) => taken.has(codeKey(it)));
  return label && fill(gettext("Another place is already called %(label)s."), { label });
}

function editPlace(draft, place, field) {
  if (!place || !field.reportValidity()) return;
  const { name } = field;
  let value = field.type === "number" ? field.valueAsNumber : field.value.trim();
  if (name === "aliases")
    value = value
      .split(/[,;]/)
      .map((alias) => alias.trim())
      .filter(Boolean);
  const clash = ["code", "aliases"].includes(name) && takenLabel(draft, [value].flat(), place);
  if (clash) {
    // It stays in its field, and stops a save, until it is corrected or another part is chosen.
    field.setCustomValidity(clash);
    field.reportValidity();
  } else if (name === "x" || name === "y") draft.change(() => edits.move(draft, place, { ...place, [name]: value }));
  else draft.change(() => Object.assign(place, { [name]: value }));
}

export function editCorridor(draft, corridor, field) {
  if (!corridor || !field.reportValidity()) return;
  draft.change(() => {
    if (field.name === "seconds") Object.assign(corridor, { seconds: field.valueAsNumber, estimated: false });
    else corridor[field.name] = field.type === "checkbox" ? field.checked : field.value;
    if (field.value === "lift") corridor.seconds = Math.max(corridor.seconds, settings.liftSeconds);
  });
}

async function askForRow(editor) {
  const { draft, selected: corridor } = editor;
  const dialog = byId("row-dialog");
  const form = dialog.querySelector("form");
  const { first, count, step, side } = form.elements;
  const codes = () => Array.from({ length: count.valueAsNumber }, (_, n) => edits.nextCode(first.value.trim(), n * step.value));
  form.oninput = () => {
    const row = count.validity.valid ? codes() : [];
    first.setCustomValidity(takenLabel(draft, row) ?? "");
    const [from, to] = draft.ends(corridor).map((end) => end.code);
    form.querySelector("output").textContent = fill(gettext("From %(from)s to %(to)s: %(codes)s"), { from, to, codes: row.join(", ") });
  };
  first.value = edits.freeCode(draft, "gate");
  form.oninput();
  if (!(await showDialog(dialog))) return;
  draft.change(() => edits.addRowOfGates(draft, corridor, codes(), side.value));
  editor.select(undefined);
  editor.focusView();
}

/** Return the live corridors that closing this part closes. */
function closable(draft, part) {
  if (edits.isCorridor(part)) return part.id ? [part] : [];
  const own = part.kind === "lift" ? draft.corridorsAt(part).filter(({ id }) => id) : [];
  const shafts = own.filter(({ kind }) => kind === "lift");
  return shafts.length ? shafts : own;
}

async function toggleClosed({ draft, selected }) {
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
