"""Follows one stock through the periods that have passed, lot by lot and order by order.

The steps are those of `evaluation/balances.py`, which keeps only totals. The next plan also needs each lot's expiry
beyond the horizon and each order's open units, and reported sales need not follow those steps.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from app.planning.core.faults import Fault
from app.planning.lot_sizing.arrays import ItemArrays, MaterialArrays
from app.planning.lot_sizing.arrays.stocks import lots_of, owed
from app.planning.lot_sizing.evaluation.balances import Balance
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.evaluation.report.customer_orders import rank
from app.planning.lot_sizing.rolling.facts import Fact, StockFacts, by_period
from app.planning.lot_sizing.rolling.periods import Move
from app.planning.lot_sizing.schema import SMALLEST_STEP, Order
from app.planning.lot_sizing.wording import figure, named


@dataclass
class Claim:
    """Demand that has not been served yet."""

    period: int
    """The period in which it counts."""
    units: float
    order: Order | None = None
    is_forecast: bool = False


class Ledger:
    """Of a material, or of an item apart from its customers."""

    def __init__(self, stock: ItemArrays | MaterialArrays, facts: StockFacts, move: Move) -> None:
        self.stock, self.facts, self.move = stock, facts, move
        self.lots: dict[float, float] = defaultdict(float)
        """Units by the moment of their expiry."""
        self.under_way: list[tuple[float, float, float]] = []
        """The moment of arrival, that of expiry, and the units."""
        self.owed = 0.0
        self.received = 0.0
        self.warnings: list[Fault] = []
        self.faults: list[Fault] = []
        self._arriving: dict[int, list[tuple[float, float]]] = defaultdict(list)
        for lot in lots_of(stock.given.initial_stock):
            if lot.quantity > 0 and (expiry := self._expiry_of(lot.usable_until)) >= move.old_starts[0]:
                self.lots[expiry] += lot.quantity
        self.balance = Balance(self.on_hand, *([0.0] * move.passed for _ in range(9)))

    @property
    def on_hand(self) -> float:
        return math.fsum(self.lots.values())

    def fresh(self, moment: float) -> float:
        """The expiry of what becomes usable at the moment."""
        return self.move.later(moment, self.stock.given.shelf_life)

    def _expiry_of(self, usable_until: str | None) -> float:
        move = self.move
        if usable_until is None or (moment := move.moment(usable_until)) is None:
            return self.fresh(move.old_starts[0])
        outlasts = move.old.last_usable(usable_until) == move.old.count
        return max(moment, move.old_starts[-1]) if outlasts else moment

    def warn(self, code: str, message: str, path: str = "") -> None:
        self.warnings.append(Fault(code=code, message=message, path=path))

    def expect(self, arrival: float, expiry: float, units: float) -> None:
        if units and arrival >= self.move.start:
            self.under_way.append((arrival, expiry, units))
        elif units:
            self._arriving[self.move.old_period(arrival)].append((expiry, units))

    def receive(self, planned: Sequence[float]) -> None:
        """Book the deliveries: as reported, or else as planned."""
        planned, starts = planned[: self.move.passed], self.move.old_starts
        reported = by_period(self.facts.received, planned)
        for t, due in enumerate(planned):
            for expiry, units in [(fact.expiry, units) for fact, units in reported.get(t, ())] or [(None, due)]:
                self.expect(starts[t], self.fresh(starts[t]) if expiry is None else expiry, units)
                self.received += units
        if abs(more := self.received - sum(planned)) > SLACK:
            advice = "If that was an open order that came early, take it out of"
            advice = advice if more > 0 else "If the rest is still to come, add it to"
            message = (
                f"Of {named(self.stock.id)}, {figure(self.received)} arrived and {figure(sum(planned))} was due. "
                f"{advice} the receipts."
            )
            self.warn("delivery_differs", message, self.facts.received[0].path)

    def live(self, needed: Sequence[float]) -> None:
        """Go through the periods, in which runs have `needed` these units, and then take the count."""
        balance = self.balance
        for t in range(self.move.passed):
            for expiry, units in self._arriving[t]:
                self.lots[expiry] += units
            balance.used[t] = self.take(needed[t])
            balance.missing[t] = needed[t] - balance.used[t]
            self.serve(t)
            balance.waste[t] = self._expire(self.move.old_starts[t + 1])
            balance.closing[t] = self.on_hand
        if (missing := sum(balance.missing)) > SLACK and not self.facts.counted:
            message = (
                f"The runs that have passed took {figure(missing)} more of {named(self.stock.id)} than there was. "
                "They count as made. Report what they really made, or count its stock."
            )
            self.warn("used_more_than_stock", message)
        if self.facts.counted:
            booked = self.on_hand
            self._count(self.facts.counted)
            self._warn_of_quarantine(self.on_hand - booked)

    def _warn_of_quarantine(self, surplus: float) -> None:
        """Where the count is nearer to the books with the quarantine than without, it may well include it."""
        if (held := sum(units for *_, units in self.under_way)) and held / 2 < surplus:
            message = (
                f"The count of {named(self.stock.id)} is {figure(surplus)} above the books. Another {figure(held)} "
                "was made and is in quarantine, and is added to the count when it leaves. Do not count that too."
            )
            self.warn("count_may_hold_quarantine", message, self.facts.counted[0].path)

    def serve(self, period: int) -> None:
        """Only items have customers."""

    def take(self, wanted: float) -> float:
        """Remove up to that many units, the soonest to expire first, and return how many there were."""
        left = wanted
        for expiry in sorted(self.lots):
            if self.lots[expiry] > left:
                self.lots[expiry] -= left
                return wanted
            left -= self.lots.pop(expiry)
        return wanted - left

    def _expire(self, before: float) -> float:
        return sum(self.lots.pop(expiry) for expiry in list(self.lots) if expiry < before)

    def _count(self, counted: Sequence[Fact]) -> None:
        """Units without a date are the freshest that should be there. Any beyond those are as old as the oldest."""
        dated = [(fact.expiry, fact) for fact in counted if fact.expiry is not None and fact.quantity > 0]
        undated = sum(fact.quantity for fact in counted if fact.expiry is None and fact.quantity > 0)
        self.owed = sum(-fact.quantity for fact in counted if fact.quantity < 0)
        for expiry, fact in dated:
            if expiry in self.lots:
                self.lots[expiry] = max(self.lots[expiry] - fact.quantity, 0.0)
        if (surplus := undated - self.on_hand) > 0:
            there = (expiry for expiry, units in self.lots.items() if units > SMALLEST_STEP)
            self.lots[min(there, default=self.fresh(self.move.start))] += surplus
        else:
            self.take(-surplus)
        for expiry, fact in dated:
            if expiry >= self.move.start:
                self.lots[expiry] += fact.quantity
            else:
                message = f"A lot of {figure(fact.quantity)} of {named(self.stock.id)} has expired. It is left out."
                self.warn("already_expired", message, fact.path)


class ItemLedger(Ledger):
    stock: ItemArrays

    def __init__(self, item: ItemArrays, facts: StockFacts, move: Move, orders: Iterable[Order]) -> None:
        super().__init__(item, facts, move)
        self.waiting: list[Claim] = []
        """Oldest first."""
        placed = sorted(((order, move.old.place(order.due) or 0) for order in orders), key=lambda each: rank(*each))
        self.orders = {order.id: Claim(max(due, 0), order.quantity, order) for order, due in placed}
        self._due: dict[int, list[Claim]] = defaultdict(list)
        for claim in self.orders.values():
            self._due[claim.period].append(claim)
        self._ordered = {t: sum(claim.units for claim in claims) for t, claims in self._due.items()}
        self._sold = by_period(facts.sold, item.demand[: move.passed])
        self._asked = by_period(facts.demand, item.demand[: move.passed])
        self._not_yet_sold = 0.0

    def make(self, made: Sequence[float]) -> None:
        for start, units in zip(self.move.old_starts, made[: self.move.passed], strict=False):
            usable = self.move.later(start, self.stock.given.lead_time)
            self.expect(usable, self.fresh(usable), units)

    def serve(self, period: int) -> None:
        claims = self._claims(period)
        self.balance.demand[period] += sum(claim.units for claim in claims)
        self.waiting += claims
        if period in self._sold:
            self._sell(period)
        else:
            self.balance.served[period] = self.take(sum(claim.units for claim in self.waiting))
            self._settle(self.waiting, self.balance.served[period], period)
        for claim in self.waiting:
            if claim.units and self._has_lapsed(claim, period):
                self._lose(claim)
        self.waiting = [claim for claim in self.waiting if claim.units > 0]
        self.balance.backlog[period] = sum(claim.units for claim in self.waiting)

    def _claims(self, period: int) -> list[Claim]:
        """Orders by their rank, then negative stock, then the rest of the demand."""
        orders, debt = self._due[period], 0.0 if period else owed(self.stock.given.initial_stock)
        rest = max(self.stock.demand[period] - self._ordered.get(period, 0.0) - debt, 0.0)
        if period in self._asked:
            rest = sum(units for _, units in self._asked[period])
            for claim in orders:
                if self.due(claim) >= self.move.old_starts[0]:
                    claim.units = min(claim.units, rest)
                    rest -= claim.units
        return [*orders, Claim(period, debt), Claim(period, rest, is_forecast=period not in self._asked)]

    def _settle(self, claims: Iterable[Claim], units: float, period: int) -> float:
        """Hand units to the claims in turn, and return those that none of them wanted."""
        for claim in claims:
            given = min(claim.units, units)
            claim.units, units = claim.units - given, units - given
            if claim.period < period:
                self.balance.late[claim.period] += given
        return units

    def _sell(self, period: int) -> None:
        """A total for all periods is sold as early as its share and the stock allow."""
        rows, balance = self._sold[period], self.balance
        sold = sum(units for _, units in rows) + self._not_yet_sold
        balance.served[period] = taken = self.take(sold)
        if rows[0][0].period is None and period < self.move.passed - 1:
            self._not_yet_sold, sold = sold - taken, taken
        elif sold - taken > SLACK:
            self._oversold(rows[0][0], sold - taken, period)
        for fact, units in rows:
            if fact.order is not None:
                part = min(units, sold)
                if fact.order in self.orders:
                    sold -= part - self._settle([self.orders[fact.order]], part, period)
                else:  # a new order is part of the forecast, and serves none of the known orders
                    unordered = (claim for claim in self.waiting if claim.order is None)
                    balance.demand[period] += self._settle(unordered, part, period)
                    sold -= part
        balance.demand[period] += self._settle(self.waiting, sold, period)
        if self.on_hand > SLACK:  # so a forecast that was not sold did not come true
            for claim in self.waiting:
                if claim.is_forecast and claim.period == period:
                    balance.demand[period] -= claim.units
                    claim.units = 0.0

    def _oversold(self, fact: Fact, units: float, period: int) -> None:
        when = "" if fact.period is None else f" in period {named(self.move.old.labels[period])}"
        message = f"Of {named(self.stock.id)}, {figure(units)} more was sold{when} than there was."
        if self.facts.counted:
            self.warn("sold_more_than_stock", f"{message} Its count is taken to be right.", fact.path)
        else:
            message += " Correct the figure, report what was made or received, or count its stock."
            self.faults.append(Fault(code="sold_more_than_stock", message=message, path=fact.path))

    def due(self, claim: Claim) -> int:
        """The start of the period in which it counts, or the date of an order that was overdue by then."""
        start = self.move.old_starts[claim.period]
        moment = None if claim.order is None else self.move.moment(claim.order.due)
        return start if moment is None else min(moment, start)

    def deadline(self, due: float) -> float:
        given = self.stock.given
        return self.move.later(due, 0 if given.backlog_cost is None else given.max_backlog_periods)

    def _has_lapsed(self, claim: Claim, period: int) -> bool:
        """A plan lets an overdue order wait as if it were new, so its true age counts only at the roll."""
        if self.stock.lost_sale_cost is None:
            return claim.units <= SLACK
        due = self.due(claim) if period == self.move.passed - 1 else self.move.old_starts[claim.period]
        return self.deadline(due) < self.move.old_starts[period + 1]

    def _lose(self, claim: Claim) -> None:
        if claim.order is not None and claim.units > SLACK:
            message = (
                f"{figure(claim.units)} of order {named(claim.order.id)} was not served, and {named(self.stock.id)} "
                "cannot wait any longer. It is closed as lost."
            )
            self.warn("order_lost", message)
        self.balance.lost[claim.period] += claim.units
        claim.units = 0.0
