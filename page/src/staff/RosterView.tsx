// A roster as people by days. Shifts are given, swapped and pinned by pointer, touch or keyboard.

import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { download, withQuery } from "../api/http";
import { PaperHead } from "../print/PaperHead";
import type { Change, ShapeProps } from "../result/types";
import { mistake, showError } from "../shell/errors";
import { day as fullDay } from "../shell/format";
import { useLatest } from "../shell/loading";
import { sentence } from "../shell/sentences";
import { Button } from "../ui/controls";
import { drag } from "../ui/dragging";
import { AT_A_TIME, usePeople } from "./people";
import { assign, cover, dayName, doing, dutyAt, dutyName, linkedSpot, missing, personName, pin, type Slot, type Spot, swap } from "./roster";
import { DutyDialog, PlaceDialog } from "./RosterDialogs";
import { RosterTable } from "./RosterTable";
import type { StaffGrid } from "./types";

/** In rows and days. */
const MOVES: Record<string, [number, number]> = {
  ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1],
  PageUp: [-10, 0], PageDown: [10, 0], Home: [0, -Infinity], End: [0, Infinity],
};

const within = (n: number, count: number) => Math.min(Math.max(n, 0), count - 1);

function spotOf(target: EventTarget | null): Spot | undefined {
  const cell = target instanceof Element ? target.closest<HTMLElement>("[data-day]") : null;
  return cell ? { row: Number(cell.dataset.row), day: Number(cell.dataset.day) } : undefined;
}

