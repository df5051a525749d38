// People as markers on the map. Those who would overlap are drawn as one count.

import { shape } from "../core/dom.js";

/** @import { Viewport } from "../layouts/viewport.js" */

// In pixels at the usual size of text. A crowd is drawn in coarser groups, both kinds side by side.
const [ESCORT_REACH, PIN_REACH, CROWD_REACH] = [13, 20, 46];
const CROWD = 90;
const [PIN_HEIGHT, SIDE_STEP] = [17, 11.5];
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

function marker(members, kind, transform, ...parts) {
  const [first] = members;
  const names = members.slice(0, MOST_NAMED).map((member) => member.label);
  const title = shape("title", {}, [...names, ...(members.length > MOST_NAMED ? ["…"] : [])].join("\n"));
  const ids = members.map(({ id }) => id).join();
  const target = members.length > 1 ? { [`data-narrow-${kind}s`]: ids } : { "data-open": `${kind}-${ids}` };
  const halo = first.chosen ? [shape("circle", { class: "halo", r: 15 })] : [];
  const look = members.some((member) => member.matches) ? "marker" : "marker faint";
  return shape("g", { class: look, transform, ...target }, title, ...halo, ...parts);
}

function escortMarker(members, transform) {
  if (members.length === 1) {
    return marker(members, "escort", transform, shape("use", { href: members[0].mark, x: -8, y: -8, width: 16, height: 16 }));
  }
  const r = 6.5 + 2 * String(members.length).length;
  const free = members.filter(({ status }) => status === "free").length;
  const arc = { class: "free-share", r, pathLength: members.length, "stroke-dasharray": `${free} ${members.length}` };
  const number = shape("text", { y: 3.6 }, members.length);
  return marker(members, "escort", transform, shape("circle", { class: "group", r }), shape("circle", arc), number);
}

function count(look, number, { x, y, height }) {
  const width = Math.max(height, height / 3 + 6 * String(number).length);
  const box = shape("rect", { class: `pin-${look}`, x: x - width / 2, y: y - height / 2, width, height, rx: look === "worry" ? 7 : 4 });
  return [box, shape("text", { class: look, x, y: y + 3.6 }, number)];
}

/** A group shows how many it holds, and in its corner how many of them need attention. */
function passengerMarker(members, transform) {
  if (members.length === 1) {
    return marker(members, "job", transform, shape("use", { href: `#mark-${members[0].look}`, x: -11, y: -11, width: 22, height: 26 }));
  }
  const worries = members.filter(({ look }) => look === "worry").length;
  const all = count(members.every(({ look }) => look === "soon") ? "soon" : "waiting", members.length, { x: 0, y: 0, height: 18 });
  const corner = worries ? count("worry", worries, { x: 11, y: -11, height: 14 }) : [];
  return marker(members, "job", transform, ...all, ...corner);
}

export function markersOf({ escorts, passengers }, /** @type {Viewport} */ viewport) {
  const size = parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
  const at = ({ x, y }, right, down) => `translate(${x} ${y}) scale(${size}) translate(${right} ${down})`;
  // Passengers come first: they stand still, so groups that form around them do too.
  const inView = [...passengers, ...escorts].filter((person) => viewport.shows(viewport.toPixels(person)));
  if (inView.length <= CROWD) {
    return [
      ...gather(escorts, viewport, ESCORT_REACH * size).map((group) => escortMarker(group.members, at(group, 0, 0))),
      ...gather(passengers, viewport, PIN_REACH * size).map((group) => passengerMarker(group.members, at(group, 0, -PIN_HEIGHT))),
    ];
  }
  return gather(inView, viewport, CROWD_REACH * size).flatMap((group) => {
    const { staff, waiting } = Object.groupBy(group.members, (person) => (person.look ? "waiting" : "staff"));
    const step = staff && waiting ? SIDE_STEP : 0;
    return [staff && escortMarker(staff, at(group, -step, 0)), waiting && passengerMarker(waiting, at(group, step, 0))].filter(Boolean);
  });
}
