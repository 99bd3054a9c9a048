"""Sequences a shop job: first schedules, quick bounds, then the chosen method."""

from contextlib import suppress

from app.planning.core.method import Method
from app.planning.shop.methods import AUTO, BENDERS, CCG, COMPACT, JOHNSON, QUICK_BOUND
from app.planning.shop.methods import lagrangian as prices
from app.planning.shop.methods.benders import decompose
from app.planning.shop.methods.bounds import quick_bound
from app.planning.shop.methods.construction import dispatched, johnson, repaired, why_johnson_is_no_proof
from app.planning.shop.methods.exact import LARGEST_MODEL, Scenarios, model_size, solve_model
from app.planning.shop.methods.formulation.model import OutOfTime
from app.planning.shop.methods.incumbent import Leader, ShopSearch, solution_of
from app.planning.shop.methods.instance import build_shop
from app.planning.shop.methods.local_search import annealing, tabu
from app.planning.shop.methods.local_search import iterated_greedy as flow
from app.planning.shop.methods.local_search.restarts import Episodes, quickest_on_time
from app.planning.shop.methods.local_search.timing import timed
from app.planning.shop.methods.shortfalls import explain_if_a_job_cannot_arrive, keep_fixed_starts
from app.planning.shop.schema import ShopPlan

URGENCIES = (0.3, 0.0, 1.0, 10.0)


def solve(search: ShopSearch) -> None:
    leader = _first_schedules(search)
    method = _suitable_method(leader)
    if method is AUTO and leader.shop.tables.route == 2:
        search.dispatch(leader, method=JOHNSON)
    if method is JOHNSON or not leader.done():
        with suppress(OutOfTime):
            search.dispatch(leader, method=method)
    leader.publish()
    if method is AUTO and leader.shop.states > 1 and not leader.score.slip and search.remaining > 0:
        search.offer(solution_of(leader.shop, quickest_on_time(leader)), wins_ties=True)
    if search.best is None and not search.proved:
        message = "No schedule was found that keeps the fixed starts, and none was proved impossible."
        search.warn("fixed_starts_missed", message)


def warm_up() -> None:
    """Compile the kernels, or load them from the cache."""
    job = {"id": "job", "operations": [{"options": [{"machine": "machine", "duration": 1}]}]}
    raw = {"kind": "shop", "machines": [{"id": "machine"}], "jobs": [job], "permutation": True}
    shop = build_shop(ShopPlan.model_validate(raw))
    schedule = dispatched(shop, 0.0)
    tabu.walk_on(shop.tables, tabu.start_walk(shop, schedule), 1, 1, 0.0, 0)
    flow.flow_on(shop.tables, flow.start_flow(shop, schedule.order), 1, 1.0, 0)
    annealing.anneal(shop.tables, annealing.start_melt(shop, schedule), timed(shop, schedule)[1], 1, 1.0, 1.0, 0.0, 0)
    prices.buy_time(shop.tables, prices.build_market(shop, 1))


def _first_schedules(search: ShopSearch) -> Leader:
    shop = build_shop(search.plan)
    first = dispatched(shop, URGENCIES[0])
    leader = Leader(search, shop, first if search.start is None else repaired(shop, search.start, first))
    leader.offer(first)
    leader.publish()
    leader.offer_bound(quick_bound(shop), QUICK_BOUND)
    explain_if_a_job_cannot_arrive(leader)
    for urgency in URGENCIES[1:]:
        if not leader.done():
            leader.offer(dispatched(shop, urgency))
    return leader


def _suitable_method(leader: Leader) -> Method:
    """`auto` stands in, with a warning, where the plan's shape or size does not suit the job's method."""
    shop, method = leader.shop, leader.search.method
    layers = {COMPACT: shop.states, BENDERS: shop.states, CCG: min(shop.states, 2)}.get(method)
    if method is JOHNSON and shop.tables.route != 2:
        cause = "it is for a permutation flow shop of two machines"
    elif method is BENDERS and shop.tables.summed:
        cause = "its master has no bound on weighted_tardiness"
    elif layers and model_size(shop, layers, leader.value) > LARGEST_MODEL:
        cause = "its model would be too large"
    else:
        return method
    leader.search.warn(
        "method_not_applicable", f"The method {method.name} does not suit this plan: {cause}. auto ran instead."
    )
    return AUTO


def apply_johnsons_rule(leader: Leader) -> None:
    score = leader.offer(johnson(leader.shop))
    if (cause := why_johnson_is_no_proof(leader.shop)) is None:
        leader.offer_bound(score.value, JOHNSON)
    elif leader.search.method is JOHNSON:
        message = f"Johnson's rule is only a heuristic here: {cause}. A dispatching rule's schedule is kept if better."
        leader.search.warn("method_not_exact", message)


def compact(leader: Leader) -> None:
    if _has_valid_schedule(leader):
        solve_model(leader, leader.search.remaining, leader.search.threads)


def benders(leader: Leader) -> None:
    if leader.shop.flexible and _has_valid_schedule(leader):
        Episodes(leader, 0).run(leader.search.remaining / 20, slices=2)  # the screen is as sharp as the value to beat
        decompose(leader, leader.search.remaining, leader.search.threads)
    else:
        compact(leader)


def ccg(leader: Leader) -> None:
    if _has_valid_schedule(leader):
        Scenarios(leader).generate(leader.search.remaining, leader.search.threads)


def _has_valid_schedule(leader: Leader) -> bool:
    keep_fixed_starts(leader, leader.search.remaining, leader.search.threads)
    return not leader.score.slip and not leader.done()
