"""The method `auto`: some threads search for schedules while one proves how good they are, and then joins in."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from app.planning.shop.benders import Master, decompose
from app.planning.shop.bounds import fairly_padded
from app.planning.shop.construction import by_priority
from app.planning.shop.exact import Scenarios, model_size, solve_model
from app.planning.shop.formulation.model import OutOfTime
from app.planning.shop.instance import Shop
from app.planning.shop.leader import Leader, StandIn
from app.planning.shop.search.episodes import Episodes, is_plain
from app.planning.shop.search.timing import timed
from app.planning.shop.shortfalls import keep_fixed_starts

WORTHWHILE_MODEL, WORTHWHILE_COMPACT_MODEL = 100_000, 40_000
"""Constraints. Above this, a model rarely gains on the quick bounds."""

HEAD_START = 12
"""Slices of local search before a model is built, which is far easier to solve from a good schedule."""


def auto(leader: Leader) -> None:
    threads = leader.search.threads
    in_parallel(leader, threads - max(1, threads // 2), lambda episodes: _prove(leader, episodes, max(1, threads // 2)))


def in_parallel(leader: Leader, searchers: int, first: Callable[[Episodes], None] = lambda _: None) -> None:
    """Search in this many more threads. This one joins them after `first`."""

    def work(number: int) -> None:
        episodes = Episodes(leader, number)
        try:
            if not number:
                with suppress(OutOfTime):
                    first(episodes)
            episodes.run()
        except BaseException:
            leader.search.stop()
            raise

    with ThreadPoolExecutor(max(searchers, 1)) as pool:
        helpers = [pool.submit(work, number + 1) for number in range(searchers)]
        work(0)
        for helper in helpers:
            helper.result()


def _prove(leader: Leader, episodes: Episodes, threads: int) -> None:
    """Short tries prove the easy plans. The longer ones come later, when there is a better schedule to beat."""
    search, shop = leader.search, leader.shop
    share = 1.0 if search.threads > 1 else 0.5
    episodes.run(search.remaining / 10, HEAD_START)
    for patience in (0.1, 0.7):
        if leader.score.slip and not leader.done():
            keep_fixed_starts(leader, patience * search.remaining, threads)
            episodes.run(search.remaining / 10, until=lambda: not leader.score.slip)
    if leader.score.slip or leader.done():
        return
    if shop.flexible and not shop.tables.summed:
        _balance_the_load(leader, episodes, 0.05 * share * search.remaining, threads)
    if shop.states > 1:
        _solve_stand_ins(leader, 0.05 * share * search.remaining, threads)
    scenarios, split = Scenarios(leader), shop.flexible and shop.tables.preemptive and not shop.tables.summed
    for patience in (0.1, 0.7):
        seconds, size = patience * share * search.remaining, model_size(shop, shop.states, leader.value)
        compact = size <= (WORTHWHILE_COMPACT_MODEL if shop.states > 1 else WORTHWHILE_MODEL)
        if shop.states > 1 and not leader.done():
            scenarios.generate(seconds / (1 + compact), threads, WORTHWHILE_MODEL)
        if compact and split and not leader.done():
            decompose(leader, seconds / 2, threads)
        if compact and not leader.done():
            solve_model(leader, seconds / (1 + (shop.states > 1 or split)), threads)
        episodes.run(0.1 * search.remaining)


def _balance_the_load(leader: Leader, episodes: Episodes, seconds: float, threads: int) -> None:
    """The Benders master gives a bound and, where the machines' load is what counts, a very good choice of them."""
    shop = leader.shop
    if len(shop.tables.machine) > WORTHWHILE_MODEL / 10 or math.isinf(model_size(shop, 1, leader.value)):
        return
    options = Master(leader, terms=5_000).choose(seconds, threads)
    if options is not None:
        starts = timed(shop, leader.schedule)[1].start[:-1, 0]
        episodes.try_first(by_priority(shop, starts, options))
        episodes.run(seconds, HEAD_START)


def _solve_stand_ins(leader: Leader, seconds: float, threads: int) -> None:
    """The best schedules for padded and for nominal times are starts, and some of their values are bounds."""
    shop = leader.shop

    def solve(padded: Shop, trusted: float) -> None:
        if leader.done():
            return
        stand_in = StandIn(leader, padded, trusted)
        Episodes(stand_in, 0).run(seconds / 2, HEAD_START)
        if not stand_in.done() and model_size(padded, 1, stand_in.value) <= WORTHWHILE_MODEL:
            solve_model(stand_in, seconds, threads)

    if shop.tables.fixed.max() < 0:
        solve(shop.padded(1), trusted=0)
    if is_plain(shop) and shop.plan.minimize == "makespan":
        for reach in (1, 0.3):  # a lower limit allows more padding, but caps the bound
            limit = math.ceil(leader.bound + reach * (leader.value - leader.bound))
            solve(fairly_padded(shop, limit), trusted=limit)
    solve(shop.padded(0), trusted=math.inf)
