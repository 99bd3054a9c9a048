"""The lot-sizing plan and its solution. Time is in any one unit, money in any one currency."""

from typing import Annotated, Literal

from pydantic import Field

from app.planning.core.documents import (
    LARGEST_NUMBER,
    Amount,
    ByShape,
    Count,
    Document,
    Id,
    Label,
    Listed,
    Metadata,
    Periods,
    PerPeriod,
    Plan,
    Single,
    Text,
)
from app.planning.uncertainty.evidence import WorstDemand

TOLERANCE = 0.001
"""Limits hold within this much of their own unit."""

SMALLEST_RUN = 0.001
"""A run makes at least this much, whatever its item's minimum lot."""

SMALLEST_STEP = 1e-6

Step = Annotated[float, Field(ge=SMALLEST_STEP, le=LARGEST_NUMBER)]
"""A size that other figures are divided by, so it must stay clear of zero."""


class StockLot(Document):
    """Opening stock that expires together."""

    quantity: Amount
    """Units."""
    usable_until: Label | None = None
    """The last period that it can serve: a period's label, or a later number or ISO date where the labels are such.
    Absent: fresh in the first period."""


OpeningStock = Annotated[Annotated[Amount, Single] | Annotated[list[StockLot], Listed], ByShape]


class Item(Document):
    """Something that is made, stocked and sold."""

    id: Id
    """Unique among the items."""
    name: Text | None = None
    """A name for people to read."""
    demand: PerPeriod = 0
    """Units, per period."""
    demand_after: PerPeriod = 0
    """Units in the periods after the horizon, for the covers alone: a list of any length, or one number for all."""
    initial_stock: OpeningStock = 0
    """Units at the start: a number (fresh in the first period), or dated lots."""
    receipts: PerPeriod = 0
    """Units already on their way, per period of arrival."""
    safety_stock: PerPeriod | None = None
    """Target closing stock in units, per period. A goal, not a floor."""
    safety_cover: PerPeriod | None = None
    """Instead of `safety_stock`: the demand of this many following periods, per period. May be fractional."""
    max_stock: PerPeriod | None = None
    """Hard cap on closing stock in units, per period. Absent: no limit."""
    max_cover: PerPeriod | None = None
    """Instead of `max_stock`: the demand of this many following periods, per period. May be fractional."""
    shelf_life: Count | None = None
    """Periods. Stock usable in period t serves t to t + `shelf_life`, and is then waste. Absent: it keeps."""
    waste_cost: Amount = 0
    """Money for each unit that expires."""
    holding_cost: PerPeriod = 0
    """Money for each unit of closing stock above the safety stock, per period."""
    shortfall_cost: PerPeriod = 0
    """Money for each unit of closing stock below the safety stock, per period."""
    lost_sale_cost: PerPeriod | None = None
    """Money for each unit never served, per period that the demand belongs to. Absent: demand must be served."""
    backlog_cost: PerPeriod | None = None
    """Money for each unit still waiting at the end of a period, per period. Absent: demand cannot wait."""
    max_backlog_periods: Count | None = None
    """Periods that demand may wait before it is lost. Absent: until the horizon ends."""
    min_lot: Amount = 0
    """The fewest units in a run."""
    max_lot: Annotated[float, Field(ge=SMALLEST_RUN, le=LARGEST_NUMBER)] | None = None
    """The most units in a run. Absent: no limit."""
    lot_multiple: Step | None = None
    """A run makes a whole multiple of this many units. Absent: any quantity."""
    lead_time: Count = 0
    """Periods of quarantine before output counts as stock."""
    attributes: dict[Id, Id] = Field(default_factory=dict)
    """States that changeover rules refer to, such as `{"allergen": "nuts"}`."""
    family: Id | None = None
    """Items of one family share slots on lines with a `slot_length`. Absent: a family of its own."""
    recipe: dict[Id, Amount] = Field(default_factory=dict)
    """Units of each material, by its id, for each unit made."""
    cumulative_deviation: PerPeriod | None = None
    """Units by which the running sum of demand may differ from the forecast's, per period. Needs `budget` and
    `lost_sale_cost`. Absent: demand is certain."""
    budget: Amount | None = None
    """The most that those differences add up to over all periods, in units."""
    metadata: Metadata | None = None
    """A small free object, stored and returned untouched."""


class Product(Document):
    """An item as one line makes it."""

    item: Id
    """The item's id."""
    unit_time: Amount = 0
    """Time for each unit."""
    unit_cost: Amount = 0
    """Money for each unit."""
    setup_time: Amount = 0
    """Time for every run."""
    setup_cost: Amount = 0
    """Money for every run."""


