// Finding and making elements. Text is only ever set as text, never as HTML.

/** @typedef {Node | string | number | boolean | null | undefined} Child A falsy child is left out. */

/**
 * Return the first element that matches. Throws if there is none, or if it is not a `type`.
 * @template {Element} [T=HTMLElement]
 * @param {ParentNode} parent @param {string} selector @param {new () => T} [type] @returns {T}
 */
export function find(parent, selector, type) {
  const found = parent.querySelector(selector);
  if (!(found instanceof (type ?? Element))) throw new Error(`The page has no ${type?.name ?? "element"} ${selector}.`);
  return /** @type {T} */ (found);
}

/** @template {Element} [T=HTMLElement] @param {string} id @param {new () => T} [type] */
export const byId = (id, type) => find(document, `#${id}`, type);

/** @template {Element} [T=HTMLElement] @param {ParentNode} parent @param {string} selector @param {new () => T} [type] */
export const findAll = (parent, selector, type) =>
  /** @type {T[]} */ ([...parent.querySelectorAll(selector)].filter((it) => it instanceof (type ?? Element)));

/** A form's fields, by name. @param {HTMLFormElement} form */
export const fieldsOf = (form) => /** @type {Record<string, HTMLInputElement>} */ (/** @type {unknown} */ (form.elements));

/** Return the focused element, if it is inside `parent`. @param {Node} parent */
export const focusedIn = (parent) => (parent.contains(document.activeElement) ? /** @type {HTMLElement} */ (document.activeElement) : null);

/** Return the event's target or its nearest ancestor that matches. @param {Event} event @returns {HTMLElement | null} */
export const closest = ({ target }, selector) => (target instanceof Element ? target.closest(selector) : null);

/** Read what the template wrote with `json_script`. */
export const readJson = (id) => JSON.parse(byId(id).textContent);

/** Focus the element that the earliest of these selectors finds. */
export function focusFirst(parent, selectors) {
  selectors.flatMap((selector) => findAll(parent, selector))[0].focus();
}

/** Equal text is left alone, or a screen reader would read it out again. @param {Node} node @param {string} text */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** @param {(Child | Child[])[]} children */
export const toNodes = (children) =>
  children.flat().flatMap((child) => (child instanceof Node ? child : child ? new Text(`${child}`) : []));

/** Make an HTML element: `element("p.notice.bad", { hidden: true }, "text")`. @param {(Child | Child[])[]} children */
export function element(selector, properties = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const made = Object.assign(document.createElement(tag), properties);
  made.classList.add(...classes.filter(Boolean));
  made.append(...toNodes(children));
  return made;
}

/** Make an SVG element. */
export function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}
