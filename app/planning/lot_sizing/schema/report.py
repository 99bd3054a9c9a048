"""What follows from a solution of a lot-sizing plan. A row is a list with one number for each period."""

from typing import Literal

from app.planning.core.calendars import TimeUnit
from app.planning.core.report import Part
from app.planning.lot_sizing.schema.actions import (
    Expedite,
    IfAny,
    LotShortfall,
    OrderStatus,
    PlanException,
    Purchase,
    RunChange,
    Shortage,
    TimedRun,
)
from app.planning.uncertainty.report import ProtectionReport

DECIMALS = 6


class ItemGrid(Part):
    """The stock of one item, in units."""

    id: str
    """The item's id."""
    service_rate: float
    """The share of its demand that is served at all."""
    on_time_rate: float
    """The share of its demand that is served in its own period."""
    waste_rate: float
    """What expires, as a share of opening stock, receipts and output."""
    opening_stock: list[float]
    """As each period starts."""
    demand: list[float]
    """With orders, unconsumed forecasts and negative stock."""
    receipts: list[float]
    """What was already on its way."""
    output: list[float]
    """In the period in which it leaves quarantine."""
    served: list[float]
    """In the period in which it is handed over."""
    late: list[float]
    """Of the period's demand, served in a later period."""
    lost: list[float]
    """Of the period's demand, never served."""
    backlog: list[float]
    """Still waiting as the period ends."""
    waste: list[float]
    """What expires with the period."""
    closing_stock: list[float]
    """As each period ends."""
    target: list[float]
    """The safety stock."""
    used: IfAny[list[float]] = None
    """For a component: what the runs of other items take."""
    missing: IfAny[list[float]] = None
    """For a component: what those runs need and do not find."""


class LineGrid(Part):
    """The time of one line."""

    id: str
    """The line's id."""
    capacity: list[float]
    """Planned time."""
    production: list[float]
    """Spent on making units."""
    setups: list[float]
    """Spent on the setups of runs and families."""
    changeovers: list[float]
    """Spent between runs."""
    used: list[float]
    """All three together or, on a line with slots, the time booked."""
    overtime: list[float]
    """Used above the capacity."""
    idle: list[float]
    """Capacity that is not used."""
    slots: list[int] | None
    """How many are booked; null on a line without slots."""


class ResourceGrid(Part):
    """The time of one crew or tool, over all its people or pieces."""

    id: str
    """The resource's id."""
    capacity: list[float]
    """Planned time."""
    used: list[float]
    """Taken by runs, with their setups and changeovers."""
    overtime: list[float]
    """Used above the capacity."""
    idle: list[float]
    """Capacity that is not used."""
    count: list[float] | None
    """How many there are; null for a resource that only states its capacity."""
    peak: list[float]
    """The most that runs hold at once. It may exceed `count`, since only the total of a period is limited."""
    peak_at: list[str | None]
    """When the peak begins, if all the lines that hold the resource have a calendar."""


class MaterialGrid(Part):
    """The stock of one material, in units."""

    id: str
    """The material's id."""
    opening_stock: list[float]
    """As each period starts."""
    delivered: list[float]
    """Ordered by the plan, on open orders or imposed."""
    used: list[float]
    """Taken by runs."""
    missing: list[float]
    """What runs need and do not find."""
    waste: list[float]
    """What expires with the period."""
    closing_stock: list[float]
    """As each period ends."""
    target: IfAny[list[float]] = None
    """The safety stock, if it has one."""


class Totals(Part):
    """Sums over all periods: of the items' rows in units, and of the lines' rows in time."""

    demand: float = 0.0
    """Units wanted."""
    output: float = 0.0
    """Units that leave quarantine."""
    served: float = 0.0
    """Units handed over."""
    late: float = 0.0
    """Units served after their period."""
    lost: float = 0.0
    """Units never served."""
    waste: float = 0.0
    """Units that expire."""
    capacity: float = 0.0
    """Planned time."""
    production: float = 0.0
    """Time spent on making units."""
    setups: float = 0.0
    """Time spent on setups."""
    changeovers: float = 0.0
    """Time spent between runs."""
    used: float = 0.0
    """All time used or booked."""
    overtime: float = 0.0
    """Time above capacity."""
    idle: float = 0.0
    """Capacity that is not used."""


class TotalLoad(Part):
    """The time of a line or a resource over the whole horizon."""

    type: Literal["line", "resource"]
    """Which of the two it is."""
    id: str
    """Its id."""
    name: str | None
    """Its name."""
    capacity: float
    """Planned time."""
    used: float
    """Time used or booked."""
    overtime: float
    """Time used above the capacity of its period."""
    load: float | None
    """`used` as a share of `capacity`; null without any capacity."""
    full_periods: int
    """How many periods use at least 98% of their capacity."""


