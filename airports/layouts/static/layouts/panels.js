// The panel that times a route, and the checks to make before the layout goes live.

import { byId, element, fieldsOf, find, focusedIn, setText } from "../core/dom.js";
import { fill } from "../core/text.js";
import { unreachedStands } from "./graph.js";
import { corridorTitle } from "./inspector.js";
import { call, duration, onField, settings, showMessage } from "./page.js";

/** @import { Editor } from "./editor.js" */

const LISTED = 12;

export function routePanel(/** @type {Editor} */ editor) {
  const { draft } = editor;
  const form = byId("route-form", HTMLFormElement);
  const fields = [fieldsOf(form).from, fieldsOf(form).to];
  form.addEventListener("input", () => editor.setRouteEnds(...fields.map((field) => draft.find(field.value))));
  const listCodes = () => {
    const options = draft.places.map(({ code, name }) => element("option", { value: code }, name));
    byId("place-codes").replaceChildren(...options);
  };
  onField(document, "focusin", (field) => field.list && listCodes());

  let shown;
  return () => {
    const { route, routeEnds } = editor;
    if (!focusedIn(form) && shown !== routeEnds.map((end) => end?.code).join()) {
      for (const [index, field] of fields.entries()) field.value = routeEnds[index]?.code ?? "";
    }
    shown = routeEnds.map((end) => end?.code).join();
    byId("route-times").hidden = !route;
    byId("route-none").hidden = Boolean(route) || !routeEnds.every(Boolean);
    const unknown = fields.map(({ value }) => value.trim()).find((text) => text && !draft.find(text));
    byId("route-unknown").hidden = !unknown;
    if (unknown) setText(byId("route-unknown"), fill(gettext("No place is called “%(text)s”."), { text: unknown }));
    if (!route) return;
    setText(byId("route-empty"), duration(route.seconds));
    setText(byId("route-loaded"), duration(Math.round(route.seconds * settings.loadedPace)));
  };
}

export function checksPanel(/** @type {Editor} */ editor) {
  const { draft } = editor;
  const estimates = () => draft.corridors.filter((corridor) => corridor.estimated);
  editor.on("accept-estimates", () => draft.change(() => estimates().map((corridor) => Object.assign(corridor, { estimated: false }))));
  editor.on("remove-estimates", () =>
    draft.change(() => Object.assign(draft, { corridors: draft.corridors.filter((it) => !it.estimated) })),
  );
  editor.on("propose", async () => {
    const proposal = await call("POST", "layout/proposal/", draft);
    for (const [index, { splitFrom }] of draft.corridors.entries()) Object.assign(proposal.corridors[index] ?? {}, { splitFrom });
    if (proposal.corridors.length > draft.corridors.length) draft.change(() => draft.replace(proposal));
    else showMessage(gettext("These places are joined already, but by steps, one-way or closed corridors."), "warn");
  });

  return () => {
    const closed = draft.corridors.filter((corridor) => draft.isClosed(corridor));
    const has = (...kinds) => draft.places.some((place) => kinds.includes(place.kind));
    const stands = unreachedStands(draft, settings.vehicleKinds);
    const others = draft.unreachable.filter((place) => !stands.includes(place));
    const [cutOff, guesses] = [others.length, estimates().length];
    const show = (name, count, message) => {
      byId(`check-${name}`).hidden = !count;
      if (message) setText(find(byId(`check-${name}`), "p"), fill(message, { count }));
    };
    show("empty", draft.places.length < 2);
    show("good", draft.places.length > 1 && !cutOff && !stands.length);
    const unreachable = ngettext(
      "A wheelchair cannot get to and from %(count)s place:",
      "A wheelchair cannot get to and from %(count)s places:",
      cutOff,
    );
    const estimated = ngettext(
      "%(count)s corridor, drawn dashed, is an estimate. Correct it where it is wrong.",
      "%(count)s corridors, drawn dashed, are estimates. Correct them where they are wrong.",
      guesses,
    );
    show("unreachable", cutOff, unreachable);
    show("stands", stands.length, ngettext("Nothing reaches %(count)s stand:", "Nothing reaches %(count)s stands:", stands.length));
    show("estimated", guesses, estimated);
    show("closed", closed.length, ngettext("%(count)s corridor is closed:", "%(count)s corridors are closed:", closed.length));
    show("desk", has("gate") && !has("desk", "kerb"));
    show("baggage", has("gate") && !has("baggage", "kerb"));
    listParts(byId("check-unreachable"), others, (place) => place.code);
    listParts(byId("check-stands"), stands, (place) => place.code);
    listParts(byId("check-closed"), closed, (corridor) => corridorTitle(draft, corridor));
  };
}

function listParts(check, parts, label) {
  const list = find(check, "[data-parts]");
  const listed = parts.slice(0, LISTED).map((part) => [part.key, label(part)]);
  if (list.dataset.parts === String(listed)) return;
  list.dataset.parts = listed;
  list.replaceChildren(
    ...listed.map(([key, text]) => {
      const button = element("button.small", { type: "button", value: key }, text);
      button.dataset.action = "show";
      return button;
    }),
  );
}
