"""Why demand is lost or served late, or stock stays below its target.

Each shortage is judged alone, by asking what stands in the way of adding the missing units to the solution. Runs that
would cost more than the shortage are set aside. The cause is what blocks the nearest of the others.
"""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property

from app.planning.lot_sizing.arrays import ItemArrays
from app.planning.lot_sizing.evaluation.balances import item_balance
from app.planning.lot_sizing.evaluation.costs import item_costs
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.report import obstacles
from app.planning.lot_sizing.evaluation.report.additions import REACH, Addition, Additions, made_by
from app.planning.lot_sizing.evaluation.report.obstacles import Cause, amount
from app.planning.lot_sizing.schema import Product
from app.planning.lot_sizing.schema.actions import Shortage
from app.planning.lot_sizing.schema.report import DECIMALS

REPLAYED_PERIODS = 50_000
"""An addition that seems to pay is replayed on the item's stock. After this many periods of that, estimates stand."""

Chance = tuple[int, float, float]
"""A period in which more stock would help, with the units and their worth."""


class Causes:
    """Of the shortages of one outcome."""

    def __init__(self, outcome: Outcome) -> None:
        self.outcome, self.replays = outcome, iter(range(REPLAYED_PERIODS // outcome.count + 1))
        self.of_shortages: dict[str, dict[int, Cause]] = {}
        """By item and period, where demand is not served in full and on time."""
        for item in outcome.items.values():
            stock = outcome.stocks[item.id]
            if any(stock.lost) or any(stock.late):
                inquiry = _Inquiry(self, item)
                periods = (t for t in range(outcome.count) if stock.lost[t] + stock.late[t] > SLACK)
                self.of_shortages[item.id] = {t: inquiry.shortage(t) for t in periods}

    @cached_property
    def additions(self) -> Additions:
        return Additions(self.outcome)

    def shortages(self) -> list[Shortage]:
        return [
            Shortage(
                item=item,
                period=self.outcome.labels[t],
                lost=round(self.outcome.stocks[item].lost[t], DECIMALS),
                late=round(self.outcome.stocks[item].late[t], DECIMALS),
                cause=cause.name,
                line=cause.line,
                material=cause.material,
                message=cause.message,
                component=cause.component,
                resource=cause.resource,
            )
            for item, causes in self.of_shortages.items()
            for t, cause in causes.items()
        ]

    def below_target(self, item: ItemArrays, t: int, units: float, worth: float) -> Cause:
        """Where demand goes short too, the target has the same cause."""
        return self.of_shortages.get(item.id, {}).get(t) or _Inquiry(self, item).below_target(t, units, worth)


class _Inquiry:
    """Into the shortages of one item."""

    def __init__(self, causes: Causes, item: ItemArrays) -> None:
        self.outcome, self.additions, self.replays, self.item = causes.outcome, causes.additions, causes.replays, item
        self.stock, self.makers = self.outcome.stocks[item.id], self.additions.makers(item.id)

    @cached_property
    def limits(self) -> list[float]:
        return self.outcome.stock_limits(self.item) or [math.inf] * self.outcome.count

    @cached_property
    def stock_cost(self) -> float:
        return sum(item_costs(self.item, self.stock).values())

    def shortage(self, t: int) -> Cause:
        lost = self.stock.lost[t]
        dearer = (
            "It is dearer to make than to lose." if lost > SLACK else "It is dearer to make in time than to serve late."
        )
        return self._cause(t, self._chances(t), lost, dearer)

    def below_target(self, t: int, units: float, worth: float) -> Cause:
        dearer = "One more run, or a larger one, would cost more than it saves."
        return self._cause(t, self._earlier(t, units, worth), 0.0, dearer)

    def _cause(self, t: int, chances: Iterable[Chance], lost: float, dearer: str) -> Cause:
        item, frozen, blocked = self.item, self.outcome.plan.frozen_periods, None
        for arrival, units, worth in chances:
            period = made_by(item, arrival)
            for m, product in self.makers if period >= frozen and item.output_last_usable[period] >= t else ():
                addition = self.additions.adding(item, product, m, period, units)
                if blocked is not None and addition.obstacle is not None:
                    continue
                # Units that are not lost get made anyway, so making them sooner does not add their own cost.
                cost = addition.cost - addition.unit_costs * max(1 - lost / units, 0.0)
                if cost - addition.surplus >= worth:
                    continue
                if addition.obstacle is None and addition.largest_surplus is not None and cost >= worth:
                    blocked = blocked or addition.largest_surplus[1]()
                    continue
                cause = self._obstacle(product, m, period, units, addition, worth)
                if cause is not None and cause.name == "not_planned":
                    return cause
                blocked = blocked or cause
        period = made_by(item, t)
        if blocked is None and (not self.makers or period < frozen or item.output_last_usable[period] < t):
            return obstacles.no_run(self.outcome, item, period, t)
        return blocked or Cause("cost", dearer)

    def _chances(self, t: int) -> Iterator[Chance]:
        """Nearest first."""
        item, lost, frozen = self.item, self.stock.lost[t], self.outcome.plan.frozen_periods
        loss = 0.0 if lost <= SLACK else math.inf if item.lost_sale_cost is None else lost * item.lost_sale_cost[t]
        yield from self._earlier(t, lost + self.stock.late[t], loss + self._cost_of_waiting(t))
        if loss and frozen < self.outcome.count:
            first = max(t + 1, item.usable_from[frozen])
            for arrival in range(first, min(item.last_served[t] + 1, first + REACH, self.outcome.count)):
                yield arrival, lost, loss

    def _earlier(self, t: int, units: float, worth: float) -> Iterator[Chance]:
        stock = self.stock
        yield t, units, worth
        for arrival in range(t - 1, max(t - REACH, 0) - 1, -1):
            # Stock is never withheld, so it would not get past an earlier shortage.
            if self.item.last_usable[arrival] < t or stock.lost[arrival] + stock.backlog[arrival] > SLACK:
                break
            if stock.closing[arrival] + units > self.limits[arrival] + SLACK:
                break
            worth -= units * self.item.holding_cost[arrival]
            yield arrival, units, worth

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
        item, headroom, line = self.item, self.additions.headroom, self.outcome.lines[m].id
        if addition.obstacle is not None:
            return addition.obstacle()
        running = headroom.running(m, period, item) or 0.0
        lot = headroom.lot_for(item, m, period, running + units)
        if rule := obstacles.of_the_run(self.outcome, item, m, period, lot):
            return rule()
        made = lot - running
        if made > units + 1e-9:
            addition = self.additions.adding(item, product, m, period, made)
        if addition.obstacle is not None:
            cause = addition.obstacle()
        elif (saving := self._saving(period, made, worth)) is None:
            cause = Cause("", "That breaks the stock cap.")
        elif saving > addition.cost + 1e-6:
            where = obstacles.where(self.outcome, m, period)
            return Cause("not_planned", f"There is room on {where}, and making it there would pay.", line)
        elif addition.largest_surplus is not None and saving > addition.cost - addition.surplus + 1e-6:
            return addition.largest_surplus[1]()
        else:
            cause = Cause("", "That costs more than it saves.")
        # Rounding up to a whole unit is no lot rule to blame.
        if made <= units + (1e-9 if item.lot_multiple == item.given.lot_multiple else 1.0):
            return cause if cause.name else None
        where = obstacles.where(self.outcome, m, period)
        asked = f"The lot rules ask for a run of {amount(lot, item.given)} on {where}"
        return cause._replace(name="lot_rule", message=f"{asked}. {cause.message}", line=line)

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
