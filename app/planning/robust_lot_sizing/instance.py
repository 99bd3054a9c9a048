"""A plan as arrays, which is how every method reads it. The checker does not use this."""

from dataclasses import dataclass

import numpy as np

from app.planning.core.documents import per_period, period_labels
from app.planning.robust_lot_sizing.schema import RobustPlan
from app.planning.uncertainty.demand_set import DemandSet, Floats

SMALLEST_UNIT = 1e-30
"""Figures in a smaller unit of quantity or money could overflow when they are multiplied."""


@dataclass(frozen=True)
class Instance:
    """Quantities are in `unit`s and costs in `money`, which makes it the same whatever units the plan is in."""

    unit: float
    money: float
    demand: DemandSet
    opening: float
    least: Floats
    most: Floats
    """Capacity, or what the highest demand could use if that is less."""
    holding: Floats
    backlog: Floats
    setup: Floats
    price: float

    @property
    def periods(self) -> int:
        return len(self.least)

    @property
    def sales_price(self) -> Floats:
        """The price by period: sales are counted once, at the end."""
        return np.append(np.zeros(self.periods - 1), self.price)

    def supply(self, production: Floats) -> Floats:
        return self.opening + np.cumsum(production)

    def period_costs(self, production: Floats, cumulative_demand: Floats) -> Floats:
        """`cumulative_demand` may hold many scenarios, with the periods on its last axis."""
        supply = self.supply(production)
        stock = np.maximum(self.holding * (supply - cumulative_demand), self.backlog * (cumulative_demand - supply))
        return stock + self.setup * (production > 0) - self.sales_price * np.minimum(supply, cumulative_demand)

    def cost(self, production: Floats, cumulative_demand: Floats) -> float:
        return float(self.period_costs(production, cumulative_demand).sum())


def build_instance(plan: RobustPlan) -> Instance:
    count = len(period_labels(plan.periods))

    def row(values: float | list[float], scale: float = 1.0) -> Floats:
        # 15 digits drop the round-off of the division.
        return np.array([float(f"{value / scale:.15g}") for value in per_period(values, count)])

    unit = max(float(row(plan.demand).max() or row(plan.cumulative_deviation).max() or 1.0), SMALLEST_UNIT)
    rate = float(max(row(plan.holding_cost).mean(), row(plan.backlog_cost).mean()) or plan.price or 1.0)
    rate = max(rate, SMALLEST_UNIT)
    counts_periods = plan.budget_type == "periods"
    budget = plan.budget if counts_periods else float(row(plan.budget, unit)[0])
    demand = DemandSet(np.cumsum(row(plan.demand, unit)), row(plan.cumulative_deviation, unit), budget, counts_periods)
    opening, least = float(row(plan.initial_stock, unit)[0]), row(plan.min_production, unit)
    capacity = row(np.inf if plan.capacity is None else plan.capacity, unit)
    return Instance(
        unit=unit,
        money=unit * rate,
        demand=demand,
        opening=opening,
        least=least,
        most=np.clip(demand.highest[-1] - opening, least, capacity),
        holding=row(plan.holding_cost, rate),
        backlog=row(plan.backlog_cost, rate),
        setup=row(plan.setup_cost, unit * rate),
        price=plan.price / rate,
    )
