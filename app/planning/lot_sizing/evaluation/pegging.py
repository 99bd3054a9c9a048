"""Pegging: which lots go to which runs and customer orders.

A solution decides totals by period, and ties no lot to any use. The stock balance takes what expires soonest, for runs
before customers, so that order is followed here. Where it leaves a choice, the oldest lot goes first, the run that
starts first takes first, and customer orders take by rank and before any other demand.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from app.planning.lot_sizing.arrays import StockArrays
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.report.customer_orders import hand_overs
from app.planning.lot_sizing.schema.actions import TimedRun

Source = Literal["opening", "receipt", "purchase", "run"]
User = int | str | None
"""A position in the list of runs, a customer order's id, or None for any other use."""


class Lot(NamedTuple):
    source: Source
    arrival: int
    """The period from which it can be used."""
    last_usable: int
    units: float
    run: int | None = None
    """Its position in the list of runs."""


class Draw(NamedTuple):
    lot: Lot | None
    """None for units that are needed and not there."""
    period: int
    units: float


class Pegging:
    """Each item and material is worked out when it is first asked for."""

    def __init__(self, outcome: Outcome, runs: Sequence[TimedRun]) -> None:
        self._outcome, self._runs = outcome, runs
        self._draws: dict[tuple[str, bool], dict[User, list[Draw]]] = {}
        self._makers, self._users = defaultdict[str, list[int]](list), defaultdict[str, list[int]](list)
        for k in sorted(range(len(runs)), key=lambda k: (self._period(k), runs[k].starts_at or "", runs[k].start)):
            self._makers[runs[k].item].append(k)
            for part in self.recipe(k):
                self._users[part].append(k)

    def recipe(self, run: int) -> dict[str, float]:
        """Units of each component, and then of each material, for one unit made."""
        item = self._outcome.items[self._runs[run].item]
        return {name: each for name, each in (item.components | item.materials).items() if each}

    def draws(self, name: str, user: User) -> list[Draw]:
        """What a run or an order takes. Where a material and an item share an id, a recipe means the material."""
        key = name, isinstance(user, int) and name in self._outcome.arrays.materials
        if key not in self._draws:
            self._draws[key] = self._followed(*key)
        return self._draws[key].get(user, [])

    def _period(self, run: int) -> int:
        return self._outcome.periods[self._runs[run].period]

    def _followed(self, name: str, is_material: bool) -> dict[User, list[Draw]]:
        arriving, wanted = defaultdict[int, list[Lot]](list), defaultdict[int, list[tuple[User, float]]](list)
        for lot in self._lots(name, is_material):
            arriving[lot.arrival] += [lot] if lot.units > 0 else []
        for t, user, units in self._uses(name, is_material):
            wanted[t].append((user, units))
        lots, left, draws = list[Lot](), list[float](), defaultdict[User, list[Draw]](list)
        stock: list[tuple[int, int]] = []  # a heap of each lot's last usable period and its position in `lots`
        for t in range(self._outcome.count):
            for lot in arriving[t]:
                heapq.heappush(stock, (lot.last_usable, len(lots)))
                lots.append(lot)
                left.append(lot.units)
            for user, units in wanted[t]:
                while stock and units > 0:
                    taken = min(units, left[k := stock[0][1]])
                    left[k], units = left[k] - taken, units - taken
                    draws[user] += [Draw(lots[k], t, taken)] if taken > SLACK * min(1, units + taken) else []
                    if left[k] <= 0:
                        heapq.heappop(stock)
                draws[user] += [Draw(None, t, units)] if units > SLACK else []
            while stock and stock[0][0] <= t:
                heapq.heappop(stock)
        return draws

    def _lots(self, name: str, is_material: bool) -> Iterator[Lot]:
        outcome = self._outcome
        given: StockArrays = outcome.arrays.materials[name] if is_material else outcome.items[name]
        yield from (Lot("opening", 0, last, units) for last, units in given.opening)
        yield from (Lot("receipt", t, given.last_usable[t], units) for t, units in enumerate(given.receipts))
        if not is_material:
            item = outcome.items[name]
            for k, t in ((k, self._period(k)) for k in self._makers[name]):
                yield Lot("run", item.usable_from[t], item.output_last_usable[t], self._runs[k].quantity, k)
        else:
            yield from (
                Lot("purchase", t, given.last_usable[t], units) for t, units in enumerate(outcome.ordered[name])
            )

    def _uses(self, name: str, is_material: bool) -> Iterator[tuple[int, User, float]]:
        """In the order in which they take within a period."""
        outcome = self._outcome
        if is_material:
            yield from ((t, None, units) for t, units in enumerate(outcome.arrays.materials[name].owed))
        for k in self._users[name] if is_material or name not in outcome.arrays.materials else ():
            yield self._period(k), k, self.recipe(k)[name] * self._runs[k].quantity
        if not is_material:
            others = list(outcome.stocks[name].served)
            for order, _, served in hand_overs(outcome, [each for each in outcome.plan.orders if each.item == name]):
                for t, units in served:
                    others[t] -= units
                    yield t, order.id, units
            yield from ((t, None, units) for t, units in enumerate(others))
