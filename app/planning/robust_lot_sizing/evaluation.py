"""A solution in, broken rules and costs out. Nothing here is shared with a formulation or needs a solver."""

import itertools
import math
from collections.abc import Iterator, Sequence

from app.planning.core.documents import Plan, per_period, period_labels
from app.planning.core.faults import Fault, InvalidInput, fault, parse, quoted
from app.planning.core.report import as_json
from app.planning.core.result import Evaluation, WorstCase, rounded_costs, total_of
from app.planning.robust_lot_sizing.report import DemandCourse, RobustReport
from app.planning.robust_lot_sizing.schema import TOLERANCE, RobustPlan, RobustScenario, RobustSolution
from app.planning.uncertainty.demand_set import is_proved

DECIMALS = 6


def check(plan: RobustPlan, solution: RobustSolution) -> Evaluation:
    """Every broken rule, and the costs in the scenario that the solution carries as evidence."""
    violations, evidence = list(_violations(plan, solution.production)), solution.evidence
    if evidence is None or not evidence.is_about(subject(plan, solution.production)):
        return Evaluation(violations=violations)
    costs = costs_of(plan, solution.production, evidence.cumulative_demand)
    worst = WorstCase.of(
        cost := total_of(costs),
        bound=evidence.bound,
        proved=is_proved(cost, evidence.bound, sum(map(abs, costs.values()))),
        scenario={"cumulative_demand": evidence.cumulative_demand},
        costs=costs,
        forecast_cost=forecast_cost(plan, solution.production),
    )
    return Evaluation(violations=violations, objective=cost, costs=costs, worst_case=worst, ceiling=worst.bound)


def replay(plan: RobustPlan, solution: RobustSolution, scenario: object) -> Evaluation:
    """The costs and the report if demand takes the given course."""
    demand, count = parse(RobustScenario, scenario).cumulative_demand, len(period_labels(plan.periods))
    if faults := list(_scenario_faults(demand, count)):
        raise InvalidInput(faults)
    violations = list(_violations(plan, solution.production))
    if len(solution.production) != count:
        return Evaluation(violations=violations)
    costs = costs_of(plan, solution.production, demand)
    details = report(plan, solution)
    details.scenario = _course(plan, solution.production, demand)
    return Evaluation(violations=violations, objective=total_of(costs), costs=costs, report=as_json(details))


def report(plan: RobustPlan, solution: RobustSolution) -> RobustReport:
    labels, production, evidence = period_labels(plan.periods), solution.production, solution.evidence
    if len(production) != len(labels):
        return RobustReport(periods=labels)
    known = evidence if evidence and evidence.is_about(subject(plan, production)) else None
    return RobustReport(
        periods=labels,
        setups=sum(units > 0 for units in production),
        forecast_cost=forecast_cost(plan, production),
        forecast=_course(plan, production, _forecast(plan)),
        worst=known and _course(plan, production, known.cumulative_demand),
    )


def subject(plan: RobustPlan, production: Sequence[float]) -> object:
    """All that a worst case depends on."""
    return [value for field, value in plan if field not in Plan.model_fields], [float(units) for units in production]


def costs_of(plan: RobustPlan, production: Sequence[float], cumulative_demand: Sequence[float]) -> dict[str, float]:
    count, net = len(production), _net_stock(plan, production, cumulative_demand)

    def priced(prices: float | list[float], amounts: Iterator[float]) -> float:
        return math.fsum(price * amount for price, amount in zip(per_period(prices, count), amounts, strict=True))

    costs = {
        "setup": priced(plan.setup_cost, (units > 0 for units in production)),
        "holding": priced(plan.holding_cost, (max(units, 0.0) for units in net)),
        "backlog": priced(plan.backlog_cost, (max(-units, 0.0) for units in net)),
        "sales": -plan.price * (cumulative_demand[-1] + min(net[-1], 0.0)),
    }
    return rounded_costs(costs)


def forecast_cost(plan: RobustPlan, production: Sequence[float]) -> float:
    return total_of(costs_of(plan, production, _forecast(plan)))


def _forecast(plan: RobustPlan) -> list[float]:
    return list(itertools.accumulate(per_period(plan.demand, len(period_labels(plan.periods)))))


def _net_stock(plan: RobustPlan, production: Sequence[float], cumulative_demand: Sequence[float]) -> list[float]:
    made = itertools.accumulate(production)
    return [plan.initial_stock + supply - wanted for supply, wanted in zip(made, cumulative_demand, strict=True)]


def _course(plan: RobustPlan, production: Sequence[float], cumulative_demand: Sequence[float]) -> DemandCourse:
    net = _net_stock(plan, production, cumulative_demand)
    rows = {
        "demand": [after - before for before, after in itertools.pairwise([0.0, *cumulative_demand])],
        "closing_stock": [max(units, 0.0) for units in net],
        "backlog": [max(-units, 0.0) for units in net],
    }
    return DemandCourse(**{name: [round(units, DECIMALS) + 0.0 for units in row] for name, row in rows.items()})


def _wrong_length(field: str, given: int, count: int) -> Fault:
    return Fault(code="wrong_length", message=f"Give {count} numbers, one for each period; got {given}.", path=field)


def _violations(plan: RobustPlan, production: Sequence[float]) -> Iterator[Fault]:
    labels = period_labels(plan.periods)
    if len(production) != len(labels):
        yield _wrong_length("production", len(production), len(labels))
        return
    least = per_period(plan.min_production, len(labels))
    most = per_period(math.inf if plan.capacity is None else plan.capacity, len(labels))
    for t, units in enumerate(production):
        if units > most[t] + TOLERANCE:
            code, words = "capacity_exceeded", f"above its capacity of {most[t]:.12g}"
        elif units < least[t] - TOLERANCE or units == 0 < least[t]:
            code, words = "below_min_production", f"below its minimum of {least[t]:.12g}"
        else:
            continue
        message = f"Period {quoted(labels[t])} makes {units:.12g}, {words}."
        yield fault(code, message, "production", t)


def _scenario_faults(demand: Sequence[float], count: int) -> Iterator[Fault]:
    if len(demand) != count:
        yield _wrong_length("cumulative_demand", len(demand), count)
    for t, (before, after) in enumerate(itertools.pairwise(demand), start=1):
        if after < before - TOLERANCE:
            message = f"A running sum of demand cannot fall, but goes from {before:.12g} to {after:.12g}."
            yield fault("out_of_range", message, "cumulative_demand", t)
