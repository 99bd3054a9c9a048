"""What really happened between a plan's start and the start of the next."""

from pydantic import Field

from app.planning.core.documents import Amount, Document, Id, Label
from app.planning.lot_sizing.schema.fields import Stock


class Flow(Document):
    """Units of an item. Rows for the same item and period add up."""

    item: Id
    """The item's id."""
    period: Label | None = None
    """A period's label, or a date. Absent: all the periods that have passed, together."""
    quantity: Amount
    """Units."""


class Made(Flow):
    """Output. It replaces the planned runs of its item in its period, and uses up its recipe."""

    line: Id | None = None
    """The line's id. Absent: all lines together."""


class Sold(Flow):
    """Units handed over to customers. They replace all that the item was to sell in the period."""

    order: Id | None = None
    """The id of the customer order that they served. Absent: the oldest demand, and orders before forecasts."""


class Counted(Document):
    """Stock of an item or of a material. Rows for the same one add up."""

    item: Id | None = None
    """The id of an item or, where no item has it, of a material. Give this or `material`."""
    material: Id | None = None
    """The material's id."""
    quantity: Stock
    """Units. A negative count is owed."""
    usable_until: Label | None = None
    """The last date or period of use. Absent: it follows from the shelf life."""


class Received(Counted):
    """A delivery. It replaces all that was to arrive of its item or material in the period."""

    quantity: Amount
    """Units."""
    period: Label | None = None
    """A period's label, or a date. Absent: all the periods that have passed, together."""


class Actuals(Document):
    """What really happened. Where nothing is reported, things went as planned."""

    made: list[Made] = Field(default_factory=list)
    """What the lines made. A quantity of 0 says that a planned run did not take place."""
    sold: list[Sold] = Field(default_factory=list)
    """What customers were given."""
    demand: list[Flow] = Field(default_factory=list)
    """What customers asked for, served or not, with the orders due. It replaces the period's demand."""
    received: list[Received] = Field(default_factory=list)
    """What suppliers delivered."""
    counted: list[Counted] = Field(default_factory=list)
    """The stock at the new start, without what is in quarantine. It overrides what follows from the rest."""
    complete: bool = False
    """Whether the lists are whole exports: what a list with any rows leaves out is then 0, not as planned. Counts of
    items and of materials are separate lists in this, and `received` is complete only for materials."""


LISTS = ("made", "sold", "demand", "received", "counted")
