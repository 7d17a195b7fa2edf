// The net, the causes or the states. The simulator draws them; this lights them up and moves them.

import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { type FigureFile, type LiveFigure, type Panel, type Part, type View, modelOf } from "../protocol";
import { Camera } from "./camera";
import { useAround } from "./context";
import { hasMouse, hasMoved, isSecondClick } from "./events";
import { IconButton } from "./icons";
import { Modal } from "./modal";
import { Card, EnlargeButton } from "./panel";
import { Spans } from "./text";
import { moveTokens } from "./tokens";

/** A press this many pixels from an enabled step still takes it, so each is 40 pixels wide at least. */
const REACH = 20;
const PANS: Record<string, [number, number]> = {
  ArrowLeft: [-0.25, 0],
  h: [-0.25, 0],
  ArrowRight: [0.25, 0],
  l: [0.25, 0],
  PageUp: [0, -0.5],
  PageDown: [0, 0.5],
};
const FILES: [FigureFile, string][] = [
  ["svg", "SVG, for a web page or a drawing program"],
  ["png", "PNG, for a slide"],
  ["tikz", "TikZ, for LaTeX"],
];

const marksOf = (scene: Element, selector = "") => [...scene.querySelectorAll<SVGGElement>(`[data-part]${selector}`)];

function light(scene: SVGGElement, { parts, has_reverses }: LiveFigure) {
  for (const mark of marksOf(scene)) {
    const part = parts[Number(mark.dataset.part)];
    const isReverse = mark.matches(".ink-reverse, .ink-undo");
    mark.toggleAttribute("data-fires", !!part?.can_fire && !isReverse);
    mark.toggleAttribute("data-undoes", !!part?.can_undo && (isReverse || !has_reverses));
    mark.dataset.light = part?.light ?? "";
  }
}

/** Puts the names of the lanes over all else, and tells the style sheet where each belongs. */
function liftNames(scene: SVGGElement) {
  const names = [...scene.querySelectorAll<SVGGElement>(".text:not([data-part])")];
  for (const [name, { x, y, width, height }] of names.map((name) => [name, name.getBBox()] as const)) {
    const ground = document.createElementNS("http://www.w3.org/2000/svg", "rect");
    for (const [side, length] of Object.entries({ x, y, width, height })) ground.setAttribute(side, String(length));
    name.prepend(ground);
    name.style.setProperty("--own", String(y));
    name.parentElement?.append(name);
  }
}

/** The enabled step that is nearest to the pointer within reach, or else whatever is under it. */
function partAt(scene: SVGGElement, parts: Part[], { clientX: x, clientY: y, target }: MouseEvent) {
  const distance = (mark: Element) => {
    const { left, right, top, bottom } = mark.getBoundingClientRect();
    return Math.hypot(Math.max(left - x, x - right, 0), Math.max(top - y, y - bottom, 0));
  };
  const under = target instanceof Element ? target.closest<SVGGElement>("[data-part]") : null;
  const near = marksOf(scene, ":is([data-fires], [data-undoes]):not(.line)").filter((mark) => distance(mark) <= REACH);
  const mark = under?.matches(":not(.line)")
    ? under
    : (near.sort((one, other) => distance(one) - distance(other))[0] ?? under);
  return mark ? parts[Number(mark.dataset.part)] : undefined;
}

