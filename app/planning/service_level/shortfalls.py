"""Why a plan is infeasible: the least by which its limits would have to give."""

from collections.abc import Callable, Sequence

import numpy as np

from app.planning.core.faults import path_of, quoted
from app.planning.core.search import Search
from app.planning.probability.evaluation.programme import unit_for
from app.planning.probability.report import UnmetLimit
from app.planning.service_level.instance import programme_of, sign_of
from app.planning.service_level.report import ServiceLevelReport
from app.planning.service_level.schema import ServiceLevelPlan, ServiceLevelSolution, ServiceVariable

ServiceSearch = Search[ServiceLevelPlan, ServiceLevelSolution]

MOST_SECONDS = 10.0
GAP = 0.001


def explain(search: ServiceSearch, solve: Callable[[ServiceSearch], None]) -> ServiceLevelReport:
    """The uncertain limits give first. If that is not enough the inequalities do, and last the equations."""
    plan, rows = search.plan, programme_of(search.plan).rows
    tried: list[int] = []
    for may_give in ([bool(row.terms) for row in rows], [not row.equal for row in rows], [True] * len(rows)):
        if (giving := np.flatnonzero(may_give).tolist()) == tried or search.remaining <= 0:
            continue
        tried = giving
        elastic, gives = _elastic(plan, giving)
        closest = search.aside(elastic, min(MOST_SECONDS, search.remaining / 2), GAP)
        solve(closest)
        if closest.best is not None:
            values = closest.best.solution.values
            shortfalls = [_shortfall(plan, k, way * values[name]) for name, (k, way) in gives.items() if values[name]]
            return ServiceLevelReport(
                shortfalls=shortfalls, closest_values={v.id: values[v.id] for v in plan.variables}
            )
    message = "The constraints cannot all be kept, and no way to ease them was found in time."
    return ServiceLevelReport(
        shortfalls=[UnmetLimit(constraint=None, path="constraints", amount=None, message=message)]
    )


def _elastic(plan: ServiceLevelPlan, giving: Sequence[int]) -> tuple[ServiceLevelPlan, dict[str, tuple[int, float]]]:
    """A plan that minimises what the limits give, each as a share of its row's size."""
    variables = [variable.model_copy(update={"objective": 0.0}) for variable in plan.variables]
    constraints, gives, rows = list(plan.constraints), {}, programme_of(plan).rows
    taken = {variable.id for variable in variables}
    for k in giving:
        size = max(abs(rows[k].limit), float(np.abs(rows[k].factors).max(initial=0.0))) or 1.0
        for way in (1.0, -1.0) if rows[k].equal else (sign_of(constraints[k]),):
            name = f"give {k} {way}"
            while name in taken:
                name += "'"
            gives[name] = k, (step := way * min(unit_for(rows[k].sizes), 1.0))
            price = 1000 * abs(step) / size
            variables.append(ServiceVariable.model_construct(id=name, type="continuous", objective=price))
            constraints[k] = constraints[k].model_copy(update={"terms": constraints[k].terms | {name: -step}})
    return plan.model_copy(update={"sense": "min", "variables": variables, "constraints": constraints}), gives


def _shortfall(plan: ServiceLevelPlan, k: int, change: float) -> UnmetLimit:
    name, way = plan.constraints[k].id, "higher" if change > 0 else "lower"
    message = f"The limit of {quoted(name)} would have to be {abs(change):.6g} {way}."
    return UnmetLimit(constraint=name, path=path_of("constraints", k), amount=abs(change), message=message)
