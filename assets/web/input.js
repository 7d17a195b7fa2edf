// The keyboard, the mouse and the clipboard, as the events of `src/ui/web/messages.rs`.

const element = (id) => document.getElementById(id);

/** `send` takes an event, and says whether it meant something. `open` takes a file. */
export function listen(screen, send, open) {
  const [keys, grid, picker] = ["keys", "screen", "picker"].map(element);
  const isCovered = () => element("dialog").open;

  addEventListener("keydown", (event) => {
    if (isCovered() || event.isComposing) return;
    const { key, altKey: alt, shiftKey: shift } = event;
    const ctrl = event.ctrlKey || event.metaKey;
    // Text that was selected with the mouse is the browser's to copy.
    if (ctrl && key === "c" && !getSelection().isCollapsed) return;
    // On a Mac, Option types characters such as | and \.
    const isOption = alt && /^Mac/.test(navigator.platform) && key.length === 1;
    if (send({ key: { key, ctrl, alt: alt && !isOption, shift } })) event.preventDefault();
    else if (!keys.readOnly && key !== "Control" && key !== "Meta") keys.focus();
  });
  const takeText = (event) => {
    if (event.isComposing || !keys.value) return;
    send({ text: keys.value.toWellFormed() });
    keys.value = "";
  };
  keys.addEventListener("input", takeText);
  keys.addEventListener("compositionend", takeText);
  addEventListener("paste", (event) => {
    if (isCovered()) return;
    event.preventDefault();
    const { files } = event.clipboardData;
    const text = event.clipboardData.getData("text/plain");
    if (files.length > 0 && !text) open(files);
    else send({ paste: text.toWellFormed() });
  });

  // A drag selects text, as on any page. A double click must not: it fires.
  grid.addEventListener("mousedown", (event) => event.detail > 1 && event.preventDefault());
  grid.onclick = (event) => {
    if (!getSelection().isCollapsed) return;
    send({ click: screen.cellAt(event) });
    keys.focus();
  };
  const scroll = scroller(screen, send);
  const onWheel = (event) => {
    if (event.ctrlKey) return;
    event.preventDefault();
    const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : screen.rowHeight;
    scroll(event, event.deltaX * unit, event.deltaY * unit);
  };
  grid.addEventListener("wheel", onWheel, { passive: false });
  grid.addEventListener("pointermove", (event) => {
    if (event.pointerType === "touch") scroll(event, -event.movementX, -event.movementY);
  });

  for (const button of document.querySelectorAll("nav button")) {
    // The keys stay with the screen.
    button.onmousedown = (event) => event.preventDefault();
    if (button.dataset.button) button.onclick = () => send({ button: button.dataset.button });
  }

  picker.onchange = () => {
    open([...picker.files]);
    picker.value = "";
  };
  const showTarget = (isOver) => document.body.classList.toggle("dropping", isOver);
  addEventListener("dragover", (event) => {
    event.preventDefault();
    showTarget(true);
  });
  addEventListener("dragleave", () => showTarget(false));
  addEventListener("drop", (event) => {
    event.preventDefault();
    showTarget(false);
    const { files } = event.dataTransfer;
    if (files.length > 0) open(files);
    else send({ paste: event.dataTransfer.getData("text/plain").toWellFormed() });
  });
}

/** A touchpad reports a few pixels at a time. They add up to one turn of a wheel for each two rows. */
function scroller(screen, send) {
  let [x, y] = [0, 0];
  return (pointer, right, down) => {
    [x, y] = [x + right, y + down];
    if (Math.max(Math.abs(x), Math.abs(y)) < 2 * screen.rowHeight) return;
    const turn = Math.abs(x) > Math.abs(y) ? (x < 0 ? "left" : "right") : y < 0 ? "up" : "down";
    [x, y] = [0, 0];
    send({ wheel: [...screen.cellAt(pointer), turn] });
  };
}
