"""The rules on regular shifts. They hold whatever is done on the day, so they need no evidence."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from app.planning.core.faults import Fault, fault, quoted, suggestion
from app.planning.core.raw import MOST_SUGGESTIONS
from app.planning.shifts.evaluation.replay import head_counts, stated_counts
from app.planning.shifts.horizon import Horizon
from app.planning.shifts.schema import Shift, ShiftsPlan, ShiftType

HOURS_SLACK = 1e-6
"""Paid hours may pass their limit by this round-off."""


class Limits(NamedTuple):
    """The plan's limits on all regular types together."""

    max_distinct_shifts: int | None
    max_people_per_day: int | None
    max_paid_hours: float | None


def broken_regular_rules(plan: ShiftsPlan, shifts: Sequence[Shift]) -> Iterator[Fault]:
    horizon, types = Horizon.of(plan), {shift.id: shift for shift in plan.shift_types}
    limits = Limits(plan.max_distinct_shifts, plan.max_people_per_day, plan.max_paid_hours)
    for k, shift in enumerate(shifts):
        yield from start_faults(shift, "shifts", k, types, horizon)
    yield from broken_limits(shifts, "shifts", types, horizon, limits)
    yield from _promises_are_kept(plan, shifts)


def start_faults(shift: Shift, field: str, k: int, types: Mapping[str, ShiftType], horizon: Horizon) -> Iterator[Fault]:
    """Of the entry at position `k` in a list of regular shifts, which stands at `field` in its document."""
    if shift.type not in types:
        hint = suggestion(shift.type, types) if k < MOST_SUGGESTIONS else ""
        message = f"The plan has no regular shift type {quoted(shift.type)}.{hint}"
        yield fault("unknown_shift_type", message, field, k, "type")
    elif reason := horizon.objection(types[shift.type], shift.start_minute):
        message = f"{quoted(shift.type)} cannot start at minute {shift.start_minute}: {reason}."
        yield fault("start_not_allowed", message, field, k, "start_minute")


def broken_limits(
    shifts: Sequence[Shift], field: str, types: Mapping[str, ShiftType], horizon: Horizon, limits: Limits
) -> Iterator[Fault]:
    staffed, by_type, by_day, hours = head_counts(shifts), Counter[tuple[str, int]](), Counter[int](), 0.0
    for (name, start), count in staffed.items():
        if name in types and horizon.objection(types[name], start) is None:
            by_type[name, horizon.day(start)] += count
            by_day[horizon.day(start)] += count
            hours += count * horizon.paid_hours(types[name], start)
    for (name, day), people in by_type.items():
        if (most := types[name].max_staff) is not None and people > most:
            message = f"{people} people start {quoted(name)} on day {day + 1}; its max_staff is {most}."
            yield fault("above_max_staff", message, field)
    for day, people in sorted(by_day.items()):
        if (most := limits.max_people_per_day) is not None and people > most:
            message = f"{people} people start a regular shift on day {day + 1}; max_people_per_day is {most}."
            yield fault("above_max_people_per_day", message, field)
    if limits.max_paid_hours is not None and hours > limits.max_paid_hours + HOURS_SLACK:
        message = f"The regular shifts have {hours:,.10g} paid hours; max_paid_hours is {limits.max_paid_hours:,.10g}."
        yield fault("above_max_paid_hours", message, field)
    if (most := limits.max_distinct_shifts) is not None and len(staffed) > most:
        message = f"{len(staffed)} different shifts are used; max_distinct_shifts is {most}."
        yield fault("too_many_distinct_shifts", message, field)


def _promises_are_kept(plan: ShiftsPlan, shifts: Sequence[Shift]) -> Iterator[Fault]:
    staffed, promised, pinned = head_counts(shifts), head_counts(plan.fixed_shifts), stated_counts(plan.pinned_shifts)
    for k, fixed in enumerate(plan.fixed_shifts):
        key = fixed.type, fixed.start_minute
        if (people := staffed.get(key, 0)) < (least := promised.pop(key, 0)):
            message = f"{quoted(fixed.type)} at minute {fixed.start_minute} has {people} people; {least} are promised."
            yield fault("fixed_shift_missing", message, "fixed_shifts", k)
    for k, pin in enumerate(plan.pinned_shifts):
        people = staffed.get(key := (pin.type, pin.start_minute), 0)
        if people != (exactly := pinned.pop(key, people)):
            message = f"{quoted(pin.type)} at minute {pin.start_minute} has {people} people; it is pinned at {exactly}."
            yield fault("pinned_shift_changed", message, "pinned_shifts", k)
