// The table of people by days, with each duty's cover below it. RosterView gives it its behaviour.

import { useMemo } from "preact/hooks";
import { colourOf } from "../result/palette";
import { locale, shown } from "../shell/format";
import { abbreviations, cover, dayName, doing, dutyAt, dutyName, missing, personName, type Spot } from "./roster";
import type { Person, StaffGrid } from "./types";

const part = (options: Intl.DateTimeFormatOptions) => new Intl.DateTimeFormat(locale, { ...options, timeZone: "UTC" });
const [WEEKDAY, MONTH] = [part({ weekday: "short" }), part({ month: "short" })];
const MOST_DAYS_IN_FULL = 14;

interface Props {
  grid: StaffGrid;
  /** The people to show, by their rows. */
  rows: readonly number[];
  chosen: Spot;
  /** Where a swap was begun. */
  held: Spot | null;
}

export function RosterTable({ grid, rows, chosen, held }: Props) {
  const { people, duties, days, totals, needs } = grid;
  const short = useMemo(() => abbreviations(duties.flatMap(({ at }) => at), days.length > MOST_DAYS_IN_FULL), [days, duties]);
  const dayIn = (row: number, spot: Spot | null) => (spot?.row === row ? spot.day : -1);
  return (
    <table role="grid" class="full" aria-label={grid.title}>
      <thead>
        <tr>
          <th scope="col">Person</th>
          {days.map((iso, day) => {
            const [date, unfilled] = [new Date(iso), needs.reduce((sum, each) => sum + missing(each[day]), 0)];
            return (
              <th scope="col" class={`${dayClass(iso)} ${unfilled ? "unfilled" : ""}`} title={`${dayName(grid, day)}${unfilled ? `: ${unfilled} missing` : ""}`}>
                <small>{day === 0 || date.getUTCDate() === 1 ? MONTH.format(date) : ""}</small>
                <small>{WEEKDAY.format(date)}</small>
                {date.getUTCDate()}
              </th>
            );
          })}
          {totals.map((name) => <th scope="col" class="total">{name}</th>)}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => <PersonRow key={row} person={people[row] as Person} {...{ grid, row, short }} chosen={dayIn(row, chosen)} held={dayIn(row, held)} />)}
      </tbody>
      <tbody class="cover">
        {duties.map((duty, n) => (
          <tr key={n}>
            <th scope="row" title={duty.about}><kbd style={{ background: colourOf(duty.colour) }}>{n < 9 ? n + 1 : ""}</kbd>{dutyName(duty)}</th>
            {days.map((iso, day) => {
              const [need, row] = [needs[n]?.[day], people.length + n];
              const tone = missing(need) ? "bad" : need && need.assigned > need.wanted ? "warning" : "";
              return (
                <td {...cellProps(row, day, dayIn(row, chosen))} class={`${dayClass(iso)} ${tone}`} title={`${dutyName(duty)}, ${dayName(grid, day)}: ${cover(need)}`}>
                  {need && (tone ? `${need.assigned}/${need.wanted}` : need.assigned)}
                </td>
              );
            })}
            <td class="total" colSpan={totals.length}>{duty.about === duty.name ? "People on this shift" : duty.about}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function dayClass(iso: string): string {
  const weekday = new Date(iso).getUTCDay();
  return weekday === 1 ? "monday" : weekday % 6 === 0 ? "weekend" : "";
}

const cellProps = (row: number, day: number, chosen: number) => ({ "data-row": row, "data-day": day, tabIndex: day === chosen ? 0 : -1, "aria-selected": day === chosen });

interface RowProps {
  grid: StaffGrid;
  person: Person;
  row: number;
  short: Map<string, string>;
  /** The days of this row that are chosen and held, or -1. */
  chosen: number;
  held: number;
}

/** Drawn again only when it changes, since a roster may have ten thousand cells. */
function PersonRow({ grid, person, row, short, chosen, held }: RowProps) {
  return useMemo(
    () => (
      <tr>
        <th scope="row" title={person.name ? `${person.name} (${person.id})` : person.id}>{personName(person)}</th>
        {person.days.map(({ pinned, absent, note, tone }, day) => {
          const duty = dutyAt(grid, { person, day });
          const told = [`${personName(person)}, ${dayName(grid, day)}: ${doing(grid, { person, day })}.`, pinned && "Pinned.", note].filter(Boolean).join(" ");
          const marks = [dayClass(grid.days[day] ?? ""), pinned && "pinned", absent && "absent", tone && `noted-${tone}`, day === held && "held"];
          return (
            <td {...cellProps(row, day, chosen)} class={marks.filter(Boolean).join(" ")} title={told}>
              {duty && (
                <span class="duty" style={{ background: colourOf(duty.colour) }}>
                  {short.get(duty.name) ?? duty.name}
                  {duty.detail && <small>{short.get(duty.detail) ?? duty.detail}</small>}
                </span>
              )}
            </td>
          );
        })}
        {person.totals.map((total) => <td class="total number">{shown(total)}</td>)}
      </tr>
    ),
    [grid, person, row, short, chosen, held],
  );
}
