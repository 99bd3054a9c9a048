"""The periods of the next plan, and how they lie over those of the old one."""

import math
import re
from typing import Any

from app.planning.core.calendars import date_of, day_of, weekday_of
from app.planning.core.faults import InvalidInput, fault, suggestion
from app.planning.lot_sizing.arrays import Timeline, arrays_of
from app.planning.lot_sizing.schema import Days, Horizon, LotSizingPlan
from app.planning.lot_sizing.wording import named


class Move:
    """A *moment* is a day's ordinal where the plan has dates, and otherwise the index of a period of the old plan.

    Unlike a period of a `Timeline`, a moment may lie any way before or after the horizon.
    """

    def __init__(self, plan: LotSizingPlan, to: str, extend: bool | None) -> None:
        self.old = old = arrays_of(plan).timeline
        self.passed = _passed(old, to)
        """How many periods of the old plan are over."""
        self.old_starts = old.days or list(range(old.count + 1))
        """The moment at which each period starts, and then that of the end."""
        self.start = self.old_starts[self.passed]
        self._numbers = _numbers(old)
        self.fields = self._horizon(plan.horizon, extend) if plan.horizon else self._periods(extend)
        """Those that state the next plan's periods."""
        horizon = Horizon(**self.fields["horizon"]) if plan.horizon else None
        self.new = new = Timeline(self.fields.get("periods"), self.fields.get("end"), horizon)
        self.new_starts = new.days if old.days else list(range(self.passed, self.passed + new.count + 1))

    def _horizon(self, horizon: Horizon, extend: bool | None) -> dict[str, Any]:
        """Weeks stay where they are. The days before them run down, and take over a week on each Monday."""
        weeks, months = horizon.weeks, horizon.months
        days = self.old.count - weeks - months
        if extend is False:
            months = min(months, self.old.count - self.passed)
            weeks = min(weeks, self.old.count - self.passed - months)
            days = max(days - self.passed, 0)
        elif days and weeks:
            days += weekday_of(self.old_starts[0]) - weekday_of(self.start)
        spans = {"days": days, "weeks": weeks, "months": months}
        return {"horizon": {"start": date_of(self.start)} | {name: span for name, span in spans.items() if span}}

    def _periods(self, extend: bool | None) -> dict[str, Any]:
        old, added = self.old, self.passed if extend else 0
        if added and not (old.days or self._numbers):
            message = "Periods can be added only after dates or rising numbers. Roll without, and then name them."
            raise InvalidInput([fault("not_applicable", message, "extend")])
        labels = [self.label(self.start_of(t)) for t in range(self.passed, old.count + added)]
        return {"periods": labels} | ({"end": date_of(self.start_of(old.count + added))} if old.days else {})

    def start_of(self, period: int) -> int:
        """Periods before the old horizon are as long as its first, and those after it as its last."""
        starts, count = self.old_starts, self.old.count
        if period < 0:
            return starts[0] + period * (starts[1] - starts[0])
        return starts[min(period, count)] + max(period - count, 0) * (starts[-1] - starts[-2])

    def old_period(self, moment: float) -> int:
        """The reverse of `start_of`."""
        starts = self.old_starts
        if moment < starts[0]:
            return int((moment - starts[0]) // (starts[1] - starts[0]))
        if moment >= starts[-1]:
            return self.old.count + int((moment - starts[-1]) // (starts[-1] - starts[-2]))
        return self.old.holding(moment) if self.old.days else int(moment)

    def new_period(self, moment: float) -> int:
        """The count of the new periods stands for any time after them."""
        return self.new.holding(moment) if self.old.days else min(int(moment) - self.passed, self.new.count)

    def later(self, moment: float, duration: int | Days | None) -> float:
        """A `duration` of None never ends."""
        if duration is None:
            return math.inf
        if isinstance(duration, Days):
            return moment + duration.days
        return self.start_of(self.old_period(moment) + duration)

    def moment(self, label: str) -> int | None:
        """That of a label, a date or a number, or None if it cannot be placed."""
        if self.old.days and (day := day_of(label)) is not None:
            return day
        if (period := self.old.place(label)) is None:
            return None
        if self._numbers and period in (-1, self.old.count) and _is_number(label):
            nearest = 0 if period < 0 else self.old.count - 1
            periods = (int(label) - self._numbers[nearest]) / self._step
            return nearest + (math.floor(periods) if period < 0 else math.ceil(periods))
        return self.start_of(period)

    def label(self, moment: float) -> str | None:
        """None where the moment never comes, or lies beyond labels that have no sequel."""
        if math.isinf(moment):
            return None
        if self.old.days:
            return date_of(min(int(moment), _LAST_DAY))
        if 0 <= moment < self.old.count:
            return self.old.labels[int(moment)]
        nearest = 0 if moment < 0 else self.old.count - 1
        return str(self._numbers[nearest] + (int(moment) - nearest) * self._step) if self._numbers else None

    @property
    def _step(self) -> int:
        return self._numbers[-1] - self._numbers[-2]

    def is_kept(self, period: int) -> bool:
        """Whether a new period is also one of the old plan."""
        first, after = self.new_starts[period : period + 2]
        t = self.old_period(first)
        return self.old_starts[t : t + 2] == [first, after]


_LAST_DAY = day_of("2999-12-31") or 0


def _is_number(label: str) -> bool:
    return re.fullmatch(r"-?[0-9]+", label) is not None


def _numbers(timeline: Timeline) -> list[int]:
    """The labels as rising numbers, or nothing if they are not."""
    numbers = [int(label) for label in timeline.labels if _is_number(label)]
    return numbers if len(numbers) == timeline.count and numbers == sorted(set(numbers)) else []


def _passed(timeline: Timeline, to: str) -> int:
    if period := timeline.index.get(to):
        return period
    labels, place = timeline.labels, timeline.place(to)
    if place is None:
        hint = " Give a date that exists, written like 2027-03-15." if timeline.days else suggestion(to, labels)
        raise InvalidInput([fault("unknown_period", f"The plan has no period {named(to)}.{hint}", "to")])
    if place < 0 or to == labels[0]:
        message = f"The plan starts with {named(labels[0])}, and rolls only to a later period; got {named(to)}."
    elif place == timeline.count:
        message = f"The plan's last period is {named(labels[-1])}, so nothing of it is left on {named(to)}."
    else:
        starts = " or ".join(map(named, labels[max(place, 1) : place + 2])) or "none, since it has only one"
        message = f"{named(to)} lies inside a period. A plan rolls to the start of one: {starts}."
    raise InvalidInput([fault("out_of_range", message, "to")])
