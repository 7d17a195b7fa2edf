// Which part of a figure is in sight. It fits the figure and follows the selection until the user zooms.

import { select } from "d3-selection";
import { type D3ZoomEvent, zoom, zoomIdentity, zoomTransform } from "d3-zoom";
import { rem } from "../look";
import type { Point } from "../protocol";

/** A figure's letters are 10 units high. These are the scales that it starts at, in units of the page's text. */
const [LEAST, MOST] = [0.0875, 0.15];
/** In pixels, around what must be in sight. */
const MARGIN = 24;

export class Camera {
  #zoom = zoom<SVGSVGElement, unknown>().scaleExtent([0.05, 12]).clickDistance(6);
  #svg;
  #size: Point = { x: 1, y: 1 };
  #isUsers = false;

  constructor(
    private window: SVGSVGElement,
    scene: SVGGElement,
  ) {
    this.#zoom.on("zoom", ({ transform, sourceEvent }: D3ZoomEvent<SVGSVGElement, unknown>) => {
      this.#isUsers ||= Boolean(sourceEvent);
      scene.setAttribute("transform", transform.toString());
      scene.style.setProperty("--top", String(transform.invertY(0)));
    });
    this.#zoom.extent(() => [
      [0, 0],
      [this.#room.x, this.#room.y],
    ]);
    this.#svg = select(window).call(this.#zoom).on("dblclick.zoom", null);
    this.#passOnScrolling();
  }

  /** A finger that cannot move the figure any further scrolls the page, so the figure is no trap. */
  #passOnScrolling() {
    let last = { finger: 0, figure: 0 };
    const now = ({ touches }: TouchEvent) => ({
      finger: touches[0]?.clientY ?? 0,
      figure: zoomTransform(this.window).y,
    });
    const move = (event: TouchEvent) => {
      const [before, after] = [last, now(event)];
      const isStuck = event.touches.length === 1 && Math.abs(after.figure - before.figure) < 0.01;
      if (isStuck) this.window.closest(".subject")?.scrollBy(0, before.finger - after.finger);
      last = after;
    };
    // Before d3-zoom, which lets no later listener hear of them.
    this.window.parentElement?.addEventListener("touchstart", (event) => (last = now(event)), {
      capture: true,
      passive: true,
    });
    this.window.parentElement?.addEventListener("touchmove", move, { capture: true, passive: true });
  }

  get #room(): Point {
    const { width, height } = this.window.getBoundingClientRect();
    return { x: width, y: height };
  }

  get #fitting() {
    return Math.min(this.#room.x / this.#size.x, this.#room.y / this.#size.y);
  }

  /** Moves as little as shows each of `wanted` in turn, so the last matters most. */
  frame(size: Point, wanted: DOMRect[]) {
    this.#size = size;
    // It cannot be dragged out of sight, and is centred along an axis where it fits.
    this.#zoom.translateExtent([
      [0, 0],
      [size.x, size.y],
    ]);
    const now = zoomTransform(this.window);
    const scale = this.#isUsers ? now.k : Math.min(Math.max(this.#fitting, LEAST * rem()), MOST * rem());
    const along = (axis: "x" | "y", length: "width" | "height") => {
      let shift = now[axis];
      for (const box of wanted) {
        const least = MARGIN - scale * box[axis];
        const most = this.#room[axis] - MARGIN - scale * (box[axis] + box[length]);
        shift = least > most ? (least + most) / 2 : Math.min(Math.max(shift, least), most);
      }
      return shift;
    };
    this.#zoom.transform(this.#svg, zoomIdentity.translate(along("x", "width"), along("y", "height")).scale(scale));
    this.pan(0, 0);
  }

  /** By shares of the window. */
  pan(right: number, down: number) {
    const { k } = zoomTransform(this.window);
    this.#zoom.translateBy(this.#svg, (-right * this.#room.x) / k, (-down * this.#room.y) / k);
  }

  zoomBy(factor: number) {
    this.#isUsers = true;
    this.#zoom.scaleBy(this.#svg, factor);
  }

  showAll() {
    this.zoomBy(Math.min(this.#fitting, MOST * rem()) / zoomTransform(this.window).k);
  }
}
