// How the layout editor, the board and the phone read their page and make its parts. Text is only ever set as text.
// It lives beside the map, which all three draw, and which the phone keeps for use offline.

export const byId = (id) => document.getElementById(id);

/** What the template gave with `json_script`. */
export const given = (id) => JSON.parse(byId(id).textContent);

/** Put values into a translated message, by name. */
export const fill = (message, values) => interpolate(message, values, true);

export const present = (children) => children.flat().filter(Boolean);

/** `element("p.notice.bad", {}, "text")`. Children that are false or empty are left out. */
export function element(selector, properties = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const made = Object.assign(document.createElement(tag), properties);
  made.classList.add(...present(classes));
  made.append(...present(children));
  return made;
}

export function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}
