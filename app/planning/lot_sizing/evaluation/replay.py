"""The check of a solution in a scenario that the user gives."""

from collections.abc import Iterator

from app.planning.core.documents import per_period
from app.planning.core.faults import Fault, InvalidInput, parse, path_of
from app.planning.core.raw import Names
from app.planning.core.report import as_json
from app.planning.core.result import Evaluation, total_of
from app.planning.lot_sizing.evaluation.check import check
from app.planning.lot_sizing.evaluation.costs import costs_of
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.report import report
from app.planning.lot_sizing.evaluation.scenarios import above_max_stock, plan_with_demand
from app.planning.lot_sizing.schema import LotSizingPlan, LotSizingScenario, LotSizingSolution
from app.planning.lot_sizing.schema.report import Excess

_SHORT = ("demand_not_served", "component_short")


def replay(plan: LotSizingPlan, solution: LotSizingSolution, scenario: object) -> Evaluation:
    """Costs, report and what is short of an item are the scenario's. The other rules are judged on the forecast."""
    given = parse(LotSizingScenario, scenario)
    forecast = Outcome(plan, solution.runs, solution.deliveries)
    if faults := list(_faults(given, forecast)):
        raise InvalidInput(faults)
    demand = {item: per_period(units, forecast.count) for item, units in given.demand.items()}
    changed = plan_with_demand(plan, demand)
    known = [item.model_copy(update={"forecast_errors": None}) for item in changed.items]  # no range around a scenario
    changed = changed.model_copy(update={"minimize": "forecast", "items": known})
    bare = solution.model_copy(update={"evidence": None})
    replayed, outcome = check(changed, bare), Outcome(changed, bare.runs, bare.deliveries)
    violations = [fault for fault in check(plan, bare).violations if fault.code not in _SHORT]
    violations += [fault for fault in replayed.violations if fault.code in _SHORT]
    details = report(changed, bare)
    details.above_max_stock = [
        Excess(item=item.id, period=label, units=units)
        for item in forecast.items.values()
        if item.id in demand
        for label, units in zip(forecast.labels, above_max_stock(forecast, outcome, item), strict=True)
        if units
    ]
    if details.forecast_cost is not None:
        details.forecast_cost = total_of(costs_of(forecast))
    found = {"violations": violations, "report": as_json(details), "warnings": details.warnings}
    return replayed.model_copy(update=found)


def _faults(scenario: LotSizingScenario, forecast: Outcome) -> Iterator[Fault]:
    items = Names("item", forecast.items)
    for item, units in scenario.demand.items():
        yield from items.faults(item, "demand", item)
        if isinstance(units, list) and len(units) != forecast.count:
            message = f"Give one number, or a list of {forecast.count}, one for each period; got {len(units)}."
            yield Fault(code="wrong_length", message=message, path=path_of("demand", item))
