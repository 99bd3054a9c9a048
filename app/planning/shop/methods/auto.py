"""The method `auto`: some threads search for schedules while one proves how good they are, and then joins in."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from app.planning.shop.methods import BENDERS, CCG, COMPACT, LAGRANGIAN
from app.planning.shop.methods.benders import Master, decompose
from app.planning.shop.methods.bounds import fairly_padded
from app.planning.shop.methods.exact import ScenarioGeneration, model_size, solve_model
from app.planning.shop.methods.formulation.model import OutOfTime
from app.planning.shop.methods.incumbent import SharedIncumbent, SurrogateIncumbent
from app.planning.shop.methods.instance import Shop
from app.planning.shop.methods.lagrangian import raise_lagrangian_bound
from app.planning.shop.methods.local_search.restarts import LocalSearch, is_plain
from app.planning.shop.methods.neighbourhoods import Neighbourhoods
from app.planning.shop.methods.shortfalls import keep_fixed_starts


class AutoParameters(NamedTuple):
    largest_model: int = 100_000  # constraints; a larger model rarely gains on the quick bounds
    largest_robust_model: int = 40_000  # the same for the compact model under a budget
    rounds: int = 10  # into which the time for large neighbourhoods is cut, so that other steps come in between
    first_slices: int = 12  # of local search before a model is built, which a good schedule makes far easier
    destructive_step: float = 0.4  # the share of the gap that a step tries to refute; longer steps fail more often


PARAMETERS = AutoParameters()


def auto(incumbent: SharedIncumbent) -> None:
    threads = incumbent.search.threads
    in_parallel(
        incumbent, threads - max(1, threads // 2), lambda searcher: _prove(incumbent, searcher, max(1, threads // 2))
    )


def local_search(incumbent: SharedIncumbent) -> None:
    in_parallel(incumbent, incumbent.search.threads - 1)


def in_parallel(
    incumbent: SharedIncumbent, searchers: int, first: Callable[[LocalSearch], None] = lambda _: None
) -> None:
    """Search in this many more threads. This one joins them after `first`."""

    def work(number: int) -> None:
        searcher = LocalSearch(incumbent, number)
        try:
            if not number:
                with suppress(OutOfTime):
                    first(searcher)
            searcher.run()
        except BaseException:
            incumbent.search.stop()
            raise

    with ThreadPoolExecutor(max(searchers, 1)) as pool:
        helpers = [pool.submit(work, number + 1) for number in range(searchers)]
        work(0)
        for helper in helpers:
            helper.result()


def _prove(incumbent: SharedIncumbent, searcher: LocalSearch, threads: int) -> None:
    """Short tries prove the easy plans. The longer ones come later, when there is a better schedule to beat."""
    search, shop = incumbent.search, incumbent.shop
    share = 1.0 if search.threads > 1 else 0.5
    searcher.run(search.remaining / 10, PARAMETERS.first_slices)
    for patience in (0.1, 0.7):
        if incumbent.score.slip and search.can_run(COMPACT) and not incumbent.done():
            keep_fixed_starts(incumbent, patience * search.remaining, threads)
            searcher.run(search.remaining / 10, until=lambda: not incumbent.score.slip)
    if incumbent.score.slip or incumbent.done():
        return
    if shop.flexible and not shop.tables.summed and search.can_run(BENDERS):
        _balance_the_load(incumbent, searcher, 0.05 * share * search.remaining, threads)
    if shop.tables.summed and not shop.tables.preemptive and search.can_bound(LAGRANGIAN):
        raise_lagrangian_bound(incumbent, 0.3 * share * search.remaining)
    if not search.can_run(COMPACT):  # every later step solves that model
        return
    if shop.placed:
        _alternate_with_neighbourhoods(incumbent, searcher, share, threads)
        return
    if shop.states > 1:
        _solve_surrogates(incumbent, 0.05 * share * search.remaining, threads)
    if shop.states > 1 and is_plain(shop) and shop.plan.minimize == "makespan":
        destructive_bound(incumbent, partial(fairly_padded, shop), 0.3 * share * search.remaining, threads)
    scenarios = ScenarioGeneration(incumbent)
    for patience, destructive_share in ((0.1, 0.0), (0.8, 0.5)):
        _use_exact_methods(incumbent, scenarios, patience * share * search.remaining, destructive_share, threads)
        searcher.run(0.1 * search.remaining)


def _alternate_with_neighbourhoods(
    incumbent: SharedIncumbent, searcher: LocalSearch, share: float, threads: int
) -> None:
    """The whole model gets a short try at first and a longer one halfway. Large neighbourhoods get the rest."""
    search, scenarios, neighbourhoods = incumbent.search, ScenarioGeneration(incumbent), Neighbourhoods(incumbent)
    for left in range(PARAMETERS.rounds, 0, -1):
        if left in (PARAMETERS.rounds, PARAMETERS.rounds // 2) and not incumbent.done():
            patience, destructive_share = (0.08, 0.0) if left == PARAMETERS.rounds else (0.35, 0.5)
            _use_exact_methods(incumbent, scenarios, patience * share * search.remaining, destructive_share, threads)
        deadline = time.monotonic() + (seconds := search.remaining / left)
        neighbourhoods.search(share * seconds)
        searcher.run(deadline - time.monotonic())


def _use_exact_methods(
    incumbent: SharedIncumbent, scenarios: ScenarioGeneration, seconds: float, destructive_share: float, threads: int
) -> None:
    """Where the compact model is small it proves the most. A share of its time goes to destructive bounding."""
    shop = incumbent.shop
    if model_size(shop, shop.states, incumbent.value) <= (
        PARAMETERS.largest_robust_model if shop.states > 1 else PARAMETERS.largest_model
    ):
        split = shop.flexible and shop.tables.preemptive and not shop.tables.summed
        own = seconds * (0.5 if split else 0.85 if shop.states > 1 else 1)
        destructive_bound(incumbent, lambda _: shop, destructive_share * own, threads)
        if not incumbent.done():
            solve_model(incumbent, (1 - destructive_share) * own, threads)
        seconds -= own
        if split and incumbent.search.can_run(BENDERS) and not incumbent.done():
            decompose(incumbent, seconds, threads)
    if shop.states > 1 and incumbent.search.can_run(CCG) and not incumbent.done():
        scenarios.generate(seconds, threads, PARAMETERS.largest_model)


def _balance_the_load(incumbent: SharedIncumbent, searcher: LocalSearch, seconds: float, threads: int) -> None:
    """The Benders master gives a bound and, where the machines' load is what counts, a very good choice of them."""
    shop = incumbent.shop
    if len(shop.tables.machine) > PARAMETERS.largest_model / 10 or math.isinf(model_size(shop, 1, incumbent.value)):
        return
    options = Master(incumbent, terms=5_000).choose(seconds, threads)
    if options is not None:
        searcher.try_first(options)
        searcher.run(seconds, PARAMETERS.first_slices)


