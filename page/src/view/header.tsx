// The top of the page: what is open, the tabs of its views, and the way to the menu.

import { modelOf } from "../protocol";
import { useAround } from "./context";
import { Icon } from "./icons";
import { ControlButton, Spans } from "./text";

/** Where there is room, these stand beside the menu. */
const SHORTCUTS = ["open", "lessons", "edit", "share"];

export function Header({ openMenu }: { openMenu: () => void }) {
  const { frame, send } = useAround();
  const model = modelOf(frame.view);
  const facts = frame.view.header.slice(1);
  return (
    <header class="top">
      <h1>Unravel</h1>
      <p class="facts">
        {facts.map((fact, index) => (
          <>
            {index > 0 && <span class="faint"> · </span>}
            <Spans spans={[fact]} />
          </>
        ))}
      </p>
      {model && (
        <nav class="tabs" aria-label="Views">
          {model.views.map((view) => (
            <button aria-pressed={view === model.view} onClick={() => send({ on: [{ view }, "pick"] })}>
              {view.charAt(0).toUpperCase() + view.slice(1)}
            </button>
          ))}
        </nav>
      )}
      <div class="shortcuts">
        {frame.controls.map(
          (control) => SHORTCUTS.some((name) => name === control.command) && <ControlButton control={control} />,
        )}
      </div>
      <button class="quiet control open-menu" aria-haspopup="dialog" onClick={openMenu}>
        <Icon name="Menu" />
        <span>Menu</span>
      </button>
    </header>
  );
}
