"""An interval report as the demand of a plan whose periods are times of day."""

import bisect
import itertools
import math
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from app.files.exports.export import Export
from app.files.exports.handling_times import check_handling
from app.files.exports.interval_times import Stretch, stretches_of
from app.files.exports.item_demand import finished
from app.files.exports.records import Records
from app.files.exports.row_reader import listed
from app.files.sheets.conclusion import Imported
from app.planning.core.calendars import DAY
from app.planning.core.faults import quoted
from app.planning.core.intervals import Clock, Course, Intervals


@dataclass
class _Sums:
    """Of one scenario, by period."""

    demand: dict[int, float] = field(default_factory=lambda: defaultdict(float))
    timed: dict[int, float] = field(default_factory=lambda: defaultdict(float))
    """The arrivals that have a handling time."""
    seconds: dict[int, float] = field(default_factory=lambda: defaultdict(float))


def _clock_time(minute: int) -> str:
    return f"{minute % DAY // 60:02}:{minute % 60:02}"


class IntervalReport:
    """Times are minutes on the local clock, from the midnight before a scenario begins."""

    def __init__(self, export: Export, tables: list[Records], clock: Clock) -> None:
        self.export, self.tables, self.clock = export, tables, clock
        self.first, self.step = clock.minutes[0], clock.period_minutes
        self.minutes = list(clock.minutes)
        self.days = math.ceil(len(self.minutes) * self.step / DAY - 0.05)
        """The horizon's length, without an hour that the clocks add."""
        self.place = tables[0].table.place(tables[0].table.top)

    def _column(self, role: str) -> list[Any]:
        return [value for records in self.tables for value in records[role]]

    def _warn(self, code: str, message: str) -> None:
        self.export.warnings.append(self.place.fault(code, message))

    def _fail(self, code: str, message: str) -> None:
        self.export.faults.append(self.place.fault(code, message))
        self.export.raise_faults()

    def update(self, plan: dict[str, Any], intervals: Intervals) -> Imported:
        stretches = [each for records in self.tables for each in stretches_of(self.export, records, self.clock)]
        self.export.raise_faults()
        if not stretches:
            self._fail("missing_table", "There are no figures under a header.")
        located = self._located(stretches)
        self._fit_horizon(stretches, located)
        for records in self.tables:
            check_handling(self.export, records, self.clock)
        sums = self._sums(stretches, located)
        self._note_lengths(stretches)
        courses = [self._course(name, each) for name, each in sums.items()]
        self._note_gaps(sums)
        document, note = intervals.with_courses(plan, courses)
        if note:
            self._warn("forecast_replaced", note)
        return finished(self.export, document, lambda _: None)

    def _located(self, stretches: list[Stretch]) -> list[tuple[Any, int]]:
        """Each record's scenario, which is a name or its first day, and its minute within that."""
        dated = [stretch.day for stretch in stretches if isinstance(stretch.day, int)]
        if len(dated) < len(stretches):
            if self.days > 1:
                self._fail("missing_column", f"The plan covers {self.days} days, so each interval needs its date.")
            return [(each.day, self.first + (each.minute - self.first) % DAY) for each in stretches]
        start, cycle = self.clock.start, max(self.days, 1)
        if start and cycle > 1:
            cycle = 7 * math.ceil(cycle / 7)  # a Monday's calls belong on a Monday
        origin = start.toordinal() if start else min(dated)
        moments = (DAY * (day - origin) + each.minute - self.first for day, each in zip(dated, stretches, strict=True))
        return [(origin + moment // (cycle * DAY) * cycle, self.first + moment % (cycle * DAY)) for moment in moments]

    def _fit_horizon(self, stretches: list[Stretch], located: list[tuple[Any, int]]) -> None:
        """A report of single days that begins when the plan does sets the number of periods."""
        end, before = self.minutes[-1] + self.step, len(self.minutes)
        spans = {(minute, minute + each.length) for each, (_, minute) in zip(stretches, located, strict=True)}
        earliest, latest = min(spans)[0], max(last for _, last in spans)
        starts_sooner = any(first >= max(end, DAY) for first, _ in spans)
        if self.days > 1 or starts_sooner or len(set(self.minutes)) < before:
            return
        if any("quantity" in records.table.mapping.constants for records in self.tables):
            return
        if earliest == self.first and latest != end:
            whole = latest - self.step + 1 if latest > end else latest  # a part of a further period would mislead
            self.minutes = list(range(self.first, whole, self.step))
            if len(self.minutes) != before:
                self._warn("periods_changed", f"The plan had {before:,} periods, and now has {len(self.minutes):,}.")
        elif earliest > self.first and latest > end:
            message = (
                f"The report runs from {_clock_time(earliest)} to {_clock_time(latest)}, and the plan from"
                f" {_clock_time(self.first)} to {_clock_time(end)}. Change the plan's start, or map the column as the"
                " end of each interval if it is that."
            )
            self._fail("wrong_time", message)

    def _overlaps(self, minute: int, length: int) -> list[tuple[int, float]]:
        """The periods that an interval touches, each with its share of the interval."""
        order = sorted(range(len(self.minutes)), key=self.minutes.__getitem__)
        low = bisect.bisect_right(order, minute - self.step, key=self.minutes.__getitem__)
        high = bisect.bisect_left(order, minute + length, key=self.minutes.__getitem__)
        starts = ((t, self.minutes[t]) for t in order[low:high])
        return [(t, (min(minute + length, at + self.step) - max(minute, at)) / length) for t, at in starts]

    def _sums(self, stretches: list[Stretch], located: list[tuple[Any, int]]) -> dict[Any, _Sums]:
        counts, overlaps = self._column("quantity"), dict[tuple[int, int], list[tuple[int, float]]]()
        by_interval = defaultdict[tuple[Any, int, int], list[float]](lambda: [0, 0, 0])
        cut, wanted = self._cut_short(stretches, located), list[bool]()
        columns = zip(stretches, located, counts, self._column("handling"), strict=True)
        for stretch, (scenario, minute), count, handling in columns:
            if (minute, stretch.length) not in overlaps:
                overlaps[minute, stretch.length] = self._overlaps(minute, stretch.length)
            wanted.append(bool(overlaps[minute, stretch.length]) and scenario not in cut)
            if wanted[-1]:
                totals = by_interval[scenario, minute, stretch.length]
                totals[:] = totals[0] + count, totals[1] + count * bool(handling), totals[2] + count * (handling or 0)
        if not by_interval:
            span = f"{_clock_time(self.first)} to {_clock_time(self.minutes[-1] + self.step)}"
            self._fail("wrong_time", f"No interval of the report lies within the plan's horizon, from {span}.")
        if outside := sum(count for count, is_wanted in zip(counts, wanted, strict=True) if not is_wanted):
            partial = f", and so are the days from {listed(map(self._name, sorted(cut)))}, which the report has in part"
            message = (
                f"Intervals outside the plan's horizon are left out{partial if cut else ''}: {outside:,.10g} in all."
            )
            self._warn("outside_horizon", message)
        remaining = iter(wanted)
        for records in self.tables:
            records.keep(list(itertools.islice(remaining, len(records))), "outside the horizon")
        if len(by_interval) < sum(wanted):
            self._note_added_rows(has_days=any(each.day is not None for each in stretches))
        sums = defaultdict[Any, _Sums](_Sums)
        for (scenario, minute, length), (count, timed, seconds) in by_interval.items():
            each = sums[scenario]
            for t, share in overlaps[minute, length]:
                is_people = self.clock.handling_seconds is None
                each.demand[t] = max(each.demand[t], count) if is_people else each.demand[t] + share * count
                each.timed[t] += share * timed
                each.seconds[t] += share * seconds
        return dict(sorted(sums.items()) if all(isinstance(key, int) for key in sums) else sums)

    def _note_added_rows(self, has_days: bool) -> None:
        """They may be queues. With nothing to tell them apart, they are as likely to be days."""
        table = self.tables[0].table
        names = [table.name_of(n) for n in table.unused() if not table.holds(n, table.target.role("quantity"))]
        is_meant = has_days or len(self.tables) > 1 or table.ignored or table.mapping.filters or table.unused()
        if "quantity" in table.mapping.constants:
            return
        if not is_meant:
            self._fail("duplicate", "The times repeat. Give the report a column for the date, or for the queue.")
        others = listed(names[:3])
        self._warn("rows_added", f"Rows for the same interval are added up{others and ', whatever their '}{others}.")

    def _cut_short(self, stretches: list[Stretch], located: list[tuple[Any, int]]) -> set[int]:
        """The scenarios that begin before the report does or end after it, unless all do."""
        end = self.minutes[-1] + self.step
        inside = {
            (scenario, minute // DAY) for scenario, minute in located if minute < end and isinstance(scenario, int)
        }
        days, offsets = [each.day for each in stretches if isinstance(each.day, int)], {offset for _, offset in inside}
        if not inside:
            return set()
        first, last, scenarios = min(days) - min(offsets), max(days) - max(offsets), {each for each, _ in inside}
        cut = {scenario for scenario in scenarios if not first <= scenario <= last}
        return set() if cut == scenarios else cut

    def _name(self, scenario: int | str | None) -> str | None:
        return date.fromordinal(scenario).isoformat() if isinstance(scenario, int) else scenario

    def _course(self, scenario: int | str | None, sums: _Sums) -> Course:
        periods, own = range(len(self.minutes)), self.clock.handling_seconds
        demand = [int(x) if (x := round(sums.demand.get(t, 0), 9)) == int(x) else x for t in periods]
        if not own or not any(sums.timed.values()):
            return Course(self._name(scenario), demand, None)
        mean = sum(sums.seconds.values()) / sum(sums.timed.values())
        handling = [round(sums.seconds[t] / sums.timed[t] if sums.timed.get(t) else mean, 3) for t in periods]
        return Course(self._name(scenario), demand, handling)

    def _note_lengths(self, stretches: list[Stretch]) -> None:
        length, is_people = max(each.length for each in stretches), self.clock.handling_seconds is None
        sizes = f"The report's intervals last {length} minutes, and the plan's periods {self.step}."
        if "quantity" in self.tables[0].table.mapping.constants:
            return
        if length < self.step:
            how = "needs the most people of its intervals" if is_people else "has the sum of its intervals"
            self._warn("intervals_grouped", f"{sizes} Each period {how}.")
        elif length > self.step or any((each.minute - self.first) % self.step for each in stretches):
            how = "holds for each period that it touches" if is_people else "is spread evenly over its minutes"
            self._warn("intervals_spread", f"{sizes} An interval's figure {how}.")
        if self.minutes != list(range(self.first, self.minutes[-1] + 1, self.step)):
            self._warn(
                "clock_change", "The clocks change within the horizon. Each period has the figure of its clock time."
            )

    def _note_gaps(self, sums: dict[Any, _Sums]) -> None:
        gaps = [(name, t) for name, each in sums.items() for t in range(len(self.minutes)) if t not in each.demand]
        if gaps:
            name, t = self._name(gaps[0][0]), gaps[0][1]
            first = _clock_time(self.minutes[t]) + (f" of {quoted(name)}" if name else "")
            message = f"Periods for which the report has no interval get 0: {len(gaps):,}, the first at {first}."
            self._warn("missing_intervals", message)
