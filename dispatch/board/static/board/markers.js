// People, vehicles and lounges as markers on the map. People who would overlap are drawn as one count.

import { shape } from "../core/dom.js";
import { along, pathThrough } from "../layouts/geometry.js";
import { clearOf } from "./labels.js";

/** @import { Viewport } from "../layouts/viewport.js" */

// In pixels at the usual size of text. A crowd is drawn in coarser groups, both kinds side by side.
const [ESCORT_REACH, PIN_REACH, CROWD_REACH] = [13, 20, 46];
const CROWD = 90;
const [PIN_HEIGHT, SIDE_STEP] = [17, 11.5];
const [LINE_FROM, LINE_GAP] = [26, 9];
const MOST_NAMED = 8;

/** Gather people within `reach` of the first of them. Anyone chosen stays on their own, on top. */
function gather(people, /** @type {Viewport} */ viewport, reach) {
  const groups = [];
  for (const person of people.toSorted((a, b) => a.chosen - b.chosen)) {
    const pixel = viewport.toPixels(person);
    const isNear = (group) => Math.hypot(group.x - pixel.x, group.y - pixel.y) < reach;
    const group = !person.chosen && groups.find(isNear);
    if (group) group.members.push(person);
    else if (viewport.shows(pixel, reach)) groups.push({ ...pixel, members: [person] });
  }
  return groups;
}

/** A marker that is still to be placed: its `parts` are drawn around (0, 0), within `width` and `height`. */
function marker(members, target, [width, height], ...parts) {
  const names = members.slice(0, MOST_NAMED).map((member) => member.label);
  const title = shape("title", {}, [...names, ...(members.length > MOST_NAMED ? ["…"] : [])].join("\n"));
  const around = { x: -width / 2 - 4, y: -height / 2 - 4, width: width + 8, height: height + 8, rx: 12 };
  const halo = members[0].chosen ? [shape("rect", { class: "halo", ...around })] : [];
  const look = members.some((member) => member.matches) ? "marker" : "marker faint";
  return { element: shape("g", { class: look, ...target }, title, ...halo, ...parts), width, height };
}

/** What a click does: it opens one job or escort, and lists several. */
function targetOf(members, kind) {
  const ids = members.map(({ id }) => id).join();
  return members.length > 1 ? { [`data-narrow-${kind}s`]: ids } : { "data-open": `${kind}-${ids}` };
}

function escortMarker(members) {
  const target = targetOf(members, "escort");
  if (members.length === 1) {
    return marker(members, target, [15, 15], shape("use", { href: members[0].mark, x: -8, y: -8, width: 16, height: 16 }));
  }
  const r = 6.5 + 2 * String(members.length).length;
  const free = members.filter(({ status }) => status === "free").length;
  const arc = { class: "free-share", r, pathLength: members.length, "stroke-dasharray": `${free} ${members.length}` };
  const number = shape("text", { y: 3.6 }, members.length);
  return marker(members, target, [2 * r + 4, 2 * r + 4], shape("circle", { class: "group", r }), shape("circle", arc), number);
}

/** A plate with the driver's mark and the load, on two wheels. */
function vehicleMarker(driver) {
  const width = 20 + 6 * driver.load.length;
  const wheels = [-1, 1].map((side) => shape("circle", { class: "wheel", cx: side * (width / 2 - 8), cy: 8.5, r: 3 }));
  return marker(
    [driver],
    targetOf([driver], "escort"),
    [width + 2, 24],
    ...wheels,
    shape("rect", { class: "vehicle", x: -width / 2, y: -9, width, height: 17, rx: 5 }),
    shape("use", { href: driver.mark, x: 2 - width / 2, y: -7, width: 13, height: 13 }),
    shape("text", { x: 6.5, y: 3.1 }, driver.load),
  );
}

