// The list of what needs attention, which also announces new entries to screen readers.

import { byId, find } from "../core/dom.js";
import { fill, joined } from "../core/text.js";
import { jobLabel } from "./format.js";
import { List } from "./list.js";
import { fillSlots, mayAct, showWhen, slot } from "./page.js";

/** @import { Board, Concern, Escort, Job, View } from "./types.js" */

const MOST_ANNOUNCED = 3;

const pane = byId("attention");
const pageTitle = document.title;
/** @type {Set<string> | undefined} */
let known;

const list = new List(find(pane, "ul"), "concern-row", (element, row) => {
  element.classList.toggle("urgent", row.urgent);
  find(element, "use").setAttribute("href", `#icon-${row.kind}`);
  fillSlots(element, { ...row.texts, action: row.action?.label });
  const opener = element.firstElementChild;
  opener.ariaCurrent = row.chosen || null;
  Object.assign(opener.dataset, row.opens);
  slot(element, "action").dataset.request = row.action?.request ?? "";
});

const assign = (/** @type {Job} */ job) => ({ label: gettext("Assign"), request: `GET jobs/${job.id}/escorts/?version=${job.version}` });

/** Return the button that usually resolves a concern. */
function quickAction(/** @type {Concern} */ concern, /** @type {Escort | undefined} */ escort, /** @type {Job | undefined} */ job) {
  if (concern.kind === "relay") return { label: gettext("Passed on"), request: `POST alerts/${concern.alert}/clear/` };
  // No quick action: the escort's panel asks who is right.
  if (concern.alert && escort?.status === "disputed") return null;
  if (concern.alert && !concern.urgent && ["away", "unable"].includes(escort?.status ?? "")) {
    return { label: gettext("Available"), request: `POST escorts/${concern.escort}/available/` };
  }
  if (concern.alert) return { label: gettext("Clear"), request: `POST alerts/${concern.alert}/clear/` };
  switch (concern.kind) {
    case "alone":
      return { label: gettext("Checked on"), request: `POST jobs/${concern.job}/checked/` };
    case "radio":
      return { label: gettext("Accepted"), request: `POST assignments/${escort?.assignment}/accept/` };
    case "absent":
      return { label: gettext("Sign in"), request: "GET escorts/sign-in/" };
    case "handover":
      return job && !job.team.length ? assign(job) : null;
    case "unassigned":
      return job && assign(job);
    default:
      return null;
  }
}

function opens(/** @type {Concern} */ concern) {
  if (concern.kind === "absent") return { showEscorts: "rostered" };
  if (concern.kind === "shortage") return { narrowJobs: concern.jobs.join() };
  const isAboutEscort = concern.escort && (concern.alert || !concern.job || concern.jobs.length > 1);
  return { open: isAboutEscort ? `escort-${concern.escort}` : `job-${concern.job}` };
}

function rowOf(/** @type {Concern} */ concern, /** @type {Board} */ board, chosen) {
  const job = board.jobs.get(concern.job);
  const escort = board.escorts.find(({ id }) => id === concern.escort);
  const isShared = concern.job && concern.jobs.length > 1;
  const everyone = () => concern.jobs.map((id) => board.jobs.get(id)?.name || jobLabel(id)).join(", ");
  const name = isShared ? everyone() : concern.job && (concern.name || jobLabel(concern.job));
  return {
    key: concern.key,
    kind: concern.kind,
    urgent: concern.urgent,
    opens: opens(concern),
    chosen: opens(concern).open === chosen,
    action: mayAct ? quickAction(concern, escort, job) : null,
    texts: {
      urgency: concern.urgent ? gettext("Urgent:") : "",
      title: concern.title,
      subject: joined(concern.subject, name, !isShared && job?.flight, concern.place || (concern.alert && escort?.place)),
      detail: concern.detail,
    },
  };
}

function announce(/** @type {Concern[]} */ concerns) {
  const keyOf = (concern) => `${concern.key} ${concern.kind} ${concern.urgent}`;
  const fresh = concerns.filter((concern) => known && !known.has(keyOf(concern)));
  known = new Set(concerns.map(keyOf));
  if (!fresh.length) return;
  const sentences = fresh.slice(0, MOST_ANNOUNCED).map((it) => `${joined(it.title, it.name, it.place)}.`);
  byId("announcer").textContent = sentences.join(" ");
}

export function showAttention(/** @type {View} */ { board, filter, chosen }) {
  const { concerns } = board;
  const shown = concerns.filter((concern) => filter.matchesConcern(concern, board));
  list.show(shown.map((concern) => rowOf(concern, board, chosen)));

  const urgent = concerns.filter((concern) => concern.urgent).length;
  const other = concerns.length - urgent;
  fillSlots(pane, {
    urgent: urgent ? fill(gettext("%(count)s urgent"), { count: urgent }) : "",
    other: other ? fill(gettext("%(count)s to watch"), { count: other }) : "",
  });
  if (board.escorts.every((escort) => escort.status === "rostered")) showWhen(pane, "nobody");
  else showWhen(pane, !concerns.length ? "clear" : !shown.length && "unmatched");
  document.title = concerns.length ? `(${concerns.length}) ${pageTitle}` : pageTitle;
  announce(concerns);
}
