"""A plan's dates, calendars and running work as numbers. Nothing else reads those fields."""

import itertools
import math

from app.planning.core.calendars import Calendar as WeeklyCalendar
from app.planning.core.calendars import WorkingTime
from app.planning.core.kind import once_per_plan
from app.planning.shop.clock import MILLION, Calendar, Span, exact, shown
from app.planning.shop.dates import Dates, for_people
from app.planning.shop.schema import LATEST_TIME, MachineOption, ShopJob, ShopOperation, ShopPlan

MOST_WINDOWS = 500_000
"""Of all the machines' and resources' calendars together. A plan with more follows them for fewer days."""
FEWEST_DAYS, USUAL_DAYS, MOST_DAYS = 28, 366, 3660
"""For which calendars are followed beyond the last release or fixed start."""


class PlanTimes:
    """Times are in millionths, from the plan's start."""

    def __init__(self, plan: ShopPlan) -> None:
        self.dates = Dates(plan.start, plan.time_unit, plan.timezone) if plan.start and plan.time_unit else None
        self.now = self.at(plan.now or 0)
        self._has_now = plan.now is not None
        self._calendar_of = {each.id: each.calendar for each in plan.resources if each.calendar is not None}
        self.end: int | None = None
        """Up to when the calendars are followed; None if none is in use. No valid schedule goes beyond it."""
        self.is_cut_short = False
        """Whether `MOST_WINDOWS` leaves too few days for any use."""
        self._closed = self._closed_times(plan, self.dates) if self.dates else {}
        self._shared: dict[object, Calendar] = {}
        self._own = {
            machine.id: (machine.calendar, tuple((max(0, self.at(a)), self.at(b)) for a, b in machine.unavailable))
            for machine in plan.machines
        }
        self.machines = {name: self._calendar(*own) for name, own in self._own.items()}
        self.resources = {each.id: self._calendar(each.calendar, ()) for each in plan.resources}

    def at(self, moment: float | str) -> int:
        """Negative for a date before the start."""
        if not isinstance(moment, str):
            return exact(moment)
        assert self.dates is not None
        return self.dates.time_of(moment)

    def shown(self, time: int) -> str:
        """For a message."""
        return (self.dates and for_people(self.dates.text(time))) or shown(time)

    def release(self, job: ShopJob) -> int:
        return max(0, self.at(job.release))

    def due(self, job: ShopJob) -> int | None:
        return None if job.due is None else self.at(job.due)

    def fixed_start(self, operation: ShopOperation) -> int | None:
        fixed = operation.fixed
        return None if fixed is None or fixed.start is None else self.at(fixed.start)

    def has_begun(self, operation: ShopOperation) -> bool:
        """Its start is then a fact, which no setup or wait can rule out."""
        return bool(self.now) and (start := self.fixed_start(operation)) is not None and start < self.now

    def waits(self, operation: ShopOperation) -> tuple[int, int | None]:
        """The least and the most."""
        if self.has_begun(operation):
            return 0, None
        return exact(operation.min_wait), None if operation.max_wait is None else exact(operation.max_wait)

    def earliest(self, job: ShopJob, operation: ShopOperation) -> int:
        """Only a fixed start may lie before `now`."""
        fixed = self.fixed_start(operation)
        return max(self.release(job), self.now if fixed is None else fixed)

    def calendar(self, operation: ShopOperation, machine: str) -> Calendar:
        """An operation is worked on only while its machine and all its resources are available."""
        if not (operation.uses and self._calendar_of):
            return self.machines[machine]
        return self._calendar(*self._own[machine], self._calendars_used(operation))

    def work(self, operation: ShopOperation, option: MachineOption) -> tuple[int, int]:
        """The duration and the deviation. Running work takes what is done and what remains; done work is never late."""
        duration, deviation = exact(option.duration), exact(option.deviation)
        if not self._has_now or (fixed := operation.fixed) is None or fixed.start is None:
            return duration, deviation
        start, calendar = self.at(fixed.start), self.calendar(operation, option.machine)
        if fixed.remaining is not None:
            duration = calendar.working_time(self.now) - calendar.working_time(start) + exact(fixed.remaining)
        return duration, 0 if start < self.now and calendar.finish(start, duration) <= self.now else deviation

    def _calendars_used(self, operation: ShopOperation) -> frozenset[str]:
        held = (name for name, count in operation.uses.items() if exact(count))
        return frozenset(self._calendar_of[name] for name in held if name in self._calendar_of)

    def _calendar(self, own: str | None, downtime: tuple[Span, ...], more: frozenset[str] = frozenset()) -> Calendar:
        names = more if own is None else more | {own}
        if (names, downtime) not in self._shared:
            self._shared[names, downtime] = Calendar(itertools.chain(downtime, *(self._closed[n] for n in names)))
        return self._shared[names, downtime]

    def _closed_times(self, plan: ShopPlan, dates: Dates) -> dict[str, list[Span]]:
        """The times between the windows of each calendar in use, from the start to `end`."""
        used = {machine.calendar for machine in plan.machines} | set(self._calendar_of.values())
        if not (calendars := [each for each in plan.calendars if each.id in used]):
            return {}
        first, days = dates.local(0).toordinal(), self._days(plan, dates, calendars)
        self.end = min(days * 86_400 * MILLION // dates.unit, 2 * LATEST_TIME * MILLION) // MILLION * MILLION
        closed = {}
        for calendar in calendars:
            spans = WorkingTime(calendar, plan.timezone).spans(first - 1, first + days + 2)
            edges = [0, *(min(max(dates.time_of(edge), 0), self.end) for span in spans for edge in span), self.end]
            closed[calendar.id] = [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if b > a]
        return closed

    def _days(self, plan: ShopPlan, dates: Dates, calendars: list[WeeklyCalendar]) -> int:
        """A year beyond the last release, and eight times the sum of all durations and waits."""
        per_day, steps = 86_400 / dates.unit, [(job, each) for job in plan.jobs for each in job.operations]
        last = math.ceil(max(self.earliest(*step) for step in steps) / MILLION / per_day)
        work = sum(each.min_wait + max(o.duration + o.deviation for o in each.options) for _, each in steps)
        mixes = {(o.machine, self._calendars_used(each)) for _, each in steps if each.uses for o in each.options}
        copies = len(plan.machines) + len(plan.resources) + sum(len(names) for _, names in mixes)
        windows = max(7, *(sum(map(len, each.week.values())) for each in calendars)) / 7
        allowed = int(MOST_WINDOWS / copies / windows)
        self.is_cut_short = allowed < last + FEWEST_DAYS
        return min(last + min(USUAL_DAYS + math.ceil(8 * work / per_day), MOST_DAYS), allowed)


times_of = once_per_plan(PlanTimes)


def has_waits_or_crews(plan: ShopPlan) -> bool:
    """Whether it may pay, or be needed, to start an operation later than its job and its machine allow."""
    operations = (operation for job in plan.jobs for operation in job.operations)
    return any(each.max_wait is not None or any(each.uses.values()) for each in operations)
