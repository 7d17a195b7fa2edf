// The JSON that crosses between the scripts and the simulator. The Rust types explain each field:
// start at `src/ui/web/messages.rs` and `src/ui/web/frame.rs`.

export type View = "step" | "channels" | "net" | "causes" | "rule" | "states" | "questions";
export type Pane = "process" | "memories" | "transitions" | "marking";
export const LEVELS = ["ccs", "ccsk", "rccs", "net"] as const;
export type Level = (typeof LEVELS)[number];
export const TOPICS = ["keys", "signs", "glossary"] as const;
export type Topic = (typeof TOPICS)[number];

/** A name in snake case, or a digit's `{ fire_number }`. */
export type Command = string | { fire_number: number };
/** An id. The scripts give it back as they got it. */
export type Target = string | Record<string, unknown>;
/** A role with a value, such as `{ selected: 2 }`, says what its text stands for. */
export type Role = string | Record<string, unknown>;
export type Span = { text: string; role: Role };
export type Phrase = Span & { command: Command | null; label: string | null };

export type PanelId = string | { pane: Pane } | { figure: View };
export type Room = { width: number; height: number };
export type Row = { spans: Span[]; target: Target | null };
export type Rows = { rows: Row[]; more_above: boolean; more_below: boolean };
export type Panel = {
  title: string;
  has_focus: boolean;
  legend: string;
  target: Target | null;
  content: { rows?: Rows; strip?: Row[]; figure?: LiveFigure };
};

export type Point = { x: number; y: number };
export type Part = { target: Target | null; can_fire: boolean; can_undo: boolean; light: string | null };
export type Flow = { epoch: number; from: number[]; through: number; to: number[] };
export type LiveFigure = {
  svg: string;
  size: Point;
  parts: Part[];
  has_reverses: boolean;
  flow: Flow | null;
  below: Span[][];
};

export type Model = { level: Level; view: View; views: View[]; is_zoomed: boolean; panes: Pane[] };
export type Body =
  "empty" | "editor" | "game" | "exercise" | "answering" | { help: Topic } | { picker: object } | { model: Model };
export type Dialog = { title: string; prompt: Span; takes_text: boolean; text: string; is_suggesting: boolean };
export type ViewModel = {
  header: Span[];
  task: { title: Span[]; role: string } | null;
  caption: { text: string; longest: string } | null;
  body: Body;
  panels: [PanelId, Panel][];
  status: string | { notice?: Span };
  dialog: Dialog | null;
};

export type Place = "bar" | "task" | "view" | "step" | "look" | "model";
export type Control = { command: Command; label: string; key: string; place: Place; is_on: boolean | null };
export type Problem = { line: number; column: number; width: number; message: string };
export type Editor = {
  text: string | null;
  verdict: Span[];
  problem: Problem | null;
  is_open: boolean;
  is_changed: boolean;
  has_drafts: boolean;
  is_ahead: boolean;
};
export type Piece = { id: string; name: string; about: string; time: number; is_open: boolean };

export type Frame = {
  title: string;
  view: ViewModel;
  entry: string | null;
  level: Level;
  has_subject: boolean;
  controls: Control[];
  can_roll_back: boolean;
  task: Phrase[];
  aside: Phrase[];
  status: Phrase[];
  editor: Editor | null;
  pieces: Piece[] | null;
};

export type Width = "narrow" | "medium" | "wide";
export type PageWindow = { width: Width; has_two_sides: boolean; rooms: [PanelId, Room][] };
export type FigureFile = "svg" | "png" | "tikz";

export type PageEvent =
  | "close_editor"
  | "resume_latest"
  | "new_model"
  | "keep"
  | "idle"
  | { key: string }
  | { shortcut: string }
  | { command: Command }
  | { on: [Target, Command] }
  | { text: string }
  | { answer: string }
  | { paste: string }
  | { link: string }
  | { figure: [View, FigureFile] }
  | { window: PageWindow }
  | { return: { entry: string; text: string } }
  | { list_work: boolean }
  | { piece: [string, "open" | "download" | "delete" | { rename: string }] }
  | { stored: [string, string | null] }
  | { progress: string }
  | { migrate: string[] }
  | { refused: boolean }
  | { report: { job: number; report: unknown } };

export type ShelfChange =
  | { store: { id: string; text: string } }
  | { remove: string }
  | { arrive: string }
  | { remember: { entry: string; text: string } };

export type Task =
  | "choose_file"
  | "migrated"
  | { download: { name: string; text: string } }
  | { download_png: { name: string; svg: string } }
  | { share: { fragment: string; about: string } }
  | { shelf: ShelfChange }
  | { store_progress: string }
  | { set_progress_aside: string }
  | { start: { job: number; order: unknown } }
  | { stop: number };

export type State = {
  tasks: Task[];
  awaits_keeping: boolean;
  is_costly: boolean;
  is_too_large: boolean;
  pulse: number | null;
};

/** All that the simulator takes: an event, a file to open, or its turn to go on by itself. */
export type Input = PageEvent | File | "tick";

/** What a worker is told. It is either the simulator, or it answers questions. */
export type Order = { module: WebAssembly.Module } & (
  { seed: bigint; tab: string; inputs: Input[]; wantsFrame: boolean } | { questions: string }
);

/** What a worker says. A text is the answer to a question, and `bytes` comes after the last. */
export type Report = string | { state: State; frame: Frame | null } | { bytes: number } | { error: string };

export const modelOf = ({ body }: ViewModel) => (typeof body === "object" && "model" in body ? body.model : null);

/** Whether it is a question of a sheet, with its answer or with the editor for that. */
export const isExercise = ({ body }: ViewModel) => body === "exercise" || body === "answering";

/** "process" for `{ pane: "process" }`, "figure" for any figure, and else the id itself. */
export const nameOf = (id: PanelId) => (typeof id === "string" ? id : "pane" in id ? id.pane : "figure");
