"""The stock of one item or material, simulated forwards. Stock that expires soonest always leaves first."""

from bisect import insort
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from app.planning.core.documents import per_period
from app.planning.lot_sizing.readings import opening_lots
from app.planning.lot_sizing.schema import Item, Material


class Balance(NamedTuple):
    """Units in each period."""

    opening: float
    """Before the first period."""
    demand: list[float]
    served: list[float]
    """Handed over in the period, for its own demand or an earlier one's."""
    late: list[float]
    """Of the period's own demand, served in a later period."""
    lost: list[float]
    """Of the period's own demand, never served."""
    backlog: list[float]
    waste: list[float]
    closing: list[float]


def longest_wait(item: Item, count: int) -> int:
    """The periods that the item's demand may wait, in a horizon of `count`."""
    if item.backlog_cost is None:
        return 0
    return count if item.max_backlog_periods is None else item.max_backlog_periods


def item_balance(item: Item, labels: Sequence[str], output: Sequence[float]) -> Balance:
    """`output` is what leaves quarantine in each period."""
    count = len(labels)
    inflow = output
    if item.receipts:
        inflow = [made + received for made, received in zip(output, per_period(item.receipts, count), strict=True)]
    lots = opening_lots(item.initial_stock, item.shelf_life, labels)
    return _simulate(lots, inflow, per_period(item.demand, count), item.shelf_life, longest_wait(item, count))


def material_balance(
    material: Material, labels: Sequence[str], delivered: Sequence[float], needed: list[float]
) -> Balance:
    """What the runs need is the material's demand, and what is `lost` of that is missing."""
    lots = opening_lots(material.initial_stock, material.shelf_life, labels)
    return _simulate(lots, delivered, needed, material.shelf_life, 0)


def _simulate(
    opening: list[tuple[int, float]], inflow: Sequence[float], demand: list[float], shelf_life: int | None, wait: int
) -> Balance:
    count = len(demand)
    served, late, lost, backlog, waste, closing = ([0.0] * count for _ in range(6))
    # Lots that outlast the horizon are all alike, so only the others are listed, as (last usable period, units).
    expiring = [lot for lot in opening if lot[0] < count]
    stock = at_start = float(sum(units for _, units in opening))
    waiting: deque[tuple[int, float]] = deque()
    owed = 0.0
    life = count if shelf_life is None else shelf_life
    for t, (arriving, wanted) in enumerate(zip(inflow, demand, strict=True)):
        stock += arriving
        if arriving and t + life < count:
            insort(expiring, (t + life, arriving))

        handed = 0.0
        while waiting and stock > 0:
            due, units = waiting.popleft()
            if units > stock:
                waiting.appendleft((due, units - stock))
                units = stock
            late[due] += units
            handed, stock, owed = handed + units, stock - units, owed - units
        if wanted > stock:
            waiting.append((t, wanted - stock))
            handed, stock, owed = handed + stock, 0.0, owed + wanted - stock
        else:
            handed, stock = handed + wanted, stock - wanted
        served[t] = handed

        while waiting and (waiting[0][0] + wait <= t or t == count - 1):
            due, units = waiting.popleft()
            lost[due] = units
            owed -= units
        backlog[t] = owed = max(owed, 0.0) if waiting else 0.0

        if expiring:
            waste[t] = _expire(expiring, handed, t)
            stock = max(stock - waste[t], 0.0)
        closing[t] = stock
    return Balance(at_start, demand, served, late, lost, backlog, waste, closing)


def _expire(lots: list[tuple[int, float]], handed: float, period: int) -> float:
    """Take what was handed over from the front of `lots`, then remove and return what ends with `period`."""
    while lots and handed > 0:
        last, units = lots[0]
        if units > handed:
            lots[0] = (last, units - handed)
        else:
            del lots[0]
        handed -= units
    expired = 0.0
    while lots and lots[0][0] <= period:
        expired += lots.pop(0)[1]
    return expired
