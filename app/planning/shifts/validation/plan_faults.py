"""Faults that lie between the fields of a plan."""

import math
from collections import Counter
from collections.abc import Iterator
from datetime import UTC, datetime
from itertools import combinations
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from app.planning.core.calendars import DAY
from app.planning.core.documents import MOST_PERIODS
from app.planning.core.faults import Fault, fault, quoted, suggestion
from app.planning.core.raw import Path, Raw, duplicate_ids, entries, length_faults, parsed, whole
from app.planning.shifts.horizon import Horizon, first_moment
from app.planning.shifts.schema import OpeningHours, ShiftType
from app.planning.shifts.validation.clock_faults import TYPE_LISTS, clock_faults
from app.planning.shifts.validation.promise_faults import promise_faults
from app.planning.shifts.validation.queue_faults import queue_faults

MOST_CELLS = 10_000_000
"""Scenarios times periods, and the entries of one scenario's model. A short plan could otherwise ask for gigabytes."""

MOST_STARTS = 200_000
PROBABILITY_SLACK = 1e-6


def plan_faults(plan: Raw) -> Iterator[Fault]:
    grid, demands = whole(plan.get("period_minutes"), 1, 1440), _demands(plan)
    lengths = Counter(len(demand) for _, demand in demands if 0 < len(demand) <= MOST_PERIODS)
    periods = lengths.most_common(1)[0][0] if lengths else None
    yield from _source_faults(plan)
    yield from _probability_faults(plan)
    if periods is not None:
        yield from _length_faults(plan, demands, periods)
    start, start_faults = _start(plan)
    yield from start_faults
    yield from duplicate_ids(plan, *TYPE_LISTS)
    cyclic = plan.get("cyclic") is True
    horizon = (
        Horizon(grid, periods, cyclic, start, parsed(OpeningHours, plan.get("opening_hours")))
        if grid and periods
        else None
    )
    for section in TYPE_LISTS:
        for k, shift in entries(plan, section):
            yield from _grid_faults(shift, (section, k), grid, horizon)
            yield from _break_faults(shift, (section, k))
    timing_faults = list(clock_faults(plan, None if start_faults else horizon))
    yield from timing_faults
    if horizon is not None:
        yield from _size_faults(plan, horizon)
        yield from queue_faults(plan, demands, horizon)
        if not start_faults and not timing_faults:
            yield from promise_faults(plan, horizon)


def _demands(plan: Raw) -> list[tuple[Path, list[Any]]]:
    holders: list[tuple[Path, Raw]] = [(("scenarios", s), entry) for s, entry in entries(plan, "scenarios")]
    if not holders and isinstance(plan.get("forecast"), dict):
        holders = [(("forecast",), plan["forecast"])]
    return [((*path, "demand"), entry["demand"]) for path, entry in holders if isinstance(entry.get("demand"), list)]


def _source_faults(plan: Raw) -> Iterator[Fault]:
    if plan.get("scenarios") is None and plan.get("forecast") is None:
        yield fault("missing_field", "Give scenarios, or a forecast to draw them from.", "scenarios")
    elif plan.get("scenarios") is not None and plan.get("forecast") is not None:
        yield fault("conflicting_fields", "Give scenarios or forecast, not both.", "forecast")


def _probability_faults(plan: Raw) -> Iterator[Fault]:
    stated = {s: scenario.get("probability") for s, scenario in entries(plan, "scenarios")}
    absent = [s for s, probability in stated.items() if probability is None]
    if len(absent) == len(stated):
        return
    if absent:
        message = f"Give a probability for every scenario or for none; {len(absent)} of {len(stated)} have none."
        yield fault("missing_field", message, "scenarios", absent[0], "probability")
        return
    shares = [float(p) for p in stated.values() if p is not None and type(p) in (int, float) and 0 <= p <= 1]
    if len(shares) == len(plan["scenarios"]) and abs(math.fsum(shares) - 1) > PROBABILITY_SLACK * (1 + 1e-6):
        yield fault(
            "probabilities_not_one", f"The probabilities add up to {math.fsum(shares):.9g}, not 1.", "scenarios"
        )


def _length_faults(plan: Raw, demands: list[tuple[Path, list[Any]]], periods: int) -> Iterator[Fault]:
    for path, demand in demands:
        if demand and len(demand) != periods:
            message = f"Scenarios must be equally long: this one has {len(demand)} periods, and others have {periods}."
            yield fault("wrong_length", message, *path)
    yield from length_faults(plan, ["uncovered_hourly_cost"], periods)
    forecast = plan.get("forecast")
    count = (whole(forecast.get("count")) or 0) if isinstance(forecast, dict) else len(demands)
    if count * periods > MOST_CELLS:
        message = f"{count:,} scenarios of {periods:,} periods are more than {MOST_CELLS:,} cells."
        yield fault("too_large", message, "scenarios" if forecast is None else "forecast")


