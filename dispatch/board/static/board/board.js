// The dispatcher's board: draws every part from the newest feed, and routes the clicks.

import { byId } from "../core/dom.js";
import "../core/double-click.js";
import { send, watchActions } from "./actions.js";
import { showAttention } from "./attention.js";
import { Feed } from "./feed.js";
import { showFigures, showLiveness } from "./figures.js";
import { Filter } from "./filter.js";
import { Jobs } from "./jobs.js";
import { showLounges } from "./lounges.js";
import { TerminalMap } from "./map.js";
import { mayAct, root } from "./page.js";
import { Panel } from "./panel.js";
import { Timeline } from "./timeline.js";

const feed = new Feed(draw);
const filter = new Filter(draw);
const jobs = new Jobs(draw);
const timeline = new Timeline(draw);
const map = new TerminalMap();
const panel = new Panel(draw, (route) => map.showRoute(route));

function draw() {
  showLiveness(feed);
  if (!feed.board) return;
  const view = { board: feed.board, now: feed.now, filter, chosen: panel.chosen };
  filter.zone.offer(feed.board.zones);
  showAttention(view);
  showLounges(view);
  showFigures(view);
  for (const part of [jobs, timeline, map]) part.show(view);
  panel.refreshIfChanged(feed.board);
}

const ids = (list) => list.split(",").map(Number);

/** Give a pane the whole height of its column, or take that back. */
function enlarge(name, button) {
  const pane = byId(name);
  button.ariaPressed = pane.classList.toggle("enlarged");
}

// By the data attribute of what was clicked.
const CLICKS = {
  open: (key) => panel.open(key),
  // A double click sends its request once.
  request: (request, _button, event) => event.detail < 2 && send(request),
  narrowJobs: (list) => filter.narrow({ jobs: ids(list) }),
  narrowEscorts: (list) => filter.narrow({ escorts: ids(list) }),
  showEscorts: (group) => timeline.choose(group),
  enlarge,
};

root.addEventListener("click", (event) => {
  for (const element of event.composedPath()) {
    if (!(element instanceof HTMLElement || element instanceof SVGElement)) continue;
    const name = Object.keys(CLICKS).find((candidate) => element.dataset[candidate]);
    if (name) return CLICKS[name](element.dataset[name], element, event);
  }
});

addEventListener("keydown", (event) => {
  if (event.key !== "k" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  byId("search").focus();
});

watchActions(() => {
  jobs.refresher.restart();
  panel.refresher.restart();
});
feed.refresher.start();
if (mayAct && location.hash === "#sign-in") {
  history.replaceState(null, "", location.pathname);
  send("GET escorts/sign-in/");
}
