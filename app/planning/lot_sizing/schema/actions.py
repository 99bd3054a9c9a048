"""The entries of a lot-sizing report that a planner acts on."""

from dataclasses import dataclass
from functools import partial
from operator import is_
from typing import Annotated, Literal, TypeVar

from pydantic import Field

from app.planning.core.report import Part

T = TypeVar("T")
IfAny = Annotated[T | None, Field(exclude_if=partial(is_, None))]
"""A field that is left out where it has no value."""

ExceptionType = Literal["lost", "late", "below_target", "waste", "overload"]


# A large plan has runs and shortages by the hundred thousand, and a model takes several times the memory of these.
@dataclass(slots=True, kw_only=True)
class TimedRun:
    """A production order."""

    line: str
    """The line's id."""
    period: str
    """The period's label."""
    item: str
    """The item's id."""
    quantity: float
    """Units."""
    changeover: float
    """The time before it."""
    start: float
    """The line's working time from the start of the period to the start of the run's setup."""
    end: float
    """Likewise, to its last unit."""
    fixed: bool
    """Whether the plan fixes it."""
    reference: IfAny[str] = None
    """The run's own `id`, or else one that stays the same for as long as its line, period and item do."""
    item_name: IfAny[str] = None
    """If the item has a name."""
    line_name: IfAny[str] = None
    """If the line has a name."""
    unit: IfAny[str] = None
    """If the item has one."""
    starts_at: IfAny[str] = None
    """`start` on the line's calendar, if it has one: ISO 8601, with the offset of the plan's time zone if any."""
    ends_at: IfAny[str] = None
    """Likewise for `end`. A run pauses between the windows of the calendar."""


@dataclass(slots=True, kw_only=True)
class Shortage:
    """Demand for one item in one period that is not served in full and on time."""

    item: str
    """The item's id."""
    period: str
    """The period of the demand."""
    lost: float
    """Units never served."""
    late: float
    """Units served in a later period."""
    cause: str
    """Such as `capacity`, `resource`, `supplier_lead_time` or `lot_rule`. Later releases may add more."""
    line: str | None
    """The line concerned, which may be that of a component."""
    material: str | None
    """The material concerned."""
    message: str
    """The cause in words, down the bill of materials."""
    component: IfAny[str] = None
    """The component at which the cause lies."""
    resource: IfAny[str] = None
    """The crew or tool concerned."""


class OrderStatus(Part):
    """What becomes of a customer order."""

    id: str
    """The order's id."""
    customer: str | None
    """As given."""
    priority: int | None
    """As given."""
    item: str
    """The item's id."""
    item_name: str | None
    """The item's name."""
    due: str
    """As given."""
    quantity: float
    """Units ordered."""
    unit: str | None
    """The item's."""
    status: Literal["on_time", "late", "short", "after_horizon"]
    """`short` if any of it is never served, or else `late` if any is served after the period of its due date."""
    on_time: float
    """Units served in the period of its due date."""
    late: float
    """Units served after that. All of an order that was due before the horizon is late."""
    short: float
    """Units never served."""
    served_by: str | None
    """The period in which its last served unit is handed over."""
    cause: str | None
    """For a late or short order: that of its period's shortage, or `overdue`."""
    message: str | None
    """The cause in words."""


class PlanException(Part):
    """One trouble of an item, material, line or resource, over periods in a row."""

    type: ExceptionType
    """An `overload` is overtime, or a resource's peak above its count."""
    cost: float | None
    """Money. Waste counts with what its units cost to make or buy. Null for lost demand that must be served."""
    of: Literal["item", "material", "line", "resource"]
    """What it concerns."""
    id: str
    """Its id."""
    name: str | None
    """Its name."""
    period: str
    """The first period."""
    until: str
    """The last period."""
    amount: float
    """Units or time over those periods. For stock below target and for a peak, the most in any of them."""
    unit: str | None
    """Of the amount, where the plan states it."""
    cause: str
    """In its dearest period. Later releases may add causes."""
    message: str
    """The cause in words."""


class Purchase(Part):
    """A proposal to order a material."""

    material: str
    """The material's id."""
    name: str | None
    """The material's name."""
    supplier: str | None
    """The material's supplier."""
    quantity: float
    """Units."""
    unit: str | None
    """The material's."""
    cost: float
    """Money, with the `order_cost`."""
    order_on: str | None
    """The last date or period on which to order. Null where an edited solution breaks the lead time."""
    needed_on: str
    """The period at whose start it must be there."""


class Expedite(Part):
    """An open purchase order that is wanted sooner."""

    material: str
    """The material's id."""
    name: str | None
    """The material's name."""
    supplier: str | None
    """The material's supplier."""
    quantity: float
    """Units on order."""
    unit: str | None
    """The material's."""
    due: str
    """The period in which it is to arrive."""
    needed_on: str
    """The first period that lacks it."""
    needed: float
    """The units of it that are wanted sooner."""
    items: list[str]
    """The items that go short for lack of it."""


class RunChange(Part):
    """A difference between the solution and the published runs."""

    type: Literal["added", "dropped", "moved", "resized"]
    """A run has `moved` if it went to another line or period with the same quantity."""
    item: str
    """The item's id."""
    line: str | None
    """The line's id. This and the next two are null for a run that is dropped."""
    period: str | None
    """The period's label."""
    quantity: float | None
    """Units."""
    published_line: str | None
    """As published. This and the next two are null for a run that is added."""
    published_period: str | None
    """As published."""
    published_quantity: float | None
    """As published."""
    cost: float
    """Its part of the cost `changes`."""


class LotShortfall(Part):
    """Something that an infeasible plan lacks."""

    type: str
    """`demand` that would go unserved, a `component` that runs lack, or the `capacity` or `material` to be added."""
    alternative: str | None
    """Entries with the same one form a way out, and any one way is enough. Null: needed in any case."""
    item: IfAny[str] = None
    """The item concerned."""
    line: IfAny[str] = None
    """The line concerned."""
    material: IfAny[str] = None
    """The material concerned."""
    resource: IfAny[str] = None
    """The crew or tool concerned."""
    period: str
    """The period's label."""
    amount: float
    """Units or time."""
    message: str
    """The same in words."""
