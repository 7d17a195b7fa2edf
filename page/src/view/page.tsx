// The whole page, as a function of the latest frame.

import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { applyLook, prefersDark, storeLook, storedLook } from "../look";
import { type Frame, type Input, isExercise, modelOf } from "../protocol";
import type { Session, Shown } from "../session";
import { Around } from "./context";
import { Help, Question, Share } from "./dialogs";
import { EditorCard } from "./editor";
import { Header } from "./header";
import { IconButton } from "./icons";
import { Menu } from "./menu";
import { Modal } from "./modal";
import { Picker } from "./picker";
import { measureWindow, widthOf } from "./rooms";
import { Bar, Dock, Status, Subject } from "./subject";
import { Work } from "./work";

const showsSubject = ({ view }: Frame) => view.body === "game" || isExercise(view) || modelOf(view) !== null;

function Alerts({ session, shown: { isBusy, warning, danger } }: { session: Session; shown: Shown }) {
  const cancel = () => session.cancel();
  const busy = (
    <p class="busy">
      <span>Working…</span>
      <button onClick={cancel}>Cancel</button>
    </p>
  );
  return (
    <div class="alerts" role="alert">
      {danger && <p>{danger}</p>}
      {warning && (
        <p>
          <span>{warning}</span>
          <IconButton name="Close" about="Close this message" onClick={() => session.show({ warning: "" })} />
        </p>
      )}
      {isBusy &&
        // Only a dialog can be reached over another.
        (document.querySelector("dialog") ? (
          <Modal title="Please wait" hasOwnKeys onClose={cancel}>
            {busy}
          </Modal>
        ) : (
          busy
        ))}
    </div>
  );
}

export function Page({ session, shown }: { session: Session; shown: Shown }) {
  const { frame } = shown;
  const [look, setLook] = useState(storedLook);
  const [hasMenu, setMenu] = useState(false);
  const [, redraw] = useState({});
  /** The latest frame with a model or a game in it, which stays in sight under a list or the help. */
  const backdrop = useRef<Frame | null>(null);

  useLayoutEffect(() => {
    const apply = () => {
      applyLook(look);
      redraw({});
    };
    apply();
    prefersDark.onchange = window.onresize = apply;
  }, [look]);
  useLayoutEffect(() => {
    document.title = frame?.title ?? "Unravel";
    session.resize(measureWindow(!!frame?.editor));
  });

  // On a phone, the mark of an answer may lie below a long question.
  const isAnswering = frame?.view.body === "answering";
  const wasAnswering = useRef(false);
  useLayoutEffect(() => {
    if (wasAnswering.current) document.querySelector(".card-attempt")?.scrollIntoView({ block: "nearest" });
    wasAnswering.current = isAnswering;
  }, [isAnswering]);

  const alerts = <Alerts session={session} shown={shown} />;
  if (!frame) {
    return (
      <main class="loading">
        <h1>Unravel</h1>
        {alerts}
      </main>
    );
  }
  const { body, dialog, panels } = frame.view;
  const isPicker = typeof body === "object" && "picker" in body;
  const topic = typeof body === "object" && "help" in body ? body.help : undefined;
  if (showsSubject(frame)) backdrop.current = frame;
  else if (!frame.has_subject || body === "editor") backdrop.current = null;
  const under = backdrop.current;
  const { width, has_two_sides } = widthOf(!!frame.editor);
  const around = { frame, width, send: (input: Input) => session.send(input) };
  const changeLook = (next: typeof look) => {
    storeLook(next);
    setLook(next);
  };

  return (
    <div class={`page is-${width}`}>
      <Around.Provider value={{ ...around, frame: under ?? frame }}>
        <Header openMenu={() => setMenu(true)} />
        <main class={has_two_sides ? "has-two-sides" : undefined}>
          {alerts}
          {frame.editor && (
            <EditorCard key={frame.entry} editor={frame.editor} text={shown.text} isAnswer={isAnswering}>
              {isAnswering && !has_two_sides && <Subject />}
            </EditorCard>
          )}
          {frame.editor && !has_two_sides && frame.status.length > 0 && <Status />}
          {(!frame.editor || has_two_sides) && (
            <div class="result">
              {under && <Subject />}
              {isPicker && !frame.has_subject && <Picker />}
              {body === "editor" && (
                <p class="behind">The result shows here, once the text has a process and no errors.</p>
              )}
              <div class="bottom">
                {under && <Dock />}
                <Status />
                {under && <Bar />}
              </div>
            </div>
          )}
        </main>
      </Around.Provider>
      <Around.Provider value={around}>
        {isPicker && frame.has_subject && <Picker />}
        {topic && panels[0] && <Help topic={topic} panel={panels[0][1]} />}
        {hasMenu && <Menu look={look} setLook={changeLook} onClose={() => setMenu(false)} />}
        {frame.pieces && <Work pieces={frame.pieces} />}
        {dialog && <Question key={dialog.takes_text} dialog={dialog} />}
        {shown.share && <Share {...shown.share} onClose={() => session.show({ share: null })} />}
      </Around.Provider>
    </div>
  );
}
