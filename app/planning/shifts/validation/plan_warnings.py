"""What is allowed in a plan but probably a mistake, and the demand that no shift can reach."""

import numpy as np
from numpy.typing import NDArray

from app.planning.core.documents import per_period
from app.planning.core.faults import Fault, fault, quoted
from app.planning.shifts.arrays import Floats
from app.planning.shifts.demand import scenarios_of
from app.planning.shifts.evaluation.check import demand_path
from app.planning.shifts.horizon import Horizon
from app.planning.shifts.report import MissingPeople, ShortfallType
from app.planning.shifts.schema import ShiftsPlan


def plan_warnings(plan: ShiftsPlan) -> list[Fault]:
    horizon, warnings = Horizon.of(plan), []
    for section, types in (("shift_types", plan.shift_types), ("part_time_types", plan.part_time_types)):
        for k, shift in enumerate(types):
            if not horizon.starts(shift):
                message = f"{quoted(shift.id)} has no allowed start at which it fits into the horizon."
                warnings.append(fault("unusable_shift_type", message, section, k))
    if plan.uncovered_hourly_cost is not None:
        dearest = max(per_period(plan.uncovered_hourly_cost, horizon.periods))
        if dearest < min(shift.hourly_cost for shift in (*plan.shift_types, *plan.part_time_types)):
            message = "Leaving demand uncovered costs less than any shift, so nobody will be staffed by choice."
            warnings.append(fault("uncovered_is_cheapest", message, "uncovered_hourly_cost"))
    unreachable = unreachable_demand(plan)
    return warnings + [Fault(code="unreachable_demand", message=s.message, path=s.path) for s in unreachable]


def unreachable_demand(plan: ShiftsPlan) -> list[MissingPeople]:
    """A shortfall for each period that has demand, but in which nobody can be at work."""
    missing = scenarios_of(plan).people * ~_reachable(plan)
    return shortfalls(plan, missing, "unreachable_demand", "no shift, overtime or part-timer can be at work then")


def shortfalls(plan: ShiftsPlan, missing: Floats, name: ShortfallType, cause: str) -> list[MissingPeople]:
    """One entry for each period in which people are missing, with the scenario that lacks most."""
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
                message=f"At {time}, scenario {quoted(names[s])} is {amount:g} people short: {cause}.",
            )
        )
    return entries


def _reachable(plan: ShiftsPlan) -> NDArray[np.bool_]:
    horizon = Horizon.of(plan)
    reachable = np.zeros(horizon.periods, dtype=np.bool_)
    for shift in (*plan.shift_types, *plan.part_time_types):
        for start in horizon.starts(shift) if shift.max_staff != 0 else ():
            ends = [shift.minutes + block.minutes for block in shift.overtime]
            longest = max((end for end in ends if horizon.holds(start + end)), default=shift.minutes)
            working = np.ones(longest // plan.period_minutes, dtype=np.bool_)
            for rest in shift.breaks:  # every placing of a break holds the stretch between these two
                always = rest.latest_offset, rest.earliest_offset + rest.minutes
                working[always[0] // plan.period_minutes : always[1] // plan.period_minutes] = False
            reachable[np.array(horizon.span(start, longest), dtype=np.int64)[working]] = True
    return reachable
