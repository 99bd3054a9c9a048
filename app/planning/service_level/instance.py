"""A service-level plan as a programme."""

import math

import numpy as np

from app.planning.core.kind import once_per_plan
from app.planning.probability.evaluation.programme import Programme, Row
from app.planning.probability.evaluation.terms import Floats, Terms, term_of
from app.planning.service_level.schema import ServiceConstraint, ServiceLevelPlan, ServiceLevelSolution, ServiceVariable


@once_per_plan
def programme_of(plan: ServiceLevelPlan) -> Programme:
    columns = {variable.id: column for column, variable in enumerate(plan.variables)}
    lower, upper = np.array([limits_of(variable) for variable in plan.variables], dtype=np.float64).T
    return Programme(
        cost=np.array([variable.objective for variable in plan.variables]) * (-1.0 if plan.sense == "max" else 1.0),
        lower=lower,
        upper=upper,
        whole=np.array([variable.type != "continuous" for variable in plan.variables]),
        rows=[_row(constraint, columns, plan.paired_samples) for constraint in plan.constraints],
        joint=plan.joint_probability,
    )


def limits_of(variable: ServiceVariable) -> tuple[float, float]:
    most = variable.max if variable.max is not None else 1.0 if variable.type == "binary" else math.inf
    if variable.type == "continuous":
        return variable.min, most
    return math.ceil(variable.min), float(np.floor(most))


def sign_of(constraint: ServiceConstraint) -> float:
    """A programme's rows are all upper limits."""
    return 1.0 if constraint.at_least is None else -1.0


def _row(constraint: ServiceConstraint, columns: dict[str, int], paired: bool) -> Row:
    sign = sign_of(constraint)
    stated = next(side for side in (constraint.at_most, constraint.at_least, constraint.equals) if side is not None)
    limit, terms = term_of(stated), {columns[name]: term_of(law) for name, law in constraint.terms.items()}
    uncertain = [(term, column, 0.0, sign) for column, term in terms.items() if term.variance > 0]
    if limit.variance > 0:
        uncertain.append((limit, 0, -sign, 0.0))
    holders, offset, scale = np.array([entry[1:] for entry in uncertain]).reshape(-1, 3).T
    return Row(
        columns=np.array(list(terms), dtype=np.int64),
        factors=sign * np.array([term.mean for term in terms.values()]),
        limit=sign * limit.mean,
        equal=constraint.equals is not None,
        terms=Terms.of([entry[0] for entry in uncertain], paired),
        holders=holders.astype(np.int64),
        offset=offset,
        scale=scale,
        level=constraint.probability,
        budget=constraint.budget,
    )


def point_of(plan: ServiceLevelPlan, solution: ServiceLevelSolution) -> Floats:
    return np.array([solution.values.get(variable.id, 0.0) for variable in plan.variables], dtype=np.float64)


def solution_of(plan: ServiceLevelPlan, x: Floats) -> ServiceLevelSolution:
    values = {variable.id: value for variable, value in zip(plan.variables, x.tolist(), strict=True)}
    return ServiceLevelSolution.model_construct(values=values)


def at_level(plan: ServiceLevelPlan, level: float) -> ServiceLevelPlan:
    """The level replaces the joint probability; without one, those of the constraints; without any, their budgets."""
    if plan.joint_probability is not None:
        return plan.model_copy(update={"joint_probability": level})
    field = "probability" if any(constraint.probability for constraint in plan.constraints) else "budget"
    change = {"probability": level, "budget": None}
    constraints = [c if getattr(c, field) is None else c.model_copy(update=change) for c in plan.constraints]
    return plan.model_copy(update={"constraints": constraints})
