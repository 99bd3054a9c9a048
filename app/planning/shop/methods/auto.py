"""The method `auto`: some threads search for schedules while one proves how good they are, and then joins in."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial

from app.planning.shop.methods import BENDERS, CCG, COMPACT, LAGRANGIAN
from app.planning.shop.methods.benders import Master, decompose
from app.planning.shop.methods.bounds import fairly_padded
from app.planning.shop.methods.exact import Scenarios, model_size, solve_model
from app.planning.shop.methods.formulation.model import OutOfTime
from app.planning.shop.methods.incumbent import Leader, StandIn
from app.planning.shop.methods.instance import Shop
from app.planning.shop.methods.lagrangian import price_machines
from app.planning.shop.methods.local_search.restarts import Episodes, is_plain
from app.planning.shop.methods.shortfalls import keep_fixed_starts

WORTHWHILE_MODEL, WORTHWHILE_COMPACT_MODEL = 100_000, 40_000
"""Constraints. Above this, a model rarely gains on the quick bounds."""

HEAD_START = 12
"""Slices of local search before a model is built, which is far easier to solve from a good schedule."""


def auto(leader: Leader) -> None:
    threads = leader.search.threads
    in_parallel(leader, threads - max(1, threads // 2), lambda episodes: _prove(leader, episodes, max(1, threads // 2)))


def local_search(leader: Leader) -> None:
    in_parallel(leader, leader.search.threads - 1)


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
        if leader.score.slip and search.can_run(COMPACT) and not leader.done():
            keep_fixed_starts(leader, patience * search.remaining, threads)
            episodes.run(search.remaining / 10, until=lambda: not leader.score.slip)
    if leader.score.slip or leader.done():
        return
    if shop.flexible and not shop.tables.summed and search.can_run(BENDERS):
        _balance_the_load(leader, episodes, 0.05 * share * search.remaining, threads)
    if shop.tables.summed and not shop.tables.preemptive and search.can_bound(LAGRANGIAN):
        price_machines(leader, 0.3 * share * search.remaining)
    if not search.can_run(COMPACT):  # every later step solves that model
        return
    if shop.states > 1:
        _solve_stand_ins(leader, 0.05 * share * search.remaining, threads)
    if shop.states > 1 and is_plain(shop) and shop.plan.minimize == "makespan":
        climb(leader, partial(fairly_padded, shop), 0.3 * share * search.remaining, threads)
    scenarios = Scenarios(leader)
    for patience, climbing in ((0.1, 0.0), (0.8, 0.5)):
        _use_exact_methods(leader, scenarios, patience * share * search.remaining, climbing, threads)
        episodes.run(0.1 * search.remaining)


def _use_exact_methods(leader: Leader, scenarios: Scenarios, seconds: float, climbing: float, threads: int) -> None:
    """Where the compact model is small it proves the most. `climbing` is the share of its time that goes to steps."""
    shop = leader.shop
    if model_size(shop, shop.states, leader.value) <= (
        WORTHWHILE_COMPACT_MODEL if shop.states > 1 else WORTHWHILE_MODEL
    ):
        split = shop.flexible and shop.tables.preemptive and not shop.tables.summed
        own = seconds * (0.5 if split else 0.85 if shop.states > 1 else 1)
        climb(leader, lambda _: shop, climbing * own, threads)
        if not leader.done():
            solve_model(leader, (1 - climbing) * own, threads)
        seconds -= own
        if split and leader.search.can_run(BENDERS) and not leader.done():
            decompose(leader, seconds, threads)
    if shop.states > 1 and leader.search.can_run(CCG) and not leader.done():
        scenarios.generate(seconds, threads, WORTHWHILE_MODEL)


def _balance_the_load(leader: Leader, episodes: Episodes, seconds: float, threads: int) -> None:
    """The Benders master gives a bound and, where the machines' load is what counts, a very good choice of them."""
    shop = leader.shop
    if len(shop.tables.machine) > WORTHWHILE_MODEL / 10 or math.isinf(model_size(shop, 1, leader.value)):
        return
    options = Master(leader, terms=5_000).choose(seconds, threads)
    if options is not None:
        episodes.try_first(options)
        episodes.run(seconds, HEAD_START)


def _solve_stand_ins(leader: Leader, seconds: float, threads: int) -> None:
    """The best schedules for padded and for nominal times are starts, and the nominal value is a bound.

    Under a large budget the padded one is often the best of all, and far quicker to search for, so it gets more time.
    """
    shop = leader.shop
    for share, patiences in ((1, (0.5, 2)), (0, (1,)))[bool(shop.tables.fixed.max() >= 0) :]:
        if leader.done():
            return
        stand_in = StandIn(leader, padded := shop.padded(share), trusted=not share)
        episodes, slices = Episodes(stand_in, 0), HEAD_START
        for patience in patiences:
            episodes.run(patience * seconds, slices)
            of_use = share or stand_in.value > leader.bound
            if of_use and not stand_in.done() and model_size(padded, 1, stand_in.value) <= WORTHWHILE_MODEL:
                solve_model(stand_in, patience * seconds, threads)
            slices *= 10


def climb(leader: Leader, easier: Callable[[int], Shop], seconds: float, threads: int) -> None:
    """Raise the bound in steps, each a proof that nothing is below a limit in a shop that is no harder up to it.

    A model that only has to beat the best schedule says little until it is solved, while a low limit is soon refuted.
    """
    deadline, ceiling = time.monotonic() + seconds, math.inf
    while not leader.done() and (left := deadline - time.monotonic()) > 0:
        room = min(ceiling, leader.value) - leader.bound
        if room < max(1, 0.03 * (leader.value - leader.bound)):
            return
        limit = math.ceil(leader.bound + 0.4 * room)
        stand_in = StandIn(leader, shop := easier(limit), trusted=True, limit=limit)
        if shop is not leader.shop:
            Episodes(stand_in, 0).run(left / 10, HEAD_START // 3)
        if stand_in.value >= limit and not stand_in.done():
            if model_size(shop, shop.states, limit) > WORTHWHILE_MODEL:
                return
            solve_model(stand_in, left / 2, threads)
        if leader.bound < limit:
            ceiling = limit - 1
