// The menu: every command that has no button of its own, and how the page looks.

import { download } from "../files";
import { LARGEST, type Look, SMALLEST, THEMES } from "../look";
import { unpack } from "../program";
import { LEVELS } from "../protocol";
import { useAround } from "./context";
import { Modal } from "./modal";
import { Controls } from "./text";

type Props = { look: Look; setLook: (look: Look) => void; onClose: () => void };

export function Menu({ look, setLook, onClose }: Props) {
  const { send, frame } = useAround();
  const closing = (action: () => void) => () => {
    onClose();
    action();
  };
  const resize = (by: number) =>
    setLook({ ...look, isProjector: false, size: Math.min(LARGEST, Math.max(SMALLEST, look.size + by)) });
  return (
    <Modal title="Menu" class="large" hasOwnKeys onClose={onClose}>
      <div class="menu">
        <section>
          <h3>Model</h3>
          <button class="control" onClick={closing(() => send({ list_work: true }))}>
            My work
          </button>
          {frame.has_subject && frame.view.body !== "game" && (
            <button class="control" onClick={closing(() => send("new_model"))}>
              New model
            </button>
          )}
          <Controls place="model" then={onClose} />
        </section>
        {frame.controls.some(({ place }) => place === "step") && (
          <section>
            <h3>Step</h3>
            <Controls place="step" then={onClose} />
          </section>
        )}
        <section>
          <h3>Look</h3>
          <Controls place="look" then={onClose} />
          <div class="choice" role="group" aria-label="Level">
            <span>Level</span>
            {LEVELS.map((level) => (
              <button aria-pressed={level === frame.level} onClick={closing(() => send({ on: [{ level }, "pick"] }))}>
                {level}
              </button>
            ))}
          </div>
          <div class="choice" role="group" aria-label="Theme">
            <span>Theme</span>
            {THEMES.map((theme) => (
              <button aria-pressed={theme === look.theme} onClick={() => setLook({ ...look, theme })}>
                {theme}
              </button>
            ))}
          </div>
          <div class="choice" role="group" aria-label="Size of the text">
            <span>Text</span>
            <button onClick={() => resize(-2)}>smaller</button>
            <button onClick={() => resize(2)}>larger</button>
            <button
              aria-pressed={look.isProjector}
              onClick={() => setLook({ ...look, isProjector: !look.isProjector })}
            >
              projector
            </button>
          </div>
          <button
            class="control"
            onClick={() =>
              void unpack("licences")
                .text()
                .then((text) => download("LICENSE.txt", text))
            }
          >
            Licences
          </button>
        </section>
      </div>
    </Modal>
  );
}
