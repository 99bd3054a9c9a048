"""The stock of one item or material, simulated forwards. Stock that expires soonest always leaves first."""

from bisect import insort
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from app.planning.lot_sizing.arrays import ItemArrays, MaterialArrays, StockArrays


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
    used: list[float]
    """Taken by the runs of other items."""
    missing: list[float]
    """Needed by those runs, but not there."""


def output_of(item: ItemArrays, made: Sequence[float]) -> list[float]:
    """What is `made`, in the periods in which it leaves quarantine."""
    output = [0.0] * (len(made) + 1)
    for period, units in zip(item.usable_from, made, strict=True):
        if units:
            output[period] += units
    return output[:-1]


def item_balance(
    item: ItemArrays,
    made: Sequence[float],
    needed: Sequence[float] | None = None,
    reserved: Sequence[float] | None = None,
) -> Balance:
    """`made` goes by the period of the run, and so does what the runs of other items have `needed` of this one.

    Customers cannot have the closing stock that is `reserved`.
    """
    lots = [lot for lot in zip(item.usable_from, item.output_last_usable, made, strict=True) if lot[2]]
    return _simulate(item, lots, needed or [0.0] * len(made), item.demand, item.last_served, reserved)


def supplied_to_runs(item: ItemArrays, made: Sequence[float], needed: Sequence[float]) -> list[float]:
    """What other items' runs get if no customer takes any. In a valid solution that is all they need."""
    return item_balance(replace(item, demand=[0.0] * len(made)), made, needed).used


def reserved_for_runs(item: ItemArrays, made: Sequence[float], needed: Sequence[float]) -> list[float]:
    """The least closing stock that lets the later runs of other items go ahead. The rest is available to promise.

    From the last period back, each need is met from the latest arrival that is still usable then.
    """
    count = len(made)
    lots = [*zip(item.usable_from, item.output_last_usable, made, strict=True)]
    lots += [*zip(range(count), item.last_usable, item.receipts, strict=True), *((0, *lot) for lot in item.opening)]
    lots = sorted((lot for lot in lots if lot[2]), key=lambda lot: lot[1])
    usable: list[tuple[int, float]] = []
    reserved = [0.0] * count
    for t, need in reversed(list(enumerate(supplied_to_runs(item, made, needed)))):
        while lots and lots[-1][1] >= t:
            arrival, _, units = lots.pop()
            insort(usable, (arrival, units))
        while need > 0 and usable:
            arrival, units = usable.pop()
            if arrival <= t:
                if units > need:
                    usable.append((arrival, units - need))
                reserved[arrival:t] = [held + min(units, need) for held in reserved[arrival:t]]
                need -= units
    return reserved


def material_balance(material: MaterialArrays, ordered: Sequence[float], needed: Sequence[float]) -> Balance:
    """A material has no customers, so all that leaves it is `used` or `waste`."""
    periods = range(len(ordered))
    lots = [lot for lot in zip(periods, material.last_usable, ordered, strict=True) if lot[2]]
    return _simulate(material, lots, needed, [0.0] * len(periods), periods)


def _simulate(
    given: StockArrays,
    lots: list[tuple[int, int, float]],
    needed: Sequence[float],
    demand: list[float],
    last_served: Sequence[int],
    reserved: Sequence[float] | None = None,
) -> Balance:
    """Each of `lots` is the period in which it arrives, its last usable period, and its units."""
    count = len(demand)
    served, late, lost, backlog, waste, closing, used, missing = ([0.0] * count for _ in range(8))
    if any(given.receipts):
        lots = lots + list(zip(range(count), given.last_usable, given.receipts, strict=True))
    arriving = sorted(lots, reverse=True)
    # Lots that outlast the horizon are all alike, so only the others are listed, as (last usable period, units).
    expiring = deque(lot for lot in given.opening if lot[0] < count)
    stock = at_start = float(sum(units for _, units in given.opening))
    waiting: deque[tuple[int, float]] = deque()
    owed = 0.0
    for t, wanted in enumerate(demand):
        while arriving and arriving[-1][0] == t:
            _, last, units = arriving.pop()
            stock += units
            if units and last < count:
                if expiring and expiring[-1][0] > last:
                    insort(expiring, (last, units))
                else:
                    expiring.append((last, units))

        if needed[t]:
            used[t] = min(needed[t], stock)
            missing[t], stock = needed[t] - used[t], stock - used[t]

        handed = kept = 0.0
        if reserved:
            kept = min(reserved[t], stock)
            stock -= kept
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
        served[t], stock = handed, stock + kept

        while waiting and (last_served[waiting[0][0]] <= t or t == count - 1):
            due, units = waiting.popleft()
            lost[due] = units
            owed -= units
        backlog[t] = owed = max(owed, 0.0) if waiting else 0.0

        if expiring and (expired := _expire(expiring, handed + used[t], t)):
            waste[t], stock = expired, max(stock - expired, 0.0)
        closing[t] = stock
    return Balance(at_start, demand, served, late, lost, backlog, waste, closing, used, missing)


def _expire(lots: deque[tuple[int, float]], taken: float, period: int) -> float:
    """Remove what was taken from the front of `lots`, then remove and return what ends with `period`."""
    while lots and taken > 0:
        last, units = lots[0]
        if units > taken:
            lots[0] = (last, units - taken)
            break
        taken -= lots.popleft()[1]
    expired = 0.0
    while lots and lots[0][0] <= period:
        expired += lots.popleft()[1]
    return expired
