// What the page gives the app, and how the app writes to it.

import { given, present, shape } from "../core/dom.js";

export const settings = given("phone-settings");

export const icon = (name) => shape("svg", { class: "icon", "aria-hidden": true }, shape("use", { href: `#icon-${name}` }));

/** Replace only the children that differ, so that focus and a screen reader keep their place. */
export function show(parent, ...children) {
  const wanted = present(children).map((child) => (child instanceof Node ? child : new Text(child)));
  wanted.forEach((child, position) => {
    const old = parent.childNodes[position];
    if (!old) parent.append(child);
    else if (!old.isEqualNode(child)) old.replaceWith(child);
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}
