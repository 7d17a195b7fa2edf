// The size of the text and the theme: the window's, until the user picks another.

import * as storage from "./storage.js";

const element = (id) => document.getElementById(id);

/** Keeps `screen` fitted to the window, and calls `redraw` after each change. */
export function followWindow(screen, redraw) {
  let wanted = Number(storage.read("localStorage", storage.SIZE)) || undefined;
  let isProjector = false;
  const fit = () => {
    screen.fit(isProjector ? Infinity : wanted);
    element("projector").ariaPressed = isProjector;
    redraw();
  };
  const zoom = (factor) => {
    screen.fit(Math.round(screen.size * factor));
    [wanted, isProjector] = [screen.size, false];
    storage.write("localStorage", storage.SIZE, wanted);
    fit();
  };
  element("smaller").onclick = () => zoom(1 / 1.125);
  element("larger").onclick = () => zoom(1.125);
  element("projector").onclick = () => {
    isProjector = !isProjector;
    fit();
  };
  new ResizeObserver(fit).observe(element("screen"));
  fit();
}

export function followTheme() {
  const dark = matchMedia("(prefers-color-scheme: dark)");
  const { classList } = document.documentElement;
  dark.onchange = () => classList.toggle("dark", dark.matches);
  dark.onchange();
  element("theme").onclick = () => classList.toggle("dark");
}
