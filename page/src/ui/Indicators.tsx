import type { Indicator } from "../api/types";
import { shown } from "../shell/format";
import { sentence } from "../shell/sentences";

const LONG = 24;

/** A text that begins with a digit is made of figures or a date. Any other may hold a name, which stays as it is. */
const textOf = ({ value, share }: Indicator) => (typeof value === "string" && /^-?\d/.test(value) ? sentence(value) : shown(value, share) || "none yet");

export function Indicators({ list }: { list: readonly Indicator[] }) {
  return (
    <dl class="indicators">
      {list.map((each) => (
        <div class={each.tone ?? undefined}><dt>{each.name}</dt><dd class={textOf(each).length > LONG ? "long" : undefined}>{textOf(each)}</dd></div>
      ))}
    </dl>
  );
}
