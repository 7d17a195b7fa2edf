// The size of the text and the theme: the window's, until the user picks another.

import * as storage from "./storage.js";

const element = (id) => document.getElementById(id);

/** Keeps `screen` fitted to the window, and calls `redraw` after each change. */
export function followWindow(screen, redraw) {
  let wanted = Number(storage.read("localStorage", storage.SIZE));
  let isProjector = storage.read("sessionStorage", storage.PROJECTOR) === "true";
  const fit = () => {
    if (isProjector) screen.fitLargest();
    else if (wanted) screen.fitSize(wanted);
    else screen.fitUsual();
    element("projector").ariaPressed = isProjector;
    storage.write("sessionStorage", storage.PROJECTOR, isProjector);
    redraw();
  };
  const zoom = (factor) => {
    screen.fitSize(Math.round(screen.size * factor));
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
  const choose = (theme) => {
    storage.write("sessionStorage", storage.THEME, theme);
    classList.toggle("dark", theme ? theme === "dark" : dark.matches);
  };
  choose(storage.read("sessionStorage", storage.THEME) ?? "");
  dark.onchange = () => choose("");
  element("theme").onclick = () => choose(classList.contains("dark") ? "light" : "dark");
}
