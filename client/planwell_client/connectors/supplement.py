"""What planning needs and an ERP does not hold: the rows of the planner's workbook, which is called the supplement.

A field's title is the header of its column. An empty cell leaves the field at its default.
"""

import datetime as dt
import re
from dataclasses import dataclass, field
from typing import Annotated, ClassVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from planwell_client.connectors.plant import one_line

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def _number(value: object) -> object:
    """Text such as 1,200 is refused, since it means one thing in London and another in Paris."""
    if isinstance(value, str):
        if not re.fullmatch(r"\d+([.,]\d+)?", value) or re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", value):
            raise ValueError("type it as a number, without a unit or a separator of thousands")
        return float(value.replace(",", "."))
    if isinstance(value, bool):
        raise ValueError("it must be a number")
    return value


def _clock(value: object) -> str:
    """A spreadsheet keeps 24:00 as a duration, or as the first day of its calendar."""
    if value in (dt.timedelta(1), dt.datetime(1900, 1, 1), "24:00"):
        return "00:00"
    if match := re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)(:00)?", str(value)):
        return f"{int(match[1]):02}:{match[2]}"
    raise ValueError("it must be a time such as 06:00")


def _weekdays(value: object) -> list[str]:
    days: list[str] = []
    for part in re.split(r"[,;]", str(value).casefold()):
        ends = [end.strip() for end in re.split(r"[-\u2013]", part)]
        if len(ends) > 2 or not all(end in WEEKDAYS + _DAY_NAMES for end in ends):
            raise ValueError('it must be days such as "Mon-Fri" or "Mon, Wed"')
        first, last = WEEKDAYS.index(ends[0][:3]), WEEKDAYS.index(ends[-1][:3])
        days += [WEEKDAYS[(first + n) % 7] for n in range((last - first) % 7 + 1)]
    return list(dict.fromkeys(days))


def _date(value: object) -> object:
    if isinstance(value, dt.date) or re.fullmatch(r"\d{4}-\d\d-\d\d", str(value)):
        return value
    raise ValueError("it must be a date, or text such as 2027-12-24")


Name = Annotated[str, BeforeValidator(one_line)]
Amount = Annotated[float, Field(ge=0, le=1e12), BeforeValidator(_number)]
Size = Annotated[float, Field(ge=0.001, le=1e12), BeforeValidator(_number)]
Whole = Annotated[int, Field(ge=0, le=10_000), BeforeValidator(_number)]
Clock = Annotated[str, BeforeValidator(_clock)]


class Row(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    sheet: ClassVar[str]
    key: ClassVar[tuple[str, ...]] = ()
    """No two rows may agree in all of these fields."""
    place: str = ""
    """Its sheet and row, for messages. This is no column."""


class Settings(Row):
    """One setting a row. An item's value is the larger of its list price and its cost."""

    sheet = "Settings"
    days: Whole = Field(21, title="days", description="Days that are planned one by one. They run on to a Monday.")
    weeks: Whole = Field(5, title="weeks", description="Weeks that are planned after those days.")
    release_days: Whole = Field(7, title="release days", description="Runs in this many first days become drafts.")
    holding_rate: Amount = Field(
        0.25, title="holding rate (per year)", description="What keeping a unit costs, as a share of its cost."
    )
    lost_sale_factor: Amount = Field(
        20, title="lost sale factor", description="What a unit that is never delivered costs, in times its value."
    )
    backlog_rate: Amount = Field(
        0.5, title="backlog rate (per day)", description="What a unit that is late costs, as a share of its value."
    )
    shortfall_rate: Amount = Field(
        0.02, title="shortfall rate (per day)", description="Likewise for a unit that is missing from the safety stock."
    )
    change_cost: Amount = Field(
        0, title="change cost", description="What it is worth to leave a draft on its line and day."
    )


class LineRow(Row):
    """A line has one row for each of its shifts."""

    sheet = "Lines"
    line: Name = Field(title="line")
    days: Annotated[list[str], BeforeValidator(_weekdays)] | None = Field(None, title="working days")
    start: Clock | None = Field(None, title="start time")
    end: Clock | None = Field(None, title="end time")
    time_cost: Amount | None = Field(None, title="time cost (per hour)")


class ProductRow(Row):
    sheet = "Products"
    key = ("item", "line")
    item: Name = Field(title="item")
    name: Name = Field("", title="name")
    unit: Name = Field("", title="unit")
    line: Name | None = Field(None, title="line")
    rate: Size | None = Field(None, title="units per hour")
    setup_time: Amount | None = Field(None, title="setup time (minutes)")
    setup_cost: Amount | None = Field(None, title="setup cost")


class StockRow(Row):
    key = ("item",)
    item: Name = Field(title="item")
    name: Name = Field("", title="name")
    unit: Name = Field("", title="unit")
    shelf_life: Whole | None = Field(None, title="shelf life (days)")
    holding_cost: Amount | None = Field(None, title="holding cost (per day)")
    lost_sale_cost: Amount | None = Field(None, title="lost sale cost")
    backlog_cost: Amount | None = Field(None, title="backlog cost (per day)")


class ItemRow(StockRow):
    sheet = "Items"
    min_lot: Amount = Field(0, title="min lot")
    max_lot: Size | None = Field(None, title="max lot")
    lot_multiple: Size | None = Field(None, title="lot multiple")
    family: Name | None = Field(None, title="family")
    make: bool = Field(True, title="make")


class MaterialRow(StockRow):
    sheet = "Materials"
    item: Name = Field(title="material")
    lead_time: Whole | None = Field(None, title="lead time (days)")
    min_order: Amount = Field(0, title="min order")
    lot_size: Size | None = Field(None, title="lot size")
    order_cost: Amount = Field(0, title="order cost")


class ClosedRow(Row):
    """Without a line, the whole plant is closed."""

    sheet = "Closed days"
    date: Annotated[dt.date, BeforeValidator(_date)] = Field(title="date")
    line: Name | None = Field(None, title="line")


class ChangeoverRow(Row):
    sheet = "Changeovers"
    key = ("line", "before", "after")
    line: Name = Field(title="line")
    before: Name = Field(title="from family")
    after: Name = Field(title="to family")
    time: Amount = Field(title="time (minutes)")


@dataclass
class Supplement:
    settings: Settings = field(default_factory=Settings)
    lines: list[LineRow] = field(default_factory=list)
    products: list[ProductRow] = field(default_factory=list)
    items: list[ItemRow] = field(default_factory=list)
    materials: list[MaterialRow] = field(default_factory=list)
    closed: list[ClosedRow] = field(default_factory=list)
    changeovers: list[ChangeoverRow] = field(default_factory=list)
