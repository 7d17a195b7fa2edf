// What the browser keeps. It may refuse to keep anything, or be full; then nothing is thrown.
// `docs/formats.md` lists the names.

import type { PageEvent } from "./protocol";

/** All tabs share the first. The second is this tab's, and outlives a reload. */
type Area = "localStorage" | "sessionStorage";

export const PIECE = "unravel.piece.";
export const ENTRY = "unravel.entry.";
export const PROGRESS = "unravel.progress";
const OLD_WORK = "unravel.work";
const OLD_RECENT = "unravel.recent";

function attempt<T>(action: () => T, otherwise: T): T {
  try {
    return action();
  } catch {
    return otherwise;
  }
}

export const read = (area: Area, key: string) => attempt(() => window[area].getItem(key), null);
export const remove = (area: Area, key: string) => attempt(() => window[area].removeItem(key), undefined);
export const keys = (area: Area, start: string) =>
  attempt(() => Object.keys(window[area]).filter((key) => key.startsWith(start)), []);

/** Says whether it worked. */
export function write(area: Area, key: string, text: string): boolean {
  return attempt(() => {
    window[area].setItem(key, text);
    return true;
  }, false);
}

/** Keeps a text that cannot be read where nothing overwrites it; a newer page may read it. */
export function setAside(key: string, text: string) {
  for (let number = 1; ; number++) {
    const kept = read("localStorage", `${key}.old${number}`);
    if (kept === null || kept === text) return write("localStorage", `${key}.old${number}`, text);
  }
}

/** The event that tells the simulator of what is stored under `key`, if it is of ours. */
export function eventOf(key: string): PageEvent[] {
  const text = read("localStorage", key);
  if (key.startsWith(PIECE)) return [{ stored: [key.slice(PIECE.length), text] }];
  return key === PROGRESS && text !== null ? [{ progress: text }] : [];
}

/** All the stored work, with the links of the first version. */
export function work(): PageEvent[] {
  const latest = [read("sessionStorage", OLD_WORK), read("localStorage", OLD_WORK)];
  const links = [...latest, ...(read("localStorage", OLD_RECENT)?.split("\n") ?? [])].filter((link) => link !== null);
  return [...keys("localStorage", PIECE).flatMap(eventOf), ...(links.length > 0 ? [{ migrate: links }] : [])];
}

export function dropMigrated() {
  remove("sessionStorage", OLD_WORK);
  remove("localStorage", OLD_WORK);
  remove("localStorage", OLD_RECENT);
}

/** A name for this tab, which stays the same over a reload. */
export function tabName(): string {
  const name = read("sessionStorage", "unravel.tab") ?? crypto.getRandomValues(new BigUint64Array(1))[0]!.toString(36);
  write("sessionStorage", "unravel.tab", name);
  return name;
}
