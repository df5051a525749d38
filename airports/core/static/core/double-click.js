// Import this to ignore the second click or tap of a double one when it would press something else:
// another button that has moved under the pointer, or the same button with a new meaning.

const CONTROLS = "button, a[href], input, label, summary, [role=button]";
// Safari on an iPhone reports every tap as a first click, so taps are paired by time and distance.
const DOUBLE_TAP_MS = 600;
const DOUBLE_TAP_PIXELS = 40;

let isMouse = true;
/** @type {MouseEvent | undefined} */
let previous;
let first = {};

function pressedBy({ target }) {
  const found = target.closest(CONTROLS);
  // A label stands for its field.
  const control = found?.control ?? found;
  return { control, meaning: control && JSON.stringify([control.textContent, control.dataset]) };
}

function isRepeat(click) {
  if (click.detail > 1) return true;
  if (isMouse || !previous) return false;
  const distance = Math.hypot(click.clientX - previous.clientX, click.clientY - previous.clientY);
  return click.timeStamp - previous.timeStamp < DOUBLE_TAP_MS && distance < DOUBLE_TAP_PIXELS;
}

function guard(click) {
  // A key or a script makes a click with no count.
  if (!click.detail) return;
  const pressed = pressedBy(click);
  if (!isRepeat(click)) {
    first = pressed;
  } else if (pressed.control && (pressed.control !== first.control || pressed.meaning !== first.meaning)) {
    click.preventDefault();
    click.stopImmediatePropagation();
  }
  previous = click;
}

addEventListener("pointerdown", ({ pointerType }) => (isMouse = pointerType === "mouse"), { capture: true });
addEventListener("click", guard, { capture: true });
