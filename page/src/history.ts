// The tab's history: an entry for each piece of work that came on the screen.
//
// The address never holds the work, since it would soon say less than the screen. An entry holds an
// id, and the tab's storage has a copy of the work under that.

import type { PageEvent } from "./protocol";
import * as storage from "./storage";

const entryNow = () => (history.state as { entry?: string } | null)?.entry;

export class History {
  /** The entry of the work on the screen. A new link has an entry without an id until it opens. */
  #entry = entryNow();
  /** The same copies, for a browser that stores nothing. */
  #copies = new Map<string, string>();

  /** What the address or the entry asks for. `undefined` in a new tab. */
  wanted(): PageEvent | undefined {
    if (location.hash.length > 1) {
      const link = location.href;
      history.replaceState(null, "", location.href.slice(0, -location.hash.length));
      return { link };
    }
    this.#entry = entryNow() ?? this.#entry;
    return this.shown();
  }

  /** The event that brings the work on the screen back, as it was last kept. */
  shown(): PageEvent | undefined {
    const entry = this.#entry;
    const text = entry && (this.#copies.get(entry) ?? storage.read("sessionStorage", storage.ENTRY + entry));
    return entry && text ? { return: { entry, text } } : undefined;
  }

  arrive(entry: string, isFirst: boolean) {
    if (isFirst || entryNow() === undefined) history.replaceState({ entry }, "");
    else history.pushState({ entry }, "");
    this.#entry = entry;
  }

  /** A link that did not open leaves an entry without an id. That now stands for what is shown. */
  settle() {
    if (entryNow() === undefined && this.#entry) history.replaceState({ entry: this.#entry }, "");
  }

  remember(entry: string, text: string) {
    const key = storage.ENTRY + entry;
    this.#copies.set(entry, text);
    if (storage.write("sessionStorage", key, text)) return;
    // The other copies make room. Whatever the user has changed in them is in the list of work.
    for (const other of storage.keys("sessionStorage", storage.ENTRY)) storage.remove("sessionStorage", other);
    storage.write("sessionStorage", key, text);
  }
}
