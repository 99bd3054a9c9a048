"""A mapping says how to read an export. It is data: nothing in it is ever evaluated, not even as a pattern."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator
from pydantic_core import PydanticCustomError

from app.files.sheets.grid import MOST_COLUMNS, MOST_ROWS, Reading
from app.planning.core.documents import LARGEST_NUMBER, Document, Text

Word = Annotated[str, Field(max_length=300)]
Header = Word | Annotated[int, Field(ge=1, le=MOST_COLUMNS)]
"""A column's header, in any case and with any spacing, or its position from 1."""
Value = Word | float | bool


class RowFilter(Document):
    """Give `keep` or `drop`. Case and spaces do not matter, and the empty text stands for an empty cell."""

    column: Header
    """A role, a header or a position."""
    keep: Annotated[list[Value], Field(min_length=1, max_length=100_000)] | None = None
    """Only the rows with one of these values are read."""
    drop: Annotated[list[Value], Field(max_length=100_000)] | None = None
    """The rows with one of these values are left out."""

    @model_validator(mode="after")
    def _has_one_list(self) -> "RowFilter":
        if (self.keep is None) == (self.drop is None):
            raise PydanticCustomError("missing_field", 'Give either "keep" or "drop"')
        return self


class UnitFactor(Document):
    """Turns the export's unit into the plan's. A row is multiplied by every factor that applies to it."""

    factor: Annotated[float, Field(ge=-LARGEST_NUMBER, le=LARGEST_NUMBER)] | Word
    """A number, or the header of a column that holds one for each row."""
    role: Word = "quantity"
    """The figure that is multiplied."""
    where: dict[Word, Value] = Field(default_factory=dict, max_length=5)
    """Roles or headers, each with the value that a row must have, such as `{"Unit": "case"}`."""


class TableMapping(Document):
    """How to read one table. Whatever it leaves open is worked out from the file and the plan."""

    table: Word | None = None
    """What it is read as, such as `demand` or `orders`. A preview lists the tables on offer."""
    sheet: Word | list[Word] | None = None
    """The sheet or file that holds it, or several titles that it may have."""
    header_row: Annotated[int, Field(ge=0, le=MOST_ROWS)] | None = None
    """From 1. With 0 the table has no header, and its columns are given by position."""
    columns: dict[Word, Header | list[Word] | None] = Field(default_factory=dict, max_length=200)
    """Each role's column. Of a list of headers, the first that the table has is taken. Null: the role has none."""
    added: dict[Word, Annotated[list[Header], Field(max_length=200)]] = Field(default_factory=dict, max_length=20)
    """For a role that is a number, further columns that are added to its own, such as `{"quantity": ["Abandoned"]}`."""
    ignore: list[Header] = Field(default_factory=list, max_length=MOST_COLUMNS)
    """Columns that are not read, and need no warning."""
    constants: dict[Word, Value] = Field(default_factory=dict, max_length=200)
    """The value of a role where the table has no column for it, or its cell is empty."""
    fill_down: list[Header] = Field(default_factory=list, max_length=200)
    """Roles or headers. A row in which all of them are empty continues the row above, and takes them from there."""
    filters: list[RowFilter] = Field(default_factory=list, max_length=50)
    """A row is read if it passes all of them."""
    factors: list[UnitFactor] = Field(default_factory=list, max_length=100_000)
    """Unit factors."""
    translations: dict[Word, dict[Word, Word]] = Field(default_factory=dict, max_length=200)
    """For each role, the export's words and what they stand for, such as `{"item": {"4711": "yoghurt"}}`."""
    unknown_ids: Literal["refuse", "leave_out"] = "refuse"
    """What happens to a row whose id the plan lacks. Rows that are left out are counted in a warning."""
    past_dates: Literal["overdue", "leave_out"] | None = None
    """Whether demand dated before the horizon counts in its first period. Absent: it does for order lines."""
    complete: bool = False
    """Whether the table is all the demand, so that items and periods without a row have none."""

    def over(self, base: "TableMapping") -> "TableMapping":
        """This mapping as a correction of `base`. Columns, constants and translations are merged by role."""
        given = {name: getattr(self, name) for name in self.model_fields_set}
        merged = {name: getattr(base, name) | value for name, value in given.items() if isinstance(value, dict)}
        added = {name: getattr(base, name) + given[name] for name in ("filters", "factors") if name in given}
        return base.model_copy(update=given | merged | added)


class Mapping(Document):
    """How to read a file that another system exports."""

    description: Text | None = None
    """For people, such as the report that it suits."""
    ready: Word | None = None
    """The ready mapping of a whole model that this one corrects."""
    decimal: Literal["point", "comma"] | None = None
    """The decimal mark of numbers typed as text."""
    date_order: Literal["dmy", "mdy"] | None = None
    """Whether 03/04/2027 is in April or in March."""
    encoding: Annotated[str, Field(max_length=40)] | None = None
    """Of CSV files that are not Unicode, such as cp1250."""
    tables: list[TableMapping] = Field(default_factory=list, max_length=100)
    """One for each table that is read."""

    def settings(self, reading: Reading) -> Reading:
        """What a request or a command says itself comes first."""
        names = ("decimal", "date_order", "encoding")
        return reading.model_copy(update={name: getattr(reading, name) or getattr(self, name) for name in names})

    def written(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_defaults=True)
