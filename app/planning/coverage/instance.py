"""A coverage plan as a programme: a decision for each point, then one for each group."""

import math

import numpy as np

from app.planning.core.kind import once_per_plan
from app.planning.coverage.schema import CoveragePlan, CoverageSolution
from app.planning.probability.evaluation.programme import Programme, Row
from app.planning.probability.evaluation.terms import Floats, Terms, term_of


@once_per_plan
def programme_of(plan: CoveragePlan) -> Programme:
    count, points = len(plan.points), plan.points
    groups = {group.id: count + g for g, group in enumerate(plan.groups)}
    paid_for = [
        Row(np.array([i, groups[point.group]]), np.array([1.0, -1.0]), 0.0)
        for i, point in enumerate(points)
        if point.group is not None
    ]
    return Programme(
        cost=np.array([point.cost for point in points] + [group.cost for group in plan.groups], dtype=np.float64),
        lower=np.array([float(point.choice == "always") for point in points] + [0.0] * len(groups)),
        upper=np.array([float(point.choice != "never") for point in points] + [1.0] * len(groups)),
        whole=np.ones(count + len(groups), dtype=bool),
        rows=[_share_is_seen(plan), *paid_for],
    )


def _share_is_seen(plan: CoveragePlan) -> Row:
    """A volume counts on both sides, so its weight is `share` less 1 if its point is chosen, and otherwise `share`."""
    volumes = [term_of(point.volume) for point in plan.points]
    uncertain = [i for i, volume in enumerate(volumes) if volume.variance > 0]
    return Row(
        columns=np.arange(len(volumes)),
        factors=-np.array([volume.mean for volume in volumes], dtype=np.float64),
        limit=-plan.share * math.fsum(volume.mean for volume in volumes),
        terms=Terms.of([volumes[i] for i in uncertain], plan.paired_samples),
        holders=np.array(uncertain, dtype=np.int64),
        offset=np.full(len(uncertain), plan.share),
        scale=np.full(len(uncertain), -1.0),
        level=plan.probability,
        budget=plan.budget,
    )


def point_of(plan: CoveragePlan, solution: CoverageSolution) -> Floats:
    chosen = set(solution.points)
    used = {point.group for point in plan.points if point.id in chosen}
    return np.array([p.id in chosen for p in plan.points] + [g.id in used for g in plan.groups], dtype=np.float64)


def solution_of(plan: CoveragePlan, x: Floats) -> CoverageSolution:
    return CoverageSolution(points=[point.id for point, value in zip(plan.points, x, strict=False) if value])


def at_level(plan: CoveragePlan, level: float) -> CoveragePlan:
    return plan.model_copy(update={"probability": level, "budget": None})
