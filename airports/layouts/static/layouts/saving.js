// Putting the draft live, and the questions that come before it.

import { byId, findAll } from "../core/dom.js";
import { RequestError } from "../core/http.js";
import { fill } from "../core/text.js";
import { askToConfirm, call, showMessage } from "./page.js";

/** @import { Draft } from "./draft.js" */
/** @import { Editor } from "./editor.js" */

const NAMED = 12;

const isSaving = () => byId("workspace").inert;

export function saving(/** @type {Editor} */ editor) {
  const { draft } = editor;
  editor.on("save", async () => {
    // A second request would be refused because of the first, as if a colleague had saved.
    if (isSaving()) return;
    const invalid = /** @type {HTMLInputElement[]} */ (findAll(document, ".inspector :is(input, select):invalid, td input:invalid"));
    const refused = invalid.find((field) => field.offsetParent);
    if (refused) {
      showMessage(fill(gettext("Nothing was saved. %(cause)s"), { cause: refused.validationMessage }), "bad");
      refused.focus();
      return;
    }
    if (draft.unreachable.length && !(await acceptsUnreachable(draft.unreachable))) return;
    await save(draft, false);
  });
  editor.on("starter", async ({ value: url }) => {
    const starter = await call("GET", url);
    draft.change(() => draft.replace(starter));
    editor.fit();
    editor.focusView();
  });
  addEventListener("beforeunload", (event) => draft.unsaved && event.preventDefault());
}

function acceptsUnreachable(places) {
  const named = places.slice(0, NAMED).map(({ code }) => code);
  const codes = named.join(", ") + (places.length > NAMED ? "…" : "");
  const text = gettext("A wheelchair cannot get to and from %(codes)s. No escort can be sent to a passenger there.");
  return askToConfirm(gettext("Some places are unreachable"), fill(text, { codes }), gettext("Go live anyway"));
}

async function save(/** @type {Draft} */ draft, force) {
  try {
    draft.load(await withEditingOff(call("PUT", "layout/", { ...draft.toJSON(), force })));
    showMessage(gettext("Saved. The layout is live, and the plan follows it."));
  } catch (refusal) {
    if (!(refusal instanceof RequestError)) throw refusal;
    if (refusal.code === "strands_jobs") {
      const title = gettext("Passengers would be cut off");
      if (await askToConfirm(title, refusal.message, gettext("Go live anyway"))) await save(draft, true);
    } else if (refusal.code === "stale_layout") {
      const text = gettext("Saving replaces their edits with your layout. Corridors that they closed stay closed.");
      if (!(await askToConfirm(refusal.message, text, gettext("Save mine")))) return;
      draft.takeClosures(await call("GET", "layout/"));
      await save(draft, force);
    } else throw refusal;
  }
}

/** An edit made while the answer is on its way would be lost when that answer is loaded. */
function withEditingOff(request) {
  byId("workspace").inert = true;
  return request.finally(() => Object.assign(byId("workspace"), { inert: false }));
}
