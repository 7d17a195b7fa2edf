// Gives the simulator the keys that the browser and the focused element have no use for.

import type { Session } from "./session";

const SCROLLING = ["ArrowUp", "ArrowDown", "PageUp", "PageDown", "Home", "End"];
const NAMED = [...SCROLLING, "ArrowLeft", "ArrowRight", "Enter", "Escape", "Backspace", "Delete", "F1"];

/** A text field takes all keys, and so does a dialog that the simulator does not know of. */
const TAKES_ALL = "input, textarea, .editor-text, [data-own-keys]:not([data-sent])";

function isOurs(event: KeyboardEvent): boolean {
  const { key, target } = event;
  const within = (selector: string) => target instanceof Element && target.closest(selector) !== null;
  // Windows reports AltGr as both Ctrl and Alt.
  if (event.defaultPrevented || event.metaKey || event.ctrlKey !== event.altKey) return false;
  if (within(TAKES_ALL) || document.querySelector("dialog[data-own-keys]:not([data-sent])")) return false;
  if (key === "Enter" || key === " ") return !within("button, a");
  if (SCROLLING.includes(key)) return !within("[data-scrolls]");
  return NAMED.includes(key) || [...key].length === 1;
}

export function listenToKeys(session: Session) {
  addEventListener("keydown", (event) => {
    if (!isOurs(event)) return;
    event.preventDefault();
    session.send(session.shown.frame?.editor?.is_open ? { shortcut: event.key } : { key: event.key });
  });
  addEventListener("paste", ({ target, clipboardData }) => {
    if (target instanceof Element && target.closest(TAKES_ALL)) return;
    session.send({ paste: clipboardData?.getData("text") ?? "" });
  });
  // After a click, Enter fires the selection, and does not press that button again.
  addEventListener(
    "click",
    ({ target, detail }) => {
      if (detail > 0 && target instanceof Element) target.closest("button")?.blur();
    },
    true,
  );
}
