"""Chooses and sequences the methods for a shifts plan."""

from typing import NamedTuple

import numpy as np

from app.planning.core.options import Options
from app.planning.core.search import Search
from app.planning.shifts.demand import meets_service_level, scenarios_of, uncovered_prices
from app.planning.shifts.kind import SHIFTS
from app.planning.shifts.methods import AUTO, L_SHAPED, extensive, local_search
from app.planning.shifts.methods.analysis import Analysis
from app.planning.shifts.methods.distinct_shifts import limit_distinct_shifts
from app.planning.shifts.methods.infeasibility import explain
from app.planning.shifts.methods.job import ShiftsJob
from app.planning.shifts.methods.l_shaped import loop
from app.planning.shifts.methods.l_shaped.integer_master import cut_at_whole_points
from app.planning.shifts.methods.l_shaped.master import Master
from app.planning.shifts.methods.l_shaped.warm_start import warm_start
from app.planning.shifts.methods.recourse.scenarios import Days, ShiftsSearch
from app.planning.shifts.methods.rounding import roundings
from app.planning.shifts.methods.service import outline as service
from app.planning.shifts.report import ShiftsReport
from app.planning.shifts.schema import ShiftsSolution
from app.planning.shifts.validation.plan_warnings import unreachable_demand


class LShapedParameters(NamedTuple):
    small_model: int = 12_000  # variables of an extensive model that `auto` always solves
    medium_model: int = 100_000  # and of one that it solves while the gap is wide
    wide_gap: float = 0.003  # a lower one spends more time on whole-number models
    many_shifts: int = 200  # with more regular shifts than this, cuts gain little on the warm start
    most_restarts: int = 100  # of the first-order method in the warm start
    few_restarts: int = 12  # the same with `risk` or mandatory demand, where cuts converge sooner


PARAMETERS = LShapedParameters()


def solve(search: ShiftsSearch) -> None:
    plan = search.plan
    if uncovered_prices(plan) is None and (unreachable := unreachable_demand(plan, scenarios_of(plan).to_cover)):
        search.prove_infeasible(ShiftsReport(shortfalls=unreachable))
        return
    if meets_service_level(plan):
        service.solve(ShiftsJob(search), l_shaped)
        return
    job = ShiftsJob(search, analysis_follows=True)
    search.offer_bound(0.0)
    if search.start is not None:
        job.resume(search.start)
    search.dispatch(job)
    if job.infeasible and search.best is None:
        explain(job, _small_or_l_shaped)
    if job.best is None:
        return
    with search.pace.without_stalling():
        _polish_best(job)
        job.analysis_follows = False
        analysis = Analysis(job, l_shaped)
        analysis.study()
    if search.method is AUTO and _exact_model_may_pay(job):
        extensive.solve_extensive(job, 0.95)
    search.pace.ignore_stalls()
    _polish_best(job)
    analysis.publish()
    _warn_of_unproved_recourse(job, job.best[1])


def auto(job: ShiftsJob) -> None:
    l_shaped(job)
    if job.search.best is None and not job.infeasible:
        extensive.solve_extensive(job, 0.8)


def l_shaped(job: ShiftsJob) -> None:
    instance, search = job.instance, job.search
    if not search.can_run(L_SHAPED):
        return
    master = Master(instance)
    tolerance = max(search.options.gap / 4, 1e-4)
    plain = not instance.mandatory and instance.risk is None and not instance.shared_limits
    large = instance.regular > PARAMETERS.many_shifts
    restarts, share = (PARAMETERS.most_restarts, 0.55) if plain or large else (PARAMETERS.few_restarts, 0.3)
    shifts = warm_start(job, master, tolerance, restarts, job.clock(share))
    if search.proved:
        return
    if not plain or not large:
        if (relaxed := loop.relax(job, master, shifts, 3 * tolerance, job.clock(0.35))) is None:
            return
        shifts = relaxed
    shifts = limit_distinct_shifts(job, master, shifts, job.clock(0.3))
    local_search.improve(job, master, roundings(instance, shifts), job.clock(0.3))
    if search.best is None or not large:
        cut_at_whole_points(job, master, PARAMETERS.wide_gap, job.clock(0.2 if _exact_model_may_pay(job) else 0.5))
    if search.best is None and not instance.mandatory:
        job.try_shifts(instance.lower[: instance.regular])


def _small_or_l_shaped(job: ShiftsJob) -> None:
    if extensive.size(job) <= PARAMETERS.small_model:
        extensive.solve_extensive(job, 0.9)
    else:
        l_shaped(job)


def _exact_model_may_pay(job: ShiftsJob) -> bool:
    gap = job.search.gap
    limit = PARAMETERS.medium_model if gap is None or gap > PARAMETERS.wide_gap else PARAMETERS.small_model
    return not job.search.should_stop() and extensive.size(job) <= limit


def _polish_best(job: ShiftsJob) -> None:
    if job.best is not None and not job.best[1].polished:
        counts, days = job.best
        before = days.cost.copy()
        job.polish(days, job.after(0.3, max(2.0, job.search.elapsed)))
        if (days.cost < before).any():
            job.offer(counts, days)


def with_evidence(search: ShiftsSearch, solution: ShiftsSolution) -> ShiftsSolution | None:
    """The best recourse for given shifts. Where they cannot cover mandatory demand, the evidence shows that."""
    job = ShiftsJob(search)
    counts = job.instance.counts(solution.shifts)
    if meets_service_level(search.plan):
        return solution.model_copy(update={"evidence": service.evidence_for(job, counts)})
    days = job.recourse.whole(counts, job.after(0.95))
    if (covers := job.coverable(counts, days, job.after(0.8))) is None:
        search.warn("recourse_not_found", "Time ran out before it was known whether every scenario can be covered.")
        return None
    if covers:
        job.polish(days, job.after(0.95))
        _warn_of_unproved_recourse(job, days)
    return solution.model_copy(update={"evidence": days.solution(job.instance, counts).evidence})


def _warn_of_unproved_recourse(job: ShiftsJob, days: Days) -> None:
    if count := len(days.unproved):
        excess = float(job.instance.probability @ np.maximum(days.cost - days.bound, 0.0)) * job.instance.unit
        job.search.warn(
            "recourse_not_proved",
            f"In {count:,} of {len(days.cost):,} scenarios the recourse is valid but not proved the cheapest. "
            f"The mean cost of these shifts may be up to {excess:.6g} lower than stated.",
        )


def warm_up() -> None:
    """Compile the kernels, by planning one shift."""
    shift_types = [{"id": "hour", "minutes": 60, "hourly_cost": 1}]
    plan = {"kind": "shifts", "period_minutes": 60, "shift_types": shift_types, "scenarios": [{"demand": [1]}]}
    Search(SHIFTS, SHIFTS.parse_plan(plan), Options(method="l_shaped", gap=0.5, threads=1, time_limit=3600)).run()
    queue = {"handling_seconds": 60, "answer_within_seconds": 20, "service_level": 0.8, "meet_service_level": True}
    Search(SHIFTS, SHIFTS.parse_plan(plan | {"queue": queue}), Options(gap=1, threads=1, time_limit=3600)).run()
