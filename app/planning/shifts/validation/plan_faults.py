"""Faults that lie between the fields of a plan.

These checks read the raw document, so that they are listed together with the faults of single fields. They pass over
any value of the wrong form, which its own field reports.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from itertools import combinations
from typing import Any, TypeVar
from zoneinfo import ZoneInfo, available_timezones

from pydantic import ValidationError

from app.planning.core.documents import MOST_PERIODS, Document
from app.planning.core.faults import Fault, path_of, quoted, suggestion
from app.planning.shifts.evaluation.check import broken_shift_rules
from app.planning.shifts.horizon import Horizon, clock_minute, first_moment
from app.planning.shifts.schema import MOST_DEMAND, Queue, Shift, ShiftType

Raw = Mapping[str, Any]
Path = tuple[str | int, ...]
DocumentT = TypeVar("DocumentT", bound=Document)

MOST_CELLS = 10_000_000
"""Scenarios times periods, and the entries of one scenario's model. A short plan could otherwise ask for gigabytes."""

MOST_STARTS = 200_000
PROBABILITY_SLACK = 1e-6
TYPE_LISTS = ("shift_types", "part_time_types")


def plan_faults(plan: Raw) -> Iterator[Fault]:
    grid, demands = _whole(plan.get("period_minutes"), 1, 1440), _demands(plan)
    lengths = Counter(len(demand) for _, demand in demands if 0 < len(demand) <= MOST_PERIODS)
    periods = lengths.most_common(1)[0][0] if lengths else None
    yield from _source_faults(plan)
    yield from _probability_faults(plan)
    if periods is not None:
        yield from _length_faults(plan, demands, periods)
    start, clock_faults = _start(plan)
    yield from clock_faults
    yield from _duplicate_ids(plan)
    cyclic = plan.get("cyclic") is True
    horizon = Horizon(grid, periods, cyclic, start) if grid and periods else None
    for section in TYPE_LISTS:
        for k, shift in _entries(plan, section):
            yield from _grid_faults(shift, (section, k), grid, horizon)
            yield from _break_faults(shift, (section, k))
            yield from _window_faults(shift, (section, k))
    if horizon is not None:
        yield from _size_faults(plan, horizon)
        yield from _load_faults(plan, demands, horizon.period_minutes)
        if not clock_faults:
            yield from _fixed_shift_faults(plan, horizon)


def _fault(code: str, message: str, *path: str | int) -> Fault:
    return Fault(code=code, message=message, path=path_of(*path))


def _entries(parent: Raw, field: str) -> list[tuple[int, Raw]]:
    listed = parent.get(field)
    return [(k, entry) for k, entry in enumerate(listed) if isinstance(entry, dict)] if isinstance(listed, list) else []


def _whole(value: Any, least: int = 0, most: int = 2**31 - 1) -> int | None:
    return int(value) if type(value) in (int, float) and least <= value <= most and value == int(value) else None


def _parsed(model: type[DocumentT], data: object) -> DocumentT | None:
    try:
        return model.model_validate(data)
    except ValidationError:
        return None


def _demands(plan: Raw) -> list[tuple[Path, list[Any]]]:
    holders: list[tuple[Path, Raw]] = [(("scenarios", s), entry) for s, entry in _entries(plan, "scenarios")]
    if not holders and isinstance(plan.get("forecast"), dict):
        holders = [(("forecast",), plan["forecast"])]
    return [((*path, "demand"), entry["demand"]) for path, entry in holders if isinstance(entry.get("demand"), list)]


def _source_faults(plan: Raw) -> Iterator[Fault]:
    if plan.get("scenarios") is None and plan.get("forecast") is None:
        yield _fault("missing_field", "Give scenarios, or a forecast to draw them from.", "scenarios")
    elif plan.get("scenarios") is not None and plan.get("forecast") is not None:
        yield _fault("conflicting_fields", "Give scenarios or forecast, not both.", "forecast")


