// The choices at one cell of a roster: what a person does on a day, and who could fill a place.

import { colourOf } from "../result/palette";
import type { Change } from "../result/types";
import { sentence } from "../shell/sentences";
import { Button } from "../ui/controls";
import { Dialog } from "../ui/Dialog";
import { assign, cover, dayName, doing, dutyAt, missing, personName, type Slot } from "./roster";
import type { Duty, StaffGrid } from "./types";

interface Props {
  grid: StaffGrid;
  onChange: (change: Change) => void;
  onClose: () => void;
}

export function DutyDialog({ grid, slot, onChange, onClose }: Props & { slot: Slot }) {
  const [now, note] = [dutyAt(grid, slot), slot.person.days[slot.day]?.note];
  return (
    <Dialog title={`${personName(slot.person)}, ${dayName(grid, slot.day)}`} onClose={onClose}>
      {note && <p>{sentence(note)}</p>}
      <div class="duties">
        {slot.person.duties.map((n) => {
          const [duty, need] = [grid.duties[n] as Duty, grid.needs[n]?.[slot.day]];
          return (
            <Button aria-pressed={duty === now} onClick={() => onChange(assign(grid, slot, duty))}>
              <kbd aria-hidden style={{ background: colourOf(duty.colour) }} />
              {duty.about}
              <span class={missing(need) ? "lacking" : "quiet"}>{cover(need)}</span>
            </Button>
          );
        })}
        <Button aria-pressed={!now} onClick={() => onChange(assign(grid, slot))}><kbd aria-hidden />Day off</Button>
      </div>
      <div class="row spread">
        <span class="quiet">Your choice is pinned, so a new search keeps it.</span>
        <Button onClick={onClose}>Cancel</Button>
      </div>
    </Dialog>
  );
}

/** Lists all who are qualified: those on the duty, those who could take it, and the others with what holds them. */
export function PlaceDialog({ grid, duty: n, day, onChange, onClose }: Props & { duty: number; day: number }) {
  const [duty, need] = [grid.duties[n] as Duty, grid.needs[n]?.[day]];
  const reasons = new Map(need?.reasons?.map((reason) => [reason.person, reason]));
  const rows = grid.people
    .filter((person) => person.duties.includes(n) || person.days[day]?.duty === n)
    .map((person) => {
      const [slot, reason] = [{ person, day }, reasons.get(person.id)];
      const isOn = dutyAt(grid, slot) === duty;
      return { slot, isOn, rank: isOn ? 0 : reason?.is_free ? 1 : dutyAt(grid, slot) || person.days[day]?.absent ? 3 : 2, text: isOn ? "Works this shift." : (reason?.message ?? `${doing(grid, slot)}.`) };
    })
    .sort((first, second) => first.rank - second.rank);
  return (
    <Dialog wide title={`${duty.about}, ${dayName(grid, day)}: ${cover(need)}`} onClose={onClose}>
      {need?.reasons === null && <p class="quiet">There are too many open places to say what holds each person.</p>}
      {rows.length ? (
        <div class="scroll" tabIndex={0} role="group" aria-label="Those who are qualified">
          <table class="full">
            <thead><tr><th scope="col">Person</th><th scope="col">{reasons.size ? "Why they do not fill it" : "On that day"}</th><td /></tr></thead>
            <tbody>
              {rows.map(({ slot, isOn, rank, text }) => {
                const verb = isOn ? "Take off" : rank === 1 || !reasons.size ? "Assign" : "Assign anyway";
                return (
                  <tr key={slot.person.id}>
                    <th scope="row">{personName(slot.person)}</th>
                    <td class={rank === 1 ? "good" : undefined}>{sentence(text)}</td>
                    <td class="number">
                      <Button class="small" aria-label={`${verb}: ${personName(slot.person)}`} onClick={() => onChange(assign(grid, slot, isOn ? undefined : duty))}>{verb}</Button>
                    </td>
                  </tr>
                );
              })}
            </tbody>
          </table>
        </div>
      ) : (
        <p>Nobody is qualified for it.</p>
      )}
      <div class="row"><Button onClick={onClose}>Close</Button></div>
    </Dialog>
  );
}
