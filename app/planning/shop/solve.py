"""Sequences a shop job: first schedules, quick bounds, then the chosen method."""

from contextlib import suppress

from app.planning.core.method import Method
from app.planning.shop.methods import AUTO, BENDERS, CCG, COMPACT, JOHNSON, QUICK_BOUND, lagrangian
from app.planning.shop.methods.arrays import build_shop
from app.planning.shop.methods.benders import decompose
from app.planning.shop.methods.bounds import quick_bound
from app.planning.shop.methods.construction import dispatched, johnson, repaired, why_johnson_is_no_proof
from app.planning.shop.methods.exact import LARGEST_MODEL, ScenarioGeneration, model_size, solve_model
from app.planning.shop.methods.formulation.model import OutOfTime
from app.planning.shop.methods.incumbent import SharedIncumbent, ShopSearch, solution_of
from app.planning.shop.methods.local_search import annealing, iterated_greedy, tabu
from app.planning.shop.methods.local_search.list_search import compile_list_search
from app.planning.shop.methods.local_search.restarts import LocalSearch, quickest_on_time
from app.planning.shop.methods.local_search.timing import timed
from app.planning.shop.methods.shortfalls import explain_if_a_job_cannot_arrive, keep_fixed_starts
from app.planning.shop.schema import ShopPlan
from app.planning.shop.times import times_of

URGENCIES = (0.3, 0.0, 1.0, 10.0)
"""Each gives a first schedule. At 0 the job that is ready first goes first; higher ones favour jobs with no slack."""


def solve(search: ShopSearch) -> None:
    incumbent = _first_schedules(search)
    method = _suitable_method(incumbent)
    if method is AUTO and incumbent.shop.tables.route == 2:
        search.dispatch(incumbent, method=JOHNSON)
    if method is JOHNSON or not incumbent.done():
        with suppress(OutOfTime):
            search.dispatch(incumbent, method=method)
    incumbent.publish()
    if method is AUTO and incumbent.shop.states > 1 and not incumbent.score.slip and search.remaining > 0:
        search.offer(solution_of(incumbent.shop, quickest_on_time(incumbent)), wins_ties=True)
    if search.best is None and not search.proved:
        _say_what_is_missed(incumbent)


def _say_what_is_missed(incumbent: SharedIncumbent) -> None:
    search, times = incumbent.search, times_of(incumbent.search.plan)
    if times.end is not None and not incumbent.score.slip:
        message = (
            f"No schedule was found that ends by {times.shown(times.end)}. The calendars have too little working time, "
            "or no hours that let a job keep its max_wait."
        )
        search.warn("beyond_calendars", message, "calendars")
    else:
        message = "No schedule was found that keeps every fixed start and max_wait, and none was proved impossible."
        search.warn("fixed_starts_missed", message)


def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    job = {"id": "job", "operations": [{"options": [{"machine": "machine", "duration": 1}]}]}
    raw = {"kind": "shop", "machines": [{"id": "machine"}], "jobs": [job], "permutation": True}
    shop = build_shop(ShopPlan.model_validate(raw))
    schedule = dispatched(shop, 0.0)
    tabu.tabu_search(shop.tables, tabu.start_tabu(shop, schedule), 1, 1, 0.0, 0)
    iterated_greedy.iterate(shop.tables, iterated_greedy.start_greedy(shop, schedule.order), 1, 1.0, 0)
    annealing.anneal(
        shop.tables, annealing.start_annealing(shop, schedule), timed(shop, schedule)[1], 1, 1.0, 1.0, 0.0, 0
    )
    lagrangian.solve_subproblems(shop.tables, lagrangian.build_relaxation(shop, 1))
    compile_list_search(shop, schedule)


def _first_schedules(search: ShopSearch) -> SharedIncumbent:
    shop = build_shop(search.plan)
    first = dispatched(shop, URGENCIES[0])
    incumbent = SharedIncumbent(search, shop, first if search.start is None else repaired(shop, search.start, first))
    incumbent.offer(first)
    incumbent.publish()
    incumbent.offer_bound(quick_bound(shop), QUICK_BOUND)
    explain_if_a_job_cannot_arrive(incumbent)
    for urgency in URGENCIES[1:]:
        if not incumbent.done():
            incumbent.offer(dispatched(shop, urgency))
    return incumbent


def _suitable_method(incumbent: SharedIncumbent) -> Method:
    """`auto` stands in, with a warning, where the plan's shape or size does not suit the job's method."""
    shop, method = incumbent.shop, incumbent.search.method
    layers = {COMPACT: shop.states, BENDERS: shop.states, CCG: min(shop.states, 2)}.get(method)
    if method is JOHNSON and shop.tables.route != 2:
        cause = "it is for a permutation flow shop of two machines"
    elif method is BENDERS and shop.tables.summed:
        cause = "its master has no bound on weighted_tardiness"
    elif layers and model_size(shop, layers, incumbent.value) > LARGEST_MODEL:
        cause = "its model would be too large"
    else:
        return method
    incumbent.search.warn(
        "method_not_applicable", f"The method {method.name} does not suit this plan: {cause}. auto ran instead."
    )
    return AUTO


def apply_johnsons_rule(incumbent: SharedIncumbent) -> None:
    score = incumbent.offer(johnson(incumbent.shop))
    if (cause := why_johnson_is_no_proof(incumbent.shop)) is None:
        incumbent.offer_bound(score.value, JOHNSON)
    elif incumbent.search.method is JOHNSON:
        message = f"Johnson's rule is only a heuristic here: {cause}. A dispatching rule's schedule is kept if better."
        incumbent.search.warn("method_not_exact", message)


def compact(incumbent: SharedIncumbent) -> None:
    if _has_valid_schedule(incumbent):
        solve_model(incumbent, incumbent.search.remaining, incumbent.search.threads)


def benders(incumbent: SharedIncumbent) -> None:
    if incumbent.shop.flexible and _has_valid_schedule(incumbent):
        LocalSearch(incumbent, 0).run(
            incumbent.search.remaining / 20, slices=2
        )  # the screen is as sharp as the value to beat
        decompose(incumbent, incumbent.search.remaining, incumbent.search.threads)
    else:
        compact(incumbent)


def ccg(incumbent: SharedIncumbent) -> None:
    if _has_valid_schedule(incumbent):
        ScenarioGeneration(incumbent).generate(incumbent.search.remaining, incumbent.search.threads)


def _has_valid_schedule(incumbent: SharedIncumbent) -> bool:
    keep_fixed_starts(incumbent, incumbent.search.remaining, incumbent.search.threads)
    return not incumbent.score.slip and not incumbent.done()
