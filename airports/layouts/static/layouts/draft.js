// The layout being edited, with undo. Places and corridors carry a `key` that no edit changes,
// and a corridor's `from` and `to` are keys, so that a code can change.

import { unreachablePlaces } from "./graph.js";

/** @import { Corridor, Layout, Place } from "./types.js" */

const UNDO_STEPS = 200;
let lastKey = 0;

export const newKey = () => ++lastKey;

// As `place_key` reads it on the server.
const GATE_WORD = /^(?:GATES?|GT|PIER|PORTE|PUERTA|PORTA|FLUGSTEIG)\b[\s.:#-]*(?:NO\b\.?\s*)?(?=[A-Z]{0,2}\W*\d|[A-Z]$)|^GATE(?=[A-Z]?\d)/;

/** Codes that differ only in case, spacing, leading zeros or the word "Gate" are one code. */
export function codeKey(code) {
  const label = code.trim().toUpperCase().replace(GATE_WORD, "");
  return (label.match(/\d+|\p{L}+/gu) ?? []).map((part) => part.replace(/^0+\B/, "")).join(" ");
}

export class Draft extends EventTarget {
  /** @type {Place[]} */
  places = [];
  /** @type {Corridor[]} */
  corridors = [];
  /** @type {Place[]} */
  unreachable = [];
  closed = new Set();
  unsaved = false;
  version = 0;
  #past = [];
  #future = [];
  #live;
  #byKey = new Map();

  /** Start again from the live layout. */
  load(/** @type {Layout} */ layout) {
    this.replace(layout);
    this.takeClosures(layout);
    [this.#past, this.#future, this.#live] = [[], [], this.#snapshot()];
    this.#changed();
  }

  replace({ places, corridors }) {
    this.places = places.map((place) => ({ ...place, key: newKey() }));
    const keys = new Map(this.places.map((place) => [place.code, place.key]));
    this.corridors = corridors.map(({ closed, from, to, ...corridor }) => ({
      ...corridor,
      key: newKey(),
      from: keys.get(from),
      to: keys.get(to),
    }));
  }

  /** Closures take effect at once, so they come from the live layout and cannot be undone. */
  takeClosures({ version, corridors }) {
    this.version = version;
    this.closed = new Set(corridors.filter(({ closed }) => closed).map(({ id }) => id));
  }

  noteClosure({ corridor, version }) {
    this.closed[corridor.closed ? "add" : "delete"](corridor.id);
    if (version === this.version + 1) this.version = version;
    this.#changed();
  }

  toJSON() {
    return {
      version: this.version,
      places: this.places.map(({ key, ...place }) => place),
      corridors: this.corridors.map(({ key, ...corridor }) => ({
        ...corridor,
        from: this.get(corridor.from).code,
        to: this.get(corridor.to).code,
        closed: this.isClosed(corridor),
      })),
    };
  }

  /** Make one step that can be undone, or with `amend` add to the last. Returns `edit`'s result. */
  change(edit, { amend = false } = {}) {
    const before = this.#snapshot();
    const result = edit();
    if (!amend && this.#snapshot() !== before) {
      this.#past = [...this.#past.slice(-UNDO_STEPS), before];
      this.#future = [];
    }
    this.#changed();
    return result;
  }

  /** Return a `change` whose calls, such as those of one drag, are together one step to undo. */
  stroke() {
    const past = this.#past;
    return (edit) => this.change(edit, { amend: this.#past !== past });
  }

  undo() {
    this.#restore(this.#past, this.#future);
  }

  redo() {
    this.#restore(this.#future, this.#past);
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /** Return the place or corridor with this key. */
  get(key) {
    if (key && !this.#byKey.has(key)) this.#index();
    return this.#byKey.get(key);
  }

  /** @returns {[Place, Place]} */
  ends(/** @type {Corridor} */ corridor) {
    return [this.get(corridor.from), this.get(corridor.to)];
  }

  corridorsAt(/** @type {Place} */ { key }) {
    return this.corridors.filter(({ from, to }) => from === key || to === key);
  }

  find(text) {
    const key = codeKey(text);
    const byLabel = (place) => [place.name, ...place.aliases].some((it) => codeKey(it) === key);
    return (key && (this.withCode(text) ?? this.places.find(byLabel))) || undefined;
  }

  withCode(code) {
    const key = codeKey(code);
    return this.places.find((place) => codeKey(place.code) === key);
  }

  /** A part that was split off a live corridor has no id yet, and is closed when that one is. */
  isClosed(/** @type {Partial<Corridor>} */ corridor) {
    return this.closed.has(corridor.id ?? corridor.splitFrom);
  }

  isUsable(/** @type {Corridor} */ corridor) {
    return corridor.walkable && corridor.kind !== "stairs" && !this.isClosed(corridor);
  }

  /** Whether a passenger can be pushed or driven along it. */
  isPassable(/** @type {Corridor} */ corridor) {
    return this.isUsable(corridor) || (Object.keys(corridor.drive).length > 0 && !this.isClosed(corridor));
  }

  #snapshot() {
    return JSON.stringify({ places: this.places, corridors: this.corridors });
  }

  #restore(from, to) {
    if (!from.length) return;
    to.push(this.#snapshot());
    Object.assign(this, JSON.parse(from.pop()));
    this.#changed();
  }

  #index() {
    this.#byKey = new Map([...this.places, ...this.corridors].map((part) => [part.key, part]));
  }

  #changed() {
    this.#index();
    this.unsaved = this.#snapshot() !== this.#live;
    this.unreachable = unreachablePlaces(this);
    this.dispatchEvent(new Event("change"));
  }
}