def _probability_faults(plan: Raw) -> Iterator[Fault]:
    stated = {s: scenario.get("probability") for s, scenario in _entries(plan, "scenarios")}
    absent = [s for s, probability in stated.items() if probability is None]
    if len(absent) == len(stated):
        return
    if absent:
        message = f"Give a probability for every scenario or for none; {len(absent)} of {len(stated)} have none."
        yield _fault("missing_field", message, "scenarios", absent[0], "probability")
        return
    shares = [float(p) for p in stated.values() if p is not None and type(p) in (int, float) and 0 <= p <= 1]
    if len(shares) == len(plan["scenarios"]) and abs(math.fsum(shares) - 1) > PROBABILITY_SLACK * (1 + 1e-6):
        yield _fault(
            "probabilities_not_one", f"The probabilities add up to {math.fsum(shares):.9g}, not 1.", "scenarios"
        )


def _length_faults(plan: Raw, demands: list[tuple[Path, list[Any]]], periods: int) -> Iterator[Fault]:
    for path, demand in demands:
        if demand and len(demand) != periods:
            message = f"Scenarios must be equally long: this one has {len(demand)} periods, and others have {periods}."
            yield _fault("wrong_length", message, *path)
    if isinstance(prices := plan.get("uncovered_hourly_cost"), list) and len(prices) != periods:
        message = f"Give one number, or a list of {periods}, one for each period; got {len(prices)}."
        yield _fault("wrong_length", message, "uncovered_hourly_cost")
    forecast = plan.get("forecast")
    count = (_whole(forecast.get("count")) or 0) if isinstance(forecast, dict) else len(demands)
    if count * periods > MOST_CELLS:
        message = f"{count:,} scenarios of {periods:,} periods are more than {MOST_CELLS:,} cells."
        yield _fault("too_large", message, "scenarios" if forecast is None else "forecast")


def _start(plan: Raw) -> tuple[datetime | None, list[Fault]]:
    text, name, zone, faults = plan.get("start"), plan.get("timezone"), None, []
    if isinstance(name, str):
        try:
            zone = ZoneInfo(name)
        except (KeyError, ValueError, OSError, ImportError, TypeError):
            message = f"Unknown time zone {quoted(name)}.{suggestion(name, sorted(available_timezones()))}"
            faults.append(_fault("unknown_timezone", message, "timezone"))
        if text is None:
            faults.append(_fault("missing_field", "A timezone needs a start, which gives the date.", "start"))
    if not isinstance(text, str):
        return None, faults
    try:
        start = first_moment(text, zone)
    except (ValueError, OverflowError):
        start = None
    if start is None or start.second or start.microsecond or not 1900 <= start.year <= 9000:
        message = f'Give a date and time in whole minutes, such as "2027-03-22T07:00"; got {quoted(text)}.'
        return None, [*faults, _fault("invalid_time", message, "start")]
    if zone and start.astimezone(UTC).astimezone(zone).replace(tzinfo=None) != start.replace(tzinfo=None):
        faults.append(_fault("invalid_time", f"The clocks in {name} skip {quoted(text)}.", "start"))
    return start, faults


def _duplicate_ids(plan: Raw) -> Iterator[Fault]:
    first: dict[str, str] = {}
    for section in TYPE_LISTS:
        for k, shift in _entries(plan, section):
            path = path_of(section, k, "id")
            if isinstance(name := shift.get("id"), str) and first.setdefault(name, path) != path:
                yield _fault(
                    "duplicate_id", f"The id {quoted(name)} is already used at {first[name]}.", section, k, "id"
                )


def _grid_faults(shift: Raw, path: Path, grid: int | None, horizon: Horizon | None) -> Iterator[Fault]:
    parts = [(path, shift), *(((*path, f, n), part) for f in ("breaks", "overtime") for n, part in _entries(shift, f))]
    for at, part in parts:
        for field in ("minutes", "start_every", "earliest_offset", "latest_offset"):
            if grid and (minutes := _whole(part.get(field))) and minutes % grid:
                yield _fault("off_grid", f"{minutes} is not a multiple of period_minutes, which is {grid}.", *at, field)
        if horizon and horizon.cyclic and (minutes := _whole(part.get("minutes")) or 0) > horizon.minutes:
            message = f"{minutes} minutes are longer than the whole cycle of {horizon.minutes}."
            yield _fault("out_of_range", message, *at, "minutes")


