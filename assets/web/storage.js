// What the browser keeps. It may refuse to keep anything, or be full; then nothing is thrown.

export const WORK = "unravel.work";
export const EARLIER_RUN = "unravel.earlier";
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

/** This tab's work under `key`, or in a new tab the latest of any. An empty text stands for none. */
export function readWork(key) {
  const work = read("sessionStorage", key) ?? read("localStorage", key) ?? "";
  write("sessionStorage", key, work);
  return work;
}

/** Work that has not changed is not the latest: another tab may have done more since. */
export function writeWork(key, fragment) {
  if (read("sessionStorage", key) === fragment) return true;
  write("localStorage", key, fragment);
  return write("sessionStorage", key, fragment);
}
