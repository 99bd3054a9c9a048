"""Sequences the methods for a plan with `meet_service_level`, and says what is short when they find no solution."""

from collections.abc import Callable

import numpy as np

from app.planning.shifts.arrays import Floats
from app.planning.shifts.demand import scenarios_of
from app.planning.shifts.evaluation.service import service_of, shortfall_in_words
from app.planning.shifts.methods import AUTO, SERVICE_BOUND, extensive
from app.planning.shifts.methods.infeasibility import MOST_SECONDS, named_limits
from app.planning.shifts.methods.job import ShiftsJob
from app.planning.shifts.methods.rounding import trimmed
from app.planning.shifts.methods.service.bound import group_counts, lagrangian_bound
from app.planning.shifts.methods.service.multipliers import ServiceSearch
from app.planning.shifts.methods.service.staffing import Staffing
from app.planning.shifts.report import ShiftsReport
from app.planning.shifts.schema import Evidence, Scenario, Shift
from app.planning.shifts.validation.plan_warnings import shortfalls, unreachable_demand

EXACT_MODEL = 12_000
"""The most variables of an extensive model that `auto` solves."""

EXACT_SECONDS = 10.0
"""The most time for that model when shifts are only evaluated, as for a day sheet that somebody waits for."""

MOST_COUNTS = 40_000_000
"""Scenarios times columns. The search holds five tables of that size, at four bytes an entry."""

PERTURBATIONS = 10
"""In a row without a gain, after which the search goes deeper instead."""

START_SAMPLE, START_PRICE, START_GAP = 60, 2.5, 0.03
"""The first shifts are planned on so many scenarios, with a missing person at so many times the usual wage."""


def solve(job: ShiftsJob, find_shifts: Callable[[ShiftsJob], None]) -> None:
    """`find_shifts` solves a plan in which missing people have a price."""
    search = job.search
    if _too_large(job):
        return
    search.offer_bound(0.0)
    if search.start is not None and search.best is not None:
        job.resume(search.start)
    local = ServiceSearch(job)
    if search.method is AUTO:
        _search(job, local, find_shifts)
    if not job.infeasible and not search.should_stop() and (search.method is not AUTO or _is_small(job)):
        extensive.solve_extensive(job, 0.9)
    if search.best is None and job.infeasible and local.best is None:
        local.run(_priced_shifts(job, find_shifts), job.after(0.8, MOST_SECONDS), rounds=0)
    if search.best is None and local.best is not None:
        _explain(job, local.best)


def _is_small(job: ShiftsJob) -> bool:
    return extensive.size(job) <= EXACT_MODEL


def _too_large(job: ShiftsJob) -> bool:
    if (size := len(job.instance.demand) * len(job.instance.cost)) > MOST_COUNTS:
        message = f"Scenarios times possible shifts, breaks and overtime come to {size:,}; the most is {MOST_COUNTS:,}."
        job.search.warn("model_too_large", f"{message} Use fewer scenarios, or start_every.")
    return size > MOST_COUNTS


def _search(job: ShiftsJob, local: ServiceSearch, find_shifts: Callable[[ShiftsJob], None]) -> None:
    """A quick bound and solution, a tighter bound, a search from each start, and an iterated search from the best."""
    search, instance = job.search, job.instance
    quick, *tighter = group_counts(instance)
    relaxed = _bound(job, quick, 0.4)
    if job.infeasible:
        return
    starts = [] if search.start is None else [trimmed(instance, instance.counts(search.start.shifts))]
    starts.append(_priced_shifts(job, find_shifts))
    local.run(starts[0], job.after(0.3), rounds=0)
    relaxed += [counts for groups in tighter if not search.proved for counts in _bound(job, groups, 0.3)]
    if job.infeasible:
        return
    starts += relaxed[-1:]
    left = job.clock(0.5 if _is_small(job) else 1.0)
    for counts in reversed(starts):
        if left() > 0 and not search.proved:
            local.run(counts, job.after(1.0, 0.3 * left()))
    gained = True
    while gained and left() > 0 and not search.proved:
        gained, failures, expired = False, 0, job.after(1.0, 0.5 * left())
        while failures < PERTURBATIONS and not expired() and not search.proved:
            gained, failures = (True, 0) if local.perturb(expired) else (gained, failures + 1)
        gained |= local.deepen(job.after(1.0, left()))


