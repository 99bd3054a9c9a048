"""What a backtest is asked, and what it finds."""

from typing import Annotated, Literal

from pydantic import Field

from app.planning.core.documents import Amount, Document, Label, Whole
from app.planning.core.faults import Fault
from app.planning.core.result import Output

Length = Annotated[int, Field(ge=1, le=1000), Whole]
Forecast = Literal["plan", "average"]
PolicyName = Literal["auto", "steady", "mrp"]
"""`steady` is the method `auto` with a cost of change."""


class Settings(Document):
    """All are optional."""

    start: Label | None = None
    """The history's column that stands for the plan's first period. Absent: the one with that period's date, or else
    the latest that leaves enough periods."""
    periods: Length | None = None
    """How many are lived. Absent: up to 14, and on the plan's own forecast no more than its horizon."""
    forecast: Forecast | None = None
    """The plan's own demand, orders and forecasts, or the average of the latest periods. Absent: the plan's own if it
    starts on the date of `start`."""
    lookback: Length | None = None
    """How many periods are averaged. Absent: 8, or 28 days."""
    notice: Length | None = None
    """In this many first periods, a run that is added or dropped counts as a change. Absent: half the plan, up to 7."""
    change_cost: Amount | None = None
    """Money for each such change, for the policy `steady`. Absent: the plan's own, or else what a setup costs."""


class Settled(Output):
    """The settings that were used."""

    start: str
    periods: int
    forecast: Forecast
    lookback: int
    notice: int
    change_cost: float | None
    """Null where it is the plan's own list."""


class Period(Output):
    """What one policy paid and achieved in one period."""

    label: str
    """The history's name for it."""
    costs: dict[str, float]
    """Money, by name. A cost of change only steers the search, and is not among them."""
    stock_used: float
    """Money: the fall in the value of stock, at what it costs to make or buy. Negative where stock was built."""
    demand: float
    """Units."""
    lost: float
    """Units of demand that were lost in it."""
    on_time: float
    """Units of its demand that were served in it."""
    waste: float
    """Money: what the items and materials that expired cost to make or buy, and to dispose of."""
    runs: int
    """How many took place."""
    changes: int
    """Runs that its plan added to or dropped from the one before, within the notice."""

    @property
    def cost(self) -> float:
        return sum(self.costs.values()) + self.stock_used


class Policy(Output):
    """One way of planning, over all the periods that were lived."""

    name: PolicyName
    cost: float
    """Money: `paid` and `stock_used` together."""
    paid: float
    stock_used: float
    service_rate: float
    """The share of demand that was not lost."""
    on_time_rate: float
    waste: float
    runs: int
    changes: int
    periods: list[Period]


class Backtest(Output):
    settings: Settled
    policies: list[Policy]
    """All over the same periods."""
    warnings: list[Fault]
