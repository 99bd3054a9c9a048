"""Opening hours and premiums, from windows on the local clock to a figure for each period."""

from collections.abc import Sequence
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from app.planning.core.calendars import DAY, WEEKDAYS, Calendar, WorkingTime
from app.planning.shifts.arrays import Floats
from app.planning.shifts.schema import Premium

ANY_MIDNIGHT = datetime(2001, 1, 1)
"""Stands for the start of a plan that has none, and so names no weekday or date."""


def working_time(calendar: Calendar, start: datetime) -> WorkingTime:
    return WorkingTime(calendar, start.tzinfo.key if isinstance(start.tzinfo, ZoneInfo) else None)


def days_touched(start: datetime, minutes: int) -> range:
    """The days whose windows can reach into a horizon. One of the day before may pass midnight."""
    return range(start.toordinal() - 1, start.toordinal() + (start.hour * 60 + start.minute + minutes + 60) // DAY + 1)


def closed_periods(calendar: Calendar, start: datetime, period_minutes: int, periods: int) -> NDArray[np.bool_]:
    """A period is closed if any of it is."""
    windows = _windows(calendar, start, period_minutes * periods)
    return _means([(1.0, windows)], 0.0, period_minutes, periods) < 1 - 1e-9


def pay_factors(premiums: Sequence[Premium], start: datetime | None, period_minutes: int, periods: int) -> Floats:
    """Each period's mean factor. Where premiums overlap, the highest holds."""
    layers = [
        (premium.factor, _windows(_calendar_of(premium), start or ANY_MIDNIGHT, period_minutes * periods))
        for premium in sorted(premiums, key=lambda premium: premium.factor)
    ]
    return _means(layers, 1.0, period_minutes, periods)


def _calendar_of(premium: Premium) -> Calendar:
    window = [[premium.start_time, premium.end_time]]
    weekdays = premium.weekdays or (() if premium.dates else WEEKDAYS)
    week, dated = dict.fromkeys(weekdays, window), dict.fromkeys(premium.dates, window)
    return Calendar.model_construct(id="premium", week=week, exceptions=dated)


def _windows(calendar: Calendar, start: datetime, minutes: int) -> Floats:
    """A row for each window, with its first and last moment in minutes from the start of the horizon."""
    origin = (start if isinstance(start.tzinfo, ZoneInfo) else start.replace(tzinfo=UTC)).timestamp()
    days = days_touched(start, minutes)
    spans = working_time(calendar, start).spans(days.start, days.stop)
    moments = np.array([[span.start.timestamp(), span.end.timestamp()] for span in spans]).reshape(-1, 2)
    return np.asarray(np.clip((moments - origin) / 60, 0, minutes))


def _means(layers: Sequence[tuple[float, Floats]], elsewhere: float, period_minutes: int, periods: int) -> Floats:
    """Each period's mean of a figure that is set within windows. Later layers replace earlier ones."""
    bounds = np.arange(periods + 1) * period_minutes
    edges = np.unique(np.concatenate([bounds, *(windows.ravel() for _, windows in layers)]))
    figures = np.full(len(edges) - 1, elsewhere)
    for figure, windows in layers:
        for first, after in np.searchsorted(edges, windows).tolist():
            figures[first:after] = figure
    return np.asarray(np.add.reduceat(figures * np.diff(edges), np.searchsorted(edges, bounds[:-1])) / period_minutes)
