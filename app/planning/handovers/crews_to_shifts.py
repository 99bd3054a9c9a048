"""From the times at which crews work to a plan of shifts. A period needs the most people who work at once in it."""

import datetime as dt
import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

from app.planning.core.calendars import DAY, WEEKDAYS, Calendar, clock_minute
from app.planning.core.documents import MOST_PERIODS, Plan
from app.planning.core.faults import Fault, fault
from app.planning.handovers.request import Handed, Raw, named_after, refusal, stated, tidy
from app.planning.shifts.horizon import Horizon, first_moment
from app.planning.shifts.schema import ShiftsPlan

SCENARIO = "handed over"
"""The name of the scenario that a later hand-over replaces."""
USUAL_SHIFT, LONGEST_SHIFT = 480, 720
"""Minutes. A longer window of a calendar is split into shifts of about the usual length."""


class Work(NamedTuple):
    """Moments are seconds since 1970."""

    start: float
    end: float
    people: float


class Crews(NamedTuple):
    work: list[Work]
    timezone: str | None
    calendars: list[Calendar]
    """Their windows become the shift types of a new plan."""
    hourly_cost: float
    """0 if the source has none."""
    size: float | None
    """How many people the source allows for."""


def shifts_for(source: Plan, crews: Crews, into: Raw | None, warnings: list[Fault]) -> Handed:
    if not (work := [each for each in crews.work if each.end > each.start]):
        raise refusal("nothing_to_carry", "No work in the solution uses these resources.")
    windows, zone = _windows(crews.calendars), ZoneInfo(crews.timezone) if crews.timezone else dt.UTC
    minutes = into["period_minutes"] if into else math.gcd(60, *itertools.chain.from_iterable(windows))
    # The horizon is of whole days, with room for any shift that holds the first or the last work.
    earliest, latest = min(each.start for each in work), max(each.end for each in work)
    first = _midnight(earliest - 60 * _reach(windows, earliest, zone, back=True), zone, 0)
    end = _midnight(latest + 60 * _reach(windows, latest - 1, zone, back=False) - 1, zone, 1)
    if (periods := math.ceil((end.timestamp() - first.timestamp()) / 60 / minutes)) > MOST_PERIODS:
        message = f"The work spans {periods:,} periods of {minutes} minutes; the most is {MOST_PERIODS:,}. Carry less."
        raise refusal("too_large", message)
    demand = _peaks(work, first.timestamp(), 60 * minutes, periods)
    if crews.size is not None and max(demand) > math.ceil(crews.size):
        message = f"Up to {max(demand)} people work at once, and the crew has {crews.size:g}. A shop spreads the work."
        warnings.append(fault("above_count", message))
    frame = stated(start=f"{first:%Y-%m-%dT%H:%M}", timezone=crews.timezone)
    if into is not None:
        return _updated(into, frame, first, demand, warnings)
    wage = tidy(crews.hourly_cost) or 1
    document: Raw = {"kind": "shifts", "name": named_after(source, "Shifts"), "period_minutes": minutes, **frame}
    document |= {"shift_types": list(_types(windows, wage)), "scenarios": [{"name": SCENARIO, "demand": demand}]}
    if not windows or not _can_cover(ShiftsPlan.model_validate(document), demand):
        document["shift_types"].append({"id": "any start", "minutes": USUAL_SHIFT, "hourly_cost": wage})
    cost = f"at the crew's cost of {wage:g} an hour" if crews.hourly_cost else "at a cost of 1 an hour"
    message = f"The shift types follow the calendars, or last 8 hours, without breaks and {cost}. Check them."
    return Handed(document, [*warnings, fault("assumed", message, "shift_types")])


def _midnight(moment: float, zone: dt.tzinfo, days_later: int) -> dt.datetime:
    day = dt.datetime.fromtimestamp(moment, zone).date() + dt.timedelta(days=days_later)
    return dt.datetime.combine(day, dt.time(), zone)


def _reach(windows: dict[tuple[int, int], set[str]], moment: float, zone: dt.tzinfo, back: bool) -> int:
    """Minutes from a moment to the start, or to the end, of the windows that hold it."""
    at = dt.datetime.fromtimestamp(moment, zone)
    places = (((60 * at.hour + at.minute - start) % DAY, length) for start, length in windows)
    return max((into if back else length - into - 1 for into, length in places if into < length), default=0)


