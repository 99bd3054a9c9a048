"""Working hours by day, from what a planner types, and as a plan's calendar."""

import re
from collections import Counter
from collections.abc import Callable, Collection
from typing import Any

from app.files.sheets.cells import BadCell
from app.files.sheets.periods import weekdays_in
from app.planning.core.calendars import DAY, WEEKDAYS, date_of, weekday_of
from app.planning.core.faults import quoted

Windows = tuple[tuple[int, int], ...]
"""In minutes from midnight. One that passes the next midnight ends after 1440."""
Hours = Callable[[int], Windows]
"""By the day's ordinal."""

_CLOCK = r"\s*([01]?[0-9]|2[0-4])(?:[:.h]([0-5][0-9])?)?\s*"
_WINDOW = re.compile(rf"{_CLOCK}(?:[-\N{{EN DASH}}]|to){_CLOCK}")


def typed_windows(text: str) -> Windows:
    """Raises `BadCell`."""
    windows = []
    for part in re.split("[,;+&]", text[:500]):
        if not (match := _WINDOW.fullmatch(part)):
            raise BadCell("wrong_type", f"Write hours such as 06:00-14:00, 14:30-22:00; got {quoted(text)}.")
        start, end = (min(60 * int(match[n]) + int(match[n + 1] or 0), DAY) for n in (1, 3))
        windows.append((start, end if end > start else end + DAY))
    windows.sort()
    starts = [*(start for start, _ in windows[1:]), windows[0][0] + DAY]
    if any(end > start for (_, end), start in zip(windows, starts, strict=True)):
        raise BadCell("overlapping_windows", f"The hours {quoted(text)} overlap.")
    return tuple(windows)


def typed_weekdays(text: str) -> frozenset[int]:
    """Raises `BadCell`."""
    if not (days := weekdays_in(text)):
        raise BadCell("wrong_type", f"Write days such as Mon-Fri, or Mon, Wed, Sat; got {quoted(text)}.")
    return frozenset(n for n, name in enumerate(WEEKDAYS) if name in days)


def weekly(weekdays: Collection[int], windows: Windows) -> Hours:
    return lambda day: windows if weekday_of(day) in weekdays else ()


def closed_on(days: Collection[int], hours: Hours) -> Hours:
    return lambda day: () if day in days else hours(day)


def minutes_in(windows: Windows) -> int:
    return sum(end - start for start, end in windows)


def calendar_of(hours: Hours, days: range) -> dict[str, Any]:
    """Without its id. Each weekday has its commonest windows, and the days that differ are listed."""
    counts = [Counter(hours(day) for day in days if weekday_of(day) == n) for n in range(7)]
    week = [count.most_common(1)[0][0] if count else () for count in counts]
    odd = [day for day in days if hours(day) != week[weekday_of(day)]]
    calendar = {
        "week": {name: _on_the_clock(windows) for name, windows in zip(WEEKDAYS, week, strict=True) if windows},
        "closed": [date_of(day) for day in odd if not hours(day)],
        "exceptions": {date_of(day): _on_the_clock(hours(day)) for day in odd if hours(day)},
    }
    return {field: value for field, value in calendar.items() if value}


def _on_the_clock(windows: Windows) -> list[list[str]]:
    minutes = ((start, end if end <= DAY else end - DAY) for start, end in windows)
    return [[f"{minute // 60:02}:{minute % 60:02}" for minute in window] for window in minutes]
