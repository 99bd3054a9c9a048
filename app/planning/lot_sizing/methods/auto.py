"""The method `auto`: one thread searches for plans while another proves how good they are, and then joins in."""

import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

from app.planning.lot_sizing.methods import ANNEALING, FAMILIES, GREEDY, LAGRANGIAN, MIP, MULTILEVEL
from app.planning.lot_sizing.methods.annealing.incumbent import SharedIncumbent
from app.planning.lot_sizing.methods.annealing.neighbourhood_search import NeighbourhoodSearch
from app.planning.lot_sizing.methods.annealing.shortlist import shortlisted
from app.planning.lot_sizing.methods.facility_location import is_classic, solve_classic
from app.planning.lot_sizing.methods.instance import Floats, Instance
from app.planning.lot_sizing.methods.lagrangian.families import family_bound
from app.planning.lot_sizing.methods.lagrangian.prove import raise_bound
from app.planning.lot_sizing.methods.mip.exact import estimated_size, solve_exactly
from app.planning.lot_sizing.methods.mip.fix_and_optimize import fix_and_optimize
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch
from app.planning.lot_sizing.methods.mip.relaxation import bound_by_relaxation
from app.planning.lot_sizing.methods.mip.setup_search import Chain, search_setups, suits_setup_search
from app.planning.lot_sizing.methods.mip.shortfalls import explain_if_infeasible
from app.planning.lot_sizing.methods.multilevel.data import data_of
from app.planning.lot_sizing.methods.multilevel.restarts import Restarts
from app.planning.lot_sizing.methods.problem_data import pack

TINY_MODEL = 150
"""Variables. The exact model of such a plan is solved sooner than anything else could start."""

SMALL_MODEL, SMALL_SEQUENCED_MODEL = 15_000, 3_000
"""Variables. Above this, the exact model rarely gains on the Lagrangian bound."""

BOUND_SHARE = 0.25
"""Of the time limit."""

CLASSIC_RUNS_PER_SECOND = 200
"""A classic plan is annealed for a second for this many possible runs, and its windows get four times the square of
that. Small ones are proved within seconds, so more would only delay the proof."""

PROVABLE_GAP = 0.02
"""With a wider gap to the linear relaxation, the exact model of a middling plan neither proves nor improves much."""

RELAXATION_SHARE = 0.6
"""Of the time of the thread that proves, the most that the linear relaxation takes."""


def greedy_start(search: LotSearch, instance: Instance) -> SharedIncumbent | None:
    """Offer a first plan. Plans that annealing covers get an incumbent, whose instance may have fewer products."""
    if search.can_run(GREEDY):
        return SharedIncumbent(search, shortlisted(search, instance))
    if search.can_run(MULTILEVEL):
        Restarts(search, instance, data_of(instance), 0).first()
    return None


def solve(search: LotSearch, instance: Instance) -> None:
    """Each step is left out where it does not cover the plan. Without annealing, the exact model does the search.

    Solvers and threads follow the clock, so a job with a work limit uses neither.
    """
    incumbent = greedy_start(search, instance)
    if estimated_size(instance) <= TINY_MODEL and search.options.work_limit is None:
        solve_exactly(search, instance, seconds=search.remaining / 2)
    if search.should_stop():
        return
    if incumbent is not None and search.can_run(ANNEALING) and _suits_facility_location(incumbent, instance):
        _in_threads(search, partial(_ClassicSearch, incumbent), partial(_prove_classic, incumbent))
    elif incumbent is not None and search.can_run(ANNEALING):
        _in_threads(search, partial(NeighbourhoodSearch, incumbent), partial(_prove, incumbent, instance))
    elif search.can_run(MULTILEVEL):
        chain = Chain()
        _in_threads(
            search, partial(_PlantSearch, search, instance, chain), partial(_prove_by_model, search, instance, chain)
        )
    else:
        search.warnings += MIP.refusals(search.features)
        solve_exactly(search, instance)


def _suits_facility_location(incumbent: SharedIncumbent, instance: Instance) -> bool:
    has_all_products, repeatable = incumbent.instance is instance, incumbent.search.options.work_limit is not None
    return has_all_products and not repeatable and is_classic(instance, incumbent.data)


def _prove_classic(incumbent: SharedIncumbent, share: float) -> None:
    search = incumbent.search
    solve_classic(search, incumbent.instance, incumbent.data, share * search.remaining)
    explain_if_infeasible(search, incumbent.instance)


class _ClassicSearch(NeighbourhoodSearch):
    """Beside the exact model: a short search, then the model over windows, and then whole from that better plan."""

    def run(self, until: Callable[[], bool] = lambda: False) -> None:
        search, instance = self._search, self._incumbent.instance
        seconds = min(self._incumbent.data.status.size / CLASSIC_RUNS_PER_SECOND, search.remaining / 10)
        deadline = search.elapsed + seconds
        _bound(self._incumbent, instance, seconds / 2)
        super().run(lambda: until() or (search.best is not None and search.elapsed > deadline))
        if not (search.should_stop() or until()):
            fix_and_optimize(search, instance, min(4 * seconds**2, search.remaining / 2))
            solve_classic(search, instance, self._incumbent.data, search.remaining, brief=True)
            super().run(until)


