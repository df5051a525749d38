// The counts along the top, today's service level, and whether the board and the plan are up to date.

import { byId, find, setText } from "../core/dom.js";
import { fill, minutesText } from "../core/text.js";
import { share, time } from "./format.js";
import { isWaitingNow } from "./jobs.js";
import { List } from "./list.js";
import { fillSlots, mayAct, setTone, slot } from "./page.js";

/** @import { View, WaitClass } from "./types.js" */
/** @import { Feed } from "./feed.js" */

const service = byId("service");

const classes = new List(find(service, "ul"), "class-row", (element, row) => {
  fillSlots(element, row.texts);
  element.classList.toggle("failing", row.failing);
  element.style.setProperty("--share", row.share);
  element.style.setProperty("--target", row.target);
});

/** A class is shown against its first target, unless it fails another. */
function classRow(/** @type {WaitClass} */ { name, targets }) {
  const shown = targets.find((target) => !target.met) ?? targets[0];
  if (!shown) return { key: name, failing: false, share: 0, target: -1, texts: { name, share: "–", target: gettext("Nobody yet") } };
  const sentence = shown.met
    ? gettext("%(within)s of %(of)s in %(minutes)s min · target %(percent)s%")
    : gettext("%(within)s of %(of)s in %(minutes)s min · below the %(percent)s% target");
  return {
    key: name,
    failing: !shown.met,
    share: shown.within / shown.of,
    target: shown.percent / 100,
    texts: { name, share: share(shown.within / shown.of), target: fill(sentence, shown) },
  };
}

export function showFigures(/** @type {View} */ { board, now, filter: { zone } }) {
  const jobs = [...board.jobs.values()].filter((job) => zone.has(job));
  const isComing = ({ state, ready_at }) => ["waiting", "expected"].includes(state) && now < ready_at && ready_at <= now + 3600;
  const onDuty = board.escorts.filter((escort) => escort.status !== "rostered" && zone.hasEscort(escort, board.jobs));
  fillSlots(byId("counts"), {
    waiting: jobs.filter((job) => isWaitingNow(job, now)).length,
    underway: jobs.filter(({ state }) => ["underway", "attending"].includes(state)).length,
    coming: jobs.filter(isComing).length,
    free: onDuty.filter(({ status }) => status === "free").length,
    onDuty: fill(ngettext("of %(count)s escort free", "of %(count)s escorts free", onDuty.length), { count: onDuty.length }),
  });

  const today = board.service;
  const isScored = today.on_time !== null;
  fillSlots(service, {
    onTime: isScored ? share(today.on_time) : "–",
    verdict: !isScored ? "" : today.met ? gettext("Standard met") : gettext("Below standard"),
    served: today.served,
    missed: today.missed,
    meanWait: today.served ? minutesText(today.mean_wait.toFixed(1)) : "–",
    longestWait: today.served ? minutesText(today.longest_wait.toFixed(1)) : "–",
  });
  setTone(slot(service, "verdict"), today.met ? "good" : "bad");
  classes.show(today.classes.map(classRow));
}

function liveness(/** @type {Feed} */ { board, refresher, answeredAt }) {
  if (refresher.isOffline) {
    const since = answeredAt && fill(gettext("What you see is from %(time)s."), { time: time(answeredAt) });
    return ["bad", gettext("Offline"), gettext("The server cannot be reached."), since, gettext("The board keeps trying.")];
  }
  if (!board) return [null, gettext("Loading")];
  if (!board.stale) return ["good", gettext("Live")];
  const advice = mayAct && gettext("Requests and taps still arrive, but no job goes out unless you assign it.");
  if (!board.dispatching) return ["warn", gettext("Plan off"), gettext("Dispatching is switched off in this airport’s settings."), advice];
  const since = board.planned_at && fill(gettext("It was last updated at %(time)s."), { time: time(board.planned_at) });
  return ["warn", gettext("Plan stale"), gettext("The plan is stale."), since, advice];
}

export function showLiveness(/** @type {Feed} */ feed) {
  const [tone, word, ...sentences] = liveness(feed);
  const [badge, trouble] = [byId("liveness"), byId("trouble")];
  badge.textContent = `${word}`;
  setTone(badge, tone);
  const text = sentences.filter(Boolean).join(" ");
  setText(trouble, text);
  trouble.className = text && `notice ${tone}`;
  if (feed.board) byId("clock").textContent = time(feed.now);
}
