// What a pointer or a key means, where several parts of the page must agree on it.

export const hasMouse = () => matchMedia("(hover: hover)").matches;

/** The page may move under a mouse that rests. That is no pointing. */
export const hasMoved = (event: PointerEvent) =>
  event.pointerType === "mouse" && event.buttons === 0 && (event.movementX !== 0 || event.movementY !== 0);

/** The second click of a double click takes no step. Two quick taps of a finger take two. */
export const isSecondClick = (event: MouseEvent) => event.detail === 2 && hasMouse();

/** For a text field. The Enter that ends an input method's word does not count. */
export const onEnter = (action: () => void) => (event: KeyboardEvent) => {
  if (event.key !== "Enter" || event.isComposing) return;
  event.preventDefault();
  action();
};
