// The service writes its sentences with ISO dates and English marks. These give them the user's.

import { decimalMark, locale } from "./format";

const dayFormat = (year?: "numeric") => new Intl.DateTimeFormat(locale, { weekday: "short", day: "numeric", month: "short", year, timeZone: "UTC" });
const [DAY, DAY_AND_YEAR, HALF_A_YEAR] = [dayFormat(), dayFormat("numeric"), 183 * 86_400_000];

/** With its weekday, and with its year only if it is more than half a year away. */
export const shortDay = (date: Date) => (Math.abs(date.getTime() - Date.now()) < HALF_A_YEAR ? DAY : DAY_AND_YEAR).format(date).replaceAll(",", "");

const DATE = /(?<=^|\s)(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun) )?(\d{4}-\d\d-\d\d)(?=$|[\s.,:;)])/g;

/** Shortens each ISO date that is a word of the text. One within a name, such as SO-2027-03-18, stays. */
export const withShortDays = (text: string) =>
  text.replace(DATE, (whole, date: string) => (Number.isNaN(Date.parse(date)) ? whole : shortDay(new Date(date))));

const FIGURE = new Intl.NumberFormat(locale, { maximumFractionDigits: 6 });
const QUOTATION_OR_FIGURE = /"(?:[^"\\]|\\.)*"|(?<=(?:^|\s)\(?[-+]?)\d{1,3}(?:(?:,\d{3})+(?:\.\d+)?|\.\d+)(?=%?\)?[.,:;]?(?:\s|$))/g;

/** A message of the service, with the user's dates and marks: where the decimal mark is a comma, 6,000 would read as six. */
export function sentence(message: string): string {
  const isAsGiven = (part: string) => decimalMark === "." || part.startsWith('"');
  return withShortDays(message.replace(QUOTATION_OR_FIGURE, (part) => (isAsGiven(part) ? part : FIGURE.format(Number(part.replaceAll(",", ""))))));
}
