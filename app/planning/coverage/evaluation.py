"""A solution in; broken rules, its cost and its probability out. No solver is needed."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from app.planning.core.faults import Fault, fault, quoted
from app.planning.core.result import Evaluation, rounded_costs, total_of
from app.planning.coverage.instance import point_of, programme_of
from app.planning.coverage.report import CoverageReport, PointChoice
from app.planning.coverage.schema import CoveragePlan, CoverageSolution
from app.planning.probability.evaluation.programme import Row, risk_of
from app.planning.probability.evaluation.terms import Floats
from app.planning.probability.validation import names_of


def check(plan: CoveragePlan, solution: CoverageSolution) -> Evaluation:
    programme, x = programme_of(plan), point_of(plan, solution)
    violations = list(_choice_faults(plan, solution))
    if words := _missed(programme.rows[0], x):
        violations.append(fault("share_not_seen", f"The share of {plan.share:.9g} {words}.", "share"))
    paid, count = programme.cost * x, len(plan.points)
    costs = rounded_costs({"points": math.fsum(paid[:count]), "groups": math.fsum(paid[count:])})
    return Evaluation(violations=violations, objective=total_of(costs), costs=costs)


def report(plan: CoveragePlan, solution: CoverageSolution) -> CoverageReport:
    programme, x = programme_of(plan), point_of(plan, solution)
    row, count = programme.rows[0], len(plan.points)
    volumes, total = (-row.factors).tolist(), -math.fsum(row.factors)
    return CoverageReport(
        **risk_of(row, x),
        assumption=programme.assumption,
        share=plan.share,
        share_of_means=round(-float(row.factors @ x[:count]) / total, 9) if total else None,
        assured_share=assured_share(plan, x),
        groups=[group.id for group, used in zip(plan.groups, x[count:], strict=True) if used],
        points=[
            PointChoice(id=point.id, group=point.group, chosen=bool(chosen), mean_volume=round(volume, 9) + 0.0)
            for point, volume, chosen in zip(plan.points, volumes, x, strict=False)
        ],
    )


def assured_share(plan: CoveragePlan, x: Floats) -> float:
    """The largest share, to six decimals, that these points see as surely as the plan asks."""
    row, low, high = programme_of(plan).rows[0], 0, 10**6 + 1
    while high - low > 1:
        share = (middle := (low + high) // 2) / 10**6
        trial = replace(row, limit=share * math.fsum(row.factors), offset=np.full(len(row.terms), share))
        low, high = (low, middle) if _missed(trial, x) else (middle, high)
    return low / 10**6


def _missed(row: Row, x: Floats) -> str | None:
    if row.terms and row.level is not None:
        return None if (chance := row.chance(x)).meets(row.level) else chance.shortfall(row.level)
    if (missing := row.budgeted(x) - row.room(x)) <= row.tolerance:
        return None
    return f"is missed by a volume of {missing:.6g}" + (f" within the budget of {row.budget:.9g}" if row.terms else "")


def _choice_faults(plan: CoveragePlan, solution: CoverageSolution) -> Iterator[Fault]:
    names, places = names_of("point", {point.id for point in plan.points}), dict[str, int]()
    for k, name in enumerate(solution.points):
        yield from names.faults(name, "points", k)
        if places.setdefault(name, k) != k:
            yield fault("duplicate_id", f"The point {quoted(name)} is already at points[{places[name]}].", "points", k)
    for point in plan.points:
        if point.choice == "never" and point.id in places:
            yield fault(
                "point_not_allowed", f"The point {quoted(point.id)} cannot be chosen.", "points", places[point.id]
            )
        elif point.choice == "always" and point.id not in places:
            yield fault("point_left_out", f"The point {quoted(point.id)} must be chosen.", "points")
