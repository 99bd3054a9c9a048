"""Where things are made, and the crews and tools that lines share."""

from typing import Annotated

from pydantic import Field

from app.planning.core.documents import Amount, ByShape, Document, Id, Listed, Metadata, PerPeriod, Single, Text
from app.planning.lot_sizing.schema.fields import Step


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
    uses: dict[Id, Amount] = Field(default_factory=dict)
    """How many of each resource a run holds, with its setup and changeover. A resource listed here overrides the
    line's figure."""


class FamilySetup(Document):
    """What a line spends once in each period in which any item of a family runs."""

    time: Amount = 0
    """Time. It holds the resources that the line `uses`."""
    cost: Amount = 0
    """Money."""


class Line(Document):
    """A production line or machine."""

    id: Id
    """Unique among the lines."""
    name: Text | None = None
    """A name for people to read."""
    capacity: PerPeriod | None = None
    """Planned time, per period. Give this or `calendar`."""
    calendar: Id | None = None
    """The id of the calendar from which its capacity follows. Overtime extends the day's last window."""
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
    changeover_costs: dict[Id, dict[Id, Amount]] = Field(default_factory=dict)
    """Money as `{from item: {to item: money}}`, beside the times."""
    carry_over: Annotated[Annotated[bool, Single] | Annotated[list[bool], Listed], ByShape] | None = None
    """Per period: whether the line enters it still set up for the last item that it ran, however long it stood idle.
    The first run then pays the changeover from that item or, if it is that item, goes on with no setup and no minimum
    lot. A period that is entered without it clears the setup. Absent: every period starts clean."""
    last_item: Id | None = None
    """What the line is set up for before the first period. It counts where that period has `carry_over`."""
    family_setups: dict[Id, FamilySetup] = Field(default_factory=dict)
    """By the items' `family`."""
    uses: dict[Id, Amount] = Field(default_factory=dict)
    """How many of each resource the line holds while it works, as `{resource: how many}`."""
    slot_length: Step | None = None
    """Time. The line is then booked and paid in whole slots, each for one family, and has no changeovers."""
    metadata: Metadata | None = None
    """A small free object, stored and returned untouched."""


class Resource(Document):
    """A crew or a tool that lines share. Its total time in each period is limited."""

    id: Id
    """Unique among the resources."""
    name: Text | None = None
    """A name for people to read."""
    capacity: PerPeriod | None = None
    """Time of all its people or tools together, per period. Give this or `calendar`."""
    calendar: Id | None = None
    """The id of the calendar on which it works."""
    count: PerPeriod | None = None
    """With `calendar`: how many people or tools there are, per period. Absent: one."""
    max_overtime: PerPeriod = 0
    """Time by which they may exceed the capacity together, per period."""
    time_cost: PerPeriod = 0
    """Money for each unit of time used, per period."""
    overtime_cost: PerPeriod = 0
    """Surcharge in money for each unit of time above the capacity, per period."""
    metadata: Metadata | None = None
    """A small free object, stored and returned untouched."""
