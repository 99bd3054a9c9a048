// Small pieces that several views of a result share.

import type { Fault } from "../api/types";
import { counted, decimalMark, locale, shown } from "../shell/format";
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
      <summary>{counted(count, noun)}<span class="first">{sentence(faults[0]?.message ?? "")}</span></summary>
      <ul tabIndex={0}>
        {faults.map((fault) => <li>{sentence(fault.message)}</li>)}
        {count > faults.length && <li>And {shown(count - faults.length)} more.</li>}
      </ul>
    </details>
  );
}

const dayFormat = (year?: "numeric") => new Intl.DateTimeFormat(locale, { weekday: "short", day: "numeric", month: "short", year, timeZone: "UTC" });
const [DAY, DAY_AND_YEAR, HALF_A_YEAR] = [dayFormat(), dayFormat("numeric"), 183 * 86_400_000];

/** With its weekday, and with its year only if it is more than half a year away. */
export const shortDay = (date: Date) => (Math.abs(date.getTime() - Date.now()) < HALF_A_YEAR ? DAY : DAY_AND_YEAR).format(date).replaceAll(",", "");

const DATE = /(?<=^|\s)(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun) )?(\d{4}-\d\d-\d\d)(?=$|[\s.,:;)])/g;

/** Shortens each ISO date that is a word of the text. One within a name, such as SO-2027-03-18, stays. */
export const withShortDays = (text: string) =>
  text.replace(DATE, (whole, date: string) => (Number.isNaN(Date.parse(date)) ? whole : shortDay(new Date(date))));

const FIGURE = new Intl.NumberFormat(locale, { maximumFractionDigits: 6 });
const QUOTATION_OR_FIGURE = /"(?:[^"\\]|\\.)*"|(?<=^|\s)\d{1,3}(?:(?:,\d{3})+(?:\.\d+)?|\.\d+)(?=[.,:;]?(?:\s|$))/g;

/** A message of the service, with the user's dates and marks: where the decimal mark is a comma, 6,000 would read as six. */
export function sentence(message: string): string {
  const isAsGiven = (part: string) => decimalMark === "." || part.startsWith('"');
  return withShortDays(message.replace(QUOTATION_OR_FIGURE, (part) => (isAsGiven(part) ? part : FIGURE.format(Number(part.replaceAll(",", ""))))));
}

export const withUnit = (amount: number, unit: string | null) => (unit ? `${shown(amount)} ${unit}` : shown(amount));

export const roughly = (value: number) => (Math.abs(value) >= 100 ? Math.round(value) : value);