export function RosterView({ shape: grid, screen }: ShapeProps<StaffGrid>) {
  const { people, duties, days } = grid;
  const [linked] = useState(() => linkedSpot(grid, screen.query.get("find")));
  const [wanted, setWanted] = useState<Spot>(linked ?? { row: 0, day: 0 });
  const [held, setHeld] = useState<Spot | null>(null);
  const [isAsking, setAsking] = useState(linked !== undefined && linked.row >= people.length);
  const [search, setSearch] = useState("");
  const [frame, takesFocus] = [useRef<HTMLDivElement>(null), useRef(linked !== undefined)];

  const { found, start, shown } = usePeople(people, search, wanted.row);
  const rows = [...(wanted.row < people.length ? found : shown), ...duties.map((_, n) => people.length + n)];
  const chosen = { row: rows.includes(wanted.row) ? wanted.row : (shown[0] ?? people.length), day: wanted.day };
  const slotAt = (spot: Spot | null): Slot | undefined => {
    const person = spot && people[spot.row];
    return person ? { person, day: spot.day } : undefined;
  };
  const [slot, first, duty] = [slotAt(chosen), slotAt(held), chosen.row - people.length];
  const cell = slot?.person.days[slot.day];

  useLayoutEffect(() => {
    if (!takesFocus.current || isAsking) return;
    takesFocus.current = false;
    const element = frame.current?.querySelector<HTMLElement>("[aria-selected=true]");
    element?.focus({ preventScroll: true });
    element?.scrollIntoView({ block: "nearest", inline: "nearest" });
  });

  function choose(spot: Spot) {
    takesFocus.current = true;
    setWanted({ ...spot });
  }
  function change(made?: Change) {
    setAsking(false);
    setHeld(null);
    choose(chosen);
    if (made) void screen.change(made);
  }
  /** Ends the swap that was begun, at `spot`. Two cells that hold the same make no change. */
  function swapWith(spot: Spot) {
    const second = slotAt(spot);
    if (!first || !second) return;
    const pairs: [Slot, Slot][] = first.person === second.person ? [[first, second]] : [first.day, second.day].map((day) => [{ ...first, day }, { ...second, day }]);
    change(pairs.some(([one, other]) => dutyAt(grid, one) !== dutyAt(grid, other)) ? swap(grid, first, second) : undefined);
    choose(spot);
  }
  function beginSwap() {
    setHeld(slot ? chosen : null);
    choose(chosen);
  }
  const latest = useLatest({ swapWith });
  /** A finger on any cell but the chosen one scrolls the table. */
  function beginDrag(from: Spot, press: PointerEvent) {
    const mayScroll = press.pointerType === "touch" && (from.row !== chosen.row || from.day !== chosen.day);
    if (first || !slotAt(from) || press.button !== 0 || mayScroll || !frame.current) return;
    let to: Spot | undefined;
    drag(press, frame.current, frame.current.querySelector("th")?.offsetWidth ?? 0, {
      onMove(x, y) {
        to = spotOf(document.elementFromPoint(x, y));
        setHeld(from);
        if (to && slotAt(to)) setWanted(to);
      },
      onEnd: (isDropped) => (isDropped && to && slotAt(to) ? latest.current.swapWith(to) : setHeld(null)),
    });
  }
  function give(n: number) {
    const given = duties[n];
    if (!slot || !given) return;
    if (slot.person.duties.includes(n)) change(assign(grid, slot, given));
    else showError(mistake(`${personName(slot.person)} is not qualified for ${dutyName(given)}.`));
  }
  const togglePin = () => slot && change(pin(grid, slot, !cell?.pinned));
  const open = () => (first ? swapWith(chosen) : setAsking(true));
  const dayOff = () => slot && change(assign(grid, slot));

  function onKeyDown(event: KeyboardEvent) {
    if (event.ctrlKey || event.metaKey || event.altKey || !spotOf(event.target)) return;
    const actions: Record<string, () => unknown> = {
      enter: open, " ": open, s: first ? open : beginSwap, p: togglePin, escape: () => setHeld(null), delete: dayOff, backspace: dayOff, 0: dayOff,
    };
    const [move, action] = [MOVES[event.key], actions[event.key.toLowerCase()]];
    if (move) choose({ row: rows[within(rows.indexOf(chosen.row) + move[0], rows.length)] ?? 0, day: within(chosen.day + move[1], days.length) });
    else if (action) action();
    else if (/^[1-9]$/.test(event.key)) give(Number(event.key) - 1);
    else return;
    event.preventDefault();
  }
  const atSpot = <E extends Event>(act: (spot: Spot, event: E) => unknown) => (event: E) => {
    const spot = spotOf(event.target);
    if (spot) act(spot, event);
  };

  const turn = (label: string, row?: number) => <Button class="small" disabled={row === undefined} onClick={() => choose({ ...chosen, row: row ?? 0 })}>{label}</Button>;
  const calendar = (query: Record<string, string>) => download(withQuery(`jobs/${screen.job.id}/result`, query));
  const isChanged = screen.changes.length > 0;
  const [need, place] = [grid.needs[duty]?.[chosen.day], duties[duty]];
  return (
    <section class="card paper landscape roster" aria-label={grid.title}>
      <PaperHead title="Roster" subject={`${fullDay(days[0] ?? "")} to ${fullDay(days.at(-1) ?? "")}`} screen={screen} />
      <div class="chosen no-print">
        <p role="status">
          {first ? (
            <><strong>Swapping {personName(first.person)}, {dayName(grid, first.day)}.</strong><span>Choose the other cell. Two people exchange what they do on the days chosen.</span></>
          ) : slot ? (
            <><strong>{personName(slot.person)}, {dayName(grid, slot.day)}: {doing(grid, slot)}.{cell?.pinned && " Pinned."}</strong><span class={cell?.tone ?? undefined}>{sentence(cell?.note ?? "")}</span></>
          ) : (
            place && <strong>{dutyName(place)}, {dayName(grid, chosen.day)}: {cover(need)}.</strong>
          )}
        </p>
        <div class="row">
          {first ? (
            <Button class="small" onClick={() => change()}>Cancel the swap</Button>
          ) : slot ? (
            <>
              <Button class="small" onClick={open}>Change shift</Button>
              <Button class="small" onClick={beginSwap}>Swap</Button>
              <Button class="small" onClick={togglePin}>{cell?.pinned ? "Unpin" : "Pin"}</Button>
            </>
          ) : (
            place && <Button class="small" onClick={open}>{missing(need) ? "Why, and who could fill it" : "Who works it"}</Button>
          )}
          <input type="search" placeholder="Find a person" aria-label="Find a person" value={search} onInput={(event) => setSearch(event.currentTarget.value)} />
        </div>
      </div>
      <div
        ref={frame}
        class="scroll"
        onKeyDown={onKeyDown}
        onClick={atSpot((spot) => (first ? swapWith(spot) : choose(spot)))}
        onDblClick={atSpot(() => setAsking(true))}
        onPointerDown={atSpot(beginDrag)}
      >
        <RosterTable grid={grid} rows={shown} chosen={chosen} held={held} />
      </div>
      {found.length > AT_A_TIME && (
        <div class="row more-people no-print">
          <span>People {start + 1} to {start + shown.length} of {found.length}</span>
          {turn("Previous people", found[start - AT_A_TIME])}
          {turn("Next people", found[start + AT_A_TIME])}
        </div>
      )}
      <Legend />
      <div class="row no-print">
        <Button class="small" onClick={() => print()}>Print</Button>
        <Button class="small" disabled={isChanged} onClick={() => calendar({ format: "zip" })}>Everyone’s calendar files</Button>
        {slot && <Button class="small" disabled={isChanged} onClick={() => calendar({ format: "ics", employee: slot.person.id })}>Calendar file of {personName(slot.person)}</Button>}
        {isChanged && <span class="quiet">Save your changes to get calendar files.</span>}
      </div>
      {isAsking && slot && <DutyDialog grid={grid} slot={slot} onChange={change} onClose={() => change()} />}
      {isAsking && place && <PlaceDialog grid={grid} duty={duty} day={chosen.day} onChange={change} onClose={() => change()} />}
    </section>
  );
}

function Legend() {
  return (
    <div class="row spread legend">
      <div class="row">
        <span><i class="absent" />Absent</span>
        <span class="no-print"><i class="pinned" />Pinned</span>
        <span class="no-print"><i class="noted-warning" />Has a cost, or differs from what is published</span>
        <span><i class="noted-bad" />Breaks a rule</span>
      </div>
      <span class="no-print for-touch">To swap, tap a cell and then drag it. Tap twice to change it.</span>
      <span class="no-print for-keys">Keys: arrows move, Enter changes, 1 to 9 give a shift, Delete gives the day off, S swaps, P pins. Or drag to swap.</span>
    </div>
  );
}
