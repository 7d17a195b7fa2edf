// Starts the page. Read `session.ts` next, and then `view/page.tsx`.

import { render } from "preact";
import { listenToKeys } from "./keyboard";
import { applyLook, storedLook } from "./look";
import { loadProgram } from "./program";
import { Session } from "./session";
import { Page } from "./view/page";
import { measureWindow } from "./view/rooms";

async function start() {
  // Of all that the page needs, browsers got this last.
  if (!CSS.supports("selector(:has(a))")) throw new Error("this browser is too old");
  applyLook(storedLook());
  const session = new Session(await loadProgram());
  const root = document.getElementById("page")!;
  root.replaceChildren();
  session.onChange = () => render(<Page session={session} shown={session.shown} />, root);
  session.start(measureWindow());
  session.onChange();
  listenToKeys(session);
}

start().catch(({ message }: Error) => {
  const note = document.getElementById("loading");
  if (note) note.textContent = `Unravel could not start: ${message}.`;
});
