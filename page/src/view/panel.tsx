// One panel of the view model, in its frame.

import type { ComponentChildren } from "preact";
import { type Panel, type PanelId, type Rows, modelOf, nameOf } from "../protocol";
import { useAround } from "./context";
import { Figure } from "./figure";
import { Icon, IconButton } from "./icons";
import { List } from "./list";
import { Spans } from "./text";

const LISTS = ["transitions", "strip", "moves", "questions", "choices"];
/** The browser breaks the lines of these, and scrolls them. */
const FLOWING = ["reason", "preview", "play", "help", "statement", "attempt"];

type CardProps = {
  name: string;
  title: string;
  tools?: ComponentChildren;
  hasFocus?: boolean;
  children: ComponentChildren;
};

export function Card({ name, title, tools, hasFocus, children }: CardProps) {
  return (
    <section class={`card card-${name}${hasFocus ? " has-focus" : ""}`} aria-label={title}>
      <header>
        <h2>{title}</h2>
        {tools}
      </header>
      {children}
    </section>
  );
}

/** Gives one panel the whole page, or takes it back. */
export function EnlargeButton({ id, title }: { id: PanelId; title: string }) {
  const { frame, send, width } = useAround();
  const model = modelOf(frame.view);
  const pane = typeof id === "object" && "pane" in id ? id : undefined;
  const isMain = pane ? model?.view === "step" : typeof id === "object" && "figure" in id && id.figure === model?.view;
  if (!model || !isMain || (width === "narrow" && !model.is_zoomed)) return null;
  const zoom = () => {
    if (pane) send({ on: [pane, "pick"] });
    send({ command: "zoom" });
  };
  const name = model.is_zoomed ? "Shrink" : "Enlarge";
  return <IconButton name={name} about={`${name} ${title}`} onClick={zoom} />;
}

const TAPPING = (
  <span class="tapping with-touch" aria-hidden="true">
    Tap to fire, <Icon name="Select" /> to preview
  </span>
);

export function PanelCard({ id, panel }: { id: PanelId; panel: Panel }) {
  const { frame } = useAround();
  const { rows, strip, figure } = panel.content;
  if (figure && typeof id === "object" && "figure" in id) {
    return <Figure key={id.figure} view={id.figure} panel={panel} figure={figure} />;
  }
  const [name, title] = [nameOf(id), strip ? "Transitions" : panel.title];
  const enlarge = <EnlargeButton id={id} title={title} />;
  const hasFocus = panel.has_focus && name !== "transitions" && modelOf(frame.view)?.view === "step";
  return (
    <Card name={name} title={title} hasFocus={hasFocus} tools={name === "transitions" ? [TAPPING, enlarge] : enlarge}>
      <Content id={id} panel={panel} rows={rows ?? { rows: strip ?? [], more_above: false, more_below: false }} />
      {panel.legend && <p class="legend">{panel.legend}</p>}
    </Card>
  );
}

export function Content({
  id,
  panel,
  rows: { rows, more_above, more_below },
}: {
  id: PanelId;
  panel: Panel;
  rows: Rows;
}) {
  const { send } = useAround();
  const name = nameOf(id);
  const isList = LISTS.includes(name) && rows.some(({ target }) => target !== null);
  const isFlowing = FLOWING.includes(name) || (name === "questions" && !isList);
  const scrolls = isFlowing || name === "figure";
  /** A list pages by moving its selection past the rows in sight. */
  const page = (command: "page_up" | "page_down") => {
    const edge = rows.filter(({ target }) => target !== null).at(command === "page_up" ? 0 : -1)?.target;
    if (isList && edge) {
      send({ on: [edge, "select"] });
      send({ command });
    } else if (panel.target) send({ on: [panel.target, command] });
  };
  return (
    <>
      <div
        class={`content ${isList ? "of-list" : isFlowing ? "of-prose" : "of-lines"}`}
        data-room={isFlowing ? undefined : JSON.stringify(id)}
        data-scrolls={scrolls || undefined}
        tabIndex={scrolls ? 0 : undefined}
      >
        {isList ? (
          <List
            rows={rows}
            previews={name === "transitions" || name === "choices"}
            followsMouse={name !== "questions"}
          />
        ) : (
          rows.map(({ spans }) => (
            <div class="line">
              <Spans spans={spans} isProse={isFlowing} points={panel.target !== null && !isFlowing} />
            </div>
          ))
        )}
      </div>
      {(more_above || more_below) && (panel.target || isList) && (
        <div class="more">
          {more_above && <button onClick={() => page("page_up")}>↑ More</button>}
          {more_below && <button onClick={() => page("page_down")}>↓ More</button>}
        </div>
      )}
    </>
  );
}
