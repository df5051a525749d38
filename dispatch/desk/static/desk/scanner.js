// A scanner is a fast keyboard, and types a boarding pass wherever the focus happens to be.

const SCANNER_KEY_GAP_MS = 150;
const TEXT = "textarea, input:not([type=checkbox], [type=radio])";

/** Take each scan out of the field that it landed in, and hand it to `onScan`. */
export function catchScans(pattern, fallbackField, onScan) {
  let previous = { key: "", timeStamp: 0 };

  function takeFrom(field) {
    const start = field.value.search(pattern);
    if (start < 0) return false;
    const scan = field.value.slice(start);
    field.value = field.value.slice(0, start);
    onScan(scan);
    return true;
  }

  function onKey(event) {
    const { key, target, timeStamp } = event;
    if (target.matches(TEXT)) {
      if (!["Enter", "Tab"].includes(key) || !takeFrom(target)) return;
      event.preventDefault();
      event.stopPropagation();
    } else if (key === "M" && target.matches("select")) {
      event.preventDefault(); // It would choose an option. A small m still does.
    } else if (/^[1-4]$/.test(key) && previous.key.toUpperCase() === "M" && timeStamp - previous.timeStamp < SCANNER_KEY_GAP_MS) {
      // A boarding pass starts with M and a digit. Move the focus to a field, or its spaces would press a button.
      const field = fallbackField();
      field.focus();
      field.setRangeText("M", field.value.length, field.value.length, "end");
    }
    if (key.length === 1) previous = event;
  }

  document.addEventListener("keydown", onKey, { capture: true });
  document.addEventListener("input", (event) => event.inputType === "insertFromPaste" && takeFrom(event.target), { capture: true });
}