def _peaks(work: Sequence[Work], origin: float, seconds: int, periods: int) -> list[int]:
    changes: dict[float, float] = defaultdict(float)
    for start, end, people in work:
        changes[start] += people
        changes[end] -= people
    demand, level = [0] * periods, 0.0
    for start, end in itertools.pairwise(sorted(changes)):
        level += changes[start]
        for t in range(int((start - origin) // seconds), math.ceil((end - origin) / seconds)):
            demand[t] = max(demand[t], math.ceil(level - 1e-6))
    return demand


def _windows(calendars: Sequence[Calendar]) -> dict[tuple[int, int], set[str]]:
    """The start and the length of each usual shift, in minutes, with the weekdays on which it starts."""
    found: dict[tuple[int, int], set[str]] = defaultdict(set)
    for calendar in calendars:
        for day, windows in calendar.week.items():
            for opens, closes in ([clock_minute(edge) or 0 for edge in window] for window in windows):
                length = (closes - opens) % DAY or DAY
                parts = 1 if length <= LONGEST_SHIFT else math.ceil(length / USUAL_SHIFT)
                edges = [*(opens + 60 * round(k * length / parts / 60) for k in range(parts)), opens + length]
                for start, end in itertools.pairwise(edges):
                    found[start % DAY, end - start].add(WEEKDAYS[(WEEKDAYS.index(day) + start // DAY) % 7])
    return found


def _types(windows: dict[tuple[int, int], set[str]], wage: float) -> Iterator[Raw]:
    for (start, length), days in sorted(windows.items()):
        opens, closes = (f"{minute % DAY // 60:02}:{minute % 60:02}" for minute in (start, start + length))
        clock = {"earliest_start": opens, "latest_start": opens, "ends_at": closes}
        yield {"id": f"{opens}-{closes}", **clock, "weekdays": [d for d in WEEKDAYS if d in days], "hourly_cost": wage}


def _can_cover(plan: ShiftsPlan, demand: list[int]) -> bool:
    horizon, step, covered = Horizon.of(plan), plan.period_minutes, set[int]()
    for shift in plan.shift_types:
        for start in horizon.starts(shift):
            covered.update(range(start // step, (start + horizon.length(shift, start)) // step))
    return all(t in covered for t, people in enumerate(demand) if people)


def _updated(into: Raw, frame: Raw, first: dt.datetime, demand: list[int], warnings: list[Fault]) -> Handed:
    """Whatever the plan ties to a time keeps its place on the clock."""
    if into.get("queue"):
        raise refusal("conflicting_fields", "With a queue its demand is arrivals, and not people.", "into", "queue")
    moved, step = 0, into["period_minutes"]
    if into.get("start"):
        old = first_moment(into["start"], ZoneInfo(into["timezone"]) if into.get("timezone") else None)
        moved = round((first.timestamp() - old.replace(tzinfo=old.tzinfo or first.tzinfo).timestamp()) / 60)

    def on_the_new_horizon(values: list[Any], others: Sequence[Any]) -> list[Any]:
        places = (t + moved // step for t in range(len(demand)))
        return [values[k] if 0 <= k < len(values) else other for k, other in zip(places, others, strict=True)]

    document, scenarios = into | frame, into.get("scenarios") or []
    if into.get("forecast"):
        document["forecast"]["demand"] = demand
    elif any(each.get("name") == SCENARIO for each in scenarios):
        for each in scenarios:
            each["demand"] = demand if each.get("name") == SCENARIO else on_the_new_horizon(each["demand"], demand)
    else:
        document["scenarios"] = [{"name": SCENARIO, "demand": demand}]
        warnings.append(fault("replaced", "The people needed replace the plan's own scenarios.", "scenarios"))
    if isinstance(costs := into.get("uncovered_hourly_cost"), list):
        document["uncovered_hourly_cost"] = on_the_new_horizon(costs, [max(costs)] * len(demand))
    for name in ("fixed_shifts", "pinned_shifts"):
        shifts = [each | {"start_minute": each["start_minute"] - moved} for each in into.get(name, [])]
        if shifts:
            document[name] = [each for each in shifts if 0 <= each["start_minute"] < step * len(demand)]
            if lost := len(shifts) - len(document[name]):
                warnings.append(fault("dropped", f"{lost} of these lie outside the new horizon.", name))
    return Handed(document, warnings)
