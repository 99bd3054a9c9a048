"""What a connector reads from an ERP. Items and lines go by their names, and quantities are in the item's own unit."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal


class ConnectorError(Exception):
    """The cycle cannot go on. The message is meant for the planner, and holds no credentials."""


@dataclass(kw_only=True)
class Making:
    """How the ERP would make an item."""

    recipe: dict[str, float]
    """The units of other items in one unit."""
    lines: list[str]
    """Those that the routing allows. Empty if it does not say."""
    lead_days: int = 0
    """From the start of an order until its output is in stock."""
    by_products: list[str] = field(default_factory=list)


@dataclass(kw_only=True)
class Item:
    """Anything whose stock the ERP keeps, whether it is made or bought."""

    id: str
    name: str
    unit: str
    step: float
    """The ERP accepts only whole multiples of this quantity."""
    cost: float = 0
    price: float = 0
    stock: float = 0
    safety_stock: float = 0
    making: Making | None = None
    supplier: str | None = None
    supply_days: int | None = None


@dataclass(kw_only=True)
class Flow:
    """Stock that is still to come or to go, and that belongs to no production order."""

    item: str
    day: dt.date | None
    """None only for a receipt whose date nobody knows."""
    quantity: float
    number: str = ""
    """That of the customer's order."""
    customer: str | None = None


@dataclass(kw_only=True)
class Forecast:
    """What customers are still expected to order in a range of days, beyond the orders that they have placed."""

    item: str
    first: dt.date
    last: dt.date
    quantity: float


@dataclass(kw_only=True)
class Order:
    """An open production order."""

    number: str
    state: Literal["own", "fixed", "started"]
    """An `own` order is a draft that the connector wrote and nobody has touched. All others are people's."""
    item: str | None
    """None for an order without a main product, such as a disassembly."""
    quantity: float
    """What is still to come of the item."""
    lines: list[str]
    """Where it may run, the likeliest first."""
    start: dt.date
    end: dt.date
    inputs: dict[str, float]
    """What it has still to take from stock."""
    by_products: dict[str, float] = field(default_factory=dict)
    reference: str = ""
    """Of an own draft: that of the run which it was written for."""
    outdated: bool = False
    """Of an own draft: whether the item's bill or routing has changed since."""


@dataclass(kw_only=True)
class Plant:
    """One warehouse, as it stands today."""

    name: str
    today: dt.date
    timezone: str | None = None
    items: dict[str, Item]
    lines: dict[str, float]
    """Every place where work can be done, with its cost for an hour."""
    sales: list[Flow] = field(default_factory=list)
    issues: list[Flow] = field(default_factory=list)
    """What leaves for others than customers, such as other warehouses."""
    receipts: list[Flow] = field(default_factory=list)
    forecasts: list[Forecast] = field(default_factory=list)
    orders: list[Order] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """What was left out or assumed while reading."""


def note(text: str, names: Iterable[str], most: int = 8) -> list[str]:
    """One sentence that ends with the first few of the names, or nothing if there are none."""
    unique = list(dict.fromkeys(names))
    more = f" and {len(unique) - most:,} more" if len(unique) > most else ""
    return [f"{text}: {', '.join(unique[:most])}{more}."] if unique else []


def one_line(text: object) -> str:
    """Text without line breaks or control characters, which neither a cell nor a terminal should get."""
    return " ".join("".join(letter if letter.isprintable() else " " for letter in str(text)).split())


def listed(heading: str, lines: Sequence[str], most: int = 30) -> str:
    more = [f"and {len(lines) - most:,} more"] if len(lines) > most else []
    return "\n  ".join([heading, *lines[:most], *more])
