// Sheets while they are edited: the steps that can be undone, and what the service says of the present ones.

import { useRef, useState } from "preact/hooks";
import { type Parameters, post, withQuery } from "../api/http";
import { useLoad } from "../shell/loading";
import type { Checked, Sheet } from "./book";

const [MOST_STEPS, PAUSE] = [200, 300];
let versions = 0;

interface Step {
  sheets: Sheet[];
  version: number;
  /** The sheet that was changed, which undoing the step shows. */
  title?: string;
  /** Changes when rows or columns are added or removed, since the rows' numbers then mean other rows. */
  arrangement: number;
}

export type Draft = ReturnType<typeof useDraft>;

/** `first` is where the edits start, and later what was last saved. `known` is the service's verdict on it, if that is at hand. */
export function useDraft(first: Sheet[], reading: Parameters, known?: Checked) {
  const [history, setHistory] = useState<{ steps: Step[]; at: number }>({ steps: [{ sheets: first, version: 0, arrangement: 0 }], at: 0 });
  // A cell that is being typed is entered when a button takes the focus, and the button must see it.
  const now = useRef(history);
  const present = () => now.current.steps[now.current.at] as Step;
  const move = (next: typeof history) => setHistory((now.current = next));
  const path = withQuery("sheets", reading);
  const firstPath = useRef(path);

  const verdicts = useRef<{ key: string; checked: Checked }>(known ? { key: `0 ${path}`, checked: known } : null);
  async function check(signal?: AbortSignal): Promise<Checked> {
    const { sheets, version } = present();
    const key = `${version} ${path}`;
    if (known && sheets === first && path === firstPath.current) verdicts.current = { key, checked: known };
    const checked = verdicts.current?.key === key ? verdicts.current.checked : await post<Checked>(path, { sheets }, { signal });
    verdicts.current = { key, checked };
    return checked;
  }
  const { sheets, version, arrangement } = present();
  const loaded = useLoad(`${version} ${path}`, async (signal) => {
    if (sheets !== first) await new Promise((resume) => setTimeout(resume, PAUSE));
    signal.throwIfAborted();
    return check(signal);
  });

  function change(title: string | undefined, changed: (sheets: Sheet[]) => Sheet[], rearranges = false) {
    const step = { sheets: changed(present().sheets), version: ++versions, title, arrangement: rearranges ? versions : present().arrangement };
    const steps = [...now.current.steps.slice(0, now.current.at + 1), step].slice(-MOST_STEPS);
    move({ steps, at: steps.length - 1 });
  }
  /** Gives the title of the sheet that it changes. */
  function travel(by: 1 | -1): string | undefined {
    const { steps, at } = now.current;
    if (!steps[at + by]) return undefined;
    move({ steps, at: at + by });
    return steps[Math.max(at, at + by)]?.title;
  }
  return {
    ...{ sheets, arrangement, change, travel, check },
    present: () => present().sheets,
    isChanged: sheets !== first,
    canUndo: history.at > 0,
    canRedo: history.at < history.steps.length - 1,
    /** The latest verdict, which is of earlier sheets while `isChecking`. */
    checked: loaded.value ?? verdicts.current?.checked,
    isChecking: !loaded.value && loaded.error === undefined,
    failure: loaded.error === undefined ? undefined : loaded,
  };
}
