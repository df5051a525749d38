// A list that is redrawn every second without being disturbed: a row that has not changed is not
// touched, the focus stays where it is, and the whole list is one stop for the Tab key.

import { byId, find, focusedIn } from "../core/dom.js";

const MOVES = {
  ArrowDown: (row) => row.nextElementSibling,
  ArrowUp: (row) => row.previousElementSibling,
  Home: (row) => row.parentElement.firstElementChild,
  End: (row) => row.parentElement.lastElementChild,
};

export class List {
  #rows = new Map();
  /** @type {Element | null} */
  #tabStop = null;

  /** `paint(element, row)` shows a row in a copy of the template. */
  constructor(element, templateId, paint) {
    this.element = element;
    this.paint = paint;
    this.template = find(byId(templateId, HTMLTemplateElement).content, "li");
    element.addEventListener("focusin", (event) => this.#setTabStop(event.target.closest("li")));
    element.addEventListener("keydown", (event) => {
      if (!(event.key in MOVES)) return;
      event.preventDefault();
      MOVES[event.key](event.target.closest("li"))?.querySelector("button").focus();
    });
  }

  /** Each row is plain data with a `key`. */
  show(rows) {
    const focused = focusedIn(this.element);
    const wanted = new Set(rows.map((row) => row.key));
    for (const [key, { element }] of this.#rows) {
      if (wanted.has(key)) continue;
      if (element === this.#tabStop) this.#setTabStop(element.nextElementSibling ?? element.previousElementSibling);
      element.remove();
      this.#rows.delete(key);
    }
    let next = this.element.firstElementChild;
    for (const row of rows) {
      const element = this.#painted(row);
      if (element === next) next = next.nextElementSibling;
      else this.element.insertBefore(element, next);
    }
    if (!this.#tabStop) this.#setTabStop(this.element.firstElementChild);
    if (focused && document.activeElement !== focused) {
      (focused.isConnected ? focused : this.#tabStop?.querySelector("button"))?.focus({ preventScroll: true });
    }
  }

  #painted(row) {
    if (!this.#rows.has(row.key)) {
      this.#rows.set(row.key, { element: this.template.cloneNode(true) });
      setTabbable(this.#rows.get(row.key).element, false);
    }
    const [shown, signature] = [this.#rows.get(row.key), JSON.stringify(row)];
    if (shown.signature !== signature) this.paint(shown.element, row);
    shown.signature = signature;
    return shown.element;
  }

  #setTabStop(element) {
    setTabbable(this.#tabStop, false);
    setTabbable((this.#tabStop = element), true);
  }
}

function setTabbable(row, tabbable) {
  for (const button of row?.querySelectorAll("button") ?? []) button.tabIndex = tabbable ? 0 : -1;
}