export function Figure({ view, panel, figure }: { view: View; panel: Panel; figure: LiveFigure }) {
  const { send, frame } = useAround();
  const [svg, scene] = [useRef<SVGSVGElement>(null), useRef<SVGGElement>(null)];
  const camera = useRef<Camera | null>(null);
  const drawn = useRef<LiveFigure | null>(null);
  const [asksFormat, setAsksFormat] = useState(false);
  const isMain = modelOf(frame.view)?.view === view;

  const follow = (followsSelection: boolean) => {
    const boxes = (light: string) =>
      marksOf(scene.current!, `[data-light=${light}]:not(.line)`).map((mark) => mark.getBBox());
    const wanted = followsSelection ? ["given", "taken", "here", "selected"].flatMap(boxes) : [];
    if (drawn.current) camera.current?.frame(drawn.current.size, wanted);
  };

  useLayoutEffect(() => {
    camera.current = new Camera(svg.current!, scene.current!);
    const watcher = new ResizeObserver(() => follow(true));
    watcher.observe(svg.current!);
    return () => watcher.disconnect();
  }, []);

  useLayoutEffect(() => {
    const before = drawn.current;
    drawn.current = figure;
    const isRedrawn = figure.svg !== before?.svg;
    if (isRedrawn) {
      // The simulator has escaped all text, and the page's policy lets no markup run anything.
      scene.current!.replaceChildren(new DOMParser().parseFromString(figure.svg, "image/svg+xml").documentElement);
      if (view === "causes") liftNames(scene.current!);
    }
    light(scene.current!, figure);
    const lights = (shown: LiveFigure | null) => shown?.parts.map((part) => part.light).join();
    // What the mouse points at in the figure must stay under it.
    const isPointedAt = svg.current!.matches(":hover") && hasMouse();
    if (isRedrawn || (lights(figure) !== lights(before) && !isPointedAt)) follow(true);
    if (before && figure.flow && figure.flow.epoch !== before.flow?.epoch) moveTokens(scene.current!, figure.flow);
  }, [figure]);

  useEffect(() => {
    const pan = (event: KeyboardEvent) => {
      const way = PANS[event.key];
      const isElsewhere = document.querySelector("dialog") ?? document.activeElement?.closest(".editor");
      if (!way || !isMain || isElsewhere || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      camera.current?.pan(...way);
    };
    addEventListener("keydown", pan, true);
    return () => removeEventListener("keydown", pan, true);
  }, [isMain]);

  const point = (event: PointerEvent) => {
    const part = hasMoved(event) ? partAt(scene.current!, figure.parts, event) : undefined;
    if (part?.target && part.light !== "selected") send({ on: [part.target, "select"] });
  };
  const press = (event: MouseEvent) => {
    const part = partAt(scene.current!, figure.parts, event);
    if (part?.target && !isSecondClick(event))
      send({ on: [part.target, part.can_fire || part.can_undo ? "fire" : "select"] });
  };
  const download = (file: FigureFile) => {
    setAsksFormat(false);
    send({ figure: [view, file] });
  };

  const tools = (
    <>
      <IconButton name="Zoom out" onClick={() => camera.current?.zoomBy(1 / 1.3)} />
      <IconButton name="Zoom in" onClick={() => camera.current?.zoomBy(1.3)} />
      <IconButton name="Show all" onClick={() => camera.current?.showAll()} />
      <IconButton name="Download" about="Download the figure" onClick={() => setAsksFormat(true)} />
      <EnlargeButton id={{ figure: view }} title={panel.title} />
    </>
  );
  return (
    <Card name="figure" title={panel.title} tools={tools}>
      <div
        class={`content of-figure figure-${view}`}
        data-room={JSON.stringify({ figure: view })}
        style={{ "--height": figure.size.y }}
      >
        <svg
          ref={svg}
          role="img"
          aria-label={`${panel.title}, as a figure. The list of transitions has the same steps.`}
          onPointerMove={point}
          onClick={press}
        >
          <g ref={scene} />
        </svg>
      </div>
      {figure.below.map((spans) => (
        <p class="below">
          <Spans spans={spans} />
        </p>
      ))}
      <p class="legend">
        <span class="sample fires">can fire</span>{" "}
        {frame.level !== "ccs" && <span class="sample undoes">can be undone</span>} {panel.legend}
      </p>
      {asksFormat && (
        <Modal title="Download the figure" hasOwnKeys onClose={() => setAsksFormat(false)}>
          <div class="stack">
            {FILES.map(([file, about]) => (
              <button onClick={() => download(file)}>{about}</button>
            ))}
          </div>
        </Modal>
      )}
    </Card>
  );
}