function loungeMarker(lounge) {
  const text = lounge.capacity ? `${lounge.people}/${lounge.capacity}` : String(lounge.people);
  const width = 11 + 6 * text.length;
  const box = shape("rect", {
    class: lounge.isFull ? "lounge-count full" : "lounge-count",
    x: -width / 2,
    y: -8,
    width,
    height: 16,
    rx: 8,
  });
  const target = { "data-narrow-jobs": [...lounge.here, ...lounge.coming].join() };
  return marker([lounge], target, [width + 2, 18], box, shape("text", { y: 3.6 }, text));
}

function count(look, number, { x, y, height }) {
  const width = Math.max(height, height / 3 + 6 * String(number).length);
  const box = shape("rect", { class: `pin-${look}`, x: x - width / 2, y: y - height / 2, width, height, rx: look === "worry" ? 7 : 4 });
  return [box, shape("text", { class: look, x, y: y + 3.6 }, number)];
}

/** A group shows how many it holds, and in its corner how many of them need attention. */
function passengerMarker(members) {
  const target = targetOf(members, "job");
  if (members.length === 1) {
    return marker(members, target, [22, 26], shape("use", { href: `#mark-${members[0].look}`, x: -11, y: -13, width: 22, height: 26 }));
  }
  const worries = members.filter(({ look }) => look === "worry").length;
  const all = count(members.every(({ look }) => look === "soon") ? "soon" : "waiting", members.length, { x: 0, y: 0, height: 18 });
  const corner = worries ? count("worry", worries, { x: 11, y: -11, height: 14 }) : [];
  return marker(members, target, worries ? [36, 36] : [20, 20], ...all, ...corner);
}

/** Return each marker with the pixel that it stands for, and how far right of and below that it would like to be. */
function peopleMarkers(escorts, passengers, /** @type {Viewport} */ viewport, size) {
  // Passengers come first: they stand still, so groups that form around them do too.
  const inView = [...passengers, ...escorts].filter((person) => viewport.shows(viewport.toPixels(person)));
  if (inView.length <= CROWD) {
    return [
      ...gather(passengers, viewport, PIN_REACH * size).map((at) => ({ ...passengerMarker(at.members), at, down: -PIN_HEIGHT })),
      ...gather(escorts, viewport, ESCORT_REACH * size).map((at) => ({ ...escortMarker(at.members), at })),
    ];
  }
  return gather(inView, viewport, CROWD_REACH * size).flatMap((at) => {
    const { staff, waiting } = Object.groupBy(at.members, (person) => (person.look ? "waiting" : "staff"));
    const step = staff && waiting ? SIDE_STEP : 0;
    return [staff && { ...escortMarker(staff), at, right: -step }, waiting && { ...passengerMarker(waiting), at, right: step }].filter(
      Boolean,
    );
  });
}

/** A marker steps aside from the `labels` and from other markers. If that is far, a line leads to its place. */
export function markersOf({ escorts, passengers, lounges }, /** @type {Viewport} */ viewport, labels) {
  const size = parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
  const { drivers = [], walkers = [] } = Object.groupBy(escorts, ({ vehicle }) => (vehicle ? "drivers" : "walkers"));
  const singly = (things, draw) => things.map((it) => ({ ...draw(it), at: viewport.toPixels(it) })).filter(({ at }) => viewport.shows(at));
  const markers = [
    ...singly(lounges, loungeMarker),
    ...peopleMarkers(walkers, passengers, viewport, size),
    ...singly(drivers, vehicleMarker),
  ];
  const taken = [...labels];
  const lines = [];
  for (const { element, width, height, at, right = 0, down = 0 } of markers) {
    const box = clearOf({ x: at.x + right * size, y: at.y + down * size, width: width * size, height: height * size }, taken);
    taken.push(box);
    element.setAttribute("transform", `translate(${box.x} ${box.y}) scale(${size})`);
    const far = Math.hypot(box.x - at.x, box.y - at.y);
    if (far > LINE_FROM * size) lines.push(pathThrough([box, along(at, box, LINE_GAP / far)]));
  }
  return [shape("path", { class: "marker-lines", d: lines.join("") }), ...markers.map(({ element }) => element)];
}
