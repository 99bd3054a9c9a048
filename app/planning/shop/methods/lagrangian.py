"""A Lagrangian bound on the weighted tardiness: machine time has a price, and each job finds its cheapest way alone.

Time is cut into slots. An operation takes those from the one in which it starts up to, but without, the one in which it
ends. No two operations of a valid schedule then share a slot, so the jobs' costs less all the prices are a bound.
That does not hold with preemption. Setups and a common order of the jobs are left out, which can only lower it.
"""

import math
import time
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from app.planning.core.compiled import inner, kernel
from app.planning.shop.clock import Ints
from app.planning.shop.methods import LAGRANGIAN
from app.planning.shop.methods.bounds import reach_of
from app.planning.shop.methods.construction import by_priority
from app.planning.shop.methods.incumbent import Leader
from app.planning.shop.methods.instance import NEVER, Shop, Tables
from app.planning.shop.methods.local_search.timing import timed

MOST_CELLS = 4_000_000
"""Options times slots."""

SLOTS_IN_A_DURATION, STEPS = 100, 300
ROUND_OFF = 1e-9


class Market(NamedTuple):
    """The relaxation's data, and room to work in. The last column of each table stands for all later, free, time."""

    slot: int
    """In ticks."""
    weight: NDArray[np.float64]
    tail: Ints
    ends: Ints
    """By option and slot, the earliest end in ticks of work that starts in it; `end_slots` has the slot of that."""
    end_slots: NDArray[np.int32]
    spent: NDArray[np.float64]
    """By machine and slot, the sum of the prices before it."""
    cost: NDArray[np.float64]
    """By operation and slot, the least cost of the rest of its job if it may start from then on."""
    choice: NDArray[np.int32]
    """The option with which it then starts at once, or -1 if it waits."""
    usage: NDArray[np.float64]
    """By machine and slot, the operations that begin less those that end."""
    start: Ints
    option: Ints


def price_machines(leader: Leader, seconds: float) -> None:
    """Raise the bound by ever shorter steps. The order in which the jobs buy time is offered as a schedule."""
    shop, began = leader.shop, time.monotonic()
    market = build_market(shop, int(timed(shop, leader.schedule)[1].end.max()))
    prices, overload = np.zeros((2, *market.spent[:, 1:].shape))
    usual, whole = market.slot * market.weight.mean(), not (market.weight % 1).any()
    width, starts = 1 + int(10 * shop.tables.duration.mean()) // market.slot, np.zeros(shop.size)
    for step in range(STEPS):
        progress = max(step / STEPS, (time.monotonic() - began) / max(seconds, 1e-9))
        if progress >= 1 or leader.done():
            return
        np.cumsum(prices, axis=1, out=market.spent[:, 1:])
        market.usage.fill(0)
        paid, offered = buy_time(shop.tables, market), float(market.spent[:, -1].sum())
        bound = paid - offered - ROUND_OFF * (paid + offered)
        leader.offer_bound(math.ceil(bound) if whole else bound, LAGRANGIAN)
        starts += 0.1 * (market.start - starts)
        leader.offer(by_priority(shop, starts, market.option))

        # Jobs slide to the cheapest time nearby, so prices move far more easily together than apart.
        overload += 0.5 * (np.cumsum(market.usage[:, :-1], axis=1) - 1 - overload)
        movable = (prices > 0) | (overload > 0)
        direction = movable * (overload + 2 * ndimage.uniform_filter1d(movable * overload, width, axis=1))
        size = math.sqrt(np.square(direction).sum() / max(1, movable.sum()) + 1e-9)
        prices = np.maximum(0, prices + 0.15 * (1 - progress) ** 2 * (prices + usual) * direction / size)


def build_market(shop: Shop, horizon: int) -> Market:
    """Time has a price up to `horizon`."""
    tables, machines = shop.tables, len(shop.calendars)
    rows = max(len(tables.machine), machines)
    slot = max(1, int(tables.duration.mean()) // SLOTS_IN_A_DURATION, -(-horizon * rows // MOST_CELLS))
    slots = horizon // slot + 1
    ends, tail = np.empty((len(tables.machine), slots), dtype=np.int64), reach_of(shop, shop.options).tail
    for v, own in enumerate(shop.options):
        starts = np.maximum(slot * np.arange(slots), tables.release[v])
        for o in own:
            ends[o] = shop.calendars[tables.machine[o]].finish_each(starts, int(tables.duration[o]))
    return Market(
        slot=slot,
        weight=np.where(tail > NEVER // 2, tables.weight, 0.0),
        tail=tail,
        ends=ends,
        end_slots=np.minimum(ends // slot, slots).astype(np.int32),
        spent=np.zeros((machines, slots + 1)),
        cost=np.zeros((shop.size, slots + 1)),
        choice=np.zeros((shop.size, slots + 1), dtype=np.int32),
        usage=np.zeros((machines, slots + 1)),
        start=np.zeros(shop.size, dtype=np.int64),
        option=tables.first_option[:-1].copy(),
    )


@kernel
def buy_time(tables: Tables, market: Market) -> float:
    """The total of the jobs' least costs. Fills in `usage`, `start` and `option`."""
    count, slots, total = len(market.start), market.ends.shape[1], 0.0
    for first in range(count - 1, -1, -1):
        _cost_from(tables, market, first)
        if tables.job_before[first] < count:
            continue
        total += market.cost[first, 0]
        v, t = first, 0
        while v < count:
            while t < slots and market.choice[v, t] < 0:
                t += 1
            market.start[v] = t
            if t < slots:
                o = market.option[v] = market.choice[v, t]
                market.usage[tables.machine[o], t] += 1
                t = market.end_slots[o, t]
                market.usage[tables.machine[o], t] -= 1
            v = tables.job_after[v]
    return total


@inner
def _cost_from(tables: Tables, market: Market, v: int) -> None:
    """Fill in an operation's `cost` and `choice`, given those of its job's next."""
    slots, weight, tail, after = market.ends.shape[1], market.weight[v], market.tail[v], tables.job_after[v]
    earliest = min(tables.release[v] // market.slot, slots)
    latest = slots if tables.fixed[v] < 0 else earliest
    least = np.inf
    if latest == slots:
        for o in range(tables.first_option[v], tables.first_option[v + 1]):
            least = min(least, weight * max(0, slots * market.slot + tables.duration[o] + tail))
    market.cost[v, slots] = least
    for t in range(slots - 1, -1, -1):
        chosen = -1
        if earliest <= t <= latest:
            for o in range(tables.first_option[v], tables.first_option[v + 1]):
                end, machine = market.end_slots[o, t], tables.machine[o]
                last = after == len(market.start) or end == slots
                rest = weight * max(0, market.ends[o, t] + tail) if last else market.cost[after, end]
                cost = market.spent[machine, end] - market.spent[machine, t] + rest
                if cost <= least:
                    least, chosen = cost, o
        market.cost[v, t], market.choice[v, t] = least, chosen
