// The editor: a model or an answer, what the simulator says of it, and the buttons that end the edit.

import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Editor } from "../protocol";
import { Code } from "./code";
import { useAround } from "./context";
import { IconButton } from "./icons";
import { Card } from "./panel";
import { CommandButton, Spans } from "./text";

/** A phone's keyboard hides these, or turns the quote into a curly one. */
const SIGNS = ["'", "+", "|", "\\", ";", "(", ")", "{", "}"];
/** For formulas, relations and graphs too. */
const ANSWER_SIGNS = ["'", "+", "|", "\\", ";", "(", ")", "{", "}", "<", ">", "[", "]", "~", "=", "/", "-", "->"];

/** `children` stand above the text. An answer is kept as it is typed, so it has nothing to run or to cancel. */
type Props = { editor: Editor; text: { value: string }; isAnswer: boolean; children: ComponentChildren };

export function EditorCard({ editor, text, isAnswer, children }: Props) {
  const { send } = useAround();
  const host = useRef<HTMLDivElement>(null);
  const code = useRef<Code | null>(null);
  const { problem, is_open } = editor;
  const latestProblem = useRef(problem);
  latestProblem.current = problem;

  const run = () => {
    send({ command: "accept" });
    if (latestProblem.current) code.current?.goTo(latestProblem.current);
    else code.current?.blur();
  };
  const close = () => send("close_editor");

  useLayoutEffect(() => {
    const actions = { type: (text: string) => send({ text }), run, close, bringBack: () => send({ command: "draft" }) };
    code.current = new Code(host.current!, text.value, isAnswer, actions);
    if (problem) code.current.goTo(problem);
    return () => code.current?.destroy();
  }, []);
  useLayoutEffect(() => code.current?.setText(text.value), [text]);
  useLayoutEffect(() => code.current?.mark(problem), [JSON.stringify(problem), text]);
  // Once the text is accepted, the keys go back to the simulator.
  useLayoutEffect(() => (is_open ? code.current?.focus() : code.current?.blur()), [is_open, text]);

  const tools = (
    <>
      {editor.has_drafts && (
        <CommandButton command="draft" class="quiet">
          Cancelled text
        </CommandButton>
      )}
      <button class="primary control" aria-keyshortcuts="Control+S" onClick={run}>
        <span>{isAnswer ? "Done" : "Run"}</span>
        <kbd aria-hidden="true">Ctrl-S</kbd>
      </button>
      {!isAnswer && (
        <IconButton name="Close" about={editor.is_changed ? "Cancel the edit" : "Close the editor"} onClick={close} />
      )}
    </>
  );
  return (
    <div class={isAnswer ? "editor of-answer" : "editor"}>
      {children}
      <Card name="editor" title={isAnswer ? "Your answer" : "Model"} tools={tools}>
        <div class="editor-text" ref={host} />
        <div class="verdict" role="status" tabIndex={isAnswer ? 0 : undefined}>
          {editor.verdict.map((span) => (
            <p>
              <Spans spans={[span]} isProse />
            </p>
          ))}
        </div>
        <div class="signs with-touch">
          {(isAnswer ? ANSWER_SIGNS : SIGNS).map((sign) => (
            <button onMouseDown={(event) => event.preventDefault()} onClick={() => code.current?.insert(sign)}>
              {sign}
            </button>
          ))}
        </div>
      </Card>
    </div>
  );
}