class Excess(Part):
    """Closing stock of a scenario that the item's cap has no room for."""

    item: str
    """The item's id."""
    period: str
    """The period's label."""
    units: float
    """Above the cap."""


class ItemRisk(Part):
    """An entry of a worst case's `items_at_risk`."""

    item: str
    """The item's id."""
    extra_cost: float
    """Money: `worst_cost` less `forecast_cost`."""
    forecast_cost: float
    """The costs of the item's stock if demand follows the forecast."""
    worst_cost: float
    """Those in the worst case."""
    bound: float
    """No course of its demand makes them higher."""
    lost: float
    """Units, in the worst case."""
    late: float
    """Likewise."""
    waste: float
    """Likewise."""
    above_max_stock: float
    """The most units of closing stock for which its cap has no room."""


class Spread(Part):
    """One figure over all paths of demand. Nine paths in ten lie between `p5` and `p95`."""

    mean: float
    """The average."""
    p5: float
    """The 5th percentile: one path in twenty is below it."""
    median: float
    """Half of the paths are below it."""
    p95: float
    """The 95th percentile: one path in twenty is above it."""


class LikelyRange(Part):
    """An estimate of what the runs give, unchanged, if past forecast errors recur. It is not a bound."""

    is_estimate: Literal[True]
    """Always true: the future may differ from the past, and another seed gives slightly other figures."""
    paths: int
    """How many paths of demand were drawn."""
    seed: int
    """Of that draw."""
    past_periods: int
    """How many past errors of each item they were drawn from."""
    cost: Spread
    """Money, with all costs of the solution."""
    service_rate: Spread
    """The share of demand that is served at all. Its bad end is `p5`."""
    on_time_rate: Spread
    """The share of demand that is served in its own period."""


class PlanFigures(Part):
    """One side of a comparison with a baseline, if demand follows the forecast."""

    cost: float
    """Money."""
    costs: dict[str, float]
    """Its named parts."""
    service_rate: float
    """The share of demand that is served at all."""
    runs: int
    """How many there are."""


class Baseline(Part):
    """The solution beside that of a simpler method, for the same plan."""

    method: Literal["mrp"]
    """The job's option `baseline`."""
    saving: float
    """Money: the baseline's cost less the solution's. It is negative where the baseline is cheaper."""
    share: float | None
    """The saving as a share of the baseline's cost; null if that is 0."""
    own: PlanFigures
    """Of the solution."""
    other: PlanFigures
    """Of the baseline."""


class LotSizingReport(ProtectionReport):
    """What a planner reads beside the runs. The report of an infeasible plan has only `shortfalls`."""

    periods: list[str] = []
    """The labels of the periods."""
    time_unit: IfAny[TimeUnit] = None
    """The plan's, if it states one."""
    forecast_cost: IfAny[float] = None
    """Where demand is uncertain: the solution's cost if demand follows the forecast."""
    likely_range: IfAny[LikelyRange] = None
    """Where items have `forecast_errors`: an estimate of cost and service."""
    service_rate: float = 1.0
    """The share of demand that is served at all; 1 without demand."""
    on_time_rate: float = 1.0
    """The share of demand that is served in its own period; 1 without demand."""
    waste_rate: float = 0.0
    """Expired units of items, as a share of opening stock, receipts and output."""
    waste_value: IfAny[float] = None
    """Money: what the items and materials that expire cost to make or buy, and to dispose of."""
    totals: Totals = Totals()
    """Over all items and lines."""
    items: list[ItemGrid] = []
    """In the plan's order."""
    lines: list[LineGrid] = []
    """In the plan's order."""
    resources: list[ResourceGrid] = []
    """In the plan's order."""
    runs: list[TimedRun] = []
    """The production orders, by line and period, and in the order of work."""
    changes: IfAny[list[RunChange]] = None
    """With `published_runs`: how the runs of the published periods differ from them, soonest first."""
    materials: list[MaterialGrid] = []
    """In the plan's order."""
    shortages: list[Shortage] = []
    """For each item and period whose demand is not served in full and on time."""
    orders: list[OrderStatus] = []
    """Every customer order, by priority and then by due date."""
    exceptions: list[PlanException] = []
    """Dearest first; at most 500."""
    exceptions_left_out: int = 0
    """How many cheaper exceptions there are."""
    purchases: list[Purchase] = []
    """The solution's deliveries as purchase proposals, by the day to order."""
    expedite: list[Expedite] = []
    """Open purchase orders that would ease a shortage if they came sooner."""
    loads: list[TotalLoad] = []
    """Every line and resource, busiest first."""
    bottleneck: TotalLoad | None = None
    """The busiest of them; null if none is used."""
    baseline: IfAny[Baseline] = None
    """Only with the job's option `baseline`."""
    above_max_stock: IfAny[list[Excess]] = None
    """Only in the check of a scenario."""
    shortfalls: list[LotShortfall] = []
    """What an infeasible plan lacks."""
