// The list of the user's work in this browser.

import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Piece } from "../protocol";
import { useAround } from "./context";
import { onEnter } from "./events";
import { IconButton } from "./icons";
import { Modal } from "./modal";

const WHEN = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** A damaged piece has no time, or one that no date has. */
const when = (time: number) => (time > 0 && time < 8e15 ? WHEN.format(time) : "");

export function Work({ pieces }: { pieces: Piece[] }) {
  const { send } = useAround();
  const close = () => send({ list_work: false });
  const startAnew = () => {
    close();
    send("new_model");
  };
  return (
    <Modal title="My work" class="large" hasOwnKeys onClose={close}>
      <div class="stack">
        {pieces.length === 0 && <p>Nothing is here yet. Each model that you step or edit is kept here.</p>}
        <ul class="pieces">
          {pieces.map((piece) => (
            <PieceRow key={piece.id} piece={piece} />
          ))}
        </ul>
        <div class="buttons">
          <button onClick={startAnew}>Start a new model</button>
        </div>
        <p class="faint">
          Your work is stored only in this browser, and every copy of Unravel on this site shares it. A browser may
          erase it: Safari does after seven days without a visit. So download what matters.
        </p>
      </div>
    </Modal>
  );
}

function PieceRow({ piece: { id, name, about, time, is_open } }: { piece: Piece }) {
  const { send } = useAround();
  const [doing, setDoing] = useState<"nothing" | "renaming" | "deleting">("nothing");
  const [row, field] = [useRef<HTMLLIElement>(null), useRef<HTMLInputElement>(null)];
  const hasChanged = useRef(false);
  // The focused button has gone, so the focus moves to what took its place.
  useLayoutEffect(() => {
    if (hasChanged.current) row.current?.querySelector<HTMLElement>("input, button")?.focus();
    hasChanged.current = true;
    field.current?.select();
  }, [doing]);
  const rename = () => {
    send({ piece: [id, { rename: field.current?.value ?? name }] });
    setDoing("nothing");
  };
  const remove = () => {
    row.current?.closest("dialog")?.focus();
    send({ piece: [id, "delete"] });
  };
  return (
    <li ref={row} key={doing}>
      {doing === "renaming" ? (
        <>
          <input ref={field} aria-label="Name" defaultValue={name} onKeyDown={onEnter(rename)} />
          <button class="primary" onClick={rename}>
            OK
          </button>
        </>
      ) : doing === "deleting" ? (
        <>
          <p>Delete {name} for good?</p>
          <button onClick={() => setDoing("nothing")}>No</button>
          <button class="roll-back" onClick={remove}>
            Yes
          </button>
        </>
      ) : (
        <>
          <button class="quiet open" onClick={() => send({ piece: [id, "open"] })}>
            <span class="strong">{name}</span>
            <span class="faint">{[is_open && "open now", about, when(time)].filter(Boolean).join(" · ")}</span>
          </button>
          <IconButton name="Rename" about={`Rename ${name}`} onClick={() => setDoing("renaming")} />
          <IconButton name="Download" about={`Download ${name}`} onClick={() => send({ piece: [id, "download"] })} />
          <IconButton name="Delete" about={`Delete ${name}`} onClick={() => setDoing("deleting")} />
        </>
      )}
    </li>
  );
}
