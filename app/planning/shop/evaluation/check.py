"""A solution in, broken rules and costs out. Nothing here needs a solver."""

import math
from collections.abc import Iterable

from app.planning.core.result import Evaluation, WorstCase
from app.planning.shop.budgets import budgets_of, has_budget
from app.planning.shop.clock import exact, plain
from app.planning.shop.evaluation.rules import broken_rules
from app.planning.shop.evaluation.timetable import Step, Timetable
from app.planning.shop.evaluation.worst_case import LatestEnds, run
from app.planning.shop.schema import ShopJob, ShopPlan, ShopSolution


def check(plan: ShopPlan, solution: ShopSolution) -> Evaluation:
    """Without a budget, the value of the timetable as it stands. With one, the worst value of its machines' orders."""
    timetable = Timetable(plan, solution)
    violations = list(broken_rules(timetable))
    if not timetable.can_be_run:
        return Evaluation(violations=violations)
    if not has_budget(plan):
        value = value_of(plan, (step.end for step in timetable.last_steps))
        return Evaluation(violations=violations, objective=value, costs={plan.minimize: value})
    latest = LatestEnds(timetable, budgets_of(plan))
    value = value_of(plan, map(latest.of, timetable.last_steps))
    worst = WorstCase.of(
        value,
        bound=value,
        proved=True,
        scenario={"late": [step.reference for step, late in worst_chain(timetable, latest).items() if late]},
        costs={plan.minimize: value},
        forecast_cost=value_if_late(timetable, ()),
    )
    return Evaluation(violations=violations, objective=value, costs=worst.costs, worst_case=worst)


def tardiness(job: ShopJob, end: int) -> int:
    return 0 if job.due is None else max(0, end - exact(job.due))


def value_of(plan: ShopPlan, ends: Iterable[int], measure: str | None = None) -> float:
    """The plan's objective, or another measure, if its jobs end at these times."""
    measure = measure or plan.minimize
    if measure == "makespan":
        return plain(max(ends))
    late = [plain(tardiness(job, int(end))) for job, end in zip(plan.jobs, ends, strict=True)]
    if measure == "max_tardiness":
        return max(late)
    return float(f"{math.fsum(job.weight * time for job, time in zip(plan.jobs, late, strict=True)):.15g}")


def value_if_late(timetable: Timetable, late: Iterable[Step]) -> float:
    times = run(timetable, set(late))
    return value_of(timetable.plan, (times[step][1] for step in timetable.last_steps))


def worst_chain(timetable: Timetable, latest: LatestEnds) -> dict[Step, bool]:
    """The chain to the job that ends last or, if tardiness counts, that is latest for its due time."""
    if timetable.plan.minimize == "makespan":
        return latest.chain_to(max(timetable.last_steps, key=latest.of))
    dated = [step for step in timetable.last_steps if step.job.due is not None]
    return latest.chain_to(max(dated, key=lambda step: latest.of(step) - exact(step.job.due or 0)))
