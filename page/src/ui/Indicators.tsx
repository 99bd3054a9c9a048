import type { ComponentChildren } from "preact";
import type { Fault, Indicator } from "../api/types";
import { counted, shown } from "../shell/format";

const MOST_FAULTS = 200;

export function Indicators({ list }: { list: readonly Indicator[] }) {
  return (
    <dl class="indicators">
      {list.map(({ name, value, share, tone }) => (
        <div class={tone ?? undefined}><dt>{name}</dt><dd>{shown(value, share) || "none yet"}</dd></div>
      ))}
    </dl>
  );
}

interface FaultsProps {
  /** Such as "warning" or "broken rule". */
  noun: string;
  tone: "bad" | "warning";
  faults: readonly Fault[];
  item?: (fault: Fault) => ComponentChildren;
  /** By default, errors and a few warnings are unfolded. */
  isOpen?: boolean;
}

export function Faults({ noun, tone, faults, isOpen, item = (fault) => fault.message }: FaultsProps) {
  if (!faults.length) return null;
  return (
    <details class={`notice ${tone}`} open={isOpen ?? (tone === "bad" || faults.length < 3)}>
      <summary>{counted(faults.length, noun)}</summary>
      <ul tabIndex={0}>
        {faults.slice(0, MOST_FAULTS).map((fault) => <li>{item(fault)}</li>)}
        {faults.length > MOST_FAULTS && <li>And {shown(faults.length - MOST_FAULTS)} more.</li>}
      </ul>
    </details>
  );
}
