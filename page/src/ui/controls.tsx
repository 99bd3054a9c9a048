import type { ComponentChildren } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { attempt } from "../shell/errors";

interface ButtonProps {
  onClick: () => unknown;
  /** `primary`, `link` or `small`. */
  class?: string;
  disabled?: boolean;
  title?: string;
  "aria-label"?: string;
  "aria-pressed"?: boolean;
  children: ComponentChildren;
}

/** A failure of its action is shown. While the action runs it takes no click, so a double click does nothing twice. */
export function Button({ onClick, ...rest }: ButtonProps) {
  const running = useRef(false);
  const [isBusy, setBusy] = useState(false);
  async function run() {
    const outcome = onClick();
    if (!(outcome instanceof Promise)) return;
    setBusy((running.current = true));
    await outcome.finally(() => setBusy((running.current = false)));
  }
  return <button type="button" aria-disabled={isBusy || undefined} onClick={() => running.current || attempt(run)} {...rest} />;
}

interface ChoiceProps {
  label: string;
  value: string;
  /** Each is a value and its text. */
  options: readonly (readonly [string, string])[];
  onChange: (value: string) => void;
  /** The label is for screen readers only. */
  bare?: boolean;
}

export function Choice({ label, value, options, onChange, bare }: ChoiceProps) {
  const select = (
    <select aria-label={label} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
      {options.map(([each, text]) => <option key={each} value={each}>{text}</option>)}
    </select>
  );
  return bare ? select : <label>{label}{select}</label>;
}

export function Check({ label, checked, onChange }: { label: string; checked: boolean; onChange: (checked: boolean) => void }) {
  return <label><input type="checkbox" checked={checked} onChange={(event) => onChange(event.currentTarget.checked)} />{label}</label>;
}

interface FileProps {
  label: string;
  accept: string;
  onFiles: (files: File[]) => unknown;
  class?: string;
}

export function FileButton({ label, accept, onFiles, class: style }: FileProps) {
  const input = useRef<HTMLInputElement>(null);
  function chosen(element: HTMLInputElement) {
    const files = [...(element.files ?? [])];
    element.value = "";
    if (files.length) attempt(() => onFiles(files));
  }
  return (
    <span>
      <input ref={input} type="file" accept={accept} multiple hidden aria-label={label} onChange={(event) => chosen(event.currentTarget)} />
      <Button class={style} onClick={() => input.current?.click()}>{label}</Button>
    </span>
  );
}

export interface Tab {
  title: string;
  href: string;
  current: boolean;
  tone?: "bad" | "warning";
}

/** Each tab is a link, since each view has an address. */
export function Tabs({ label, tabs }: { label: string; tabs: readonly Tab[] }) {
  return (
    <nav class="tabs" aria-label={label}>
      {tabs.map(({ title, href, current, tone }) => <a href={href} class={tone} aria-current={current ? "page" : undefined}>{title}</a>)}
    </nav>
  );
}

interface FieldProps {
  label: string;
  value: string;
  onChange: (value: string) => void;
  size?: number;
  /** The id of a `datalist`. */
  list?: string;
}

export function Field({ label, value, onChange, size, list }: FieldProps) {
  return <label>{label}<input type="text" size={size} list={list} value={value} onInput={(event) => onChange(event.currentTarget.value)} /></label>;
}

/** Rarer actions, behind one button. It closes on Escape, and on a click on one of them or elsewhere. */
export function Menu({ label, children }: { label: string; children: ComponentChildren }) {
  const details = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    function close(event: MouseEvent | KeyboardEvent) {
      const [menu, summary] = [details.current, details.current?.querySelector("summary")];
      if (!menu?.open || (event instanceof KeyboardEvent ? event.key !== "Escape" : event.target === summary)) return;
      if (menu.contains(document.activeElement)) summary?.focus();
      menu.open = false;
    }
    const listening = new AbortController();
    for (const name of ["click", "keydown"] as const) addEventListener(name, close, { signal: listening.signal });
    return () => listening.abort();
  }, []);
  return <details ref={details} class="menu"><summary>{label}</summary><div class="card">{children}</div></details>;
}
