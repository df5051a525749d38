// Updates part of a page by changing only what differs. This keeps the focus, a click that is half made,
// and a screen reader's place. An element is reused, with its listeners, if its tag and id are the same.

import { byId, toNodes } from "./dom.js";

/** Make the page's element with the same id look like `fresh`. @param {Element} fresh */
export const morph = (fresh) => keepingFocus(() => patch(byId(fresh.id), fresh));

/** Make the content of `parent` look like `children`, which are as for `element`. @param {Element} parent */
export const morphChildren = (parent, ...children) => keepingFocus(() => patchChildren(parent, toNodes(children)));

function keepingFocus(change) {
  const focused = document.activeElement;
  change();
  if (focused?.id && !focused.isConnected) document.getElementById(focused.id)?.focus({ preventScroll: true });
}

/** @param {ChildNode} old @param {Node} fresh */
function patch(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  const isReusable = old instanceof Element && fresh instanceof Element && old.nodeName === fresh.nodeName && old.id === fresh.id;
  if (!isReusable) return old.replaceWith(fresh);
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  patchChildren(old, [...fresh.childNodes]);
}

/** @param {Element} parent @param {Node[]} wanted */
function patchChildren(parent, wanted) {
  const old = [...parent.childNodes];
  for (const [index, child] of wanted.entries()) old[index] ? patch(old[index], child) : parent.append(child);
  for (const child of old.slice(wanted.length)) child.remove();
}
