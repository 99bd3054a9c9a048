"""The tolerances of a lot-sizing plan, and the types that several of its fields share."""

from typing import Annotated

from pydantic import Field

from app.planning.core.documents import (
    LARGEST_NUMBER,
    Amount,
    ByShape,
    ByShapeOrUnit,
    ByUnit,
    Count,
    Document,
    Label,
    Listed,
    Single,
    WithUnit,
)

TOLERANCE = 0.001
"""Limits hold within this much of their own unit."""

SMALLEST_RUN = 0.001
"""A run makes at least this much, whatever its item's minimum lot."""

SMALLEST_STEP = 1e-6

Step = Annotated[float, Field(ge=SMALLEST_STEP, le=LARGEST_NUMBER)]
"""A size that other figures are divided by, so it must stay clear of zero."""


Stock = Annotated[float, Field(ge=-LARGEST_NUMBER, le=LARGEST_NUMBER)]


class Days(Document):
    """A duration in days, for a plan whose periods are dates. A bare number counts periods."""

    days: float = Field(ge=0, le=100_000)
    """Calendar days."""


class PerDay(Document):
    """A cost for each day, for a plan whose periods are dates. A bare number is a cost for each period."""

    per_day: Amount
    """Money for each unit and calendar day."""


Duration = Annotated[Annotated[Count, Single] | Annotated[Days, WithUnit], ByUnit]
LeadTime = Annotated[
    Annotated[Count, Field(json_schema_extra={"default": 0}), Single] | Annotated[Days, WithUnit], ByUnit
]
"""A duration whose number form states the default, as it did before it had another form."""
Cover = Annotated[
    Annotated[Amount, Single] | Annotated[list[Amount], Listed] | Annotated[Days, WithUnit], ByShapeOrUnit
]
PerPeriodCost = Annotated[
    Annotated[Amount, Single] | Annotated[list[Amount], Listed] | Annotated[PerDay, WithUnit], ByShapeOrUnit
]


class StockLot(Document):
    """Opening stock that expires together."""

    quantity: Stock
    """Units."""
    usable_until: Label | None = None
    """The last period that it can serve: a period's label, or a later number or ISO date where the labels are such.
    Absent: fresh in the first period. A lot that has expired is left out, with a warning."""


OpeningStock = Annotated[Annotated[Stock, Single] | Annotated[list[StockLot], Listed], ByShape]
