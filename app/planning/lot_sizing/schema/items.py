"""What is made, bought and sold."""

from functools import cache
from typing import Annotated

from pydantic import ConfigDict, Field

from app.planning.core.calendars import Date
from app.planning.core.documents import LARGEST_NUMBER, Amount, Count, Document, Id, Label, Metadata, PerPeriod, Text
from app.planning.lot_sizing.schema.fields import (
    SMALLEST_RUN,
    Cover,
    Duration,
    LeadTime,
    OpeningStock,
    PerPeriodCost,
    Step,
    Stock,
)
from app.planning.uncertainty.history import LONGEST_HISTORY


class Item(Document):
    """Something that is made, stocked and sold."""

    id: Id
    """Unique among the items."""
    name: Text | None = None
    """A name for people to read."""
    unit: Text | None = None
    """A label for its quantities, such as `kg` or `case`."""
    demand: PerPeriod = 0
    """Units, per period. The plan's `orders` and `forecasts` add to it."""
    demand_after: PerPeriod = 0
    """Units in the periods after the horizon, for the covers alone: a list of any length, or one number for all."""
    initial_stock: OpeningStock = 0
    """Units at the start: a number (fresh in the first period), or dated lots. Negative stock is owed."""
    receipts: PerPeriod = 0
    """Units already on their way, per period of arrival."""
    safety_stock: PerPeriod | None = None
    """Target closing stock in units, per period. A goal, not a floor."""
    safety_cover: Cover | None = None
    """Instead of `safety_stock`: the demand of this many following periods or days, per period. May be fractional."""
    max_stock: PerPeriod | None = None
    """Hard cap on closing stock in units, per period. Absent: no limit."""
    max_cover: Cover | None = None
    """Instead of `max_stock`: the demand of this many following periods or days, per period. May be fractional."""
    shelf_life: Duration | None = None
    """Periods or days. Once usable, stock serves every period that starts within this time, and is then waste.
    Absent: it keeps."""
    waste_cost: Amount = 0
    """Money for each unit that expires."""
    holding_cost: PerPeriodCost = 0
    """Money for each unit of closing stock above the safety stock, per period."""
    shortfall_cost: PerPeriodCost = 0
    """Money for each unit of closing stock below the safety stock, per period."""
    lost_sale_cost: PerPeriod | None = None
    """Money for each unit never served, per period that the demand belongs to. Absent: demand must be served."""
    backlog_cost: PerPeriodCost | None = None
    """Money for each unit still waiting at the end of a period, per period. Absent: demand cannot wait."""
    max_backlog_periods: Duration | None = None
    """Periods or days that demand may wait before it is lost. Absent: until the horizon ends."""
    min_lot: Amount = 0
    """The fewest units in a run."""
    max_lot: Annotated[float, Field(ge=SMALLEST_RUN, le=LARGEST_NUMBER)] | None = None
    """The most units in a run. Absent: no limit."""
    lot_multiple: Step | None = None
    """A run makes a whole multiple of this many units. Absent: any quantity."""
    lead_time: LeadTime = 0
    """Periods or days of quarantine before output counts as stock."""
    attributes: dict[Id, Id] = Field(default_factory=dict)
    """States that changeover rules refer to, such as `{"allergen": "nuts"}`."""
    family: Id | None = None
    """Items of one family share `family_setups`, and slots on lines with a `slot_length`.
    Absent: a family of its own."""
    recipe: dict[Id, Amount] = Field(default_factory=dict)
    """Units of each material or other item, by its id, for each unit made. An id that both have means the material."""
    cumulative_deviation: PerPeriod | None = None
    """Units by which the running sum of demand may differ from the forecast's, per period. Needs `budget` and
    `lost_sale_cost`. Absent: demand is certain, unless it has a `period_deviation`."""
    budget: Amount | None = None
    """The most that those differences add up to over all periods, in units."""
    period_deviation: PerPeriod | None = None
    """Units by which one period's own demand may differ from its forecast, per period. Needs `lost_sale_cost`, and may
    stand alone. Absent: only the running sum is limited."""
    forecast_errors: Annotated[list[Stock], Field(min_length=1, max_length=LONGEST_HISTORY)] | None = None
    """Demand less its forecast in past periods, in units, oldest first and for the same periods on every item. The
    report then estimates a likely range of cost and service. Needs `lost_sale_cost`."""
    metadata: Metadata | None = None
    """A small free object, stored and returned untouched."""


class Material(Document):
    """A raw material that recipes use."""

    id: Id
    """Unique among the materials."""
    name: Text | None = None
    """A name for people to read."""
    unit: Text | None = None
    """A label for its quantities, such as `kg` or `l`."""
    supplier: Text | None = None
    """Who delivers it."""
    lot_size: Step | None = None
    """Units in a lot; the plan orders whole lots. Absent: a lot is one unit, and any fraction can be ordered."""
    arrivals: PerPeriod | None = None
    """Lots that arrive whatever the plan, per period. Absent: the plan orders them."""
    initial_stock: OpeningStock = 0
    """Units at the start: a number (fresh in the first period), or dated lots. Negative stock is owed."""
    shelf_life: Duration | None = None
    """Periods or days that it keeps after it arrives (0: use on arrival). Absent: it keeps."""
    unit_cost: Amount = 0
    """Money for each unit delivered, whether the plan orders it or not."""
    waste_cost: Amount = 0
    """Money for each unit that expires."""
    lead_time: LeadTime = 0
    """The supplier's, in periods or days from the start of the horizon. Nothing that the plan orders arrives sooner."""
    receipts: PerPeriod = 0
    """Units of open purchase orders, per period of arrival. More may be ordered beside them."""
    min_order: Amount = 0
    """The fewest units that the plan may order for one period."""
    order_cost: Amount = 0
    """Money for each period for which the plan orders any."""
    safety_stock: PerPeriod = 0
    """Target closing stock in units, per period. A goal, not a floor."""
    holding_cost: PerPeriodCost = 0
    """Money for each unit of closing stock above the safety stock, per period."""
    shortfall_cost: PerPeriodCost = 0
    """Money for each unit of closing stock below the safety stock, per period."""
    metadata: Metadata | None = None
    """A small free object, stored and returned untouched."""


@cache
def _shared(names: frozenset[str]) -> set[str]:
    return set(names)


class Order(Document):
    """A customer's order."""

    model_config = ConfigDict(frozen=True)

    id: Id
    """Unique among the orders."""
    item: Id
    """The item's id."""
    due: Label
    """A date, or a period's label. An order that is overdue counts in the first period."""
    quantity: Amount
    """Units."""
    customer: Text | None = None
    """Who ordered it."""
    priority: Count | None = None
    """Where a period's demand is short, 1 is served before 2, and orders without a priority come last."""
    metadata: Metadata | None = None
    """A small free object, stored and returned untouched."""

    def model_post_init(self, _: object, /) -> None:
        """Orders with the same fields share one set of their names, which halves the room that 500,000 take."""
        object.__setattr__(self, "__pydantic_fields_set__", _shared(frozenset(self.model_fields_set)))


class DemandForecast(Document):
    """The demand expected over a range of days. Orders due in it consume it; the rest is spread over its days."""

    model_config = ConfigDict(serialize_by_alias=True)

    item: Id
    """The item's id. Its forecasts must not overlap."""
    first_day: Date = Field(alias="from")
    """The first day. The share of days before the horizon is past, and is left out."""
    to: Date
    """The last day."""
    quantity: Amount
    """Units over the whole range."""