def _bound(job: ShiftsJob, groups: int, share: float) -> list[Floats]:
    """Offer the bound that this share of the time gives. Returns the shifts that it suggests, if any."""
    with job.search.pace.without_stalling():
        bound = lagrangian_bound(job.instance, groups, job.clock(share))
    if bound is None:
        return []
    if bound.cost == np.inf:
        job.infeasible = job.search.can_bound(SERVICE_BOUND)
        return []
    job.offer_bound(bound.cost, SERVICE_BOUND)
    return [trimmed(job.instance, bound.shifts)]


def _priced_shifts(job: ShiftsJob, find_shifts: Callable[[ShiftsJob], None]) -> Floats:
    """The shifts that come of guessing a price for missing people. They have the right shape, and keep every limit."""
    instance, people = job.instance, scenarios_of(job.instance.plan).people
    if len(people) > START_SAMPLE:
        random = np.random.default_rng(job.search.options.seed)
        days = [(s, 1.0) for s in random.choice(len(people), START_SAMPLE, p=instance.probability).tolist()]
    else:
        days = list(enumerate(instance.probability.tolist()))
    scenarios = [Scenario.model_construct(demand=people[s].tolist(), probability=chance) for s, chance in days]
    price = START_PRICE * instance.unit * 60 / instance.plan.period_minutes
    changes = {"scenarios": scenarios, "forecast": None, "queue": None, "risk": None, "uncovered_hourly_cost": price}
    inner = ShiftsJob(job.search.aside(instance.plan.model_copy(update=changes), job.clock(0.15)(), START_GAP))
    find_shifts(inner)
    return instance.lower[: instance.regular] if inner.best is None else inner.best[0]


def _explain(job: ShiftsJob, closest: Staffing) -> None:
    plan, search, scenarios = job.instance.plan, job.search, scenarios_of(job.instance.plan)
    at_work = closest.now.at_work.astype(np.float64)
    service = service_of(scenarios, at_work)
    outcome = f"With the closest shifts found, {shortfall_in_words(service)}"
    if not job.infeasible:
        lacking = " Some periods are below min_period_service_level." if closest.missing else ""
        message = f"No shifts were found that serve well enough, nor a proof that there are none. {outcome}{lacking}"
        search.warn("service_level_not_reached", message, "queue.service_level")
        return
    needed, goal = (
        (scenarios.to_cover, "min_period_service_level") if closest.missing else (scenarios.people, "service_level")
    )
    limits = named_limits(job.instance)
    cause = f"the {goal} is out of reach" + (f" with the plan's {limits}" if limits else "")
    found = {s.period: s for s in shortfalls(plan, np.maximum(0.0, needed - at_work), "staff_limit", lambda _: cause)}
    found |= {shortfall.period: shortfall for shortfall in unreachable_demand(plan, needed)}
    shifts = job.instance.shifts(closest.counts)
    search.prove_infeasible(ShiftsReport(shortfalls=list(found.values()), closest_shifts=shifts, service=service))


def evidence_for(job: ShiftsJob, counts: Floats) -> Evidence | None:
    """The cheapest recourse found that reaches the target with these shifts; failing that, the closest.

    It is a search on the plan with every regular shift pinned. Evidence that came with the shifts competes in it.
    """
    if _too_large(job):
        return None
    instance, search = job.instance, job.search
    pins = [
        Shift(type=shift.id, start_minute=start, count=round(count))
        for (shift, start), count in zip(instance.slots, counts.tolist(), strict=False)
    ]
    pinned = instance.plan.model_copy(update={"pinned_shifts": pins})
    inner = ShiftsJob(search.aside(pinned, job.clock(0.9)(), search.options.gap))
    if search.start is not None:
        inner.search.offer(search.start)
    local = ServiceSearch(inner, shifts_are_given=True)
    expired = inner.after(0.5 if _is_small(inner) else 1.0)
    local.run(counts, expired)
    local.deepen(expired)
    if instance.has_recourse and _is_small(inner):
        extensive.solve_extensive(inner, min(0.9, EXACT_SECONDS / max(inner.search.remaining, EXACT_SECONDS)))
    best = inner.search.best
    if instance.has_recourse and not (inner.search.proved or inner.infeasible):
        doubt = "is valid but not proved the cheapest" if best else "falls short, but no better one is ruled out"
        search.warn("recourse_not_proved", f"The recourse {doubt}.")
    assert local.best is not None
    return (best.solution if best else local.best.days().solution(instance, counts)).evidence
