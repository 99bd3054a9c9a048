"""A history of demand, and the forecast from the part of it that has passed."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from app.planning.lot_sizing.arrays import Timeline

PERIODS_AFTER = 60
"""The forecast goes on for this many periods after the horizon, for the covers."""

Series = Sequence[float | None]


@dataclass(frozen=True)
class History:
    labels: Sequence[str]
    """Of its columns, oldest first. Each is as long as the plan's first period."""
    demand: Mapping[str, Series]
    """By item. None is a gap."""

    def before(self, column: int) -> "History":
        """All that is known when that column's period is planned."""
        return History(self.labels[:column], {item: units[:column] for item, units in self.demand.items()})


def is_daily(timeline: Timeline) -> bool:
    return timeline.lengths[:1] == [1]


def are_alike(days: int, other: int) -> bool:
    """Months differ by a few days."""
    return days == other or 28 <= min(days, other) <= max(days, other) <= 31


def average_forecast(known: Series, lookback: int, timeline: Timeline) -> list[float]:
    """For the periods of the timeline, which starts where `known` ends, and for `PERIODS_AFTER` more.

    A day is forecast from the same weekday, where the periods averaged hold one.
    """
    latest = list(reversed(known[-lookback:]))
    level = fmean([units for units in latest if units is not None] or [0.0])
    if not timeline.days:
        return [round(level, 6)] * (timeline.count + PERIODS_AFTER)
    lengths = [*timeline.lengths, *timeline.lengths[-1:] * PERIODS_AFTER]
    if not is_daily(timeline):
        return [round(level * (1 if are_alike(days, lengths[0]) else days / lengths[0]), 6) for days in lengths]
    week = [fmean([units for units in latest[6 - day :: 7] if units is not None] or [level]) for day in range(7)]
    ends = itertools.pairwise([0, *itertools.accumulate(lengths)])
    return [round(sum(week[day % 7] for day in range(first, after)), 6) for first, after in ends]
