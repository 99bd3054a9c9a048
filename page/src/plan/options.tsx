// The options of a solve. This browser remembers them for each kind of plan.

import { useMemo, useState } from "preact/hooks";
import type { Json, Kind } from "../api/types";
import { exact, shown, typedNumber, words } from "../shell/format";
import { Button, Check, Choice, Field } from "../ui/controls";
import { Dialog } from "../ui/Dialog";

interface Chosen {
  seconds: number;
  /** In percent. */
  gap: number;
  method: string;
  solver: string;
  endsOnStall: boolean;
  extras: string[];
}

const USUAL: Chosen = { seconds: 30, gap: 0.01, method: "auto", solver: "auto", endsOnStall: true, extras: [] };
const LONGEST = 7 * 86_400;

/** Further solves that some kinds offer. `needs` is what a plan's JSON must hold for one to mean anything. */
const EXTRAS: Record<string, { label: string; value: unknown; needs?: RegExp }> = {
  baseline: { label: "Show the saving over MRP", value: "mrp" },
  budget_factors: { label: "Also price the protection", value: [0, 0.5, 1, 1.5, 2], needs: /"(budgets?|period_deviation)":[^n]/ },
  service_levels: { label: "Also try other service levels", value: [0.5, 0.8, 0.9, 0.95, 0.99] },
};

function remembered(setting: string): Chosen {
  try {
    return { ...USUAL, ...(JSON.parse(localStorage.getItem(setting) ?? "{}") as Partial<Chosen>) };
  } catch {
    return USUAL;
  }
}

/** The options as the API takes them, and the button that changes them. */
export function useSolveOptions(kind: Kind, plan: Json) {
  const setting = `planwell-options-${kind.name}`;
  const [chosen, setChosen] = useState(() => remembered(setting));
  const [isOpen, setOpen] = useState(false);
  const offered = useMemo(() => kind.options.filter((name) => name in EXTRAS && (EXTRAS[name]?.needs?.test(JSON.stringify(plan)) ?? true)), [kind, plan]);
  const { seconds, gap, solver, endsOnStall, extras } = chosen;
  const method = chosen.method in kind.methods ? chosen.method : "auto";
  const options = (): Json => ({
    ...{ time_limit: seconds, gap: gap / 100, method, solver, stall_limit: endsOnStall ? Math.max(10, seconds / 4) : null },
    ...Object.fromEntries(offered.filter((name) => extras.includes(name)).map((name) => [name, EXTRAS[name]?.value])),
  });
  function keep(next: Chosen) {
    localStorage.setItem(setting, JSON.stringify(next));
    setChosen(next);
    setOpen(false);
  }
  const control = (
    <>
      <Button onClick={() => setOpen(true)}>Options: {shown(seconds)} s{method !== "auto" && `, ${words(method)}`}</Button>
      {isOpen && <OptionsDialog kind={kind} offered={offered} first={{ ...chosen, method }} onKeep={keep} onClose={() => setOpen(false)} />}
    </>
  );
  return { options, control };
}

function OptionsDialog({ kind, offered, first, onKeep, onClose }: { kind: Kind; offered: string[]; first: Chosen; onKeep: (chosen: Chosen) => void; onClose: () => void }) {
  const [form, setForm] = useState({ ...first, seconds: exact(first.seconds), gap: exact(first.gap) });
  const set = (changes: Partial<typeof form>) => setForm({ ...form, ...changes });
  const [seconds, gap] = [typedNumber(form.seconds) ?? 0, typedNumber(form.gap) ?? -1];
  const fault = seconds <= 0 || seconds > LONGEST ? `Give a time above 0 and at most ${shown(LONGEST)} seconds.` : (gap < 0 || gap > 100) && "Give a gap from 0 to 100.";
  const toggle = (name: string) => (isOn: boolean) => set({ extras: [...form.extras.filter((each) => each !== name), ...(isOn ? [name] : [])] });
  return (
    <Dialog title="How to solve" onClose={onClose}>
      <Field label="Search for at most (seconds)" size={8} value={form.seconds} onChange={(text) => set({ seconds: text })} />
      <Field label="Stop once proved this near the best (%)" size={8} value={form.gap} onChange={(text) => set({ gap: text })} />
      <Choice label="Method" value={form.method} onChange={(method) => set({ method })} options={Object.keys(kind.methods).map((name) => [name, words(name)])} />
      <p class="quiet">{kind.methods[form.method]?.replaceAll("`", "")}</p>
      {kind.solvers.length > 1 && <Choice label="Solver" value={form.solver} onChange={(solver) => set({ solver })} options={["auto", ...kind.solvers].map((name) => [name, name])} />}
      <div><Check label="Stop sooner when nothing improves" checked={form.endsOnStall} onChange={(endsOnStall) => set({ endsOnStall })} /></div>
      {offered.map((name) => <div><Check label={EXTRAS[name]?.label ?? name} checked={form.extras.includes(name)} onChange={toggle(name)} /></div>)}
      {fault && <p class="notice bad" role="alert">{fault}</p>}
      <div class="row">
        <Button class="primary" disabled={Boolean(fault)} onClick={() => onKeep({ ...form, seconds, gap })}>Use these options</Button>
        <Button onClick={onClose}>Cancel</Button>
      </div>
    </Dialog>
  );
}
