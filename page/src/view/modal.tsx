// A dialog over the page. The browser keeps the focus inside it, and gives it back afterwards.

import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { IconButton } from "./icons";

type Props = {
  title: string;
  class?: string;
  /** Whether the simulator knows nothing of it, and so must get no keys while it is open. */
  hasOwnKeys?: boolean;
  onClose: () => void;
  children: ComponentChildren;
};

export function Modal({ title, class: classes, hasOwnKeys, onClose, children }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const element = dialog.current!;
    element.showModal();
    (element.querySelector<HTMLElement>("[data-first], [aria-current]") ?? element).focus();
    return () => element.close();
  }, []);
  const cancel = (event: Event) => {
    event.preventDefault();
    onClose();
  };
  return (
    <dialog
      ref={dialog}
      class={classes}
      aria-label={title}
      tabIndex={-1}
      data-own-keys={hasOwnKeys || undefined}
      onCancel={cancel}
      onPointerDown={({ target }) => target === dialog.current && onClose()}
    >
      <div class="sheet">
        <header>
          <h2>{title}</h2>
          <IconButton name="Close" onClick={onClose} />
        </header>
        {children}
      </div>
    </dialog>
  );
}
