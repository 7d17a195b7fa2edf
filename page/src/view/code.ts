// The text field of the editor: CodeMirror, with colours for CCS.
//
// The colours are only a guess from the shape of each word. The simulator reads the text, and says
// what is wrong with it.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { setDiagnostics } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import {
  Decoration,
  EditorView,
  MatchDecorator,
  ViewPlugin,
  type ViewUpdate,
  keymap,
  lineNumbers,
  placeholder,
} from "@codemirror/view";
import type { Problem } from "../protocol";

const WORDS = {
  comment: /(?<=^\s*|;\s*)(?:\*|#|\/\/).*/u,
  keyword:
    /(?<![\p{L}\d_])(?:tau|rec|new|chan|if|then|else|when|par|sum|set|range|const|enum|agent|irreversible|backtracking|check|compare|by)(?![\p{L}\d_])/u,
  constant: /(?<![\p{L}\d_])\p{Lu}[\p{L}\d_']*/u,
  output: /(?<![\p{L}\d_])'[\p{L}\d_]+/u,
  operator: /[|+\\=]/u,
};

const decorator = new MatchDecorator({
  regexp: new RegExp(
    Object.entries(WORDS)
      .map(([kind, word]) => `(?<${kind}>${word.source})`)
      .join("|"),
    "gu",
  ),
  decoration: ({ groups }) => Decoration.mark({ class: Object.keys(WORDS).find((kind) => groups?.[kind]) }),
});

const colours = ViewPlugin.define(
  (view) => ({
    marks: decorator.createDeco(view),
    update(update: ViewUpdate) {
      this.marks = decorator.updateDeco(update, this.marks);
    },
  }),
  { decorations: (plugin) => plugin.marks },
);

const theme = EditorView.theme({
  "&": { height: "100%" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { fontFamily: "inherit", lineHeight: "1.55" },
  ".cm-content": { caretColor: "var(--ink)", padding: "0.5rem 0" },
  ".cm-gutters": { background: "var(--card)", color: "var(--faint)", border: "none", paddingLeft: "0.3rem" },
  ".cm-placeholder": { color: "var(--faint)" },
  ".cm-tooltip": { background: "var(--card)", border: "1px solid var(--edge)" },
  ".cm-lintRange-error": { background: "var(--bad-wash)", textDecoration: "underline wavy var(--bad)" },
  ".comment": { color: "var(--faint)" },
  ".keyword": { color: "var(--hue-1)" },
  ".constant": { color: "var(--accent)", fontWeight: "bold" },
  ".output": { color: "var(--hue-0)" },
  ".operator": { fontWeight: "bold" },
});

export type Actions = { type(text: string): void; run(): void; close(): void; bringBack(): void };

export class Code {
  #view: EditorView;
  #isTyped = true;

  constructor(host: HTMLElement, text: string, isAnswer: boolean, actions: Actions) {
    const bind = (key: string, action: "run" | "close" | "bringBack") => ({
      key,
      run: () => (actions[action](), true),
    });
    const keys = [
      bind("Mod-s", "run"),
      bind("Mod-Enter", "run"),
      bind("F2", "run"),
      bind("Escape", "close"),
      bind("Ctrl-r", "bringBack"),
    ];
    const extensions = [
      lineNumbers(),
      history({ minDepth: Infinity }),
      keymap.of([...keys, ...defaultKeymap, ...historyKeymap]),
      placeholder(isAnswer ? "Type here" : "a.b | 'a.c"),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": isAnswer ? "Your answer" : "The model", tabindex: "0" }),
      EditorView.updateListener.of(
        (update) => update.docChanged && this.#isTyped && actions.type(update.state.doc.toString()),
      ),
      colours,
      theme,
    ];
    // In a shadow root CodeMirror adds its styles without an element, which the page's policy would refuse.
    const root = host.attachShadow({ mode: "open" });
    const state = EditorState.create({ doc: text, extensions });
    this.#view = new EditorView({ state, parent: root, root });
    this.#view.dispatch({ selection: { anchor: isAnswer ? state.doc.length : state.doc.line(1).to } });
  }

  /** Typing can be undone past this. */
  setText(text: string) {
    if (text === this.#view.state.doc.toString()) return;
    this.#isTyped = false;
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert: text } });
    this.#isTyped = true;
  }

  insert(text: string) {
    this.#view.dispatch(this.#view.state.replaceSelection(text), { userEvent: "input.type" });
    this.focus();
  }

  mark(problem: Problem | null) {
    const marks = problem ? [{ ...this.#range(problem), severity: "error" as const, message: problem.message }] : [];
    this.#view.dispatch(setDiagnostics(this.#view.state, marks));
  }

  goTo(problem: Problem) {
    this.#view.dispatch({ selection: { anchor: this.#range(problem).from }, scrollIntoView: true });
    this.focus();
  }

  focus() {
    this.#view.focus();
  }

  blur() {
    this.#view.contentDOM.blur();
  }

  destroy() {
    this.#view.destroy();
  }

  /** The simulator counts characters, and a string counts the halves of some. */
  #range({ line, column, width }: Problem) {
    const { doc } = this.#view.state;
    const { from, text } = doc.line(Math.min(line, doc.lines));
    const at = (characters: number) => from + [...text].slice(0, characters).join("").length;
    return { from: at(column - 1), to: at(column - 1 + width) };
  }
}
