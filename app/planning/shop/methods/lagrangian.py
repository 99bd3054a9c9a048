"""A Lagrangian relaxation of machine capacity (after Hoitomt, Luh and Pattipati 1993), for the weighted tardiness.

Time is cut into slots. An operation takes those from the one in which it starts up to, but without, the one in which it
ends, so no two operations of a valid schedule share a slot. With a multiplier u[m, t] >= 0 for each machine and slot,

    L(u) = sum over jobs of min (weight * tardiness + the u of the slots that the job takes) - sum of all u

is a lower bound. Dynamic programming finds each job's minimum, and the subgradient method raises L. The bound does not
hold with preemption. Setups, resources, waits and a common order of the jobs are left out, and `after` only gives
each operation an earliest start. All of that can only lower it.
"""

import math
import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from app.planning.core.compiled import inner, kernel
from app.planning.shop.clock import Ints
from app.planning.shop.methods import LAGRANGIAN
from app.planning.shop.methods.bounds import reach_of
from app.planning.shop.methods.construction import by_priority
from app.planning.shop.methods.incumbent import SharedIncumbent
from app.planning.shop.methods.instance import NEVER, Shop, Tables
from app.planning.shop.methods.local_search.timing import timed

MOST_CELLS = 4_000_000
"""The most options times slots. A larger plan gets longer slots, and so a weaker bound."""

ROUND_OFF = 1e-9


class SubgradientParameters(NamedTuple):
    slots_per_duration: int = 100  # for a mean duration; finer slots give a stronger bound, more slowly
    steps: int = 300  # the most; their length falls to 0 over these, or over the time allowed
    first_step: float = 0.15  # as a share of a multiplier's size; longer steps rise sooner, and oscillate more
    smoothing: float = 0.5  # the weight of the newest subgradient in the direction


PARAMETERS = SubgradientParameters()


class Relaxation(NamedTuple):
    """The relaxation's data, and room to work in. The last column of each table stands for all later, free, time."""

    slot: int
    """The length of a slot, in ticks."""
    weight: NDArray[np.float64]
    tail: Ints
    ends: Ints
    """By option and slot, the earliest end in ticks of work that starts in it; `end_slots` has the slot of that."""
    end_slots: NDArray[np.int32]
    cumulative: NDArray[np.float64]
    """By machine and slot, the sum of the multipliers before it."""
    cost: NDArray[np.float64]
    """By operation and slot, the least cost of the rest of its job if it may start from then on."""
    choice: NDArray[np.int32]
    """The option with which it then starts at once, or -1 if it waits."""
    usage: NDArray[np.float64]
    """By machine and slot, the operations that begin less those that end."""
    start: Ints
    option: Ints


def raise_lagrangian_bound(incumbent: SharedIncumbent, seconds: float) -> None:
    """Take ever shorter subgradient steps. The order of the subproblems' mean starts is offered as a schedule."""
    shop, began = incumbent.shop, time.monotonic()
    if shop.linked:
        heads = np.where(shop.tables.fixed < 0, reach_of(shop, shop.options).head, shop.tables.release)
        shop = replace(shop, tables=shop.tables._replace(release=heads))
    relaxation = build_relaxation(shop, int(timed(shop, incumbent.schedule)[1].end.max()))
    multipliers, overload = np.zeros((2, *relaxation.cumulative[:, 1:].shape))
    usual, whole = relaxation.slot * relaxation.weight.mean(), not (relaxation.weight % 1).any()
    width, starts = 1 + int(10 * shop.tables.duration.mean()) // relaxation.slot, np.zeros(shop.size)
    for step in range(PARAMETERS.steps):
        progress = max(step / PARAMETERS.steps, (time.monotonic() - began) / max(seconds, 1e-9))
        if progress >= 1 or incumbent.done():
            return
        np.cumsum(multipliers, axis=1, out=relaxation.cumulative[:, 1:])
        relaxation.usage.fill(0)
        paid, offered = solve_subproblems(shop.tables, relaxation), float(relaxation.cumulative[:, -1].sum())
        bound = paid - offered - ROUND_OFF * (paid + offered)
        incumbent.offer_bound(math.ceil(bound) if whole else bound, LAGRANGIAN)
        starts += 0.1 * (relaxation.start - starts)
        incumbent.offer(by_priority(shop, starts, relaxation.option))

        # Jobs slide to the cheapest time nearby, so multipliers move far more easily together than apart.
        overload += PARAMETERS.smoothing * (np.cumsum(relaxation.usage[:, :-1], axis=1) - 1 - overload)
        movable = (multipliers > 0) | (overload > 0)
        direction = movable * (overload + 2 * ndimage.uniform_filter1d(movable * overload, width, axis=1))
        size = math.sqrt(np.square(direction).sum() / max(1, movable.sum()) + 1e-9)
        multipliers = np.maximum(
            0, multipliers + PARAMETERS.first_step * (1 - progress) ** 2 * (multipliers + usual) * direction / size
        )


