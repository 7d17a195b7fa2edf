// A list to choose from, with a preview: the examples, the lessons, the exports.

import { useAround } from "./context";
import { Modal } from "./modal";
import { Content } from "./panel";
import { Status } from "./subject";
import { CommandButton } from "./text";

/** Over a model it is a dialog. With nothing open it is the page. */
export function Picker() {
  const { frame, send } = useAround();
  const title = frame.view.panels[0]?.[1].title ?? "";
  const lists = (
    <div class="picker" key={title}>
      {frame.view.panels.map(
        ([id, panel]) => panel.content.rows && <Content id={id} panel={panel} rows={panel.content.rows} />,
      )}
    </div>
  );
  if (frame.has_subject) {
    return (
      <Modal key={title} title={title} class="large" onClose={() => send({ command: "back" })}>
        {lists}
        {frame.status.length > 0 && <Status />}
      </Modal>
    );
  }
  return (
    <div class="welcome">
      <p class="lead-in">
        {frame.level === "ccs"
          ? "Run a CCS process, one step at a time."
          : "Run a CCS process forwards, and undo it again."}
      </p>
      <div class="buttons">
        {title === "Lessons" ? (
          <CommandButton command="open">Examples</CommandButton>
        ) : (
          <CommandButton command="lessons" class="primary">
            Take the lessons
          </CommandButton>
        )}
        <CommandButton command="edit">Write a model</CommandButton>
        <button onClick={() => send({ list_work: true })}>My work</button>
      </div>
      <section class="card" aria-label={title}>
        <header>
          <h2>{title}</h2>
        </header>
        {lists}
      </section>
    </div>
  );
}
