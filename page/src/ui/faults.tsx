import type { ComponentChildren } from "preact";
import type { Fault } from "../api/types";
import { clearError, failure } from "../shell/errors";
import { counted, shown, worded } from "../shell/format";
import { sentence } from "../shell/sentences";
import { useShared } from "../shell/shared";

const [MOST_FAULTS, MOST_CAUSES] = [200, 20];

interface FaultsProps {
  /** Such as "warning" or "broken rule". */
  noun: string;
  tone: "bad" | "warning";
  faults: readonly Fault[];
  /** How many there are, if `faults` are only the first. */
  count?: number;
  /** Without it, a fault is its message, and the first shows while the list is folded. */
  item?: (fault: Fault) => ComponentChildren;
  /** By default, errors and a few warnings are unfolded. */
  isOpen?: boolean;
}

export function Faults({ noun, tone, faults, count = faults.length, item, isOpen = tone === "bad" || count < 3 }: FaultsProps) {
  if (!count) return null;
  const listed = faults.slice(0, MOST_FAULTS).map(item ?? ((fault) => sentence(fault.message)));
  return (
    <details class={`notice ${tone}`} open={isOpen}>
      <summary>{counted(count, noun)}{!item && <span class="first">{listed[0]}</span>}</summary>
      <ul tabIndex={0}>
        {listed.map((each) => <li>{each}</li>)}
        {count > listed.length && <li>And {shown(count - listed.length)} more.</li>}
      </ul>
    </details>
  );
}

/** Why something failed, and the way on. */
export function Failed({ faults, action, onAction }: { faults: readonly Fault[]; action: string; onAction: () => void }) {
  return (
    <div class="notice bad" role="alert">
      {faults.slice(0, MOST_CAUSES).map((fault) => <p>{worded(fault)}</p>)}
      <button type="button" class="link" onClick={onAction}>{action}</button>
    </div>
  );
}

export function LatestFailure() {
  const faults = useShared(failure);
  return faults && <Failed faults={faults} action="Dismiss" onAction={clearError} />;
}
