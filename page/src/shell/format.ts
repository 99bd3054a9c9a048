// Numbers and dates as the user writes them: in the browser's format, unless they have chosen another.

import type { Fault, PlanSummary, Value } from "../api/types";

const SETTING = "planwell-locale";

function usable(tag: string | null): string | undefined {
  try {
    return tag ? Intl.NumberFormat.supportedLocalesOf(tag)[0] : undefined;
  } catch {
    return undefined;
  }
}

export const chosenLocale = usable(localStorage.getItem(SETTING));
export const browserLocale = usable(navigator.language) ?? "en";
export const locale = new Intl.Locale(chosenLocale ?? browserLocale, { numberingSystem: "latn", calendar: "gregory" }).toString();

export function chooseLocale(tag: string): void {
  localStorage.setItem(SETTING, tag);
  location.reload();
}

const upTo = (digits: number, least = 0) => new Intl.NumberFormat(locale, { minimumFractionDigits: least, maximumFractionDigits: digits });
const [WHOLE, LARGE, SMALL] = [upTo(0), upTo(2, 2), upTo(3, 2)];
const markOf = (type: string) => LARGE.formatToParts(1234567.5).find((part) => part.type === type)?.value;
export const decimalMark = markOf("decimal") === "," ? "," : ".";

/** Rounded for reading. A `share` is a fraction, shown as a percentage. */
export function shown(value: Value | undefined, share = false): string {
  if (typeof value !== "number") return value === true ? "yes" : value === false ? "no" : (value ?? "");
  const number = share ? 100 * value : value;
  const isSmall = !share && Math.abs(number) < 1;
  const rounded = Number(number.toFixed(isSmall ? 3 : 2)) + 0;
  return (Number.isInteger(rounded) ? WHOLE : isSmall ? SMALL : LARGE).format(rounded) + (share ? "%" : "");
}

const FULL = new Intl.NumberFormat(locale, { maximumSignificantDigits: 10 });

/** For data, which must not look rounder than they are. */
export const inFull = (value: Value | undefined) => (typeof value === "number" && !Number.isInteger(value) ? FULL.format(value) : shown(value));

/** With every digit and no thousands mark, for editing and copying. */
export const exact = (value: Value | undefined) =>
  typeof value === "number" ? String(Number(value.toPrecision(15))).replace(".", decimalMark) : shown(value);

const GROUP = decimalMark === "," ? "[.\\s'’]" : "[,\\s'’]";
const WHOLE_PART = `\\d*|[1-9]\\d{0,2}(?:${GROUP}\\d{3})+|[1-9]\\d?(?:${GROUP}\\d{2})+${GROUP}\\d{3}`;
const NUMBER = new RegExp(`^([-+−]?)(${WHOLE_PART})(?:[${decimalMark}](\\d*))?(e[-+]?\\d+)?$`, "i");

/** Null unless it is a number in the user's format. A thousands mark counts only in its proper place, so "1,5" is never 15. */
export function typedNumber(text: string): number | null {
  const [, sign = "", whole = "", fraction = "", exponent = ""] = NUMBER.exec(text.trim()) ?? [];
  if (!whole && !fraction) return null;
  const number = Number(`${sign.replace("−", "-")}0${whole.replace(/\D/g, "")}.${fraction}0${exponent}`);
  return Number.isFinite(number) ? number : null;
}

const DAY = new Intl.DateTimeFormat(locale, { weekday: "short", day: "numeric", month: "short", year: "numeric", timeZone: "UTC" });
const MOMENT = new Intl.DateTimeFormat(locale, { dateStyle: "medium", timeStyle: "short" });

/** Which of the day and the month the user writes first; undefined where the year comes first. */
export const dateOrder = { day: "dmy", month: "mdy" }[new Intl.DateTimeFormat(locale).formatToParts()[0]?.type as string];

/** A moment that the service recorded, on the user's clock. */
export const when = (time: string) => MOMENT.format(new Date(time));

/** A plan's date, such as 2027-03-16, with its weekday. Any other label stays as it is. */
export function day(label: string): string {
  const date = new Date(/^\d{4}-\d\d-\d\d$/.test(label) ? label : NaN);
  return Number.isNaN(date.getTime()) ? label : DAY.format(date);
}

/** The ISO date that many days from today, on the user's calendar. */
export function dateIn(days: number): string {
  const now = new Date();
  return new Date(Date.UTC(now.getFullYear(), now.getMonth(), now.getDate() + days)).toISOString().slice(0, 10);
}

export const signed = (value: number) => (value > 0 ? "+" : "") + shown(value);
export const words = (name: string) => (name === "mrp" ? "MRP" : name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " "));
export const counted = (count: number, noun: string) => `${shown(count)} ${noun}${count === 1 ? "" : "s"}`;
export const nameOf = (plan: PlanSummary) => plan.name || plan.external_id || "Untitled plan";

export function placeOf(fault: Fault): string {
  if (!fault.sheet) return fault.path ?? "";
  return [fault.sheet, fault.row && `row ${fault.row}`, fault.column && `column ${fault.column}`].filter(Boolean).join(", ");
}

export const worded = (fault: Fault) => [placeOf(fault), fault.message].filter(Boolean).join(": ");