def _break_faults(shift: Raw, path: Path) -> Iterator[Fault]:
    windows, length = [], _whole(shift.get("minutes"), 1)
    for n, rest in _entries(shift, "breaks")[:100]:
        minutes, earliest, latest = (_whole(rest.get(f)) for f in ("minutes", "earliest_offset", "latest_offset"))
        if minutes is None or earliest is None or latest is None:
            continue
        if earliest > latest:
            message = f"The earliest offset, {earliest}, is after the latest, {latest}."
            yield _fault("empty_window", message, *path, "breaks", n, "earliest_offset")
        else:
            windows.append((earliest, latest + minutes, n))
        if length is not None and latest + minutes > length:
            message = f"The break could end {latest + minutes} minutes into a shift of {length}."
            yield _fault("break_outside_shift", message, *path, "breaks", n, "latest_offset")
    for (_, end, first), (begin, _, second) in combinations(sorted(windows), 2):
        if begin < end:
            message = f"The break could start at offset {begin}, while breaks[{first}] could last until {end}."
            yield _fault("breaks_overlap", message, *path, "breaks", second)


def _window_faults(shift: Raw, path: Path) -> Iterator[Fault]:
    for field in ("earliest_start", "latest_start"):
        if isinstance(text := shift.get(field), str) and clock_minute(text) is None:
            yield _fault("invalid_time", f'Give a clock time such as "06:30"; got {quoted(text)}.', *path, field)


def _size_faults(plan: Raw, horizon: Horizon) -> Iterator[Fault]:
    grid, entries = horizon.period_minutes, 0
    if (types := sum(len(_entries(plan, section)) for section in TYPE_LISTS)) * horizon.periods > MOST_STARTS:
        message = f"{types} types in {horizon.periods:,} periods are more than {MOST_STARTS:,} possible starts."
        yield _fault("too_large", message, "shift_types")
        return
    for section in TYPE_LISTS:
        for _, raw in _entries(plan, section):
            if (shift := _parsed(ShiftType, raw)) and shift.minutes <= horizon.minutes:
                minutes = shift.minutes + sum(min(block.minutes, horizon.minutes) for block in shift.overtime)
                for rest in shift.breaks:
                    if rest.earliest_offset <= rest.latest_offset <= shift.minutes - rest.minutes:
                        minutes += rest.minutes * ((rest.latest_offset - rest.earliest_offset) // grid + 1)
                entries += minutes // grid * math.ceil(horizon.minutes / (shift.start_every or grid))
    if entries > MOST_CELLS:
        message = f"The shifts, breaks and overtime span {entries:,} periods in all; the most is {MOST_CELLS:,}."
        yield _fault("too_large", f"{message} Use a coarser grid or start_every.", "shift_types")


def _load_faults(plan: Raw, demands: list[tuple[Path, list[Any]]], grid: int) -> Iterator[Fault]:
    if (queue := _parsed(Queue, plan.get("queue"))) is None:
        return
    arrivals = (a for _, demand in demands for a in demand if type(a) in (int, float) and 0 <= a <= MOST_DEMAND)
    people = max(arrivals, default=0) * queue.handling_seconds / (60 * grid) / (1 - queue.shrinkage)
    if people > MOST_DEMAND:
        yield _fault("too_large", f"The busiest period would need more than {MOST_DEMAND:,} people.", "queue")


def _fixed_shift_faults(plan: Raw, horizon: Horizon) -> Iterator[Fault]:
    """An entry that is itself faulty, or names a faulty type, is left to its own fields."""
    listed = [(raw.get("id"), _parsed(ShiftType, raw)) for _, raw in _entries(plan, "shift_types")]
    types = {shift.id: shift for _, shift in listed if shift is not None}
    faulty = [name for name, shift in listed if shift is None]
    entries = [(k, _parsed(Shift, raw)) for k, raw in _entries(plan, "fixed_shifts")]
    fixed = {k: shift for k, shift in entries if shift is not None and listed and shift.type not in faulty}
    places = {path_of("fixed_shifts", n): path_of("fixed_shifts", k) for n, k in enumerate(fixed)}
    most = _whole(plan.get("max_distinct_shifts"))
    for fault in broken_shift_rules(list(fixed.values()), "fixed_shifts", types, horizon, most):
        entry, dot, field = fault.path.partition(".")
        yield fault.model_copy(update={"path": f"{places.get(entry, entry)}{dot}{field}"})
