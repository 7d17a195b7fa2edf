// Text with roles, and the buttons that give commands.

import type { ComponentChildren } from "preact";
import type { Command, Control, Phrase, Place, Role, Span } from "../protocol";
import { useAround } from "./context";
import { hasMoved } from "./events";
import { Icon, hasIcon } from "./icons";

/** One action keeps one of three colours everywhere, as in the terminal. */
function classOf(role: Role): string {
  if (typeof role === "string") return role;
  const [name = "", value] = Object.entries(role)[0] ?? [];
  return name === "prefix" || name === "place" ? name : `${name} hue-${Number(value) % 3}`;
}

export const textOf = (spans: Span[]) => spans.map(({ text }) => text).join("");

/** A message sets what is to be typed in backquotes. */
export const withCode = (text: string) =>
  text.split(/`([^`\n]+)`/).map((part, index) => (index % 2 ? <code>{part}</code> : part));

type SpansProps = { spans: Span[]; points?: boolean; isProse?: boolean };

/** If it `points`, a span that stands for something selects that, under a mouse or a finger. */
export function Spans({ spans, points = false, isProse = false }: SpansProps) {
  const { send } = useAround();
  return spans.map(({ text, role }) => {
    const shown = isProse && role !== "accent" ? withCode(text) : text;
    if (role === "plain") return shown;
    const select = points && typeof role !== "string" ? () => send({ on: [{ text: role }, "select"] }) : undefined;
    return (
      <span class={classOf(role)} onPointerMove={select && ((event) => hasMoved(event) && select())} onClick={select}>
        {shown}
      </span>
    );
  });
}

/** A key that the text names is a button. On a touch screen it has the name of its control. */
export function Phrases({ phrases }: { phrases: Phrase[] }) {
  const { send } = useAround();
  return phrases.map(({ text, role, command, label }) =>
    command === null ? (
      <span class={classOf(role)}>{withCode(text)}</span>
    ) : (
      <button class="mention" title={label ?? undefined} onClick={() => send({ command })}>
        <kbd>
          <span class={label ? "with-keyboard" : undefined}>{text}</span>
          {label && <span class="with-touch">{label}</span>}
        </kbd>
      </button>
    ),
  );
}

export function ControlButton({ control, then }: { control: Control; then?: () => void }) {
  const { send } = useAround();
  const { command, label, key, is_on } = control;
  const press = () => {
    then?.();
    send({ command });
  };
  return (
    <button class="control" aria-pressed={is_on ?? undefined} aria-keyshortcuts={key} onClick={press}>
      {control.place === "bar" && hasIcon(label) && <Icon name={label} />}
      <span>{label}</span>
      <kbd aria-hidden="true">{key}</kbd>
    </button>
  );
}

export function Controls({ place, then }: { place: Place; then?: () => void }) {
  const { controls } = useAround().frame;
  return controls
    .filter((control) => control.place === place)
    .map((control) => <ControlButton control={control} then={then} />);
}

type ButtonProps = { command: Command; children: ComponentChildren; class?: string };

export function CommandButton({ command, children, class: classes }: ButtonProps) {
  const { send } = useAround();
  return (
    <button class={classes} onClick={() => send({ command })}>
      {children}
    </button>
  );
}
