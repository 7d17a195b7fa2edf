// How much room the panels have. The simulator fits each panel's rows to its room.

import { rem } from "../look";
import type { PageWindow, PanelId, Room, Width } from "../protocol";

/** In units of the text's size: the least widths for two columns, and for three. */
const [MEDIUM, WIDE] = [46, 74];
/** A window below this height is a phone on its side. */
const LOW = 28;
/** The least width for an editor beside the result, and the share of it that the editor takes. */
const [TWO_SIDES, EDITOR] = [62, 0.38];
/** Of DejaVu Sans Mono, in units of its size. */
const ADVANCE = 0.6021;
/** A pane on a phone is as high as its rows, up to so many. */
const PHONE_LINES = 9;

const rooms = new Map<string, [PanelId, Room]>();

export function widthOf(hasEditor: boolean): { width: Width; has_two_sides: boolean } {
  const all = innerWidth / rem();
  if (innerHeight / rem() < LOW) return { width: "narrow", has_two_sides: false };
  const has_two_sides = all >= TWO_SIDES;
  const left = hasEditor && has_two_sides ? all * (1 - EDITOR) : all;
  return { width: left >= WIDE ? "wide" : left >= MEDIUM ? "medium" : "narrow", has_two_sides };
}

/** Each element with `data-room` is the room of that panel. One that has gone keeps its last. */
export function measureWindow(hasEditor = false): PageWindow {
  const widths = widthOf(hasEditor);
  for (const element of document.querySelectorAll<HTMLElement>("[data-room]")) {
    const key = element.dataset.room ?? "";
    const style = getComputedStyle(element);
    const inside = (length: number, padding: string) => length - 2 * parseFloat(padding);
    const width = inside(element.clientWidth, style.paddingLeft) / (ADVANCE * parseFloat(style.fontSize));
    const lines = inside(element.clientHeight, style.paddingTop) / parseFloat(style.lineHeight);
    const height = widths.width === "narrow" && !element.closest(".is-zoomed") ? PHONE_LINES : lines;
    const whole = (count: number) => Math.max(0, Math.floor(count) || 0);
    rooms.set(key, [JSON.parse(key) as PanelId, { width: whole(width), height: whole(height) }]);
  }
  return { ...widths, rooms: [...rooms.values()] };
}
