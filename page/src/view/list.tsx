// A list to choose from: transitions, moves, questions, examples. One press on a row takes it.

import { useLayoutEffect, useRef } from "preact/hooks";
import type { Row, Span } from "../protocol";
import { useAround } from "./context";
import { hasMoved, isSecondClick } from "./events";
import { Icon } from "./icons";
import { CommandButton, Spans, textOf } from "./text";

/** What a screen reader says for the sign before an action. */
const SIGNS: Record<string, string> = { "→": "fire", "←": "undo", "✗": "done:", "■": "final:", "·": "waiting:" };

function partsOf(spans: Span[]) {
  const [first, ...rest] = spans.filter(({ role }) => role !== "pointer" && role !== "digit").filter(afterBlanks());
  const sign = first && SIGNS[first.text] ? first : undefined;
  return {
    isSelected: spans.some(({ role }) => role === "pointer" || (typeof role === "object" && "selected" in role)),
    digit: spans.find(({ role }) => role === "digit")?.text,
    sign,
    text: (sign || !first ? rest : [first, ...rest]).filter(afterBlanks()),
    // Only an enabled step has a green or a red sign.
    kind: sign?.role === "good" ? "fires" : sign?.role === "bad" ? "undoes" : sign ? "waits" : "",
  };
}

function afterBlanks() {
  let hasBegun = false;
  return ({ text }: Span) => (hasBegun ||= text.trim() !== "");
}

/** The label with the gap after it, and the rest. If both do not fit, the rest gets a line of its own. */
function inColumns(spans: Span[]): Span[][] {
  const gap = spans.findIndex(({ text }) => text !== "" && text.trim() === "");
  return gap < 0 ? [spans] : [spans.slice(0, gap + 1), spans.slice(gap + 1)];
}

type Props = {
  rows: Row[];
  /** Whether selecting a row without taking it shows something. */
  previews: boolean;
  /** Whether a mouse selects the row that it is over. */
  followsMouse: boolean;
};

export function List({ rows, previews, followsMouse }: Props) {
  const list = useRef<HTMLUListElement>(null);
  const hadFocus = list.current?.contains(document.activeElement) ?? false;
  const selected = JSON.stringify(rows.find(({ spans }) => partsOf(spans).isSelected)?.target);
  useLayoutEffect(() => {
    const button = list.current?.querySelector<HTMLElement>("[aria-current]");
    // Only a list that scrolls by itself follows the selection. The page stays where the user has it.
    const box = list.current?.parentElement;
    if (box && box.scrollHeight > box.clientHeight && !box.matches(":hover"))
      button?.scrollIntoView({ block: "nearest" });
  }, [selected]);
  // The focus follows the selection, also if the row that had it has gone.
  const followed = useRef(selected);
  useLayoutEffect(() => {
    const isAstray = followed.current !== selected || document.activeElement === document.body;
    if (hadFocus && isAstray) list.current?.querySelector<HTMLElement>("[aria-current]")?.focus();
    followed.current = selected;
  });
  return (
    <ul class="list" ref={list}>
      {rows.map((row) => (
        <Entry row={row} previews={previews} followsMouse={followsMouse} />
      ))}
    </ul>
  );
}

function Entry({ row: { spans, target }, previews, followsMouse }: Omit<Props, "rows"> & { row: Row }) {
  const { send, frame } = useAround();
  if (target === null) {
    return (
      <li class="remark">
        <Spans spans={spans} />
      </li>
    );
  }
  const { isSelected, digit, sign, text, kind } = partsOf(spans);
  const select = () => isSelected || send({ on: [target, "select"] });
  // Some rows stand for many, and open when they are selected. That takes a click.
  const isFolded = !sign && /^[✗■·] /.test(textOf(text));
  const take = (event: MouseEvent) => {
    if (!isSecondClick(event)) send({ on: [target, "fire"] });
  };
  return (
    <li
      class={`entry ${isFolded ? "waits" : kind}`}
      onPointerMove={(event) => followsMouse && !isFolded && hasMoved(event) && select()}
    >
      <button class="take" aria-current={isSelected || undefined} tabIndex={isSelected ? 0 : -1} onClick={take}>
        <span class="lead" aria-hidden="true">
          {isSelected && "▸"}
        </span>
        {digit ? <kbd>{digit}</kbd> : <span class="no-digit" />}
        {sign && (
          <span class="sign" role="img" aria-label={SIGNS[sign.text]}>
            <Spans spans={[sign]} />
          </span>
        )}
        <span class="words">
          {inColumns(text).map((spans) => (
            <span>
              <Spans spans={spans} />
            </span>
          ))}
        </span>
      </button>
      {isSelected && frame.can_roll_back && kind === "waits" && (
        <CommandButton command="rollback" class="roll-back">
          Roll back
        </CommandButton>
      )}
      {previews && kind !== "waits" && !isFolded && (
        <button class="quiet square with-touch" aria-label={`Select ${textOf(text).trim()}`} onClick={select}>
          <Icon name="Select" />
        </button>
      )}
    </li>
  );
}
