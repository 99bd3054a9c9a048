"""Why demand is lost or served late.

Each shortage is judged alone, by asking what stands in the way of adding the missing units to the solution. Runs that
would cost more than the shortage are set aside. The cause is what blocks the nearest of the others.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

from app.planning.core.documents import per_period
from app.planning.lot_sizing.evaluation.balances import item_balance, longest_wait
from app.planning.lot_sizing.evaluation.costs import item_costs
from app.planning.lot_sizing.evaluation.headroom import Addition, Headroom
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.readings import lot_for
from app.planning.lot_sizing.schema import Item, Product
from app.planning.lot_sizing.wording import figure, named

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
    for item in outcome.plan.items:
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

    def __init__(self, outcome: Outcome, headroom: Headroom, item: Item, replays: Iterator[int]) -> None:
        self.outcome, self.headroom, self.item, self.replays = outcome, headroom, item, replays
        self.stock, self.makers = outcome.stocks[item.id], outcome.makers[item.id]
        self.wait = longest_wait(item, outcome.count)
        self.holding_costs = per_period(item.holding_cost, outcome.count)
        self.backlog_costs = per_period(item.backlog_cost or 0.0, outcome.count)
        self.loss_costs = per_period(math.inf if item.lost_sale_cost is None else item.lost_sale_cost, outcome.count)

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
            period = arrival - item.lead_time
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

    def _without_a_run(self, t: int) -> Cause:
        """No run that is allowed would pay."""
        lead_time, labels = self.item.lead_time, self.outcome.labels
        if t < lead_time:
            return Cause("lead_time", f"With a lead time of {lead_time}, no run yields stock by {named(labels[t])}.")
        if t - lead_time < self.outcome.plan.frozen_periods:
            return Cause(
                "frozen", f"It would have to be made by period {named(labels[t - lead_time])}, which is frozen."
            )
        if self.stock.lost[t] > SLACK:
            return Cause("cost", "It is dearer to make than to lose.")
        return Cause("cost", "It is dearer to make in time than to serve late.")

    def _chances(self, t: int) -> Iterator[tuple[int, float, float]]:
        """Periods in which more stock would ease the shortage of `t`, nearest first, with the units and their worth."""
        stock, lost = self.stock, self.stock.lost[t]
        units, loss = lost + stock.late[t], lost * self.loss_costs[t] if lost > SLACK else 0.0
        worth = loss + self._cost_of_waiting(t)
        yield t, units, worth
        keeps = REACH if self.item.shelf_life is None else min(REACH, self.item.shelf_life)
        for arrival in range(t - 1, max(t - keeps, 0) - 1, -1):
            # Stock is never withheld, so it would not get past an earlier shortage.
            if stock.lost[arrival] + stock.backlog[arrival] > SLACK:
                break
            if stock.closing[arrival] + units > self.limits[arrival] + SLACK:
                break
            worth -= units * self.holding_costs[arrival]
            yield arrival, units, worth
        if loss and self.wait:
            first = max(t + 1, self.outcome.plan.frozen_periods + self.item.lead_time)
            for arrival in range(first, min(t + self.wait + 1, first + REACH, self.outcome.count)):
                yield arrival, lost, loss

    def _cost_of_waiting(self, t: int) -> float:
        """The oldest demand is served first, so what still waits of period `t` is the backlog less all newer demand."""
        stock, cost, newer = self.stock, 0.0, 0.0
        for k in range(t, min(t + self.wait, self.outcome.count - 1)):
            if (waiting := min(stock.backlog[k] - newer, stock.demand[t])) <= 0:
                break
            cost += waiting * self.backlog_costs[k]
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
        lot = lot_for(running + units, item.min_lot, item.lot_multiple)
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
        elif (saving := self._saving(period + item.lead_time, lot - running, worth)) is None:
            trouble = "breaks the stock cap"
        elif saving <= addition.cost + 1e-6:
            trouble = "costs more than it saves"
        else:
            return Cause("not_planned", f"There is room on {where}, and making it there would pay.", line)
        if rounded_up:
            return Cause("lot_rule", f"The lot rules ask for a run of {figure(lot)} on {where}, which {trouble}.", line)
        return None

    def _saving(self, arrival: int, units: float, estimate: float) -> float | None:
        """What more output takes off the costs of the item's stock, or None if it breaks the cap."""
        if next(self.replays, None) is None:
            return estimate
        output = self.outcome.output(self.item)
        output[arrival] += units
        stock = item_balance(self.item, self.outcome.labels, output)
        allowed = map(max, self.limits, self.stock.closing)
        if any(held > limit + 1e-9 for held, limit in zip(stock.closing, allowed, strict=True)):
            return None
        if self.item.lost_sale_cost is None and sum(stock.lost) < sum(self.stock.lost) - SLACK:
            return math.inf
        return self.stock_cost - sum(item_costs(self.item, stock).values())
