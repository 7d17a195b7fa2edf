// Moves the tokens of a step along its arcs: into the transition, and out again.

import type { Flow, Point } from "../protocol";

/** In milliseconds. */
export const DURATION = 450;

export function moveTokens(scene: SVGGElement, { from, through, to }: Flow) {
  const marks = (part: number, kind: string) => [
    ...scene.querySelectorAll<SVGGElement>(`${kind}[data-part="${part}"]`),
  ];
  const centre = (part: number, kind: string): Point | undefined => {
    const box = marks(part, kind)[0]?.getBBox();
    return box && { x: box.x + box.width / 2, y: box.y + box.height / 2 };
  };
  const transition = centre(through, ".box:not(.ink-paper)");
  if (!transition || matchMedia("(prefers-reduced-motion: reduce)").matches) return;

  const move = (start: Point | undefined, end: Point | undefined, delay: number) => {
    if (!start || !end) return;
    const token = document.createElementNS("http://www.w3.org/2000/svg", "circle");
    token.setAttribute("r", "3.4");
    token.classList.add("moving");
    scene.append(token);
    const way = [start, end].map(({ x, y }) => ({ transform: `translate(${x}px, ${y}px)`, opacity: 1 }));
    token.animate(way, { delay, duration: DURATION / 2, easing: delay ? "ease-out" : "ease-in" }).onfinish = () =>
      token.remove();
  };
  for (const place of from) move(centre(place, ".circle"), transition, 0);
  for (const place of to) {
    move(transition, centre(place, ".circle"), DURATION / 2);
    for (const token of marks(place, ".ink-token")) token.animate([{ opacity: 0 }, { opacity: 0 }], DURATION);
  }
}
