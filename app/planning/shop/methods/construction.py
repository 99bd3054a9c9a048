"""Schedules made without search: by dispatching, by Johnson's rule, and from a solution given as a start."""

import heapq
import itertools
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from app.planning.shop.clock import Ints, exact
from app.planning.shop.methods.instance import NEVER, Schedule, Shop
from app.planning.shop.methods.local_search.timing import timed
from app.planning.shop.schema import ShopSolution


def in_sequence(shop: Shop, jobs: Iterable[int]) -> Schedule:
    """The schedule of a permutation flow shop that takes the jobs in this order."""
    return Schedule(np.array([v for job in jobs for v in shop.chains[job]]), np.arange(shop.size))


def by_priority(shop: Shop, priority: Ints | NDArray[np.float64], option: Ints) -> Schedule:
    """The schedule that takes lower priorities first, as far as the jobs' own orders and `after` allow."""
    if route := shop.tables.route:
        priority, option = np.repeat(priority.reshape(-1, route).mean(axis=1), route), np.arange(shop.size)
    rank = np.argsort(np.argsort(priority, kind="stable")) + shop.job * shop.size
    rank = np.maximum.accumulate(rank) - shop.job * shop.size
    if not len(shop.tables.link):
        return Schedule(np.argsort(rank, kind="stable"), option)
    for chain in (shop.chains[j] for j in shop.job_order):
        if needs := shop.needs[chain[0]]:
            rank[chain] = np.maximum(rank[chain], rank[needs].max())
    return Schedule(np.lexsort((np.argsort(shop.job_order)[shop.job], rank)), option)


def dispatched(shop: Shop, urgency: float) -> Schedule:
    """Take the job that is ready first, and put its next operation on the machine that ends it soonest.

    `urgency` is how much sooner a job counts as ready for each tick less of slack. Fixed starts are kept free.
    Resources and `max_wait` are left to the placement of the result.
    """
    tables, count = shop.tables, shop.size
    machines, durations, fixed = tables.machine.tolist(), tables.duration.tolist(), tables.fixed.tolist()
    latest = _latest_starts(shop)
    reserved: list[list[int]] = [[] for _ in shop.calendars]
    for v in sorted(np.flatnonzero(tables.fixed >= 0).tolist(), key=lambda v: -fixed[v]):
        reserved[machines[shop.options[v][0]]].append(v)
    free, last = [0] * len(reserved), [count] * len(reserved)

    def earliest(v: int, option: int, ready: int) -> tuple[int, int, int, int]:
        """The end, the start, the option, and the fixed operations that are then still to come on its machine."""
        machine = machines[option]
        calendar, time, before, waiting = shop.calendars[machine], free[machine], last[machine], len(reserved[machine])
        while True:
            start = max(ready, calendar.finish(time, shop.setup(machine, before, v)))
            end, blocker = calendar.finish(start, durations[option]), reserved[machine][waiting - 1] if waiting else -1
            if not waiting or calendar.finish(end, shop.setup(machine, v, blocker)) <= fixed[blocker]:
                return end, start, option, waiting
            time = calendar.finish(fixed[blocker], durations[shop.options[blocker][0]])
            before, waiting = blocker, waiting - 1

    def turn(v: int, ready: int) -> tuple[bool, float, int, int]:
        ready, bound_by_fixed = max(ready, int(tables.release[v])), latest[v][0]
        return not bound_by_fixed, latest[v][1] if bound_by_fixed else ready + urgency * latest[v][1], v, ready

    starts, option = np.zeros(count), tables.first_option[:-1].copy()
    followers, arrival, waiting_for = shop.followers, [0] * count, [len(needs) for needs in shop.needs]
    min_wait, queue = tables.min_wait.tolist(), sorted(turn(v, 0) for v in range(count) if not waiting_for[v])
    while queue:
        _, _, v, ready = heapq.heappop(queue)
        if fixed[v] >= 0:
            start, end = fixed[v], shop.calendars[machines[option[v]]].finish(fixed[v], durations[option[v]])
        else:
            end, start, option[v], waiting = min(earliest(v, each, ready) for each in shop.options[v])
            machine = machines[option[v]]
            free[machine], last[machine], reserved[machine] = end, v, reserved[machine][:waiting]
        starts[v] = start + 0.5 * (end > start)
        for follower in followers[v]:
            arrival[follower] = max(arrival[follower], end + min_wait[follower])
            waiting_for[follower] -= 1
            if not waiting_for[follower]:
                heapq.heappush(queue, turn(follower, arrival[follower]))
    return by_priority(shop, starts, option)


