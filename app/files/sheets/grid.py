"""A sheet as rows of cells, whatever file it came from, and the settings that decide how to read one."""

import datetime
from dataclasses import dataclass
from typing import Literal, NamedTuple

from pydantic import BaseModel, Field

from app.planning.core.faults import Fault, InvalidInput

MOST_CELLS = 10_000_000
"""In all sheets together, counting the empty ones between."""
MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384
"""Of one sheet of a workbook."""


class Reading(BaseModel):
    """What decides where a spreadsheet is ambiguous."""

    decimal: Literal["point", "comma"] | None = Field(None, description="The decimal mark of numbers typed as text.")
    date_order: Literal["dmy", "mdy"] | None = Field(None, description="Whether 03/04/2027 is in April or in March.")
    encoding: str | None = Field(None, max_length=40, description="Of CSV files that are not Unicode, such as cp1250.")
    kind: str | None = Field(None, max_length=200, description="The kind, for sheets that do not state it.")


@dataclass(frozen=True)
class Broken:
    """A cell that shows an error, or a formula that was never calculated."""

    cause: str
    shown: str = "#N/A"


UNCALCULATED = Broken(
    "holds a formula that was never calculated. Open the workbook in a spreadsheet and save it (in LibreOffice, press"
    " Ctrl+Shift+F9 first), or type the value",
    "#UNCALCULATED",
)


@dataclass(frozen=True)
class Padded:
    """A number that its format shows with leading zeros, such as 007."""

    number: float
    shown: str


Raw = str | float | bool | datetime.date | datetime.time | datetime.timedelta | Broken | Padded
"""An empty cell is the empty text."""


@dataclass
class Grid:
    title: str
    rows: list[list[Raw]]
    """From the sheet's first row and column. They may differ in length."""
    separator: str | None = None
    """Set for CSV."""
    meant: str | None = None
    """The title of the plan's sheet that a mapping says it is."""


class Place(NamedTuple):
    """Rows and columns count from 0."""

    sheet: str
    row: int | None = None
    column: int | None = None

    def fault(self, code: str, message: str, path: str = "") -> Fault:
        row = None if self.row is None else self.row + 1
        column = None if self.column is None else column_name(self.column)
        return Fault(code=code, message=message, path=path, sheet=self.sheet, row=row, column=column)


def column_name(index: int) -> str:
    return (column_name(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def column_index(name: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(name))) - 1


def refusal(code: str, message: str, sheet: str | None = None) -> InvalidInput:
    return InvalidInput([Fault(code=code, message=message, sheet=sheet)])


def too_many_cells(sheet: str, rows: int, columns: int) -> InvalidInput:
    message = (
        f"This sheet reaches row {rows:,} and column {column_name(columns - 1)}, which takes the file past"
        f" {MOST_CELLS:,} cells. Delete any stray cells far from the table."
    )
    return refusal("too_large", message, sheet)
