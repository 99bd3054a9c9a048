"""Chooses the local search that suits a plan and restarts it, in slices of a few milliseconds so that it can be paused.

A flow shop gets iterated greedy. A job shop gets a memetic algorithm: tabu search from recombined schedules. Where
those two do not see every rule of the plan, simulated annealing is restarted with ever longer cooling. A shop
whose operations are placed from a list has a search of its own.
"""

import itertools
import math
import time
from collections.abc import Callable, Generator, Iterator
from typing import NamedTuple

import numpy as np

from app.planning.shop.clock import Ints
from app.planning.shop.methods.construction import by_priority, dispatched, in_sequence
from app.planning.shop.methods.incumbent import SharedIncumbent
from app.planning.shop.methods.instance import Schedule, Shop
from app.planning.shop.methods.local_search import annealing, iterated_greedy, tabu
from app.planning.shop.methods.local_search.list_search import ListSearch
from app.planning.shop.methods.local_search.timing import blank_times, time_from, timed

Steps = Generator[None, None, Schedule]
"""Yields after each slice, and returns its best schedule."""


class LocalSearchParameters(NamedTuple):
    slice_work: int = 300_000  # operations times states that a slice visits; more delays the answer to a stop
    slip_penalty: float = 20  # for each tick by which a fixed start is missed; less lets annealing cross them
    tie_slices: int = 30  # spent at the end on the value when nothing is late
    largest_pool: int = 20  # schedules that are recombined; more stay diverse for longer, and converge later
    cooling: float = 0.05  # the last temperature of an anneal, as a share of its first


PARAMETERS = LocalSearchParameters()


def is_plain(shop: Shop) -> bool:
    """Whether the tabu search and iterated greedy see the plan as it is."""
    tables = shop.tables
    interrupted = tables.preemptive or any(calendar.stops for calendar in shop.calendars)
    unseen = shop.linked or (tables.now and tables.setup_table.any())
    return shop.one_budget and not (interrupted or unseen or tables.summed or tables.fixed.max() >= 0)


