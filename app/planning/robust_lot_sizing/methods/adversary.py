"""The worst scenario for a production plan: by the budget graph where that is exact, and by a model elsewhere."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from app.planning.robust_lot_sizing.instance import Instance
from app.planning.robust_lot_sizing.methods.budget_graph import BudgetGraph, LongestPaths
from app.planning.solvers.mip_model import weighted
from app.planning.uncertainty.adversary_model import AdversaryModel
from app.planning.uncertainty.demand_set import Floats


class WorstScenario(NamedTuple):
    scenario: Floats
    cost: float
    bound: float
    """No scenario costs more."""


def worst_by_graph(instance: Instance, graph: BudgetGraph, production: Floats) -> WorstScenario:
    paths = LongestPaths(graph, instance, production)
    return WorstScenario(paths.scenario(), paths.longest, paths.longest)


def worst_by_model(
    instance: Instance, production: Floats, solver: str, seconds: float, should_stop: Callable[[], bool] = lambda: False
) -> WorstScenario:
    """One binary for each period in which demand can end on either side of supply. With no time, a plain guess."""
    demand = instance.demand
    scenarios = [demand.forecast, *demand.surges(4)]
    extremes = instance.period_costs(production, np.array([demand.lowest, demand.highest]))
    bound = float(extremes.max(axis=0).sum())
    if seconds > 0:
        model, supply = AdversaryModel(demand), instance.supply(production).tolist()
        short = [
            model.positive_part(wanted - supply[t], demand.lowest[t] - supply[t], demand.highest[t] - supply[t])
            for t, wanted in enumerate(model.demand)
        ]
        surplus_rate = instance.holding + instance.sales_price
        cost = weighted(zip([*-surplus_rate, *(surplus_rate + instance.backlog)], model.demand + short, strict=True))
        cost += float(instance.holding @ supply + instance.setup @ (production > 0))
        found, proved = model.maximize(cost, solver, seconds, should_stop)
        scenarios, bound = scenarios if found is None else [found, *scenarios], min(bound, proved)
    costs = instance.period_costs(production, np.array(scenarios)).sum(axis=1)
    return WorstScenario(scenarios[int(costs.argmax())], float(costs.max()), max(bound, float(costs.max())))
