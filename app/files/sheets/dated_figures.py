"""Quantities under dates that lie within the plan's periods, as in a daily export for a plan of weeks."""

import bisect
import datetime
import itertools
from collections.abc import Sequence

from app.files.sheets.draft import Draft
from app.files.sheets.grid import Place
from app.planning.core.calendars import day_of
from app.planning.core.faults import quoted


class DatedFigures:
    """Finds the period that holds a date, and says once for each sheet that it did."""

    def __init__(self, draft: Draft, is_log: bool) -> None:
        self._draft, self._is_log, self._starts = draft, is_log, draft.starts
        self._said: set[str] = set()

    def takes(self, label: str) -> bool:
        return day_of(label) is not None and (self._is_log or self._starts[0] <= label < self._starts[-1])

    def period(self, date: str, place: Place) -> str | None:
        """None if the date lies after the horizon."""
        starts = self._starts
        if date >= starts[-1]:
            self._say(place, "after_horizon", f"{date} lies after the horizon. Such rows are left out.")
            return None
        if date < starts[0]:
            self._say(place, "overdue", f"{date} lies before the horizon. Such rows count in the first period.")
            return starts[0]
        period = starts[bisect.bisect_right(starts, date) - 1]
        message = f"{date} counts in the period that starts on {period}. The figures within a period are added up."
        self._say(place, "dates_grouped", message)
        return period

    def _say(self, place: Place, code: str, message: str) -> None:
        if code not in self._said:
            self._said.add(code)
            self._draft.warn(place, code, message)


def weekly_totals(starts: Sequence[str], labels: Sequence[str]) -> str | None:
    """A figure under a Monday may be meant for its whole week, where the plan has a period for each day."""
    dates = sorted(label for label in labels if day_of(label) is not None)
    pairs = list(itertools.pairwise(dates))
    if any((datetime.date.fromisoformat(b) - datetime.date.fromisoformat(a)).days < 7 for a, b in pairs):
        return None
    for first, second in pairs:
        if bisect.bisect_left(starts, second) - bisect.bisect_left(starts, first) >= 7:
            return f"The dates are a week or more apart, but the figure for {quoted(first)} counts on that day alone."
    return None
