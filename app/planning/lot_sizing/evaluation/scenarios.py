"""A solution under other demand than the forecast. The rules are the checker's own, and nothing needs a solver."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from app.planning.core.documents import per_period
from app.planning.core.result import WorstCase, total_of
from app.planning.lot_sizing.evaluation.costs import costs_of, item_costs
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.readings import safety_targets
from app.planning.lot_sizing.schema import Item, LotSizingPlan
from app.planning.uncertainty.demand_set import DemandSet, is_proved
from app.planning.uncertainty.evidence import WorstDemand

DECIMALS = 6


def uncertain_items(plan: LotSizingPlan) -> list[Item]:
    return [item for item in plan.items if item.budget is not None]


def states_uncertainty(plan: LotSizingPlan) -> bool:
    return any(item.budget is not None for item in plan.items)


def minimizes_worst_case(plan: LotSizingPlan) -> bool:
    return plan.minimize == "worst_case" and states_uncertainty(plan)


def demand_set(item: Item, count: int) -> DemandSet:
    forecast = np.cumsum(per_period(item.demand, count), dtype=np.float64)
    deviation = np.array(per_period(item.cumulative_deviation or 0.0, count), dtype=np.float64)
    return DemandSet(forecast, deviation, item.budget or 0.0)


def by_period(cumulative_demand: Sequence[float]) -> list[float]:
    return [max(round(after - before, 9), 0.0) for before, after in itertools.pairwise([0.0, *cumulative_demand])]


def with_demand(item: Item, demand: list[float]) -> Item:
    """Its targets stay those of the forecast, and it has no cap, since stock that demand leaves cannot be refused."""
    changes = {"demand": demand, "safety_stock": safety_targets(item, len(demand))}
    return item.model_copy(update=changes | dict.fromkeys(("safety_cover", "max_stock", "max_cover")))


def plan_with_demand(plan: LotSizingPlan, demand: Mapping[str, list[float]]) -> LotSizingPlan:
    items = [with_demand(item, demand[item.id]) if item.id in demand else item for item in plan.items]
    return plan.model_copy(update={"items": items})


def subject(outcome: Outcome, item: Item) -> object:
    """All that an item's worst case depends on."""
    return outcome.labels, [value for field, value in item if field not in ("name", "metadata")], outcome.output(item)


def above_max_stock(forecast: Outcome, scenario: Outcome, item: Item) -> list[float]:
    """By period, the units of the scenario's closing stock that the item's cap has no room for."""
    limits = forecast.stock_limits(item) or [math.inf] * forecast.count
    excess = (held - limit for held, limit in zip(scenario.stocks[item.id].closing, limits, strict=True))
    return [round(units, DECIMALS) if units > SLACK else 0.0 for units in excess]


def worst_case(forecast: Outcome, forecast_cost: float, evidence: Mapping[str, WorstDemand]) -> WorstCase | None:
    """Replay the evidence. None unless it covers every uncertain item as that item is now planned."""
    items = uncertain_items(forecast.plan)
    if not items or not all(i.id in evidence and evidence[i.id].is_about(subject(forecast, i)) for i in items):
        return None
    demand = {item.id: by_period(evidence[item.id].cumulative_demand) for item in items}
    scenario = Outcome(plan_with_demand(forecast.plan, demand), forecast.runs, forecast.deliveries)
    costs = costs_of(scenario)
    risks = [_risk(forecast, scenario, item, evidence[item.id].bound) for item in items]
    cost = total_of(costs)
    bound = cost + math.fsum(risk["bound"] - risk["worst_cost"] for risk in risks)
    at_risk = (risk for risk in risks if risk["bound"] > risk["forecast_cost"] or risk["above_max_stock"])
    return WorstCase.of(
        cost,
        bound=bound,
        proved=is_proved(cost, bound),
        scenario={"demand": demand},
        costs=costs,
        forecast_cost=forecast_cost,
        items_at_risk=sorted(at_risk, key=lambda risk: -risk["extra_cost"]),
    )


def _risk(forecast: Outcome, scenario: Outcome, item: Item, bound: float) -> dict[str, Any]:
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
    return {"item": item.id, **{name: round(figure, DECIMALS) + 0.0 for name, figure in figures.items()}}
