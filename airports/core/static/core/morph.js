// Brings parts of a page up to date, touching only what differs, so that focus, a half-made click
// and a screen reader's place all survive.

export const parse = (html) => new DOMParser().parseFromString(html, "text/html");

/** Make the element that has `fresh`'s id look like it. */
export function refresh(fresh) {
  const focused = document.activeElement;
  morph(document.getElementById(fresh.id), fresh);
  if (focused.id && !focused.isConnected) document.getElementById(focused.id)?.focus({ preventScroll: true });
}

function morph(old, fresh) {
  if (old.isEqualNode(fresh)) return;
  if (!(old instanceof Element) || old.nodeName !== fresh.nodeName || old.id !== fresh.id) return old.replaceWith(fresh);
  for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  const [had, has] = [[...old.childNodes], [...fresh.childNodes]];
  has.forEach((child, at) => (had[at] ? morph(had[at], child) : old.append(child)));
  had.slice(has.length).forEach((child) => child.remove());
}
