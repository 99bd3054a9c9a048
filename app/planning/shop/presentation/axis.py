"""The time axis of a shop's Gantt chart: days of the local clock if the plan has dates, and otherwise its own times."""

import datetime as dt
from collections.abc import Iterable, Sequence

from app.planning.core.boards import Stretch
from app.planning.shop.clock import exact
from app.planning.shop.dates import Dates

DAY = dt.timedelta(days=1)
LAST_DAY = 1_000_000


class Axis:
    def __init__(self, dates: Dates | None) -> None:
        self._dates = dates
        self.first_day = dates.local(0).date() if dates else None
        self.time_per_unit = 86_400 / dates.unit if dates else 1.0
        self._midnight = dt.datetime.combine(self.first_day or dt.date.min, dt.time())

    def at(self, time: float) -> float:
        if self._dates is None:
            return time
        return round((self._dates.local(exact(time)).replace(tzinfo=None) - self._midnight) / DAY, 7)

    def stretches(self, spans: Iterable[Sequence[float]]) -> list[Stretch]:
        return [(self.at(start), self.at(end)) for start, end in spans]

    def time_of(self, place: float) -> int:
        """In millionths of the plan's unit."""
        if self._dates is None:
            return exact(place)
        local = self._midnight + min(place, LAST_DAY) * DAY
        return max(self._dates.time_of(local.replace(tzinfo=self._dates.zone)), 0)
