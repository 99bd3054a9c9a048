"""The robust lot-sizing plan and its solution."""

from typing import Literal

from app.planning.core.documents import Amount, Decided, Document, Periods, PerPeriod, Plan
from app.planning.core.options import BudgetOptions, ThresholdOptions
from app.planning.uncertainty.evidence import WorstDemand

TOLERANCE = 0.001
"""Limits on production hold within this many units."""


class RobustPlan(Plan):
    """One item, its forecast, and how wrong the forecast may be."""

    kind: Literal["robust_lot_sizing"]
    """Always `robust_lot_sizing`."""
    periods: Periods
    """A count (the labels are then "1", "2", ...), or a list of labels such as dates."""
    demand: PerPeriod
    """The forecast in units, per period."""
    cumulative_deviation: PerPeriod
    """Units by which the running sum of demand may differ from the forecast's, per period."""
    budget: Amount
    """The most that those differences add up to over all periods, in units; or the most periods that differ."""
    budget_type: Literal["units", "periods"] = "units"
    """What `budget` counts."""
    capacity: PerPeriod | None = None
    """The most units made, per period. Absent: no limit."""
    min_production: PerPeriod = 0
    """The fewest units made, per period. Above 0, the period always has a setup."""
    initial_stock: Amount = 0
    """Units at the start."""
    holding_cost: PerPeriod = 0
    """Money for each unit in stock at the end of a period, per period."""
    backlog_cost: PerPeriod = 0
    """Money for each unit of demand still waiting at the end of a period, per period."""
    setup_cost: PerPeriod = 0
    """Money for making anything, per period."""
    price: Amount = 0
    """Money earned for each unit sold by the end of the horizon."""


class RobustOptions(BudgetOptions, ThresholdOptions):
    """The options of a job on such a plan."""


class RobustSolution(Document):
    """The decisions."""

    production: list[Decided]
    """Units, one number for each period."""
    evidence: WorstDemand | None = None
    """Written by Planwell. Without it a check gives no objective; the task `evaluate` finds it."""


class RobustScenario(Document):
    """A course of demand to replay. It need not lie within the plan's limits."""

    cumulative_demand: list[Decided]
    """The running sum of demand, one number for each period. It never falls."""
