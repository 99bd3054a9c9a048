// Small pieces that several views of a result share.

import type { Fault } from "../api/types";
import { counted, locale, shown } from "../shell/format";
import type { Link, Screen } from "./types";

export function LinkTo({ link, screen }: { link: Link; screen: Screen }) {
  return link.part === null ? <>{link.label}</> : <a href={screen.href(link)}>{link.label}</a>;
}

interface FaultsProps {
  noun: string;
  tone: "bad" | "warning";
  /** The first of `count`. */
  faults: Fault[];
  count: number;
  isOpen?: boolean;
}

export function SomeFaults({ noun, tone, faults, count, isOpen = tone === "bad" }: FaultsProps) {
  if (!count) return null;
  return (
    <details class={`notice ${tone}`} open={isOpen}>
      <summary>{counted(count, noun)}<span class="first">{faults[0]?.message}</span></summary>
      <ul tabIndex={0}>
        {faults.map((fault) => <li>{fault.message}</li>)}
        {count > faults.length && <li>And {shown(count - faults.length)} more.</li>}
      </ul>
    </details>
  );
}

const DAY = new Intl.DateTimeFormat(locale, { weekday: "short", day: "numeric", month: "short", timeZone: "UTC" });
export const shortDay = (date: Date) => DAY.format(date);

/** Writes each ISO date in a label with its weekday, and without its year. */
export const withShortDays = (text: string) =>
  text.replace(/\b\d{4}-\d\d-\d\d\b/g, (date) => (Number.isNaN(Date.parse(date)) ? date : shortDay(new Date(date))));

export const withUnit = (amount: number, unit: string | null) => (unit ? `${shown(amount)} ${unit}` : shown(amount));
