// What is open: the task above it, its panels in columns, and the bars below.

import type { RefObject } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { type Panel, type PanelId, type ViewModel, type Width, isExercise, modelOf, nameOf } from "../protocol";
import { useAround } from "./context";
import { PanelCard } from "./panel";
import { Controls, Phrases, Spans } from "./text";
import { DURATION } from "./tokens";

type Placed = [PanelId, Panel];

const named = (view: ViewModel, ...names: string[]) => view.panels.filter(([id]) => names.includes(nameOf(id)));

/** On a phone, what can be done stays in sight under the thumb, while all else scrolls above it. */
function docked(view: ViewModel, width: Width): Placed | undefined {
  return width === "narrow" && view.panels.length > 2 ? named(view, "transitions", "strip", "moves")[0] : undefined;
}

/** The transitions stand under the first pane. */
function columnsOf(view: ViewModel): Placed[][] {
  const model = modelOf(view);
  if (isExercise(view)) return [named(view, "statement"), named(view, "attempt")];
  if (!model) return [named(view, "left_process", "right_process"), named(view, "moves", "play")];
  const [first, ...others] = named(view, "process", "memories", "marking");
  const steps = [...(first ? [first] : []), ...named(view, "transitions", "strip")];
  const main = named(view, "figure", "questions", "reason");
  return named(view, "strip").length > 0 ? [[...main, ...steps]] : [steps, others, main];
}

export function Dock() {
  const { frame, width } = useAround();
  const [id, panel] = docked(frame.view, width) ?? [];
  return id && panel && <PanelCard id={id} panel={panel} />;
}

/** Whether `area` has more below what is in sight. */
function useHasMore(area: RefObject<HTMLElement | null>): boolean {
  const [hasMore, setHasMore] = useState(false);
  useLayoutEffect(() => {
    const element = area.current!;
    const look = () => setHasMore(element.scrollHeight - element.scrollTop - element.clientHeight > 40);
    look();
    element.onscroll = look;
  });
  return hasMore;
}

export function Subject() {
  const { frame, width } = useAround();
  const { view } = frame;
  const model = modelOf(view);
  const area = useRef<HTMLDivElement>(null);
  const [hasMore, dock] = [useHasMore(area), docked(view, width)];
  useLayoutEffect(
    () => area.current?.scrollTo(0, 0),
    [frame.entry, model?.view, view.body === "exercise" && view.task?.title[0]?.text],
  );
  // A new task or remark must be read, wherever the user has scrolled to. First the tokens move.
  useEffect(() => {
    const timer = setTimeout(
      () => area.current?.querySelector(".task p:last-child")?.scrollIntoView({ block: "nearest" }),
      DURATION,
    );
    return () => clearTimeout(timer);
  }, [JSON.stringify([frame.task, frame.aside])]);
  const classes = [
    "panels",
    `view-${model?.view ?? (isExercise(view) ? "exercise" : "game")}`,
    model?.is_zoomed && "is-zoomed",
  ];
  return (
    <div class="subject" ref={area}>
      {view.task && (
        <section class={`task is-${view.task.role}`} aria-label="The task">
          <header>
            <h2>
              <Spans spans={view.task.title} />
            </h2>
            <Controls place="task" />
          </header>
          <div aria-live="polite">
            {frame.task.length > 0 && (
              <p>
                <Phrases phrases={frame.task} />
              </p>
            )}
            {frame.aside.length > 0 && (
              <p class="aside">
                <Phrases phrases={frame.aside} />
              </p>
            )}
          </div>
        </section>
      )}
      {view.caption && (
        <div class="caption">
          <p aria-live="polite">{view.caption.text}</p>
          <p aria-hidden="true">{view.caption.longest}</p>
        </div>
      )}
      <div class="tools">
        <Controls place="view" />
      </div>
      <div class={classes.filter(Boolean).join(" ")}>
        {columnsOf(view)
          .map((column) => column.filter((placed) => placed !== dock))
          .map(
            (column) =>
              column.length > 0 && (
                <div class="column">
                  {column.map(([id, panel]) => (
                    <PanelCard key={JSON.stringify(id)} id={id} panel={panel} />
                  ))}
                </div>
              ),
          )}
      </div>
      {width === "narrow" && model?.view === "step" && <Trace />}
      {hasMore && (
        <button class="below-cue" onClick={() => area.current?.scrollBy(0, 0.7 * area.current.clientHeight)}>
          ↓ More
        </button>
      )}
    </div>
  );
}

export function Status() {
  const { frame } = useAround();
  const isNotice = typeof frame.view.status === "object" && "notice" in frame.view.status;
  return (
    <p class={isNotice ? "status is-notice" : "status"} role="status">
      <Phrases phrases={frame.status} />
      {frame.editor?.is_ahead && frame.view.body !== "editor" && (
        <span class="faint">This is the result of your last text without errors.</span>
      )}
    </p>
  );
}

function Trace() {
  const trace = useAround().frame.view.panels.find(([id]) => id === "trace")?.[1].content.strip?.[0];
  if (!trace) return null;
  return (
    <p class="trace" data-room='"trace"'>
      <Spans spans={trace.spans} points />
    </p>
  );
}

export function Bar() {
  return (
    <div class="bar">
      <Controls place="bar" />
      {useAround().width !== "narrow" && <Trace />}
    </div>
  );
}
