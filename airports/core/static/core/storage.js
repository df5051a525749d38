// Values that last after a reload. If storage is full or switched off, they last as long as the page.

const unsaved = new Map();

/**
 * Return a JSON value in localStorage. Setting it to null removes it.
 * @template T @param {string} key @param {T} fallback @returns {{ get(): T, set(value: T | null): void }}
 */
export const stored = (key, fallback) => ({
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
