"""Fixed and pinned shifts that break a rule, alone or together. No solution could then keep them."""

from collections.abc import Iterator

from app.planning.core.faults import Fault, fault, quoted
from app.planning.core.raw import Raw, entries, number, parsed, whole
from app.planning.shifts.evaluation.replay import head_counts, stated_counts
from app.planning.shifts.evaluation.shift_rules import Limits, broken_limits, start_faults
from app.planning.shifts.horizon import Horizon
from app.planning.shifts.schema import Shift, ShiftType


def promise_faults(plan: Raw, horizon: Horizon) -> Iterator[Fault]:
    """An entry that is itself faulty, or names a faulty type, is left to its own fields."""
    listed = [(raw.get("id"), parsed(ShiftType, raw)) for _, raw in entries(plan, "shift_types")]
    types = {shift.id: shift for _, shift in listed if shift is not None}
    faulty = [name for name, shift in listed if shift is None]
    fixed, pinned = dict[int, Shift](), dict[int, Shift]()
    for field, shifts in (("fixed_shifts", fixed), ("pinned_shifts", pinned)):
        for k, raw in entries(plan, field):
            if (shift := parsed(Shift, raw)) is not None and listed and shift.type not in faulty:
                shifts[k] = shift
                yield from start_faults(shift, field, k, types, horizon)
    least, exactly = head_counts(fixed.values()), stated_counts(pinned.values())
    for k, pin in pinned.items():
        if (promised := least.pop(key := (pin.type, pin.start_minute), 0)) > exactly[key]:
            message = f"{quoted(pin.type)} at minute {key[1]} is pinned at {exactly[key]}, but fixed_shifts promise"
            yield fault("conflicting_fields", f"{message} {promised}.", "pinned_shifts", k, "count")
    together = [*pinned.values(), *(shift for shift in fixed.values() if (shift.type, shift.start_minute) in least)]
    counts = (whole(plan.get(field)) for field in ("max_distinct_shifts", "max_people_per_day"))
    limits = Limits(next(counts), next(counts), number(plan.get("max_paid_hours")))
    yield from broken_limits(together, "pinned_shifts" if pinned else "fixed_shifts", types, horizon, limits)
