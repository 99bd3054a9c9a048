"""How a table was read, for whoever wants to check it."""

from typing import Literal

from app.planning.core.result import Output

FoundBy = Literal["mapping", "header", "ids", "content", "layout"]


class ColumnReading(Output):
    """One column of a table."""

    column: str
    """Its letter."""
    position: int
    """From 1."""
    header: str
    """Empty if it has none."""
    role: str | None
    """What it was taken for. Null if it was left out."""
    period: bool = False
    """Whether its header was read as a period or an item, and its cells as the figures of that."""
    found_by: FoundBy | None = None
    """What gave it its role. With `layout` the file has no such column: it was made from headings or units."""
    values: list[str]
    """Its first distinct values, at most 20, from which to choose a filter."""


class TableReading(Output):
    """One table of an export."""

    table: str
    """What it was read as."""
    sheet: str
    """The sheet, or the CSV file."""
    header_row: int
    """From 1; 0 if it has no header."""
    columns: list[ColumnReading]
    """Every column, also those that were left out."""
    rows: int
    """The rows under the header that are not empty."""
    rows_read: int = 0
    """Those that were used."""
    rows_left_out: dict[str, int] = {}
    """The others, by cause."""
    totals: dict[str, float] = {}
    """For each role that adds up, its sum over the rows that were used, after unit factors."""
    distinct: dict[str, int] = {}
    """For each role that names things of the plan, how many it names."""
    first_date: str | None = None
    """Of the rows that were used."""
    last_date: str | None = None
    """Of the rows that were used."""
