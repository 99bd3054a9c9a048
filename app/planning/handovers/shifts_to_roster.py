"""From a plan of shifts to a roster: each published shift becomes the cover of its date."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator

from pydantic import Field

from app.planning.core.calendars import DAY, date_of, ordinal
from app.planning.core.documents import Document
from app.planning.core.faults import Fault, fault
from app.planning.handovers.request import Handed, Raw, Request, named_after, not_carried, refusal, some, stated
from app.planning.roster.schema import MOST_PAST_DAYS, NIGHT, Contract, Employee, Fairness
from app.planning.shifts.horizon import Horizon
from app.planning.shifts.schema import ShiftsPlan, ShiftsSolution, ShiftType

NIGHT_MINUTE = 120
"""A shift that is at work at 02:00 is a night."""
OVER_COST = 100
"""A tenth of what a missing person costs by default. At no cost, a roster would even out hours by overstaffing."""


class Staff(Document):
    """The part of a roster that no plan of shifts knows."""

    employees: list[Employee] = Field(min_length=1)
    """The people to roster."""
    contracts: list[Contract] = Field(default_factory=list)
    """Rules that employees share."""
    fairness: Fairness | None = None
    """Absent: nothing is shared out."""


def hand_over(plan: ShiftsPlan, solution: ShiftsSolution, request: Request) -> Handed:
    horizon, types = Horizon.of(plan), {each.id: each for each in plan.shift_types}
    if horizon.start is None:
        raise refusal("missing_field", "A roster has dates, so give the plan of shifts a start.", "start")
    if request.into is None and not request.staff:
        raise refusal("missing_field", "A roster needs employees: give them, or a roster to update.", "employees")
    shifts, people = dict[str, Raw](), Counter[tuple[str, str]]()
    for each in sorted((each for each in solution.shifts if each.count), key=lambda each: each.start_minute):
        start = dt.datetime.fromisoformat(horizon.time(each.start_minute))
        shift = _shift(types[each.type], start, horizon.length(types[each.type], each.start_minute))
        people[shifts.setdefault(shift["id"], shift)["id"], start.date().isoformat()] += each.count
    if not people:
        raise refusal("nothing_to_carry", "The solution has no regular shift.")
    first, last = (ordinal(horizon.time(minute)[:10]) for minute in (0, horizon.minutes - 1))
    document = {"kind": "roster", "name": named_after(plan, "Roster")} | (request.into or {}) | (request.staff or {})
    document |= stated(start=date_of(first), days=last + 1 - first, timezone=plan.timezone)
    warnings = [*_left_out(plan), *_put_cover(document, shifts, people), *_keep_to_the_horizon(document, first, last)]
    return Handed(document, warnings)


def _shift(given: ShiftType, start: dt.datetime, minutes: int) -> Raw:
    """Its id depends only on its type and its start, so wishes and pins that name it outlast a new solution."""
    clock, opens = f"{start:%H:%M}", 60 * start.hour + start.minute
    has_one_start = given.earliest_start is not None and given.earliest_start == given.latest_start
    if given.ends_at is not None:  # on the clock, whatever a change of the clocks makes of this one
        hours, rest = map(int, given.ends_at.split(":")[:2])
        minutes = (60 * hours + rest - opens) % DAY or DAY
    unpaid = sum(each.minutes for each in given.breaks if not each.paid)
    return stated(
        id=given.id if has_one_start else f"{given.id[:190]} {clock}",
        name=given.name,
        starts_at=clock,
        ends_at=given.ends_at,
        minutes=None if given.ends_at else minutes,
        paid_minutes=max(0, minutes - unpaid) if unpaid else None,
        tags=[NIGHT] if (NIGHT_MINUTE - opens) % DAY < minutes else [],
        metadata={"source": {"type": given.id}},
    )


def _left_out(plan: ShiftsPlan) -> Iterator[Fault]:
    on_the_day = [each.id for each in plan.part_time_types] + [each.id for each in plan.shift_types if each.overtime]
    if on_the_day:
        yield not_carried(
            f"Part-time shifts and overtime ({some(on_the_day)}) are decided on the day, and not rostered."
        )
    if plan.premiums:
        yield not_carried("Premiums are left out. A roster costs each employee's hourly_cost.")


def _put_cover(document: Raw, shifts: dict[str, Raw], people: Counter[tuple[str, str]]) -> Iterator[Fault]:
    """The planner's shifts stay, as do the places that ask for a skill and the costs of a place."""
    rows = {str(each["id"]): each for each in document.get("shifts", [])}
    for name, shift in shifts.items():
        old = rows.get(name, {})
        kept = {key: value for key, value in old.items() if key not in ("ends_at", "minutes", "paid_minutes")}
        own = stated(
            name=old.get("name"), tags=old.get("tags"), metadata=(old.get("metadata") or {}) | shift["metadata"]
        )
        rows[name] = kept | shift | own
    handed = {name for name, row in rows.items() if "source" in (row.get("metadata") or {})}
    cover, old_cover = list[Raw](), dict[tuple[str, str | None], Raw]()
    for need in document.get("cover", []):
        if str(need["shift"]) in handed and need.get("skill") is None:
            old_cover[str(need["shift"]), need.get("date")] = need
        else:
            cover.append(need)
    for (name, date), count in people.items():
        old = old_cover.get((name, date)) or old_cover.get((name, None), {})
        costs = stated(under_cost=old.get("under_cost"), over_cost=old.get("over_cost", OVER_COST))
        cover.append({"shift": name, "date": date, "people": count} | costs)
    document |= {"shifts": list(rows.values()), "cover": cover}
    if standing := [name for name, date in old_cover if date is None]:
        yield fault("replaced", f"The shifts replace the weekly cover of {some(standing)}.", "cover")
    if own_shifts := [need["shift"] for need in cover if str(need["shift"]) not in handed or need.get("skill")]:
        yield fault("assumed", f"The roster's own cover of {some(own_shifts)} is wanted beside the shifts.", "cover")


def _keep_to_the_horizon(document: Raw, first: int, last: int) -> Iterator[Fault]:
    """Published shifts before the new start become previous ones, so that rest and runs carry on."""
    pins = document.get("fixed_assignments", [])
    if outside := [pin["date"] for pin in pins if not first <= ordinal(pin["date"]) <= last]:
        document["fixed_assignments"] = [pin for pin in pins if pin["date"] not in outside]
        yield fault("dropped", f"Those of {some(outside)} lie outside the new horizon.", "fixed_assignments")
    worked: dict[str, list[Raw]] = defaultdict(list)
    for each in document.get("published_assignments", []):
        if 0 < first - ordinal(each["date"]) <= MOST_PAST_DAYS:
            worked[str(each["employee"])].append({"date": each["date"], "shift": each["shift"]})
    for person in document["employees"]:
        by_date = {each["date"]: each for each in [*worked[str(person["id"])], *person.get("previous_shifts", [])]}
        person.update(stated(previous_shifts=list(by_date.values())))
