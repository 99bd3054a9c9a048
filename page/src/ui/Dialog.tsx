import type { ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { clearError } from "../shell/errors";
import { LatestFailure } from "./faults";

interface Props {
  title: string;
  /** Called on Escape. Without it, the dialog cannot be dismissed. */
  onClose?: () => void;
  wide?: boolean;
  children: ComponentChildren;
}

/** Enter in a field presses the main button, as it does in a form. */
function submitOnEnter(event: KeyboardEvent): void {
  const { key, isComposing, target } = event;
  if (key !== "Enter" || isComposing || !(target instanceof HTMLInputElement) || target.form) return;
  event.preventDefault();
  target.closest("dialog")?.querySelector<HTMLElement>("button.primary")?.click();
}

/** A modal dialog, open for as long as it is drawn. It shows the latest failure, since the page's own notice would lie behind it. */
export function Dialog({ title, onClose, wide, children }: Props) {
  const [element, id] = [useRef<HTMLDialogElement>(null), useId()];
  useLayoutEffect(() => {
    const [dialog, opener] = [element.current, document.activeElement];
    dialog?.showModal();
    return () => {
      dialog?.close();
      if (opener instanceof HTMLElement) opener.focus({ preventScroll: true });
    };
  }, [element]);
  const closed = () => {
    if (element.current?.isConnected) (onClose ?? (() => element.current?.showModal()))();
  };
  return (
    <dialog ref={element} class={wide ? "card wide" : "card"} aria-labelledby={id} onClose={closed} onCancel={clearError} onKeyDown={submitOnEnter}>
      <h2 id={id}>{title}</h2>
      <LatestFailure />
      {children}
    </dialog>
  );
}
