// The simulator's questions, its help, and a link to share.

import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { type Dialog, type Panel, TOPICS, type Topic } from "../protocol";
import { useAround } from "./context";
import { onEnter } from "./events";
import { Modal } from "./modal";
import { CommandButton, Spans, textOf, withCode } from "./text";

/** What a phone must not do to a name or a formula. */
const AS_TYPED = { autocapitalize: "off", autocomplete: "off", autocorrect: "off", spellcheck: false } as const;

export function Question({ dialog }: { dialog: Dialog }) {
  const { title, prompt, takes_text, text, is_suggesting } = dialog;
  const { send } = useAround();
  const field = useRef<HTMLInputElement>(null);
  const isRefused = prompt.role === "bad";
  useLayoutEffect(() => {
    if (!field.current) return;
    field.current.value = text;
    field.current.focus();
    if (is_suggesting) field.current.select();
  }, [text, prompt.text]);
  // Once the answer is sent, keys that are typed ahead are the simulator's, until it asks again.
  const markSent = (isSent: boolean) => field.current?.closest("dialog")?.toggleAttribute("data-sent", isSent);
  useLayoutEffect(() => {
    if (field.current?.closest("[data-sent]")) field.current.focus();
    markSent(false);
  }, [dialog]);
  const accept = () => {
    send(field.current ? { answer: field.current.value } : { command: "accept" });
    markSent(true);
    field.current?.blur();
  };
  return (
    <Modal title={title} class="small" hasOwnKeys={takes_text} onClose={() => send({ command: "cancel" })}>
      <div class="stack">
        <p id="prompt" role="alert" class={isRefused ? "bad" : undefined}>
          {withCode(prompt.text)}
        </p>
        {takes_text && (
          <input
            ref={field}
            data-first
            aria-labelledby="prompt"
            aria-invalid={isRefused}
            enterkeyhint="go"
            {...AS_TYPED}
            onKeyDown={onEnter(accept)}
          />
        )}
        <div class="buttons">
          <CommandButton command="cancel">{takes_text ? "Cancel" : "No"}</CommandButton>
          <button class="primary" onClick={accept}>
            {takes_text ? "OK" : "Yes"}
          </button>
        </div>
      </div>
    </Modal>
  );
}

const TOPIC_NAMES: Record<Topic, string> = { keys: "Keyboard", signs: "Signs", glossary: "Glossary" };

export function Help({ topic, panel }: { topic: Topic; panel: Panel }) {
  const { send } = useAround();
  const after = TOPICS[(TOPICS.indexOf(topic) + 1) % TOPICS.length];
  const rows = panel.content.rows?.rows.filter(({ spans }) => textOf(spans).trim() !== "") ?? [];
  return (
    <Modal title="Help" class="large" onClose={() => send({ command: "back" })}>
      <nav class="tabs" aria-label="Topics">
        {TOPICS.map((other) => (
          <button
            aria-pressed={other === topic}
            onClick={() => other === topic || send({ command: other === after ? "next_view" : "previous_view" })}
          >
            {TOPIC_NAMES[other]}
          </button>
        ))}
      </nav>
      <div key={topic} class="help" role="region" aria-label={TOPIC_NAMES[topic]} tabIndex={0} data-first data-scrolls>
        {rows.map(({ spans }) => {
          // A row is a heading, or a term and then its meaning.
          const end = spans.findIndex(({ role }) => role !== "accent");
          if (end === 0) return <h3>{textOf(spans)}</h3>;
          return (
            <dl>
              <dt>{textOf(spans.slice(0, end)).trim()}</dt>
              <dd>
                <Spans spans={spans.slice(end)} />
              </dd>
            </dl>
          );
        })}
      </div>
    </Modal>
  );
}

export function Share({ address, about, onClose }: { address: string; about: string; onClose: () => void }) {
  const field = useRef<HTMLTextAreaElement>(null);
  const [isCopied, setCopied] = useState(false);
  // A browser may refuse, and a page without HTTPS has no clipboard. The text is then selected.
  const copy = async () => {
    field.current?.select();
    try {
      await navigator.clipboard.writeText(address);
      setCopied(true);
    } catch {
      setCopied(false);
    }
  };
  useEffect(() => void copy(), [address]);
  return (
    <Modal title="Share" class="small" hasOwnKeys onClose={onClose}>
      <div class="stack">
        <p role="status">{isCopied ? `${about} is on the clipboard.` : `${about} is below. Copy it.`}</p>
        <textarea ref={field} readOnly rows={3} aria-label="The link" value={address} />
        {location.protocol === "file:" && (
          <p>This page is a file on your device, so nobody else can click this link. Send them a download instead.</p>
        )}
        <div class="buttons">
          <button onClick={() => void copy()}>Copy</button>
          <button class="primary" data-first onClick={onClose}>
            Done
          </button>
        </div>
      </div>
    </Modal>
  );
}
