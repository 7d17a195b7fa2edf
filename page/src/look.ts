// The theme and the size of the text: the browser's, until the user picks others.

import * as storage from "./storage";

export const THEMES = ["auto", "light", "dark"] as const;
export type Theme = (typeof THEMES)[number];
export type Look = { theme: Theme; size: number; isProjector: boolean };

/** In pixels. No text is below 7/8 of the size, so none is below 14. */
export const [SMALLEST, LARGEST] = [16, 40];
const [THEME, SIZE, PROJECTOR] = ["unravel.theme", "unravel.size", "unravel.projector"];

export const prefersDark = matchMedia("(prefers-color-scheme: dark)");

export function storedLook(): Look {
  const theme = storage.read("localStorage", THEME) ?? storage.read("sessionStorage", THEME);
  return {
    theme: THEMES.find((known) => known === theme) ?? "auto",
    size: Math.min(LARGEST, Math.max(SMALLEST, Number(storage.read("localStorage", SIZE)) || 0)),
    isProjector: storage.read("sessionStorage", PROJECTOR) === "true",
  };
}

export function storeLook({ theme, size, isProjector }: Look) {
  storage.write("localStorage", THEME, theme);
  storage.write("localStorage", SIZE, String(size));
  storage.write("sessionStorage", PROJECTOR, String(isProjector));
}

/** A projector gets the largest text that leaves room for two panes side by side, and two high. */
export function applyLook({ theme, size, isProjector }: Look) {
  const { dataset, style } = document.documentElement;
  dataset.theme = theme !== "auto" ? theme : prefersDark.matches ? "dark" : "light";
  const pixels = isProjector ? Math.max(SMALLEST, Math.min(innerWidth / 52, innerHeight / 32)) : size;
  // As a share of the browser's own size, which the user may have raised.
  style.fontSize = isProjector ? `${pixels}px` : `${(100 * pixels) / SMALLEST}%`;
}

/** The size of the text, in pixels. */
export const rem = () => parseFloat(getComputedStyle(document.documentElement).fontSize);