def build_relaxation(shop: Shop, horizon: int) -> Relaxation:
    """Slots have multipliers up to `horizon`."""
    tables, machines = shop.tables, len(shop.calendars)
    rows = max(len(tables.machine), machines)
    slot = max(1, int(tables.duration.mean()) // PARAMETERS.slots_per_duration, -(-horizon * rows // MOST_CELLS))
    slots = horizon // slot + 1
    ends, tail = np.empty((len(tables.machine), slots), dtype=np.int64), reach_of(shop, shop.options).tail
    for v, own in enumerate(shop.options):
        starts = np.maximum(slot * np.arange(slots), tables.release[v])
        for o in own:
            ends[o] = shop.calendars[tables.machine[o]].finish_each(starts, int(tables.duration[o]))
    return Relaxation(
        slot=slot,
        weight=np.where(tail > NEVER // 2, tables.weight, 0.0),
        tail=tail,
        ends=ends,
        end_slots=np.minimum(ends // slot, slots).astype(np.int32),
        cumulative=np.zeros((machines, slots + 1)),
        cost=np.zeros((shop.size, slots + 1)),
        choice=np.zeros((shop.size, slots + 1), dtype=np.int32),
        usage=np.zeros((machines, slots + 1)),
        start=np.zeros(shop.size, dtype=np.int64),
        option=tables.first_option[:-1].copy(),
    )


@kernel
def solve_subproblems(tables: Tables, relaxation: Relaxation) -> float:
    """The total of the jobs' least costs. Fills in `usage`, `start` and `option`."""
    count, slots, total = len(relaxation.start), relaxation.ends.shape[1], 0.0
    for first in range(count - 1, -1, -1):
        _cost_from(tables, relaxation, first)
        if tables.job_before[first] < count:
            continue
        total += relaxation.cost[first, 0]
        v, t = first, 0
        while v < count:
            while t < slots and relaxation.choice[v, t] < 0:
                t += 1
            relaxation.start[v] = t
            if t < slots:
                o = relaxation.option[v] = relaxation.choice[v, t]
                relaxation.usage[tables.machine[o], t] += 1
                t = relaxation.end_slots[o, t]
                relaxation.usage[tables.machine[o], t] -= 1
            v = tables.job_after[v]
    return total


@inner
def _cost_from(tables: Tables, relaxation: Relaxation, v: int) -> None:
    """Fill in an operation's `cost` and `choice`, given those of its job's next."""
    slots, weight, tail, after = relaxation.ends.shape[1], relaxation.weight[v], relaxation.tail[v], tables.job_after[v]
    earliest = min(tables.release[v] // relaxation.slot, slots)
    latest = slots if tables.fixed[v] < 0 else earliest
    least = np.inf
    if latest == slots:
        for o in range(tables.first_option[v], tables.first_option[v + 1]):
            least = min(least, weight * max(0, slots * relaxation.slot + tables.duration[o] + tail))
    relaxation.cost[v, slots] = least
    for t in range(slots - 1, -1, -1):
        chosen = -1
        if earliest <= t <= latest:
            for o in range(tables.first_option[v], tables.first_option[v + 1]):
                end, machine = relaxation.end_slots[o, t], tables.machine[o]
                last = after == len(relaxation.start) or end == slots
                rest = weight * max(0, relaxation.ends[o, t] + tail) if last else relaxation.cost[after, end]
                cost = relaxation.cumulative[machine, end] - relaxation.cumulative[machine, t] + rest
                if cost <= least:
                    least, chosen = cost, o
        relaxation.cost[v, t], relaxation.choice[v, t] = least, chosen
