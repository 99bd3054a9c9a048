"""Chooses and sequences the methods for a shifts plan."""

import numpy as np

from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.shifts.kind import SHIFTS
from app.planning.shifts.methods import AUTO, L_SHAPED, extensive, local_search
from app.planning.shifts.methods.analysis import Analysis
from app.planning.shifts.methods.distinct_shifts import thin
from app.planning.shifts.methods.infeasibility import explain
from app.planning.shifts.methods.job import Work
from app.planning.shifts.methods.l_shaped import loop
from app.planning.shifts.methods.l_shaped.integer_master import cut_at_whole_points
from app.planning.shifts.methods.l_shaped.master import Master
from app.planning.shifts.methods.l_shaped.warm_start import head_start
from app.planning.shifts.methods.recourse.scenarios import Days, ShiftsSearch
from app.planning.shifts.methods.rounding import roundings
from app.planning.shifts.report import (
    ShiftsReport,
)
from app.planning.shifts.schema import ShiftsSolution
from app.planning.shifts.validation.plan_warnings import unreachable_demand

SMALL_MODEL, MEDIUM_MODEL = 12_000, 100_000
"""Variables of the extensive model. `auto` solves a small one always, and a medium one while the gap is wide."""

WIDE_GAP = 0.003
MANY_SHIFTS = 200
"""With more regular shifts than this, cuts gain little on the head start."""

MOST_RESTARTS, FEW_RESTARTS = 100, 12
"""Of the head start. It is slow to find the tail of `risk`, and demand that must be covered: cuts do better there."""


def solve(search: ShiftsSearch) -> None:
    if search.plan.uncovered_hourly_cost is None and (unreachable := unreachable_demand(search.plan)):
        search.prove_infeasible(ShiftsReport(shortfalls=unreachable))
        return
    work = Work(search, analysis_follows=True)
    search.offer_bound(0.0)
    if search.start is not None:
        work.resume(search.start)
    search.dispatch(work)
    if work.infeasible and search.best is None:
        explain(work, _small_or_l_shaped)
    if work.best is None:
        return
    with search.pace.without_stalling():
        _polish_best(work)
        work.analysis_follows = False
        analysis = Analysis(work, l_shaped)
        analysis.study()
    if search.method is AUTO and _exact_model_may_pay(work):
        extensive.solve_extensive(work, 0.95)
    search.pace.ignore_stalls()
    _polish_best(work)
    analysis.publish()
    _warn_of_unproved_recourse(work, work.best[1])


def auto(work: Work) -> None:
    l_shaped(work)
    if work.search.best is None and not work.infeasible:
        extensive.solve_extensive(work, 0.8)


def l_shaped(work: Work) -> None:
    instance, search = work.instance, work.search
    if not search.can_run(L_SHAPED):
        return
    master = Master(instance)
    tolerance = max(search.options.gap / 4, 1e-4)
    plain = not instance.mandatory and instance.risk is None
    restarts, share = (MOST_RESTARTS, 0.55) if plain or instance.regular > MANY_SHIFTS else (FEW_RESTARTS, 0.3)
    shifts = head_start(work, master, tolerance, restarts, work.clock(share))
    if search.proved:
        return
    if not plain or instance.regular <= MANY_SHIFTS:
        if (relaxed := loop.relax(work, master, shifts, 3 * tolerance, work.clock(0.35))) is None:
            return
        shifts = relaxed
    shifts = thin(work, master, shifts, work.clock(0.3))
    local_search.improve(work, master, roundings(instance, shifts), work.clock(0.3))
    if search.best is None or instance.regular <= MANY_SHIFTS:
        cut_at_whole_points(work, master, WIDE_GAP, work.clock(0.2 if _exact_model_may_pay(work) else 0.5))
    if search.best is None and not instance.mandatory:
        work.try_shifts(instance.lower[: instance.regular])


def _small_or_l_shaped(work: Work) -> None:
    if extensive.size(work) <= SMALL_MODEL:
        extensive.solve_extensive(work, 0.9)
    else:
        l_shaped(work)


def _exact_model_may_pay(work: Work) -> bool:
    gap = work.search.gap
    limit = MEDIUM_MODEL if gap is None or gap > WIDE_GAP else SMALL_MODEL
    return not work.search.should_stop() and extensive.size(work) <= limit


def _polish_best(work: Work) -> None:
    if work.best is not None and not work.best[1].polished:
        counts, days = work.best
        before = days.cost.copy()
        work.polish(days, work.after(0.3, max(2.0, work.search.elapsed)))
        if (days.cost < before).any():
            work.offer(counts, days)


def with_evidence(search: ShiftsSearch, solution: ShiftsSolution) -> ShiftsSolution | None:
    """The best recourse for given shifts. Where they cannot cover mandatory demand, the evidence shows that."""
    work = Work(search)
    counts = work.instance.counts(solution.shifts)
    days = work.recourse.whole(counts, work.after(0.95))
    if (covers := work.coverable(counts, days, work.after(0.8))) is None:
        search.warn("recourse_not_found", "Time ran out before it was known whether every scenario can be covered.")
        return None
    if covers:
        work.polish(days, work.after(0.95))
        _warn_of_unproved_recourse(work, days)
    return solution.model_copy(update={"evidence": days.solution(work.instance, counts).evidence})


def _warn_of_unproved_recourse(work: Work, days: Days) -> None:
    if count := len(days.unproved):
        excess = float(work.instance.probability @ np.maximum(days.cost - days.bound, 0.0)) * work.instance.unit
        work.search.warn(
            "recourse_not_proved",
            f"In {count:,} of {len(days.cost):,} scenarios the recourse is valid but not proved the cheapest. "
            f"The mean cost of these shifts may be up to {excess:.6g} lower than stated.",
        )


def warm_up() -> None:
    """Compile the kernels, by planning one shift."""
    shift_types = [{"id": "hour", "minutes": 60, "hourly_cost": 1}]
    plan = {"kind": "shifts", "period_minutes": 60, "shift_types": shift_types, "scenarios": [{"demand": [1]}]}
    Search(SHIFTS, SHIFTS.parse_plan(plan), Options(method="l_shaped", gap=0.5, threads=1, time_limit=3600)).run()
