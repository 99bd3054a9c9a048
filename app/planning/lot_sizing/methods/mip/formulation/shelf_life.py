"""The stock of an item or a material. It is used soonest to expire first, without a variable for each lot.

What expires in a period was first in the queue, so nothing younger has been touched since it came. The closing stock
is therefore at most the arrivals that last longer, and equal to them if anything expires. Opening stock that lasts
longer counts with them, unless stock fell below it before the expiring lot arrived.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from app.planning.lot_sizing.methods.instance import Floats
from app.planning.lot_sizing.methods.instance_parts import Items, Materials
from app.planning.lot_sizing.methods.mip.formulation.model import LotModel
from app.planning.solvers.mip_model import Linear, total


class Arrival(NamedTuple):
    period: int
    last_usable: int
    units: Linear
    most: float


class Expiry(NamedTuple):
    """A period in which stock may expire."""

    younger: list[Arrival]
    """What has arrived and outlasts the period."""
    lasting: float
    """The opening stock that outlasts it."""
    last_arrival: int
    """The latest period in which any of the expiring stock came."""

    def ceilings(self, younger: Linear, stock: Sequence[Linear]) -> list[Linear]:
        earlier = stock[: self.last_arrival] if self.lasting else []
        return [younger + self.lasting, *(younger + level for level in earlier)]


@dataclass(frozen=True)
class Store:
    """Each list is by period."""

    opening: float
    inflow: list[Linear]
    most_on_hand: list[float]
    stock: list[Linear]
    above: list[Linear]  # the closing stock's excess over its target
    below: list[Linear]
    waste: list[Linear]
    expiries: dict[int, Expiry]

    def balance(self, model: LotModel, period: int, outflow: Linear) -> None:
        before = self.stock[period - 1] if period else self.opening
        model.require(self.stock[period] + self.waste[period] + outflow == before + self.inflow[period])


def open_store(model: LotModel, table: Items | Materials, row: int, arrivals: list[Arrival], caps: Floats) -> Store:
    """Holding is paid above the target and shortfall below it, which in the last period includes depletion."""
    opening, count = table.opening[row], model.instance.periods
    arriving: list[list[Arrival]] = [[] for _ in range(count)]
    for arrival in arrivals:
        if arrival.most:
            arriving[arrival.period].append(arrival)
    store = Store(float(opening.sum()), [], [], [], [], [], [], {})
    carried, usable, perishable = store.opening, list[Arrival](), opening[:count].any() or table.shelf_life[row] < count
    for t, target in enumerate(table.target[row].tolist()):
        store.inflow.append(total(arrival.units for arrival in arriving[t]))
        store.most_on_hand.append(carried + sum(arrival.most for arrival in arriving[t]))
        carried = min(store.most_on_hand[t], float(caps[t]))
        if perishable:
            expiring = [arrival.period for arrival in usable + arriving[t] if arrival.last_usable <= t]
            usable, lasting = [a for a in usable + arriving[t] if a.last_usable > t], float(opening[t + 1 :].sum())
            carried = min(carried, lasting + sum(arrival.most for arrival in usable))
            if expiring or opening[t]:
                store.expiries[t] = Expiry(usable, lasting, max(expiring, default=0))
        store.stock.append(stock := model.variable(caps[t]))
        store.waste.append(model.variable() if t in store.expiries else 0.0)
        above, below = (model.variable(), model.variable(target)) if target else (stock, 0.0)
        if target:
            model.require(stock == target + above - below)
        store.above.append(above)
        store.below.append(below)
        model.pay(table.holding_cost[row, t], above)
        model.pay(table.shortfall_cost[row, t], below)
        model.pay(table.waste_cost[row], store.waste[t])
    return store


def waste_what_expires(model: LotModel, store: Store, *, and_nothing_else: bool) -> None:
    """Discarding stock early needs forbidding only where it would save holding or get under a cap."""
    for t, expiry in store.expiries.items():
        ceilings = expiry.ceilings(total(arrival.units for arrival in expiry.younger), store.stock)
        for ceiling in ceilings:
            model.require(store.stock[t] <= ceiling)
        if and_nothing_else and (expiry.younger or expiry.lasting):
            reached = [model.choice(t) for _ in ceilings]
            model.require(store.waste[t] <= store.most_on_hand[t] * total(reached))
            highest = expiry.ceilings(sum(arrival.most for arrival in expiry.younger), store.most_on_hand)
            for ceiling, height, at_it in zip(ceilings, highest, reached, strict=True):
                model.require(store.stock[t] >= ceiling - height * (1 - at_it))
