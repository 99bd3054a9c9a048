"""A solution under other demand than the forecast. The rules are the checker's own, and nothing needs a solver."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from app.planning.core.report import as_json
from app.planning.core.result import WorstCase, total_of
from app.planning.lot_sizing.arrays import ItemArrays, arrays_of
from app.planning.lot_sizing.arrays.stocks import ReplayedItem, lots_of
from app.planning.lot_sizing.evaluation.costs import costs_of, item_costs
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.schema import Days, Item, LotSizingPlan
from app.planning.lot_sizing.schema.report import DECIMALS, ItemRisk
from app.planning.uncertainty.demand_set import DemandSet, is_proved
from app.planning.uncertainty.evidence import WorstDemand


def has_deviations(item: Item) -> bool:
    return item.budget is not None or item.period_deviation is not None


def uncertain_items(plan: LotSizingPlan) -> list[ItemArrays]:
    return [item for item in arrays_of(plan).items.values() if has_deviations(item.given)]


def states_uncertainty(plan: LotSizingPlan) -> bool:
    return any(map(has_deviations, plan.items))


def minimizes_worst_case(plan: LotSizingPlan) -> bool:
    return plan.minimize == "worst_case" and states_uncertainty(plan)


def demand_set(item: ItemArrays) -> DemandSet:
    """A `period_deviation` that stands alone gets cumulative deviations and a budget that never bind."""
    given, forecast = item.given, np.cumsum(item.demand, dtype=np.float64)
    steps = None if given.period_deviation is None else np.full(len(forecast), given.period_deviation, dtype=np.float64)
    if given.budget is None and steps is not None:
        return DemandSet(forecast, steps.cumsum(), float(steps.cumsum().sum()), period_deviation=steps)
    deviation = np.full(len(forecast), given.cumulative_deviation or 0.0, dtype=np.float64)
    return DemandSet(forecast, deviation, given.budget or 0.0, period_deviation=steps)


def largest_total(amounts: Iterable[float], most_items: int | None) -> float:
    """Of one amount for each item, none below 0: the sum over the `max_items_at_risk` largest."""
    return math.fsum(sorted(amounts, reverse=True)[:most_items])


def by_period(cumulative_demand: Sequence[float]) -> list[float]:
    return [max(round(after - before, 9), 0.0) for before, after in itertools.pairwise([0.0, *cumulative_demand])]


def with_demand(item: ItemArrays, demand: list[float]) -> ItemArrays:
    """Its targets stay those of the forecast, and it has no cap, since stock that demand leaves cannot be refused."""
    return replace(item, demand=demand, cap=None)


def plan_with_demand(plan: LotSizingPlan, demand: Mapping[str, list[float]]) -> LotSizingPlan:
    """`with_demand` for several items. Their new demand stands for their orders, forecasts and negative stock too."""

    def changed(item: ItemArrays) -> Item:
        lots = [lot for lot in lots_of(item.given.initial_stock) if lot.quantity > 0]
        changes: dict[str, Any] = {"demand": demand[item.id], "safety_stock": item.target, "initial_stock": lots}
        changes |= dict.fromkeys(("safety_cover", "max_stock", "max_cover"))
        model = ReplayedItem if has_deviations(item.given) or item.given.forecast_errors else Item
        return model.model_construct(**dict(item.given) | changes)

    return plan.model_copy(
        update={
            "items": [changed(item) if item.id in demand else item.given for item in arrays_of(plan).items.values()],
            "orders": [order for order in plan.orders if order.item not in demand],
            "forecasts": [forecast for forecast in plan.forecasts if forecast.item not in demand],
        }
    )


def subject(outcome: Outcome, item: ItemArrays) -> object:
    """All that an item's worst case depends on. Stored evidence is sealed with it, so for a plan that has no field
    beyond the item's own it must stay as it is."""
    plan, needed = outcome.plan, outcome.needed.get(item.id)
    skipped = ["name", "unit", "metadata", "forecast_errors"]
    skipped += ["period_deviation"] if item.given.period_deviation is None else []
    own = [value for field, value in item.given if field not in skipped]
    in_days = any(isinstance(value, Days) for value in own)
    if needed or in_days or plan.end or plan.horizon or plan.orders or plan.forecasts or item.depletion_cost:
        own += [vars(item) | {"given": None}, outcome.made[item.id], needed]
    return outcome.labels, own, outcome.output(item)


def above_max_stock(forecast: Outcome, scenario: Outcome, item: ItemArrays) -> list[float]:
    """By period, the units of the scenario's closing stock that the item's cap has no room for."""
    limits = forecast.stock_limits(item) or [math.inf] * forecast.count
    excess = (held - limit for held, limit in zip(scenario.stocks[item.id].closing, limits, strict=True))
    return [round(units, DECIMALS) if units > SLACK else 0.0 for units in excess]


def worst_case(forecast: Outcome, forecast_cost: float, evidence: Mapping[str, WorstDemand]) -> WorstCase | None:
    """Replay the evidence. None unless it covers every uncertain item as that item is now planned.

    The runs are given, so items are independent, and `max_items_at_risk` picks those whose scenarios add most.
    """
    items = uncertain_items(forecast.plan)
    if not items or not all(i.id in evidence and evidence[i.id].is_about(subject(forecast, i)) for i in items):
        return None
    demand = {item.id: by_period(evidence[item.id].cumulative_demand) for item in items}
    scenario = Outcome(plan_with_demand(forecast.plan, demand), forecast.runs, forecast.deliveries)
    risks = [_risk(forecast, scenario, item, evidence[item.id].bound) for item in items]
    risks.sort(key=lambda risk: -risk.extra_cost)
    most = forecast.plan.max_items_at_risk
    doubt = math.fsum(risk.bound - risk.worst_cost for risk in risks)
    if most is not None and most < len(risks):
        most_added = largest_total((risk.bound - risk.forecast_cost for risk in risks), most)
        risks = risks[:most]
        doubt = round(most_added - math.fsum(risk.worst_cost - risk.forecast_cost for risk in risks), DECIMALS)
        moved = {risk.item: demand[risk.item] for risk in risks}
        scenario = Outcome(plan_with_demand(forecast.plan, moved), forecast.runs, forecast.deliveries)
        demand = {item.id: item.demand for item in items} | moved
    costs = costs_of(scenario)
    cost = total_of(costs)
    bound = cost + doubt
    return WorstCase.of(
        cost,
        bound=bound,
        proved=is_proved(cost, bound),
        scenario={"demand": demand},
        costs=costs,
        forecast_cost=forecast_cost,
        items_at_risk=[as_json(risk) for risk in risks if risk.bound > risk.forecast_cost or risk.above_max_stock],
    )


def _risk(forecast: Outcome, scenario: Outcome, item: ItemArrays, bound: float) -> ItemRisk:
    stock = scenario.stocks[item.id]
    planned = sum(item_costs(item, forecast.stocks[item.id]).values())
    worst = sum(item_costs(scenario.items[item.id], stock).values())
    figures = {
        "extra_cost": worst - planned,
        "forecast_cost": planned,
        "worst_cost": worst,
        "bound": worst if is_proved(worst, bound) else bound,
        "lost": sum(stock.lost),
        "late": sum(stock.late),
        "waste": sum(stock.waste),
        "above_max_stock": max(above_max_stock(forecast, scenario, item)),
    }
    return ItemRisk(item=item.id, **{name: round(figure, DECIMALS) + 0.0 for name, figure in figures.items()})
