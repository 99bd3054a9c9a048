"""Turns the working time of a line within a period into moments on its calendar."""

import bisect
import datetime as dt
import itertools
import math
from collections.abc import Iterator, Sequence
from zoneinfo import ZoneInfo

from app.planning.core.calendars import SECONDS, Span
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.evaluation.outcome import Outcome

Interval = tuple[float, float]

_LAST_MOMENT = dt.datetime(9999, 1, 1, tzinfo=dt.UTC).timestamp()
"""An edited solution may take longer than dates reach."""


class Shift:
    """The time that one line works in one period. Moments are seconds since 1970 in UTC."""

    def __init__(self, windows: Sequence[Interval], seconds_per_unit: int) -> None:
        self._windows, self._unit = windows, seconds_per_unit
        self._before = [0.0, *itertools.accumulate((end - start) / seconds_per_unit for start, end in windows)]

    def starting(self, time: float) -> float:
        """Work that would start as a window closes starts when the next one opens."""
        return self._moment(time, bisect.bisect_right(self._before, time + SLACK))

    def ending(self, time: float) -> float:
        return self._moment(time, bisect.bisect_left(self._before, time - SLACK))

    def interval(self, start: float, end: float) -> Interval:
        """Work that takes no time happens as soon as it can."""
        last = self.ending(end)
        return min(self.starting(start), last), last

    def pieces(self, start: float, end: float) -> Iterator[Interval]:
        """The stretches in which work goes on, without the breaks between windows."""
        first, last = self.interval(start, end)
        return (
            (max(opens, first), min(closes, last)) for opens, closes in self._windows if opens < last and closes > first
        )

    def _moment(self, time: float, after: int) -> float:
        k = min(max(after - 1, 0), len(self._windows) - 1)
        opens, closes = self._windows[k]
        return min(max(round(opens + (time - self._before[k]) * self._unit), opens), closes)


class Clock:
    """For the lines that have a calendar."""

    def __init__(self, outcome: Outcome) -> None:
        self._outcome, plan = outcome, outcome.plan
        self._zone = None if plan.timezone is None else ZoneInfo(plan.timezone)
        self._unit = SECONDS[plan.time_unit or "second"]
        self._shifts: dict[tuple[int, int], Shift] = {}

    def shift(self, m: int, t: int) -> Shift | None:
        """None without a calendar, or where the calendar has no window in the period."""
        line = self._outcome.lines[m]
        if line.given.calendar is None or not (by_period := self._outcome.arrays.windows[line.given.calendar])[t]:
            return None
        if (m, t) not in self._shifts:
            windows = [(span.start.timestamp(), span.end.timestamp()) for span in by_period[t]]
            if (overtime := self._outcome.used(m, t) - line.capacity[t]) > SLACK:
                following = next((spans[0].start.timestamp() for spans in by_period[t + 1 :] if spans), math.inf)
                _extend(windows, self._last_of_each_day(by_period[t]), following, overtime * self._unit)
            self._shifts[m, t] = Shift(_joined(windows), self._unit)
        return self._shifts[m, t]

    def local(self, moment: float) -> dt.datetime:
        """To the second, with its offset from UTC where the plan names a time zone."""
        at = dt.datetime.fromtimestamp(0, dt.UTC) + dt.timedelta(seconds=round(min(moment, _LAST_MOMENT)))
        return at.replace(tzinfo=None) if self._zone is None else at.astimezone(self._zone)

    def text(self, moment: float) -> str:
        return self.local(moment).isoformat()

    def _last_of_each_day(self, spans: Sequence[Span]) -> list[int]:
        return list({span.start.astimezone(self._zone or dt.UTC).date(): k for k, span in enumerate(spans)}.values())


def _extend(windows: list[Interval], lasts: Sequence[int], following: float, overtime: float) -> None:
    """Share overtime evenly among the days, as far as each has time before its next window. The last takes the rest."""
    opening = [*(start for start, _ in windows[1:]), following]
    gaps = sorted((opening[k] - windows[k][1], k) for k in lasts)
    for done, (gap, k) in enumerate(gaps):
        share = min(gap, overtime / (len(gaps) - done))
        windows[k], overtime = (windows[k][0], windows[k][1] + share), overtime - share
    windows[-1] = (windows[-1][0], windows[-1][1] + overtime)


def _joined(windows: list[Interval]) -> list[Interval]:
    """Work goes straight on from one window into a next that opens as it closes."""
    joined = windows[:1]
    for opens, closes in windows[1:]:
        joined.append((joined.pop()[0] if opens <= joined[-1][1] else opens, closes))
    return joined
