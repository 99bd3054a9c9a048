"""A plant as an ERP describes it, whichever ERP that is. Times are in minutes, and None is what the files lack."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from app.files.models.working_time import Hours, minutes_in
from app.files.sheets.grid import Place
from app.planning.core.calendars import ordinal


class Changeover(NamedTuple):
    minutes: float
    cost: float


@dataclass
class Centre:
    """A work centre: a machine, a group of machines or a crew."""

    id: str
    hours: Hours | None = None
    size: Callable[[int], float] = lambda _: 1.0
    """By day, how many work side by side."""
    usual_size: float = 1
    cost_per_hour: float | None = None
    is_budget: bool = False
    """It limits a total, and says nothing of how long a run takes."""
    changeover: Callable[[str, str], Changeover] | None = None
    """From one state to another."""

    def minutes(self, day: int) -> float:
        """Of all who work there."""
        return self.size(day) * minutes_in(self.hours(day) if self.hours else ())


@dataclass(frozen=True)
class Step:
    """The time that a routing takes of one work centre, counting all who work there."""

    centre: str
    unit_minutes: float = 0
    setup_minutes: float = 0
    state: str | None = None
    """What the work centre must be set up for."""


def by_centre(steps: Iterable[Step]) -> list[Step]:
    """The steps at one work centre, added up."""
    sums: dict[str, Step] = {}
    for step in steps:
        known = sums.get(step.centre, Step(step.centre))
        minutes = known.unit_minutes + step.unit_minutes, known.setup_minutes + step.setup_minutes
        sums[step.centre] = Step(step.centre, *minutes, known.state or step.state)
    return list(sums.values())


@dataclass
class Routing:
    """One way to make a product."""

    steps: list[Step]
    """One for each work centre."""
    unit_cost: float = 0
    operation: dict[str, Any] = field(default_factory=dict)
    """What the ERP needs to know of it in a manufacturing order."""


@dataclass
class Product:
    """Something that is made or bought. The lot rules and the lead time are those of whichever it is."""

    id: str
    place: Place
    name: str | None = None
    unit: str | None = None
    is_name_alone: bool = False
    """Its row has no other cell where most rows have, so it may be a heading or a footer."""
    is_made: bool = False
    is_kit: bool = False
    """It is put together as it is used, without a manufacturing order."""
    is_counted: bool = True
    """It comes in whole pieces."""
    recipe: dict[str, float] = field(default_factory=dict)
    routings: list[Routing] = field(default_factory=list)
    """The preferred one first."""
    stock: dict[str | None, float] = field(default_factory=dict)
    """By the last day on which it can be used."""
    receipts: list[tuple[str | None, float]] = field(default_factory=list)
    """Each with the day of its arrival."""
    supplier: str | None = None
    reference: str | None = None
    """What the ERP calls it in an import, where that is not its id."""
    cost: float | None = None
    price: float | None = None
    safety_stock: float | None = None
    min_lot: float | None = None
    lot_multiple: float | None = None
    lead_time: float | None = None
    """Days, as is the shelf life."""
    shelf_life: float | None = None
    weekly_demand: float | None = None
    setup_cost: float | None = None
    holding_cost: float | None = None
    """For a unit and a day, as is the late cost."""
    late_cost: float | None = None
    lost_sale_cost: float | None = None

    @property
    def multiple(self) -> float | None:
        return self.lot_multiple or (1 if self.is_counted else None)

    def add_stock(self, quantity: float, usable_until: str | None = None) -> None:
        self.stock[usable_until] = round(self.stock.get(usable_until, 0) + quantity, 9)


@dataclass(slots=True)
class SalesOrder:
    id: str
    product: str
    quantity: float
    due: str | None
    customer: str | None = None
    priority: int | None = None
    days_before: int = 0
    """It must be ready this long before it is due, to be shipped."""


@dataclass
class ReleasedOrder:
    """A manufacturing order that the ERP already holds."""

    id: str
    place: Place
    product: str
    quantity: float
    start: str | None
    end: str | None
    operation: str | None = None


@dataclass
class Plant:
    usual_hours: tuple[str, str]
    """The days and the hours of a work centre that states none, as the planner would type them."""
    products: dict[str, Product] = field(default_factory=dict)
    centres: dict[str, Centre] = field(default_factory=dict)
    sales: list[SalesOrder] = field(default_factory=list)
    released: list[ReleasedOrder] = field(default_factory=list)
    forecasts: dict[tuple[str, str, str], float] = field(default_factory=dict)
    """Units by product, first day and last day."""
    today: str | None = None
    metadata: dict[str, Any] = field(default_factory=dict)

    def sold(self) -> set[str]:
        """The products that have demand."""
        expected = {id_ for id_, product in self.products.items() if product.weekly_demand}
        return expected | {order.product for order in self.sales} | {id_ for id_, _, _ in self.forecasts}

    def first_day(self, order: ReleasedOrder) -> int:
        """0 if it has no date."""
        if order.start:
            return ordinal(order.start)
        return ordinal(order.end) - int(self.products[order.product].lead_time or 0) if order.end else 0

    def longest(self, routing: Routing) -> Step:
        """The step that sets the pace of a run."""

        def pace(step: Step) -> tuple[float, ...]:
            centre = self.centres[step.centre]
            size = centre.usual_size or 1
            minutes = step.unit_minutes / size, step.setup_minutes / size
            return step.unit_minutes > 0, not centre.is_budget, *minutes, centre.changeover is not None

        return max(routing.steps, key=pace)
