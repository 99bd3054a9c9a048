"""Runs the local search that suits a plan, in slices of a few milliseconds so that it can be stopped and resumed."""

import itertools
import math
import time
from collections.abc import Callable, Generator, Iterator

import numpy as np

from app.planning.shop.clock import Ints
from app.planning.shop.methods.construction import by_priority, dispatched, in_sequence
from app.planning.shop.methods.incumbent import Leader
from app.planning.shop.methods.instance import Schedule, Shop
from app.planning.shop.methods.local_search import annealing, tabu
from app.planning.shop.methods.local_search import iterated_greedy as flow
from app.planning.shop.methods.local_search.timing import blank_times, time_from, timed

Steps = Generator[None, None, Schedule]
"""Yields after each slice, and returns its best schedule."""

SLICE = 300_000
"""Operations times states that one slice visits."""

SLIP_PENALTY = 20
TIE_SLICES = 30


def is_plain(shop: Shop) -> bool:
    """Whether the tabu search and iterated greedy see the plan as it is."""
    tables = shop.tables
    interrupted = tables.preemptive or any(calendar.stops for calendar in shop.calendars)
    return shop.one_budget and not (interrupted or tables.summed or tables.fixed.max() >= 0)


def _annealing_moves(shop: Shop) -> int:
    return max(5, min(5000, 3 * SLICE // (shop.size * shop.states)))


def quickest_on_time(leader: Leader) -> Schedule:
    """A schedule that is no worse than the best on its worst day, and as good as a short search finds on a good one."""
    shop, search = leader.shop, leader.search
    melt, times = annealing.start_melt(shop, leader.schedule), blank_times(shop)
    tie = 0.5 / (leader.value + 1)  # so that it never outweighs one tick of the worst value
    for step in range(TIE_SLICES):
        if search.remaining > 0:
            heat = 0.2 * tie * float(shop.tables.duration.mean()) * (1 - step / TIE_SLICES)
            annealing.anneal(shop.tables, melt, times, _annealing_moves(shop), heat, 1 / tie, tie, step)
    return Schedule(melt.best_order, melt.best_option)


class Episodes:
    """One thread's search."""

    def __init__(self, leader: Leader, number: int) -> None:
        self.leader, self.shop = leader, leader.shop
        self.random = np.random.default_rng([leader.search.options.seed, number])
        self._steps = self._all()

    def run(self, seconds: float = math.inf, slices: float = math.inf, until: Callable[[], bool] = bool) -> None:
        """Go on from where the last call stopped."""
        deadline = time.monotonic() + seconds
        while slices > 0 and not self.leader.done() and time.monotonic() < deadline and not until():
            next(self._steps)
            slices -= 1

    def try_first(self, options: Ints) -> None:
        """Before going on, search from the best schedule's order with this choice of machines."""
        self._steps = itertools.chain(self._from_choice(options), self._steps)

    def _from_choice(self, options: Ints) -> Iterator[None]:
        shop = self.shop
        start = by_priority(shop, timed(shop, self.leader.schedule)[1].start[:-1, 0], options)
        start = yield from self._tabu(shop if shop.one_budget else shop.padded(0.6), start, thrift=1.0)
        if not is_plain(shop):
            yield from self._anneal(start, 0.05, 500)

    def _seed(self) -> int:
        return int(self.random.integers(2**31))

    def _all(self) -> Iterator[None]:
        if not is_plain(self.shop):
            yield from self._reheat()
        for pool_size in itertools.count(4, 4):
            if self.shop.tables.route:
                yield from self._iterate_greedily(self.shop, rounds=1000 * pool_size)
            else:
                yield from self._breed(min(pool_size, 20))

    def _breed(self, size: int) -> Iterator[None]:
        """Tabu search from a few starts, then from blends of its results, until those stop gaining."""
        shop, pool, failures = self.shop, list[tuple[float, Schedule]](), 0
        while failures < 3 * size:
            if len(pool) < size:
                start = yield from self._fresh(from_best=size == 4 and not pool)
            else:
                a, b = self.random.choice(size, 2, replace=False)
                start = self._blend(pool[a][1], pool[b][1])
            found = yield from self._tabu(shop, start)
            value = timed(shop, found)[0].value
            if len(pool) < size:
                pool.append((value, found))
                continue
            # A child takes the place of a parent, so that one good schedule does not crowd out all others.
            weaker = max(a, b, key=lambda k: pool[k][0])
            failures = 0 if value < pool[weaker][0] else failures + 1
            if value <= pool[weaker][0]:
                pool[weaker] = value, found

    def _fresh(self, from_best: bool) -> Steps:
        """With a budget, a start is first improved on padded times, which is far quicker."""
        shop, start = self.shop, self.leader.schedule
        if not from_best:
            times = timed(shop, start := dispatched(shop, self.random.random()))[1].start[:-1, 0]
            spread = 3 * shop.tables.duration.mean()
            start = by_priority(shop, times + self.random.normal(0, spread, shop.size), start.option)
        if is_plain(shop) and shop.states == 1:
            return start
        stand_in = shop.padded(self.random.choice([0.3, 0.6, 1.0]))
        return (yield from self._iterate_greedily(stand_in, 50) if shop.tables.route else self._tabu(stand_in, start))

    def _blend(self, one: Schedule, other: Schedule) -> Schedule:
        """Each job's times lie somewhere between those in the two, and each operation takes the machine of either."""
        shop, random = self.shop, self.random
        first, second = (timed(shop, schedule)[1].start[:-1, 0] for schedule in (one, other))
        share = random.uniform(0.2, 0.8, len(shop.chains))[shop.job]
        noise = random.normal(0, 0.3 * shop.tables.duration.mean(), shop.size)
        option = np.where(random.random(shop.size) < share, one.option, other.option)
        return by_priority(shop, share * first + (1 - share) * second + noise, option)

    def _tabu(self, shop: Shop, start: Schedule, thrift: float | None = None) -> Steps:
        """The tenure and thrift that work best differ from plan to plan, so each episode draws its own."""
        walk, crowding = tabu.start_walk(shop, start), len(shop.chains) / len(shop.calendars)
        tenure = int(self.random.uniform(3, 6 + min(5 * crowding, 30) * (1 if shop.flexible else 0.5)))
        thrift = self.random.choice([0.02, 0.3, 0.3, 1.0]) if thrift is None else thrift
        moves = max(1, min(2000, SLICE // (len(shop.tables.machine) * (shop.states + 1) // 2)))
        counters, patience, offered, more = walk.counters, 2000 + 30 * shop.size, math.inf, True
        while more and counters[tabu.ITERATION] - counters[tabu.LAST_GAIN] < patience:
            more = tabu.walk_on(shop.tables, walk, moves, tenure, float(thrift), self._seed())
            if counters[tabu.BEST] < offered:
                offered = counters[tabu.BEST]
                self.leader.offer(Schedule(walk.best_order, walk.best_option))
            yield
        return Schedule(walk.best_order, walk.best_option)

    def _iterate_greedily(self, shop: Shop, rounds: int) -> Steps:
        tables, count = shop.tables, len(shop.chains)
        lengths = (tables.duration + tables.deviation / 2).reshape(count, -1).sum(axis=1)
        state = flow.start_flow(shop, np.argsort(-lengths, kind="stable") * tables.route)
        heat = float(self.random.uniform(0.03, 0.08) * lengths.mean() / tables.route)
        insertions = max(1, min(2000, 3 * SLICE // (shop.size * shop.states)))
        best, offered = self.leader.schedule, flow.UNSET
        for _ in range(1 + 3 * rounds * count // insertions):
            flow.flow_on(tables, state, insertions, heat, self._seed())
            if state.counters[flow.BEST] < offered:
                offered = state.counters[flow.BEST]
                self.leader.offer(best := in_sequence(shop, (state.best // tables.route).tolist()))
            yield
        return best

    def _reheat(self) -> Iterator[None]:
        """Anneal for ever longer: from the best schedule, or from one made for a simpler shop."""
        summed = self.shop.tables.summed
        for episode in itertools.count():
            start, heat = self.leader.schedule, math.exp(self.random.uniform(math.log(0.03), math.log(0.5)))
            if episode % 3 == 0 and not summed and not self.leader.score.slip:
                start, heat = (yield from self._fresh(from_best=not episode)), min(heat, 0.1)
                if self.shop.one_budget and self.shop.states > 1 and not self.shop.tables.route:
                    start = yield from self._tabu(self.shop, start)  # sees the budget, though not the downtime
            yield from self._anneal(start, heat * (20 if summed else 1), int(100 * 1.5 ** min(episode, 13)))

    def _anneal(self, start: Schedule, heat: float, sweeps: int) -> Steps:
        """Cool from `heat`, in typical durations, over `sweeps` moves for each operation or half of the time left."""
        shop, tables = self.shop, self.shop.tables
        melt, times = annealing.start_melt(shop, start), blank_times(shop)
        weight = float(tables.weight.mean()) or 1.0 if tables.summed else 1.0
        unit = weight * float((tables.duration + tables.deviation / 2).mean() or 1)
        penalty = SLIP_PENALTY * weight * (len(shop.chains) ** 0.5 if tables.summed else 1)
        moves = _annealing_moves(shop)
        began, seconds = time.monotonic(), max(self.leader.search.remaining / 2, 0.1)
        for done in range(0, total := sweeps * shop.size // max(tables.route, 1), moves):
            if (progress := max(done / total, (time.monotonic() - began) / seconds)) >= 1 and done:
                break
            if not tables.route:  # a move to another machine lands by its place in the list, so keep that in time order
                time_from(tables, melt.order, melt.option, times, 0)
                melt.order[:] = melt.order[np.argsort(times.end[melt.order, 0], kind="stable")]
            cooled = unit * heat * 0.05 ** min(progress, 1)
            annealing.anneal(tables, melt, times, moves, cooled, penalty, 0.0, self._seed())
            if tuple(melt.best_score) < self.leader.score:
                self.leader.offer(Schedule(melt.best_order, melt.best_option))
            yield
        return Schedule(melt.best_order, melt.best_option)
