"""The periods of a plan, with their dates if they have any, and the periods that a duration or a date stands for."""

import bisect
import datetime as dt
import itertools
from collections.abc import Callable, Sequence
from functools import cache, cached_property

from app.planning.core.calendars import date_of, day_of, ordinal, weekday_of
from app.planning.core.documents import period_labels
from app.planning.lot_sizing.schema import Days, Horizon, PerDay


class Timeline:
    """Periods go by index. The index `count` stands for any time after the horizon, and -1 for any before it.

    Equal requests get the same list, so that a large plan stays small. No caller may change one.
    """

    def __init__(self, periods: int | list[str] | None, end: str | None = None, horizon: Horizon | None = None) -> None:
        self.days: list[int] = []
        """Each period's first day and then the day after the horizon, as ordinals. Empty without dates."""
        if horizon is not None:
            self.days = _days_of(horizon)
            self.labels = [date_of(day) for day in self.days[:-1]]
        else:
            self.labels = period_labels(periods or [])
            if firsts := _rising(day_of, self.labels):
                as_before = firsts[-1] + (firsts[-1] - firsts[-2] if len(firsts) > 1 else 1)
                self.days = [*firsts, as_before if end is None else ordinal(end)]
        self.count = len(self.labels)
        self.index = {label: t for t, label in enumerate(self.labels)}
        self.lengths = [after - first for first, after in itertools.pairwise(self.days)]
        """In days."""
        self._end_is_stated = end is not None or horizon is not None
        self._constant = cache(lambda value: [value] * self.count)
        self._daily = cache(lambda rate: [rate * length for length in self.lengths])
        self._later = cache(self._periods_later)

    def series(self, value: float | list[float] | PerDay) -> list[float]:
        """One number for each period."""
        if isinstance(value, PerDay):
            return self._daily(value.per_day)
        return value if isinstance(value, list) else self._constant(float(value))

    def holding(self, day: float) -> int:
        """The period that holds a day."""
        return bisect.bisect_right(self.days, day) - 1

    def after(self, duration: int | Days | None, first: int | Days = 0) -> list[int]:
        """For each period, the one that holds the time `first` and then `duration` after its first day.

        A `duration` of None never ends.
        """
        if duration is None:
            return self._later(self.count, 0.0, 0)
        if isinstance(duration, Days):
            if isinstance(first, Days):
                return self._later(0, first.days + duration.days, 0)
            return self._later(first, duration.days, 0)
        return (
            self._later(0, first.days, duration) if isinstance(first, Days) else self._later(first + duration, 0.0, 0)
        )

    def _periods_later(self, periods: int, days: float, more_periods: int) -> list[int]:
        reached = [min(t + periods, self.count) for t in range(self.count)]
        if days:
            reached = [self.holding(self.days[t] + days) for t in reached]
        return [min(t + more_periods, self.count) for t in reached]

    def first_starting_after(self, duration: int | Days) -> int:
        """The first period that starts no sooner than `duration` into the horizon."""
        if isinstance(duration, Days):
            duration = bisect.bisect_left(self.days, self.days[0] + duration.days)
        return min(duration, self.count)

    def place(self, label: str) -> int | None:
        """The period that a label, a date or a number falls into, or None when it cannot be placed."""
        if label in self.index:
            return self.index[label]
        if self.days and (day := _any_iso_day(label)) is not None:
            return self.holding(day)
        return self._among_labels(label)

    def last_usable(self, usable_until: str) -> int | None:
        """Like `place`, but where the plan does not state its end, a date after the last label outlasts it."""
        if self._end_is_stated or usable_until in self.index:
            return self.place(usable_until)
        return self._among_labels(usable_until)

    def _among_labels(self, label: str) -> int | None:
        for read, starts in self._scales:
            if (at := read(label)) is not None:
                return self.count if at > starts[-1] else bisect.bisect_right(starts, at) - 1
        return None

    @cached_property
    def _scales(self) -> list[tuple[Callable[[str], int | None], list[int]]]:
        return [(read, starts) for read in (_number, _any_iso_day) if (starts := _rising(read, self.labels))]


def _number(text: str) -> int | None:
    try:
        return int(text)
    except ValueError:
        return None


def _any_iso_day(text: str) -> int | None:
    """This also reads weeks such as 2027-W09, which place a lot but do not give a plan dates."""
    try:
        return dt.date.fromisoformat(text).toordinal()
    except ValueError:
        return None


def _rising(read: Callable[[str], int | None], labels: Sequence[str]) -> list[int]:
    """The labels as rising numbers, or nothing if they are not."""
    values = [value for value in map(read, labels) if value is not None]
    return values if len(values) == len(labels) and all(a < b for a, b in itertools.pairwise(values)) else []


def _days_of(horizon: Horizon) -> list[int]:
    start = ordinal(horizon.start)
    after_days = start + horizon.days
    if horizon.days and horizon.weeks:
        after_days += -weekday_of(after_days) % 7
    days = [*range(start, after_days), *range(after_days, after_days + 7 * horizon.weeks + 1, 7)]
    for _ in range(horizon.months):
        first = dt.date.fromordinal(days[-1]).replace(day=1)
        days.append((first + dt.timedelta(days=31)).replace(day=1).toordinal())
    return days
