// The layout as two tables, for the keyboard and for screen readers.

import { byId, find, setText } from "../core/dom.js";
import { fill } from "../core/text.js";
import * as edits from "./edits.js";
import { corridorTitle, editCorridor } from "./inspector.js";
import { onField, settings, showFieldError } from "./page.js";

/** @import { Editor } from "./editor.js" */

const PAGE = 50;
const isJunction = ({ part }) => Number(part.kind === "junction");
const inOrder = new Intl.Collator(undefined, { numeric: true }).compare;

export function tables(/** @type {Editor} */ editor) {
  const { draft } = editor;
  const filter = byId("table-filter", HTMLInputElement);
  filter.addEventListener("input", () => editor.refresh());
  onField(byId("corridor-table"), "change", (field) => editCorridor(draft, draft.get(Number(field.closest("tr")?.dataset.key)), field));
  byId("add-place").addEventListener("submit", ({ target }) => addPlace(editor, target));
  byId("add-corridor").addEventListener("submit", ({ target }) => addCorridor(editor, target));

  const showPlaces = table(editor, "place", (place) => ({
    title: place.code,
    kind: settings.placeKinds[place.kind],
    name: [place.name, ...place.aliases].filter(Boolean).join(", "),
    level: String(place.level),
    state: draft.unreachable.includes(place) ? gettext("Unreachable") : "",
  }));
  const showCorridors = table(editor, "corridor", (corridor) => ({
    title: corridorTitle(draft, corridor),
    kind: settings.corridorKinds[corridor.kind],
    state: draft.isClosed(corridor) ? gettext("Closed") : corridor.estimated ? gettext("Estimate") : "",
  }));
  return () => {
    if (editor.view !== "table") return;
    showPlaces(draft.places, filter.value);
    showCorridors(draft.corridors, filter.value);
  };
}

/** Return a function that shows parts as rows. Rows are kept, and with them the focus. */
function table(/** @type {Editor} */ editor, name, describe) {
  const section = byId(`${name}-table`);
  const [body, more] = [find(section, "tbody", HTMLTableSectionElement), find(section, "[data-more]")];
  let rows = new Map();
  let limit = PAGE;
  more.addEventListener("click", () => {
    limit += 4 * PAGE;
    editor.refresh();
  });

  return (parts, wanted) => {
    const matches = parts
      .map((part) => ({ part, cells: describe(part) }))
      .filter(({ cells }) => Object.values(cells).join(" ").toLowerCase().includes(wanted.trim().toLowerCase()))
      .sort((a, b) => isJunction(a) - isJunction(b) || inOrder(a.cells.title, b.cells.title));
    rows = new Map(
      matches.slice(0, limit).map(({ part, cells }) => {
        const row = rows.get(part.key) ?? find(find(section, "template", HTMLTemplateElement).content, "tr").cloneNode(true);
        fillRow(row, part, cells);
        row.classList.toggle("chosen", part === editor.selected);
        return [part.key, row];
      }),
    );
    const ordered = [...rows.values()];
    if (ordered.length !== body.rows.length || ordered.some((row, index) => row !== body.rows[index])) {
      body.replaceChildren(...ordered);
    }
    find(section, ".empty").hidden = matches.length > 0;
    more.hidden = matches.length <= limit;
    setText(more, fill(gettext("Show more of the %(count)s"), { count: matches.length }));
  };
}

function fillRow(row, part, cells) {
  row.dataset.key = row.querySelector("button").value = part.key;
  for (const cell of row.querySelectorAll("[data-cell]")) setText(cell, cells[cell.dataset.cell]);
  const seconds = row.querySelector("input");
  if (!seconds) return;
  seconds.ariaLabel = fill(gettext("Seconds for %(corridor)s"), { corridor: cells.title });
  if (seconds !== document.activeElement) seconds.value = part.seconds;
}

function addPlace(/** @type {Editor} */ editor, form) {
  const { draft } = editor;
  const { code, kind } = form.elements;
  const label = code.value.trim();
  if (draft.withCode(label)) {
    showFieldError(code, fill(gettext("Another place is already called %(label)s."), { label }));
    return;
  }
  const last = draft.places.at(-1) ?? { x: 0, y: 0, level: 0 };
  const point = { x: last.x + 50, y: last.y };
  editor.select(draft.change(() => edits.addPlace(draft, kind.value, point, last.level, label)));
  code.value = "";
  code.focus();
}

function addCorridor(/** @type {Editor} */ editor, form) {
  const { draft } = editor;
  const { from, to, seconds } = form.elements;
  const ends = [from, to].map((field) => draft.find(field.value));
  const unknown = [from, to][ends.indexOf(undefined)];
  if (unknown) showFieldError(unknown, gettext("There is no such place."));
  else if (ends[0] === ends[1]) showFieldError(to, gettext("A corridor needs two different places."));
  else {
    const typed = seconds.value ? { seconds: seconds.valueAsNumber, estimated: false } : {};
    editor.select(draft.change(() => Object.assign(edits.connect(draft, ends[0], ends[1]), typed)));
    [from.value, to.value, seconds.value] = [to.value, "", ""];
    to.focus();
  }
}