class Line(Document):
    """A production line or machine."""

    id: Id
    """Unique among the lines."""
    name: Text | None = None
    """A name for people to read."""
    capacity: PerPeriod
    """Planned time, per period."""
    max_overtime: PerPeriod = 0
    """Time by which `capacity` may be exceeded, per period."""
    time_cost: PerPeriod = 0
    """Money for each unit of time used, per period."""
    overtime_cost: PerPeriod = 0
    """Surcharge in money for each unit of time above `capacity`, per period."""
    products: list[Product] = Field(default_factory=list)
    """What the line can make."""
    changeover_rules: dict[Id, dict[Id, dict[Id, Amount]]] = Field(default_factory=dict)
    """Time as `{attribute: {from state: {to state: time}}}`. Between two items the largest over the attributes
    applies; a pair that is not listed takes none."""
    changeovers: dict[Id, dict[Id, Amount]] = Field(default_factory=dict)
    """Time as `{from item: {to item: time}}`. A listed pair overrides the rules."""
    changeover_cost: Amount = 0
    """Surcharge in money for each unit of changeover time."""
    slot_length: Step | None = None
    """Time. The line is then booked and paid in whole slots, each for one family, and has no changeovers."""
    metadata: Metadata | None = None
    """A small free object, stored and returned untouched."""


class Material(Document):
    """A raw material that recipes use."""

    id: Id
    """Unique among the materials."""
    name: Text | None = None
    """A name for people to read."""
    lot_size: Step | None = None
    """Units in a lot; the plan orders whole lots. Absent: a lot is one unit, and any fraction can be ordered."""
    arrivals: PerPeriod | None = None
    """Lots that arrive whatever the plan, per period. Absent: the plan orders them."""
    initial_stock: OpeningStock = 0
    """Units at the start: a number (fresh in the first period), or dated lots."""
    shelf_life: Count | None = None
    """Periods that it keeps after the one it arrives in (0: use on arrival). Absent: it keeps."""
    unit_cost: Amount = 0
    """Money for each unit delivered, ordered or imposed."""
    waste_cost: Amount = 0
    """Money for each unit that expires."""
    metadata: Metadata | None = None
    """A small free object, stored and returned untouched."""


class Run(Document):
    """One item made on one line in one period."""

    line: Id
    """The line's id."""
    period: Label
    """The period's label."""
    item: Id
    """The item's id."""
    quantity: Amount
    """Units."""
    id: Id | None = None
    """Your own reference, such as a production order number. A fixed run keeps it in every solution."""
    metadata: Metadata | None = None
    """A small free object. A fixed run keeps it in every solution."""


class Delivery(Document):
    """An order of a material, arriving at the start of a period."""

    material: Id
    """The material's id."""
    period: Label
    """The period's label."""
    lots: Amount
    """Lots, each of the material's `lot_size`."""


class LotSizingPlan(Plan):
    """Demand for items over periods, and the lines that can make them."""

    kind: Literal["lot_sizing"]
    """Always `lot_sizing`."""
    periods: Periods
    """A count (the labels are then "1", "2", ...), or a list of labels such as dates."""
    items: list[Item] = Field(min_length=1)
    """What is made and sold."""
    lines: list[Line]
    """Where it is made."""
    materials: list[Material] = Field(default_factory=list)
    """What it is made of."""
    fixed_runs: list[Run] = Field(default_factory=list)
    """Runs that every solution holds as given, in this order within a line and period. Lot rules do not bind them."""
    frozen_periods: Count = 0
    """This many first periods hold the fixed runs and no others."""
    minimize: Literal["forecast", "worst_case"] = "forecast"
    """The objective where demand is uncertain: the cost on the forecast, or in the dearest scenario."""


class LotSizingSolution(Document):
    """The decisions."""

    runs: list[Run]
    """In production order within each line and period."""
    deliveries: list[Delivery] = Field(default_factory=list)
    """Orders of the materials that have no `arrivals`."""
    evidence: dict[Id, WorstDemand] | None = None
    """Written by Planwell, by uncertain item. Without it a check gives no worst case; the task `evaluate` finds it."""


class LotSizingScenario(Document):
    """A course of demand to replay. It need not lie within the items' limits."""

    demand: dict[Id, PerPeriod]
    """Units per period, by item. Other items keep their forecast, and all keep their targets."""
