// The presses that the server has not confirmed yet. They outlast a reload, if the browser stores anything.

const STORED_AS = `presses ${location.pathname}`;

function stored() {
  try {
    return JSON.parse(localStorage.getItem(STORED_AS)) ?? [];
  } catch {
    return [];
  }
}

/** Each is `{ button, url, at }`, oldest first. `at` is in seconds, by the server's clock. */
export let presses = stored();

function store(list) {
  presses = list;
  try {
    if (list.length) localStorage.setItem(STORED_AS, JSON.stringify(list));
    else localStorage.removeItem(STORED_AS);
  } catch {
    // Storage is switched off or full. The presses still last as long as the page is open.
  }
}

/** A second press of a button takes the place of its first. */
export const keep = (press) => store([...presses.filter(({ button }) => button !== press.button), press]);

export const forget = (press) => store(presses.filter((other) => other !== press));