class _PlantSearch(Restarts):
    """Multi-level annealing, which gives way where the searches that use a solver do better."""

    def __init__(self, search: LotSearch, instance: Instance, chain: Chain, number: int) -> None:
        super().__init__(search, instance, data_of(instance), number)
        self._instance, self._chain, self._seed = instance, chain, number + 2

    def run(self, until: Callable[[], bool] = lambda: False) -> None:
        search, instance = self._search, self._instance
        if search.options.work_limit is None and (
            suits_setup_search(instance) or estimated_size(instance) <= SMALL_MODEL
        ):
            if suits_setup_search(instance):
                search_setups(search, instance, search.remaining, self._chain, self._seed)
            super().run(lambda: until() or self.outdone)
            fix_and_optimize(search, instance, 0.0 if until() else search.remaining, seed=self._seed)
        super().run(until)


def _in_threads(
    search: LotSearch, new_searcher: Callable[[int], NeighbourhoodSearch | Restarts], prove: Callable[[float], None]
) -> None:
    """`prove` takes the share of the time left that it may use."""
    searcher = new_searcher(0)
    if search.threads == 1 or search.options.work_limit is not None:
        searcher.first()
        prove(0.5)
        searcher.run()
        return

    def assist(number: int) -> None:
        if number == 1:
            prove(1.0)
        if not search.should_stop():
            own = new_searcher(number)
            own.first()
            own.run()

    with _quick_thread_switches(), ThreadPoolExecutor(search.threads - 1) as pool:
        helpers = [pool.submit(assist, number) for number in range(1, search.threads)]
        try:
            searcher.first()
            searcher.run(until=lambda: any(helper.done() for helper in helpers))
            for helper in helpers:
                helper.result()
        except BaseException:
            search.stop()
            raise


@contextmanager
def _quick_thread_switches() -> Iterator[None]:
    """A thread that comes back from a short kernel would otherwise wait 5 ms for the interpreter each time."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(2e-4)
    try:
        yield
    finally:
        sys.setswitchinterval(usual)


def _bound(incumbent: SharedIncumbent, instance: Instance, seconds: float) -> Floats:
    """Raise the Lagrangian bound. Returns its prices of time, which the search gets too."""
    search, time_cost = incumbent.search, instance.lines.time_cost
    if not search.can_bound(LAGRANGIAN):
        return time_cost

    def share_prices(prices: Floats) -> None:
        incumbent.multiplier = prices - time_cost

    data = incumbent.data if incumbent.instance is instance else pack(instance)
    return raise_bound(search, instance, data, seconds, share_prices)


def _prove(incumbent: SharedIncumbent, instance: Instance, share: float) -> None:
    """Bound the cost, or show that there is no plan, in at most about `share` of the time that is left."""
    search, prices = incumbent.search, _bound(incumbent, instance, BOUND_SHARE * incumbent.search.left)
    if search.should_stop() or search.options.work_limit is not None:
        return
    if estimated_size(instance) <= (
        SMALL_SEQUENCED_MODEL if any(times.any() for times in instance.changeovers) else SMALL_MODEL
    ):
        _finish_exactly(search, instance, share * search.remaining)
    elif search.best is None:
        explain_if_infeasible(search, instance)
    elif instance.lines.slot_length.all() and search.can_bound(FAMILIES):
        bound = family_bound(search, instance, prices, 0.9 * share * search.remaining)
        if bound is not None:
            search.offer_bound(bound, FAMILIES)


def _prove_by_model(search: LotSearch, instance: Instance, chain: Chain, share: float) -> None:
    """The same for the rules that the Lagrangian relaxation does not cover."""
    deadline, size = search.elapsed + share * search.remaining, estimated_size(instance)

    def left() -> float:
        return deadline - search.elapsed

    if search.options.work_limit is not None:
        bound_by_relaxation(search, instance, 0.0)
        return
    if size <= SMALL_SEQUENCED_MODEL:
        bound_by_relaxation(search, instance, 0.0)
        _finish_exactly(search, instance, left())
        return
    # On a model of middling size, time goes further in better plans than in the last rounds of cuts.
    bound_by_relaxation(search, instance, (0.25 if size <= SMALL_MODEL else 1.0) * RELAXATION_SHARE * left())
    explain_if_infeasible(search, instance)
    if suits_setup_search(instance):
        search_setups(search, instance, left(), chain)
    elif size <= SMALL_MODEL:
        fix_and_optimize(search, instance, 0.3 * left())
        if (search.gap or 0.0) < PROVABLE_GAP:
            solve_exactly(search, instance, seconds=0.5 * left(), threads=1)
    fix_and_optimize(search, instance, left(), seed=1)


def _finish_exactly(search: LotSearch, instance: Instance, seconds: float) -> None:
    """A short try proves the easy plans. For the others, the model's search is far smaller from a better plan."""
    deadline = search.elapsed + seconds
    for in_windows, whole in ((0.02, 0.08), (0.5, 1.0)):
        fix_and_optimize(search, instance, in_windows * (deadline - search.elapsed))
        if not search.should_stop():
            solve_exactly(search, instance, seconds=whole * (deadline - search.elapsed), threads=1)
