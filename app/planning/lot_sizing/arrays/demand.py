"""An item's demand from its own figures, its orders and its forecasts, and the stock that covers it."""

import bisect
import itertools
import math
from collections.abc import Sequence

from app.planning.core.calendars import WEEKDAYS, day_of, ordinal, weekday_of
from app.planning.lot_sizing.arrays.timeline import Timeline
from app.planning.lot_sizing.schema import Days, DemandForecast, Item, LotSizingPlan, Order

MOST_PERIODS_AFTER = 400
"""Orders and forecasts feed the covers up to this many periods after the horizon."""


def weekday_weights(plan: LotSizingPlan) -> list[float]:
    """From Monday on."""
    shares = plan.weekday_shares
    return [shares.get(name, 0.0) for name in WEEKDAYS] if isinstance(shares, dict) else shares or [1.0] * 7


class Demand:
    """Of one item. Periods after the horizon are as long as its last, and demand is even over a period's days."""

    def __init__(
        self,
        item: Item,
        timeline: Timeline,
        orders: Sequence[Order] = (),
        forecasts: Sequence[DemandForecast] = (),
        weights: Sequence[float] = (),
    ) -> None:
        self._timeline, count = timeline, timeline.count
        after = item.demand_after
        known, self._beyond = (after, 0.0) if isinstance(after, list) else ([], after)
        self._units = [*timeline.series(item.demand), *known]
        if orders or forecasts:
            self._reach = count + min(max(map(self._span, (item.safety_cover, item.max_cover))), MOST_PERIODS_AFTER)
            self._add(orders, forecasts, weights)
        self.by_period = self._units[:count]

    def cover(self, cover: float | list[float] | Days) -> list[float]:
        """For each period, the demand of the periods or days that follow it."""
        timeline, units = self._timeline, self._units
        if isinstance(cover, Days):
            ends = [self._time_of(day + cover.days) for day in timeline.days[1:]]
        else:
            ends = [t + 1 + span for t, span in enumerate(timeline.series(cover))]
        before = [0.0, *itertools.accumulate(units)]

        def total_until(time: float) -> float:
            whole = min(int(time), len(units))
            return before[whole] + (time - whole) * (units[whole] if whole < len(units) else self._beyond)

        return [round(total_until(end) - before[t + 1], 9) for t, end in enumerate(ends)]

    def _span(self, cover: float | list[float] | Days | None) -> int:
        """The most periods after the horizon that a cover can reach."""
        if isinstance(cover, Days):
            return math.ceil(cover.days / self._timeline.lengths[-1])
        return math.ceil(max(self._timeline.series(cover or 0.0)))

    def _time_of(self, day: float) -> float:
        """In periods from the start of the horizon."""
        t = min(max(self._timeline.holding(day), 0), self._timeline.count - 1)
        return t + (day - self._timeline.days[t]) / self._timeline.lengths[t]

    def _first_day(self, period: int) -> int:
        days, count = self._timeline.days, self._timeline.count
        return days[min(period, count)] + max(period - count, 0) * self._timeline.lengths[-1]

    def _book(self, period: int, units: float) -> None:
        if period < self._reach:
            self._units += [self._beyond] * (period + 1 - len(self._units))
            self._units[period] += units

    def _add(self, orders: Sequence[Order], forecasts: Sequence[DemandForecast], weights: Sequence[float]) -> None:
        dated = []
        for order in orders:
            if self._timeline.days and (day := day_of(order.due)) is not None:
                dated.append((day, order.quantity))
                self._book(max(math.floor(self._time_of(day)), 0), order.quantity)
            else:
                self._book(max(self._timeline.place(order.due) or 0, 0), order.quantity)
        dated.sort()
        days, ordered = [day for day, _ in dated], [0.0, *itertools.accumulate(units for _, units in dated)]
        for forecast in forecasts:
            first, after = ordinal(forecast.first_day), ordinal(forecast.to) + 1
            consumed = ordered[bisect.bisect_left(days, after)] - ordered[bisect.bisect_left(days, first)]
            if forecast.quantity > consumed:
                self._spread(forecast.quantity - consumed, first, after, weights)

    def _spread(self, units: float, first: int, after: int, weights: Sequence[float]) -> None:
        """A range whose days all have no weight is spread evenly."""
        if not weight_of(first, after, weights):
            weights = [1.0] * 7
        whole = weight_of(first, after, weights)
        last = min(math.floor(self._time_of(after - 1)), self._reach)
        for t in range(max(math.floor(self._time_of(first)), 0), last + 1):
            part = weight_of(max(first, self._first_day(t)), min(after, self._first_day(t + 1)), weights)
            self._book(t, units * part / whole)


def weight_of(first: int, after: int, weights: Sequence[float]) -> float:
    """Of the days from `first` up to but not including `after`."""
    weeks, days = divmod(after - first, 7)
    return weeks * sum(weights) + sum(weights[weekday_of(first + n)] for n in range(days))