def _annealing_moves(shop: Shop) -> int:
    return max(5, min(5000, 3 * PARAMETERS.slice_work // (shop.size * shop.states)))


def quickest_on_time(incumbent: SharedIncumbent) -> Schedule:
    """A schedule that keeps the best worst-case value, and is as good as a short search finds when nothing is late."""
    shop, search = incumbent.shop, incumbent.search
    run, times = annealing.start_annealing(shop, incumbent.schedule), blank_times(shop)
    tie = 0.5 / (incumbent.value + 1)  # so that it never outweighs one tick of the worst value
    for step in range(PARAMETERS.tie_slices):
        if search.remaining > 0:
            temperature = 0.2 * tie * float(shop.tables.duration.mean()) * (1 - step / PARAMETERS.tie_slices)
            annealing.anneal(shop.tables, run, times, _annealing_moves(shop), temperature, 1 / tie, tie, step)
    return Schedule(run.best_order, run.best_option)


class LocalSearch:
    """One thread's search."""

    def __init__(self, incumbent: SharedIncumbent, number: int) -> None:
        self.incumbent, self.shop = incumbent, incumbent.shop
        self.random = np.random.default_rng([incumbent.search.options.seed, number])
        self._steps = self._all()

    def run(self, seconds: float = math.inf, slices: float = math.inf, until: Callable[[], bool] = bool) -> None:
        """Go on from where the last call stopped."""
        deadline = time.monotonic() + seconds
        while slices > 0 and not self.incumbent.done() and time.monotonic() < deadline and not until():
            next(self._steps)
            slices -= 1

    def try_first(self, options: Ints) -> None:
        """Before going on, search from the best schedule's order with this choice of machines."""
        self._steps = itertools.chain(self._from_choice(options), self._steps)

    def _from_choice(self, options: Ints) -> Iterator[None]:
        shop = self.shop
        start = by_priority(shop, timed(shop, self.incumbent.schedule)[1].start[:-1, 0], options)
        if shop.placed:
            yield from ListSearch(self.incumbent, self.random).from_choice(start)
            return
        if not shop.linked:
            start = yield from self._tabu(shop if shop.one_budget else shop.padded(0.6), start, duration_weight=1.0)
        if not is_plain(shop):
            yield from self._anneal(start, 0.05, 500)

    def _seed(self) -> int:
        return int(self.random.integers(2**31))

    def _all(self) -> Iterator[None]:
        if self.shop.placed:
            yield from ListSearch(self.incumbent, self.random).rounds()
        if not is_plain(self.shop):
            yield from self._anneal_with_restarts()
        for pool_size in itertools.count(4, 4):
            if self.shop.tables.route:
                yield from self._iterate_greedily(self.shop, rounds=1000 * pool_size)
            else:
                yield from self._evolve(min(pool_size, PARAMETERS.largest_pool))

    def _evolve(self, size: int) -> Iterator[None]:
        """Tabu search from a few starts, then from recombinations of its results, until those stop gaining."""
        shop, pool, failures = self.shop, list[tuple[float, Schedule]](), 0
        while failures < 3 * size:
            if len(pool) < size:
                start = yield from self._fresh(from_best=size == 4 and not pool)
            else:
                a, b = self.random.choice(size, 2, replace=False)
                start = self._recombine(pool[a][1], pool[b][1])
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
        shop, start = self.shop, self.incumbent.schedule
        if not from_best:
            times = timed(shop, start := dispatched(shop, self.random.random()))[1].start[:-1, 0]
            spread = 3 * shop.tables.duration.mean()
            start = by_priority(shop, times + self.random.normal(0, spread, shop.size), start.option)
        if is_plain(shop) and shop.states == 1:
            return start
        surrogate = shop.padded(self.random.choice([0.3, 0.6, 1.0]))
        return (yield from self._iterate_greedily(surrogate, 50) if shop.tables.route else self._tabu(surrogate, start))

    def _recombine(self, one: Schedule, other: Schedule) -> Schedule:
        """Each job's times lie somewhere between those in the two, and each operation takes the machine of either."""
        shop, random = self.shop, self.random
        first, second = (timed(shop, schedule)[1].start[:-1, 0] for schedule in (one, other))
        share = random.uniform(0.2, 0.8, len(shop.chains))[shop.job]
        noise = random.normal(0, 0.3 * shop.tables.duration.mean(), shop.size)
        option = np.where(random.random(shop.size) < share, one.option, other.option)
        return by_priority(shop, share * first + (1 - share) * second + noise, option)

    def _tabu(self, shop: Shop, start: Schedule, duration_weight: float | None = None) -> Steps:
        """The best tenure and weight of durations differ from plan to plan, so each restart draws its own."""
        run, crowding = tabu.start_tabu(shop, start), len(shop.chains) / len(shop.calendars)
        tenure = int(self.random.uniform(3, 6 + min(5 * crowding, 30) * (1 if shop.flexible else 0.5)))
        duration_weight = self.random.choice([0.02, 0.3, 0.3, 1.0]) if duration_weight is None else duration_weight
        moves = max(1, min(2000, PARAMETERS.slice_work // (len(shop.tables.machine) * (shop.states + 1) // 2)))
        counters, patience, offered, more = run.counters, 2000 + 30 * shop.size, math.inf, True
        while more and counters[tabu.ITERATION] - counters[tabu.LAST_GAIN] < patience:
            more = tabu.tabu_search(shop.tables, run, moves, tenure, float(duration_weight), self._seed())
            if counters[tabu.BEST] < offered:
                offered = counters[tabu.BEST]
                self.incumbent.offer(Schedule(run.best_order, run.best_option))
            yield
        return Schedule(run.best_order, run.best_option)

    def _iterate_greedily(self, shop: Shop, rounds: int) -> Steps:
        tables, count = shop.tables, len(shop.chains)
        lengths = (tables.duration + tables.deviation / 2).reshape(count, -1).sum(axis=1)
        state = iterated_greedy.start_greedy(shop, np.argsort(-lengths, kind="stable") * tables.route)
        temperature = float(self.random.uniform(0.03, 0.08) * lengths.mean() / tables.route)
        insertions = max(1, min(2000, 3 * PARAMETERS.slice_work // (shop.size * shop.states)))
        best, offered = self.incumbent.schedule, iterated_greedy.UNSET
        for _ in range(1 + 3 * rounds * count // insertions):
            iterated_greedy.iterate(tables, state, insertions, temperature, self._seed())
            if state.counters[iterated_greedy.BEST] < offered:
                offered = state.counters[iterated_greedy.BEST]
                self.incumbent.offer(best := in_sequence(shop, (state.best // tables.route).tolist()))
            yield
        return best

    def _anneal_with_restarts(self) -> Iterator[None]:
        """Anneal for ever longer: from the best schedule, or from one made for a simpler shop."""
        summed = self.shop.tables.summed
        for restart in itertools.count():
            start, temperature = self.incumbent.schedule, math.exp(self.random.uniform(math.log(0.03), math.log(0.5)))
            if restart % 3 == 0 and not summed and not self.shop.linked and not self.incumbent.score.slip:
                start, temperature = (yield from self._fresh(from_best=not restart)), min(temperature, 0.1)
                if self.shop.one_budget and self.shop.states > 1 and not self.shop.tables.route:
                    start = yield from self._tabu(self.shop, start)  # sees the budget, though not the downtime
            yield from self._anneal(start, temperature * (20 if summed else 1), int(100 * 1.5 ** min(restart, 13)))

    def _anneal(self, start: Schedule, temperature: float, sweeps: int) -> Steps:
        """Cool over `sweeps` moves for each operation, or half the time left. `temperature` is in mean durations."""
        shop, tables = self.shop, self.shop.tables
        run, times = annealing.start_annealing(shop, start), blank_times(shop)
        weight = float(tables.weight.mean()) or 1.0 if tables.summed else 1.0
        unit = weight * float((tables.duration + tables.deviation / 2).mean() or 1)
        penalty = PARAMETERS.slip_penalty * weight * (len(shop.chains) ** 0.5 if tables.summed else 1)
        moves = _annealing_moves(shop)
        began, seconds = time.monotonic(), max(self.incumbent.search.remaining / 2, 0.1)
        for done in range(0, total := sweeps * shop.size // max(tables.route, 1), moves):
            if (progress := max(done / total, (time.monotonic() - began) / seconds)) >= 1 and done:
                break
            if not tables.route:  # a move to another machine lands by its place in the list, so keep that in time order
                time_from(tables, run.order, run.option, times, 0)
                run.order[:] = run.order[np.argsort(times.end[run.order, 0], kind="stable")]
            cooled = unit * temperature * PARAMETERS.cooling ** min(progress, 1)
            annealing.anneal(tables, run, times, moves, cooled, penalty, 0.0, self._seed())
            if tuple(run.best_score) < self.incumbent.score:
                self.incumbent.offer(Schedule(run.best_order, run.best_option))
            yield
        return Schedule(run.best_order, run.best_option)
