"""Why demand is lost or served late.

Each shortage is judged alone, by asking what stands in the way of adding the missing units to the solution. Runs that
would cost more than the shortage are set aside. The cause is what blocks the nearest of the others.
"""

import bisect
import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

from app.planning.lot_sizing.arrays import ItemArrays
from app.planning.lot_sizing.evaluation.balances import item_balance
from app.planning.lot_sizing.evaluation.costs import item_costs
from app.planning.lot_sizing.evaluation.headroom import Addition, Headroom
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.schema import Product
from app.planning.lot_sizing.wording import duration, figure, named

REACH = 6
"""Periods before and after a shortage in which a run is tried."""

REPLAYED_PERIODS = 50_000
"""An addition that seems to pay is replayed on the item's stock. After this many periods of that, estimates stand."""


class Cause(NamedTuple):
    name: str
    message: str
    line: str | None = None
    material: str | None = None


def shortages(outcome: Outcome) -> list[dict[str, Any]]:
    """One entry for each item and period whose demand is not served in full and on time."""
    headroom, replays = Headroom(outcome), iter(range(REPLAYED_PERIODS // outcome.count + 1))
    found = []
    for item in outcome.items.values():
        stock = outcome.stocks[item.id]
        periods = [t for t in range(outcome.count) if stock.lost[t] + stock.late[t] > SLACK]
        if not periods:
            continue
        inquiry = _Inquiry(outcome, headroom, item, replays)
        for t in periods:
            cause = inquiry.cause(t)
            found.append(
                {
                    "item": item.id,
                    "period": outcome.labels[t],
                    "lost": round(stock.lost[t], 6),
                    "late": round(stock.late[t], 6),
                    "cause": cause.name,
                    "line": cause.line,
                    "material": cause.material,
                    "message": cause.message,
                }
            )
    return found


class _Inquiry:
    """Into the shortages of one item."""

    def __init__(self, outcome: Outcome, headroom: Headroom, item: ItemArrays, replays: Iterator[int]) -> None:
        self.outcome, self.headroom, self.item, self.replays = outcome, headroom, item, replays
        self.stock, self.makers = outcome.stocks[item.id], outcome.makers[item.id]
        self.loss_costs = item.lost_sale_cost or [math.inf] * outcome.count

    @cached_property
    def limits(self) -> list[float]:
        return self.outcome.stock_limits(self.item) or [math.inf] * self.outcome.count

    @cached_property
    def stock_cost(self) -> float:
        return sum(item_costs(self.item, self.stock).values())

    def cause(self, t: int) -> Cause:
        item, outcome = self.item, self.outcome
        if not self.makers:
            return Cause("no_line", f"No line makes {named(item.id)}.")
        blocked = None
        for arrival, units, worth in self._chances(t):
            period = self._made_by(arrival)
            for m, product in self.makers if period >= outcome.plan.frozen_periods else ():
                addition = self.headroom.adding(item, product, m, period, units)
                if blocked is not None and not addition.fits:
                    continue
                # Units that are only late get made anyway, so making them sooner does not add their own cost.
                if addition.cost - addition.unit_costs * max(1 - self.stock.lost[t] / units, 0.0) >= worth:
                    continue
                cause = self._obstacle(product, m, period, units, addition, worth)
                if cause is not None and cause.name == "not_planned":
                    return cause
                blocked = blocked or cause
        return blocked or self._without_a_run(t)

    def _made_by(self, arrival: int) -> int:
        """The last period whose output is usable by `arrival`; -1 if there is none."""
        return bisect.bisect_right(self.item.usable_from, arrival) - 1

    def _without_a_run(self, t: int) -> Cause:
        """No run that is allowed would pay."""
        period, labels = self._made_by(t), self.outcome.labels
        if period < 0:
            lead_time = duration(self.item.given.lead_time)
            return Cause("lead_time", f"With a lead time of {lead_time}, no run yields stock by {named(labels[t])}.")
        if period < self.outcome.plan.frozen_periods:
            return Cause("frozen", f"It would have to be made by period {named(labels[period])}, which is frozen.")
        if self.stock.lost[t] > SLACK:
            return Cause("cost", "It is dearer to make than to lose.")
        return Cause("cost", "It is dearer to make in time than to serve late.")

    def _chances(self, t: int) -> Iterator[tuple[int, float, float]]:
        """Periods in which more stock would ease the shortage of `t`, nearest first, with the units and their worth."""
        stock, lost = self.stock, self.stock.lost[t]
        units, loss = lost + stock.late[t], lost * self.loss_costs[t] if lost > SLACK else 0.0
        worth = loss + self._cost_of_waiting(t)
        yield t, units, worth
        for arrival in range(t - 1, max(t - REACH, 0) - 1, -1):
            if self.item.last_usable[arrival] < t:
                break
            # Stock is never withheld, so it would not get past an earlier shortage.
            if stock.lost[arrival] + stock.backlog[arrival] > SLACK:
                break
            if stock.closing[arrival] + units > self.limits[arrival] + SLACK:
                break
            worth -= units * self.item.holding_cost[arrival]
            yield arrival, units, worth
        if loss and (frozen := self.outcome.plan.frozen_periods) < self.outcome.count:
            first = max(t + 1, self.item.usable_from[frozen])
            for arrival in range(first, min(self.item.last_served[t] + 1, first + REACH, self.outcome.count)):
                yield arrival, lost, loss

    def _cost_of_waiting(self, t: int) -> float:
        """The oldest demand is served first, so what still waits of period `t` is the backlog less all newer demand."""
        stock, cost, newer = self.stock, 0.0, 0.0
        for k in range(t, min(self.item.last_served[t], self.outcome.count - 1)):
            if (waiting := min(stock.backlog[k] - newer, stock.demand[t])) <= 0:
                break
            cost += waiting * self.item.backlog_cost[k]
            newer += stock.demand[k + 1]
        return cost

    def _obstacle(
        self, product: Product, m: int, period: int, units: float, addition: Addition, worth: float
    ) -> Cause | None:
        """What keeps `units` off line `m` in `period`. None if they turn out not to pay."""
        item, line, label = self.item, self.outcome.plan.lines[m].id, named(self.outcome.labels[period])
        if not addition.fits:
            times = (
                f"{figure(addition.free_time)} of time left in period {label}, and this needs {figure(addition.time)}"
            )
            return Cause("capacity", f"Line {named(line)} has {times}.", line)
        if addition.lacking is not None:
            material, missing = addition.lacking
            message = f"A run in period {label} would lack {figure(missing)} of {named(material)}."
            return Cause("material", message, material=material)
        where = f"line {named(line)} in period {label}"
        if self.outcome.is_fixed(m, period, item):
            return Cause("frozen", f"The run on {where} is fixed, and an item runs there only once.", line)
        running = self.headroom.running.get((m, period, item.id), 0.0)
        lot = item.lot_for(running + units)
        if item.max_lot is not None and lot > item.max_lot + 1e-9:
            message = f"A run of {figure(lot)} on {where} would be above the maximum lot of {figure(item.max_lot)}."
            return Cause("lot_rule", message, line)
        rounded_up = lot - running > units + 1e-9
        if rounded_up:
            addition = self.headroom.adding(item, product, m, period, lot - running)
        if not addition.fits:
            trouble = "takes more time than is left"
        elif addition.lacking is not None:
            trouble = f"needs more of {named(addition.lacking[0])} than is left"
        elif (saving := self._saving(period, lot - running, worth)) is None:
            trouble = "breaks the stock cap"
        elif saving <= addition.cost + 1e-6:
            trouble = "costs more than it saves"
        else:
            return Cause("not_planned", f"There is room on {where}, and making it there would pay.", line)
        if rounded_up:
            return Cause("lot_rule", f"The lot rules ask for a run of {figure(lot)} on {where}, which {trouble}.", line)
        return None

    def _saving(self, period: int, units: float, estimate: float) -> float | None:
        """What more output takes off the costs of the item's stock, or None if it breaks the cap."""
        if next(self.replays, None) is None:
            return estimate
        made = list(self.outcome.made[self.item.id])
        made[period] += units
        stock = item_balance(self.item, made, self.outcome.needed.get(self.item.id))
        allowed = map(max, self.limits, self.stock.closing)
        if any(held > limit + 1e-9 for held, limit in zip(stock.closing, allowed, strict=True)):
            return None
        if self.item.lost_sale_cost is None and sum(stock.lost) < sum(self.stock.lost) - SLACK:
            return math.inf
        return self.stock_cost - sum(item_costs(self.item, stock).values())
