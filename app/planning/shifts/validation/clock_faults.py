"""Faults in what goes by the clock or the calendar: the times of shifts, opening hours and premiums."""

from collections.abc import Iterator

from app.planning.core.calendars import DAY, clock_minute
from app.planning.core.faults import Fault, fault, path_of, quoted
from app.planning.core.raw import Path, Raw, entries, too_large
from app.planning.shifts.horizon import Horizon
from app.planning.shifts.windows import days_touched, working_time

TYPE_LISTS = ("shift_types", "part_time_types")
MOST_PREMIUM_WINDOWS = 100_000


def clock_faults(plan: Raw, horizon: Horizon | None) -> Iterator[Fault]:
    dated: list[Path] = [] if plan.get("opening_hours") is None else [("opening_hours",)]
    for section in TYPE_LISTS:
        for k, shift in entries(plan, section):
            yield from _time_faults(shift, ("earliest_start", "latest_start", "ends_at"), (section, k))
            yield from _end_faults(shift, (section, k), horizon)
            dated += [(section, k, "weekdays")] if shift.get("weekdays") else []
    for k, premium in (premiums := entries(plan, "premiums")):
        yield from _time_faults(premium, ("start_time", "end_time"), ("premiums", k))
        dated += [("premiums", k, field) for field in ("weekdays", "dates") if premium.get(field)]
    if dated and plan.get("start") is None and plan.get("timezone") is None:  # a time zone reports this itself
        yield fault("missing_field", f"{path_of(*dated[0])} needs a start, which gives the date.", "start")
    if horizon is None:
        return
    windows = len(premiums) * (horizon.minutes // DAY + 1)
    yield from too_large((windows, MOST_PREMIUM_WINDOWS, "The premiums times the days of the horizon", "premiums"))
    if horizon.opening_hours is not None and horizon.start is not None:
        first, last = horizon.start.toordinal(), days_touched(horizon.start, horizon.minutes)[-1]
        found = working_time(horizon.opening_hours, horizon.start).faults(range(first, last + 1))
        yield from (each.under("opening_hours") for each in found)


def _time_faults(entry: Raw, fields: tuple[str, ...], path: Path) -> Iterator[Fault]:
    for field in fields:
        if isinstance(text := entry.get(field), str) and clock_minute(text) is None:
            yield fault("invalid_time", f'Give a clock time such as "06:30"; got {quoted(text)}.', *path, field)


def _end_faults(shift: Raw, path: Path, horizon: Horizon | None) -> Iterator[Fault]:
    end = shift.get("ends_at")
    if end is None and shift.get("minutes") is None:
        yield fault("missing_field", "Give minutes, or ends_at to end the shift by the clock.", *path, "minutes")
    elif end is not None and shift.get("minutes") is not None:
        yield fault("conflicting_fields", "Give minutes or ends_at, not both.", *path, "ends_at")
    elif horizon and isinstance(end, str) and (minute := clock_minute(end)) is not None:
        grid, first = horizon.period_minutes, horizon.start.hour * 60 + horizon.start.minute if horizon.start else 0
        if 60 % grid == 0 and (minute - first) % grid:  # on a coarser grid, it depends on the day and the clocks
            yield fault("off_grid", f"No period of {grid} minutes ends at {end}.", *path, "ends_at")
