// Values that last after a reload. If storage is full or switched off, they last as long as the page.

/** @template T @typedef {{ get(): T, set(value: T | null): void }} Stored */

const unsaved = new Map();

/** A JSON value in localStorage. Setting null removes it. @param {string} key @param {any} fallback @returns {Stored<any>} */
export const stored = (key, fallback = null) => ({
  get() {
    try {
      return (unsaved.has(key) ? unsaved.get(key) : JSON.parse(localStorage.getItem(key) ?? "null")) ?? fallback;
    } catch {
      return fallback;
    }
  },
  set(value) {
    try {
      if (value === null) localStorage.removeItem(key);
      else localStorage.setItem(key, JSON.stringify(value));
      unsaved.delete(key);
    } catch {
      unsaved.set(key, value);
    }
  },
});
