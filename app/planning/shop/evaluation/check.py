"""A solution in, broken rules and costs out. Nothing here needs a solver."""

import math
from collections.abc import Callable, Iterable

from app.planning.core.result import Evaluation, WorstCase
from app.planning.shop.budgets import budgets_of, has_budget
from app.planning.shop.clock import plain
from app.planning.shop.evaluation.rules import beyond_calendars, broken_rules
from app.planning.shop.evaluation.timetable import Step, Timetable
from app.planning.shop.evaluation.worst_case import LatestEnds, run
from app.planning.shop.schema import ShopPlan, ShopSolution
from app.planning.shop.times import times_of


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
    violations = violations or list(beyond_calendars(timetable, latest.of))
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


def tardiness(due: int | None, end: int) -> int:
    return 0 if due is None else max(0, end - due)


def value_of(plan: ShopPlan, ends: Iterable[int], measure: str | None = None) -> float:
    """The plan's objective, or another measure, if its jobs end at these times."""
    measure = measure or plan.minimize
    if measure == "makespan":
        return plain(max(ends))
    times = times_of(plan)
    late = [plain(tardiness(times.due(job), int(end))) for job, end in zip(plan.jobs, ends, strict=True)]
    if measure == "max_tardiness":
        return max(late)
    return float(f"{math.fsum(job.weight * time for job, time in zip(plan.jobs, late, strict=True)):.15g}")


def value_if_late(timetable: Timetable, late: Iterable[Step]) -> float:
    times = run(timetable, set(late))
    return value_of(timetable.plan, (times[step][1] for step in timetable.last_steps))


def deciding_step(timetable: Timetable, end_of: Callable[[Step], int]) -> Step:
    """The last one of the job that ends last or, if tardiness counts, that is latest for its due time."""
    if timetable.plan.minimize == "makespan":
        return max(timetable.last_steps, key=end_of)
    dated = [step for step in timetable.last_steps if step.job.due is not None]
    return max(dated, key=lambda step: end_of(step) - (timetable.times.due(step.job) or 0))


def worst_chain(timetable: Timetable, latest: LatestEnds) -> dict[Step, bool]:
    return latest.chain_to(deciding_step(timetable, latest.of))
