"""A solution in; broken rules, its value and its probabilities out. No solver is needed."""

import math
from collections.abc import Iterator
from typing import Any

from app.planning.core.faults import Fault, fault, quoted
from app.planning.core.result import Evaluation, rounded_costs, total_of
from app.planning.probability.evaluation.programme import Row, risk_of
from app.planning.probability.evaluation.terms import Floats
from app.planning.probability.validation import names_of
from app.planning.service_level.instance import limits_of, point_of, programme_of, sign_of
from app.planning.service_level.report import ConstraintStanding, ServiceLevelReport
from app.planning.service_level.schema import ServiceConstraint, ServiceLevelPlan, ServiceLevelSolution


def check(plan: ServiceLevelPlan, solution: ServiceLevelSolution) -> Evaluation:
    programme, x = programme_of(plan), point_of(plan, solution)
    violations = list(_variable_faults(plan, solution))
    for k, (constraint, row) in enumerate(zip(plan.constraints, programme.rows, strict=True)):
        if broken := _broken(constraint, row, x):
            violations.append(
                fault(broken[0], f"The constraint {quoted(constraint.id)} {broken[1]}.", "constraints", k)
            )
    if programme.joint is not None and not (chance := programme.joint_chance(x)).meets(programme.joint):
        message = f"The plan as a whole {chance.shortfall(programme.joint)}."
        violations.append(fault("joint_probability_too_low", message, "joint_probability"))
    amounts = (variable.objective * value for variable, value in zip(plan.variables, x.tolist(), strict=True))
    costs = rounded_costs({"value" if plan.sense == "max" else "cost": math.fsum(amounts)})
    return Evaluation(violations=violations, objective=total_of(costs), costs=costs)


def report(plan: ServiceLevelPlan, solution: ServiceLevelSolution) -> ServiceLevelReport:
    programme, x = programme_of(plan), point_of(plan, solution)
    return ServiceLevelReport(
        sense=plan.sense,
        **programme.joint_chance(x).described(),
        required=plan.joint_probability,
        assumption=programme.assumption,
        constraints=[_standing(c, row, x) for c, row in zip(plan.constraints, programme.rows, strict=True)],
    )


def _standing(constraint: ServiceConstraint, row: Row, x: Floats) -> ConstraintStanding:
    sign, load = sign_of(constraint), row.limit - row.slack(x)
    standing: dict[str, Any] = {
        "id": constraint.id,
        "relation": "equals" if row.equal else "at_most" if sign > 0 else "at_least",
        "limit": sign * row.limit + 0.0,
        "mean": round(sign * load, 9) + 0.0,
        "uncertain": bool(row.terms),
    }
    if not row.terms:
        return ConstraintStanding(**standing)
    worst = row.deviation(x).worst - row.slack(x)
    worst_overrun = round(max(worst, 0.0), 9) if math.isfinite(worst) else None
    return ConstraintStanding(**standing, **risk_of(row, x), worst_overrun=worst_overrun, budget=row.budget)


def _variable_faults(plan: ServiceLevelPlan, solution: ServiceLevelSolution) -> Iterator[Fault]:
    names = names_of("variable", {variable.id for variable in plan.variables})
    for name in solution.values:
        yield from names.faults(name, "values", name)
    for variable in plan.variables:
        value, (least, most) = solution.values.get(variable.id, 0.0), limits_of(variable)
        if variable.type != "continuous" and value != round(value):
            code, words = "not_whole", "not a whole number"
        elif value < least:
            code, words = "out_of_range", f"below its least value of {least:.12g}"
        elif value > most:
            code, words = "out_of_range", f"above its greatest value of {most:.12g}"
        else:
            continue
        yield fault(code, f"The variable {quoted(variable.id)} is {value:.12g}, {words}.", "values", variable.id)


def _broken(constraint: ServiceConstraint, row: Row, x: Floats) -> tuple[str, str] | None:
    slack = row.slack(x)
    tolerance = row.room(x) - slack + row.tolerance
    if not row.terms:
        if (abs(slack) if row.equal else -slack) > tolerance:
            load, limit = (sign_of(constraint) * value + 0.0 for value in (row.limit - slack, row.limit))
            return "constraint_broken", f"adds up to {load:.12g}, against a limit of {limit:.12g}"
    elif row.budget is not None:
        if (excess := row.budgeted(x) - slack) > tolerance:
            return "budget_not_survived", f"misses its limit by {excess:.12g} within its budget of {row.budget:.12g}"
    elif row.level is not None and not (chance := row.chance(x)).meets(row.level):
        return "probability_too_low", chance.shortfall(row.level)
    return None
