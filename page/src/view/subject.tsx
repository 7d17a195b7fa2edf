// What is open: the task above it, its panels in columns, and the bars below.

import { useLayoutEffect, useRef } from "preact/hooks";
import { type Panel, type PanelId, type ViewModel, modelOf, nameOf } from "../protocol";
import { useAround } from "./context";
import { PanelCard } from "./panel";
import { Controls, Phrases, Spans } from "./text";

type Placed = [PanelId, Panel];

/** The transitions stand under the first pane, and both come first on a phone. */
function columnsOf(view: ViewModel): Placed[][] {
  const named = (...names: string[]) => view.panels.filter(([id]) => names.includes(nameOf(id)));
  const model = modelOf(view);
  if (!model) return [named("left_process", "right_process"), named("moves", "play")];
  const [first, ...others] = named("process", "memories", "marking");
  const steps = [...(first ? [first] : []), ...named("transitions", "strip")];
  const main = named("figure", "questions", "reason");
  return model.view !== "step" && named("strip").length > 0 ? [[...main, ...steps]] : [steps, others, main];
}

export function Subject() {
  const { frame, width } = useAround();
  const { view } = frame;
  const model = modelOf(view);
  const area = useRef<HTMLDivElement>(null);
  // A new task must be read, wherever the user has scrolled to.
  const told = JSON.stringify([frame.task, frame.aside, model?.view]);
  useLayoutEffect(() => area.current?.scrollTo(0, 0), [told]);
  const classes = ["panels", `view-${model?.view ?? "game"}`, model?.is_zoomed && "is-zoomed"];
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
            <p>
              <Phrases phrases={frame.task} />
            </p>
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
        {columnsOf(view).map(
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