def _latest_starts(shop: Shop) -> list[tuple[bool, int]]:
    """For each operation, whether a fixed start waits for it, and the latest start that is in time."""
    tables, latest = shop.tables, [(False, 0)] * shop.size
    shortest = np.minimum.reduceat(tables.duration, tables.first_option[:-1]).tolist()
    undated = int(sum(shortest) - tables.delivery[tables.delivery > NEVER].min())
    for chain in (shop.chains[j] for j in reversed(shop.job_order)):
        pinned, time = False, min(undated, -int(tables.delivery[chain[-1]]))
        for is_pinned, start in (latest[v] for v in shop.followers[chain[-1]]):
            pinned, time = pinned or is_pinned, min(time, start)
        for v in reversed(chain):
            pinned, time = (True, int(tables.fixed[v])) if tables.fixed[v] >= 0 else (pinned, time - shortest[v])
            latest[v], time = (pinned, time), time - int(tables.min_wait[v])
    return latest


def job_lists(shop: Shop) -> Iterator[Schedule]:
    """Orders of whole jobs, by slack and by due time and work for each unit of weight. Fixed starts come first."""
    tables, latest = shop.tables, _latest_starts(shop)
    firsts, lasts = (np.array([chain[k] for chain in shop.chains]) for k in (0, -1))
    work = np.add.reduceat(np.minimum.reduceat(tables.duration, tables.first_option[:-1]), firsts)
    pinned, slack = np.array([latest[v] for v in firsts]).T
    priorities: list[Ints | NDArray[np.float64]] = [slack, slack + 3 * tables.release[firsts]]
    if tables.summed:
        weight = np.where(tables.delivery[lasts] > NEVER, tables.weight[lasts], 0) + 1e-9
        priorities += [(work + share * np.maximum(0, slack)) / weight for share in (0, 0.1, 1)]
    for priority in priorities:
        rank = np.argsort(np.lexsort((np.where(pinned, slack, priority), -pinned)))
        yield by_priority(shop, rank[shop.job], tables.first_option[:-1].copy())


def repaired(shop: Shop, start: ShopSolution, fallback: Schedule) -> Schedule:
    """The machines and the order of a solution, as far as the plan allows. What it lacks comes from `fallback`."""
    plan, tables, times = shop.plan, shop.tables, timed(shop, fallback)[1]
    chains = {job.id: chain for job, chain in zip(plan.jobs, shop.chains, strict=True)}
    starts, ends, option = times.start[:-1, 0] * shop.tick, times.end[:-1, 0] * shop.tick, fallback.option.copy()
    rows = np.full(shop.size, len(start.operations))
    for row, entry in enumerate(start.operations):
        if entry.operation <= len(chain := chains.get(entry.job, range(0))):
            v = chain[entry.operation - 1]
            named = (each for each in shop.options[v] if plan.machines[tables.machine[each]].id == entry.machine)
            option[v], rows[v] = next(named, option[v]), row
            if tables.fixed[v] < 0:
                starts[v], ends[v] = exact(entry.start), exact(entry.end)
    return by_priority(shop, np.argsort(np.lexsort((rows, ends, ends if plan.preemptive else starts))), option)


def johnson(shop: Shop) -> Schedule:
    """For two machines: first the jobs that are quicker on the first, shortest first; then the rest, shortest last."""
    times = shop.tables.duration.reshape(-1, 2).tolist()
    keys = [(0, first) if first <= second else (1, -second) for first, second in times]
    return in_sequence(shop, sorted(range(len(keys)), key=keys.__getitem__))


def why_johnson_is_no_proof(shop: Shop) -> str | None:
    """None where its order is optimal for a two-machine permutation flow shop (Juvin 2023, proposition 2)."""
    tables = shop.tables
    if shop.plan.minimize != "makespan":
        return "the objective is not the makespan"
    timed_features = tables.release.any() or tables.fixed.max() >= 0 or any(each.stops for each in shop.calendars)
    if timed_features or tables.setup_table.any():
        return "the plan has releases, setups, downtime or fixed starts"
    if not shop.one_budget:
        return "the machines have budgets of their own"
    pairs = sorted(set(zip(tables.duration.tolist(), (tables.duration + tables.deviation).tolist(), strict=True)))
    if any(a[0] == b[0] or a[1] >= b[1] for a, b in itertools.pairwise(pairs)):
        return "the deviations do not keep the durations in the same order"
    return None