def _solve_surrogates(incumbent: SharedIncumbent, seconds: float, threads: int) -> None:
    """The best schedules for padded and for nominal times are starts, and the nominal value is a bound.

    Under a large budget the padded one is often the best of all, and far quicker to search for, so it gets more time.
    """
    shop = incumbent.shop
    for share, patiences in ((1, (0.5, 2)), (0, (1,)))[bool(shop.tables.fixed.max() >= 0) :]:
        if incumbent.done():
            return
        surrogate = SurrogateIncumbent(incumbent, padded := shop.padded(share), trusted=not share)
        searcher, slices = LocalSearch(surrogate, 0), PARAMETERS.first_slices
        for patience in patiences:
            searcher.run(patience * seconds, slices)
            of_use = share or surrogate.value > incumbent.bound
            if of_use and not surrogate.done() and model_size(padded, 1, surrogate.value) <= PARAMETERS.largest_model:
                solve_model(surrogate, patience * seconds, threads)
            slices *= 10


def destructive_bound(incumbent: SharedIncumbent, easier: Callable[[int], Shop], seconds: float, threads: int) -> None:
    """Destructive bounding (Klein and Scholl 1999): prove in steps that no schedule is below a limit.

    `easier(limit)` is a shop whose value is no higher for any schedule below that limit.
    A model that only has to beat the best schedule says little until it is solved, while a low limit is soon refuted.
    """
    deadline, ceiling = time.monotonic() + seconds, math.inf
    while not incumbent.done() and (left := deadline - time.monotonic()) > 0:
        room = min(ceiling, incumbent.value) - incumbent.bound
        if room < max(1, 0.03 * (incumbent.value - incumbent.bound)):
            return
        limit = math.ceil(incumbent.bound + PARAMETERS.destructive_step * room)
        surrogate = SurrogateIncumbent(incumbent, shop := easier(limit), trusted=True, limit=limit)
        if shop is not incumbent.shop:
            LocalSearch(surrogate, 0).run(left / 10, PARAMETERS.first_slices // 3)
        if surrogate.value >= limit and not surrogate.done():
            if model_size(shop, shop.states, limit) > PARAMETERS.largest_model:
                return
            solve_model(surrogate, left / 2, threads)
        if incumbent.bound < limit:
            ceiling = limit - 1
