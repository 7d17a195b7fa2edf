// What the browser keeps. It may refuse to keep anything, or be full; then nothing is thrown.

export const WORK = "unravel.work";
export const RECENT = "unravel.recent";
export const PROGRESS = "unravel.progress";
export const SIZE = "unravel.size";
export const PROJECTOR = "unravel.projector";
export const THEME = "unravel.theme";

/** `area` is "localStorage", which all tabs share, or this tab's "sessionStorage". */
export function read(area, key) {
  try {
    return window[area].getItem(key);
  } catch {
    return null;
  }
}

/** Says whether it worked. */
export function write(area, key, text) {
  try {
    window[area].setItem(key, text);
    return true;
  } catch {
    return false;
  }
}

/** Keeps a text that cannot be read where nothing overwrites it; a newer page may read it. */
export function setAside(key, text) {
  for (let number = 1; ; number++) {
    const kept = read("localStorage", `${key}.old${number}`);
    if (kept === null || kept === text) return write("localStorage", `${key}.old${number}`, text);
  }
}

/** This tab's work, or in a new tab the latest of any. An empty text stands for none. */
export function readWork() {
  const work = read("sessionStorage", WORK) ?? read("localStorage", WORK) ?? "";
  write("sessionStorage", WORK, work);
  return work;
}

/** Work that has not changed is not the latest: another tab may have done more since. */
export function writeWork(fragment) {
  if (read("sessionStorage", WORK) === fragment) return true;
  write("localStorage", WORK, fragment);
  return write("sessionStorage", WORK, fragment);
}
