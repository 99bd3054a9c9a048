"""What is allowed in a plan but probably a mistake, and the demand that no shift can reach."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from app.planning.core.documents import per_period
from app.planning.core.faults import Fault, fault, quoted
from app.planning.shifts.arrays import Floats
from app.planning.shifts.demand import meets_service_level, scenarios_of
from app.planning.shifts.evaluation.check import demand_path
from app.planning.shifts.evaluation.replay import stated_counts
from app.planning.shifts.horizon import Horizon
from app.planning.shifts.report import MissingPeople, ShortfallType
from app.planning.shifts.schema import ShiftsPlan


def plan_warnings(plan: ShiftsPlan) -> list[Fault]:
    horizon, warnings = Horizon.of(plan), []
    hours = " and the opening hours" if plan.opening_hours else ""
    for section, types in (("shift_types", plan.shift_types), ("part_time_types", plan.part_time_types)):
        for k, shift in enumerate(types):
            if not horizon.starts(shift):
                message = f"{quoted(shift.id)} has no allowed start at which it fits into the horizon{hours}."
                warnings.append(fault("unusable_shift_type", message, section, k))
    if plan.uncovered_hourly_cost is not None and meets_service_level(plan):
        message = "With queue.meet_service_level, missing people have no price: the service level decides."
        warnings.append(fault("field_not_used", message, "uncovered_hourly_cost"))
    elif plan.uncovered_hourly_cost is not None:
        dearest = max(per_period(plan.uncovered_hourly_cost, horizon.periods))
        lowest_factor = min([1.0, *(premium.factor for premium in plan.premiums)])
        if dearest < lowest_factor * min(shift.hourly_cost for shift in (*plan.shift_types, *plan.part_time_types)):
            message = "Leaving demand uncovered costs less than any shift, so nobody will be staffed by choice."
            warnings.append(fault("uncovered_is_cheapest", message, "uncovered_hourly_cost"))
    unreachable = unreachable_demand(plan, scenarios_of(plan).people)
    return warnings + [Fault(code="unreachable_demand", message=s.message, path=s.path) for s in unreachable]


def unreachable_demand(plan: ShiftsPlan, people: Floats) -> list[MissingPeople]:
    """A shortfall for each period that needs `people`, but in which nobody can be at work."""
    if not (missing := people * ~reachable(plan)).any():
        return []
    closed, clock_causes = Horizon.of(plan).closed, dict(_lost_to_clock_changes(plan))

    def cause(t: int) -> str:
        if closed[t]:
            return "that is outside the opening_hours"
        return f"no shift, overtime or part-timer can be at work then{clock_causes.get(t, '')}"

    return shortfalls(plan, missing, "unreachable_demand", cause)


def _lost_to_clock_changes(plan: ShiftsPlan) -> Iterator[tuple[int, str]]:
    """The periods that a shift of fixed minutes would cover if it went by the clock, each with that explanation."""
    horizon = Horizon.of(plan)
    for shift in (*plan.shift_types, *plan.part_time_types) if plan.timezone else ():
        if (minutes := shift.minutes) is None or minutes > horizon.minutes + 120:
            continue
        for start in range(0, horizon.minutes, plan.period_minutes):
            if horizon.clock_objection(shift, start) is None and (change := horizon.clock_change(start, minutes)):
                cause = (
                    f". The clocks go {'forward' if change > 0 else 'back'} during {quoted(shift.id)} from "
                    f"{horizon.time(start)}, so its {minutes} minutes end at {horizon.time(start + minutes)}. To end "
                    "it by the clock, give it ends_at instead of minutes"
                )
                by_clock = minutes - change if horizon.cyclic else min(minutes - change, horizon.minutes - start)
                yield from ((t, cause) for t in horizon.span(start, by_clock))


def shortfalls(
    plan: ShiftsPlan, missing: Floats, name: ShortfallType, cause: Callable[[int], str]
) -> list[MissingPeople]:
    """One entry for each period in which people are missing, with the scenario that lacks most and its cause."""
    horizon, names, entries = Horizon.of(plan), scenarios_of(plan).names, []
    for t in np.flatnonzero(missing.any(axis=0)).tolist():
        s, minute = int(missing[:, t].argmax()), t * plan.period_minutes
        amount, time = round(float(missing[s, t]), 6), horizon.time(minute)
        entries.append(
            MissingPeople(
                type=name,
                period=t,
                start_minute=minute,
                time=time,
                amount=amount,
                scenario=names[s],
                path=demand_path(plan, s, t),
                message=f"At {time}, scenario {quoted(names[s])} is {amount:g} people short: {cause(t)}.",
            )
        )
    return entries


def reachable(plan: ShiftsPlan) -> NDArray[np.bool_]:
    """The periods in which somebody can be at work."""
    horizon, grid, pinned = Horizon.of(plan), plan.period_minutes, stated_counts(plan.pinned_shifts)
    reached = np.zeros(horizon.periods, dtype=np.bool_)
    for shift in (*plan.shift_types, *plan.part_time_types):
        for start in horizon.starts(shift) if shift.max_staff != 0 else ():
            if pinned.get((shift.id, start)) == 0:
                continue
            blocks = [b.minutes for n, b in enumerate(shift.overtime) if horizon.allows_overtime(shift, start, n)]
            longest = horizon.length(shift, start) + max(blocks, default=0)
            working = np.ones(longest // grid, dtype=np.bool_)
            for option, rest in enumerate(shift.breaks):  # every placing of a break holds the stretch between these two
                offsets = horizon.break_offsets(shift, start, option)
                working[offsets[-1] // grid : (offsets[0] + rest.minutes) // grid] = False
            reached[np.array(horizon.span(start, longest), dtype=np.int64)[working]] = True
    return reached