def _start(plan: Raw) -> tuple[datetime | None, list[Fault]]:
    text, name, zone, faults = plan.get("start"), plan.get("timezone"), None, []
    if isinstance(name, str):
        try:
            zone = ZoneInfo(name)
        except (KeyError, ValueError, OSError, ImportError, TypeError):
            message = f"Unknown time zone {quoted(name)}.{suggestion(name, sorted(available_timezones()))}"
            faults.append(fault("unknown_timezone", message, "timezone"))
        if text is None:
            faults.append(fault("missing_field", "A timezone needs a start, which gives the date.", "start"))
    if not isinstance(text, str):
        return None, faults
    try:
        start = first_moment(text, zone)
    except (ValueError, OverflowError):
        start = None
    if start is None or start.second or start.microsecond or not 1900 <= start.year <= 9000:
        message = f'Give a date and time in whole minutes, such as "2027-03-22T07:00"; got {quoted(text)}.'
        return None, [*faults, fault("invalid_time", message, "start")]
    if zone and start.astimezone(UTC).astimezone(zone).replace(tzinfo=None) != start.replace(tzinfo=None):
        faults.append(fault("invalid_time", f"The clocks in {name} skip {quoted(text)}.", "start"))
    return start, faults


def _grid_faults(shift: Raw, path: Path, grid: int | None, horizon: Horizon | None) -> Iterator[Fault]:
    parts = [(path, shift), *(((*path, f, n), part) for f in ("breaks", "overtime") for n, part in entries(shift, f))]
    for at, part in parts:
        for field in ("minutes", "start_every", "earliest_offset", "latest_offset"):
            if grid and (minutes := whole(part.get(field))) and minutes % grid:
                yield fault("off_grid", f"{minutes} is not a multiple of period_minutes, which is {grid}.", *at, field)
        if horizon and horizon.cyclic and (minutes := whole(part.get("minutes")) or 0) > horizon.minutes:
            message = f"{minutes} minutes are longer than the whole cycle of {horizon.minutes}."
            yield fault("out_of_range", message, *at, "minutes")


def _break_faults(shift: Raw, path: Path) -> Iterator[Fault]:
    windows, length = [], whole(shift.get("minutes"), 1)
    for n, rest in entries(shift, "breaks")[:100]:
        minutes, earliest, latest = (whole(rest.get(f)) for f in ("minutes", "earliest_offset", "latest_offset"))
        if minutes is None or earliest is None or latest is None:
            continue
        if earliest > latest:
            message = f"The earliest offset, {earliest}, is after the latest, {latest}."
            yield fault("empty_window", message, *path, "breaks", n, "earliest_offset")
        else:
            windows.append((earliest, latest + minutes, n))
        if length is not None and latest + minutes > length:
            message = f"The break could end {latest + minutes} minutes into a shift of {length}."
            yield fault("break_outside_shift", message, *path, "breaks", n, "latest_offset")
    for (_, end, first), (begin, _, second) in combinations(sorted(windows), 2):
        if begin < end:
            message = f"The break could start at offset {begin}, while breaks[{first}] could last until {end}."
            yield fault("breaks_overlap", message, *path, "breaks", second)


def _size_faults(plan: Raw, horizon: Horizon) -> Iterator[Fault]:
    grid, cells = horizon.period_minutes, 0
    if (types := sum(len(entries(plan, section)) for section in TYPE_LISTS)) * horizon.periods > MOST_STARTS:
        message = f"{types} types in {horizon.periods:,} periods are more than {MOST_STARTS:,} possible starts."
        yield fault("too_large", message, "shift_types")
        return
    for section in TYPE_LISTS:
        for _, raw in entries(plan, section):
            if (shift := parsed(ShiftType, raw)) and (shift.minutes or 0) <= horizon.minutes:
                length = shift.minutes or min(DAY, horizon.minutes)
                minutes = length + sum(min(block.minutes, horizon.minutes) for block in shift.overtime)
                for rest in shift.breaks:
                    latest = min(rest.latest_offset, length - rest.minutes)
                    minutes += rest.minutes * max(0, (latest - rest.earliest_offset) // grid + 1)
                cells += minutes // grid * math.ceil(horizon.minutes / (shift.start_every or grid))
    if cells > MOST_CELLS:
        message = f"The shifts, breaks and overtime span {cells:,} periods in all; the most is {MOST_CELLS:,}."
        yield fault("too_large", f"{message} Use a coarser grid or start_every.", "shift_types")
