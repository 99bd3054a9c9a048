"""The lot-sizing plan and its solution. Time is in any one unit, money in any one currency."""

from typing import Annotated, Literal

from pydantic import Field

from app.planning.core.calendars import Calendar, Date, TimeUnit, Timezone, Weekday
from app.planning.core.documents import (
    MOST_PERIODS,
    Amount,
    ByShape,
    Count,
    Decided,
    Document,
    Id,
    Label,
    Listed,
    Metadata,
    Periods,
    PerPeriod,
    Plan,
    Single,
    Whole,
)
from app.planning.lot_sizing.schema.items import DemandForecast, Item, Material, Order
from app.planning.lot_sizing.schema.lines import Line, Resource
from app.planning.uncertainty.evidence import WorstDemand

Span = Annotated[int, Field(ge=0, le=MOST_PERIODS), Whole]
WeekShares = Annotated[list[Amount], Field(min_length=7, max_length=7)]


class Horizon(Document):
    """Periods of a day, then of a week, then of a month. Each is labelled with its first day."""

    start: Date
    """The first day."""
    days: Span = 0
    """Daily periods. Where weeks follow, they run on to a Monday."""
    weeks: Span = 0
    """Weekly periods."""
    months: Span = 0
    """Monthly periods. Each ends with a calendar month, so the first may be shorter."""


class Resampling(Document):
    """How the likely range draws paths of demand from the items' `forecast_errors`."""

    paths: Annotated[int, Field(ge=20, le=10_000), Whole] | None = None
    """How many. Absent: 500, and down to 40 on a large plan."""
    seed: Count = 0
    """The same seed gives the same paths, for every solution."""
    days: Annotated[int, Field(ge=1, le=366), Whole] | None = None
    """The days that each error covers. Needed where periods differ in length. Absent: one period of the plan."""
    last_day: Date | None = None
    """With daily errors, the date of the last one. A day then repeats only the errors of its own weekday."""


class Run(Document):
    """One item made on one line in one period."""

    line: Id
    """The line's id."""
    period: Label
    """The period's label."""
    item: Id
    """The item's id."""
    quantity: Decided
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
    lots: Decided
    """Lots, each of the material's `lot_size`."""


class LotSizingPlan(Plan):
    """Demand for items over periods, and the lines that can make them."""

    kind: Literal["lot_sizing"]
    """Always `lot_sizing`."""
    periods: Periods | None = None
    """A count (the labels are then "1", "2", ...), or a list of labels. Rising ISO dates are the periods' first days.
    Give this or `horizon`."""
    end: Date | None = None
    """With dates as `periods`: the day after the horizon. Absent: the last period is as long as the one before."""
    horizon: Horizon | None = None
    """Dated periods, in place of `periods`."""
    time_unit: TimeUnit | None = None
    """The unit of every time in the plan. Calendars need it."""
    timezone: Timezone | None = None
    """The IANA name of the calendars' time zone, such as `Europe/Paris`. Absent: the clocks never change."""
    items: list[Item] = Field(min_length=1)
    """What is made and sold."""
    lines: list[Line]
    """Where it is made."""
    materials: list[Material] = Field(default_factory=list)
    """What it is made of."""
    resources: list[Resource] = Field(default_factory=list)
    """Crews and tools that lines share."""
    calendars: list[Calendar] = Field(default_factory=list)
    """When lines and resources work."""
    orders: list[Order] = Field(default_factory=list)
    """Customer orders. Those due after the horizon feed the covers."""
    forecasts: list[DemandForecast] = Field(default_factory=list)
    """Demand expected by date, which the orders consume."""
    weekday_shares: (
        Annotated[Annotated[dict[Weekday, Amount], Single] | Annotated[WeekShares, Listed], ByShape] | None
    ) = None
    """How a forecast is spread over the days: weights by weekday, or seven from Monday on. Absent: evenly."""
    fixed_runs: list[Run] = Field(default_factory=list)
    """Runs that every solution holds as given, in this order within a line and period. Lot rules do not bind them.
    Several for one item, line and period follow each other and share one setup. A date counts in the period that holds
    it, and an overdue one in the first."""
    frozen_periods: Count = 0
    """This many first periods hold the fixed runs and no others."""
    published_runs: list[Run] = Field(default_factory=list)
    """The runs that the floor already knows. They bind nothing, and a job without a `solution` starts from them.
    A date counts in the period that holds it, and one outside the horizon does not count."""
    published_deliveries: list[Delivery] = Field(default_factory=list)
    """The deliveries that were proposed with them, which complete that start. They change at no cost."""
    published_periods: Count | None = None
    """The `published_runs` cover this many first periods, and later ones change at no cost. Absent: all."""
    change_cost: PerPeriod = 0
    """Money for each published run that is dropped and each run that is added, per period. A run is an item on a line
    in a period, so one that moves pays twice, and its quantity may change freely. Without `published_runs` it is 0."""
    whole_units: bool = False
    """Every run of an item without a `lot_multiple` makes a whole number."""
    keep_closing_stock: bool = False
    """Each unit by which the last closing stock is under its target is charged what it costs at least to make or buy,
    as the cost `depletion`."""
    minimize: Literal["forecast", "worst_case"] = "forecast"
    """The objective where demand is uncertain: the cost on the forecast, or in the dearest scenario."""
    max_items_at_risk: Count | None = None
    """The most items whose demand leaves its forecast in one scenario of the worst case. Absent: all may."""
    resampling: Resampling | None = None
    """Settings of the likely range, for a plan whose items have `forecast_errors`."""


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
