"""What people see of a result, in no library's terms. Every text is plain, never markup."""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

Value = str | float | bool | None
Tone = Literal["main", "second", "muted", "good", "warning", "bad"]
"""What a colour means. `main` is the plan itself, `muted` its background such as demand, `bad` a loss or a limit."""


@dataclass(frozen=True)
class Edit:
    """Something in a plan or its solution that a what-if can set."""

    what: str
    """Such as `demand`, `run` or `pin`."""
    at: Sequence[str]
    """Which one, such as an item's id and a period's label."""


Settled = tuple[Edit, float | bool]
"""An edit with its value, which leaves no choice open."""


@dataclass(frozen=True)
class Cell:
    """A value with more to it."""

    value: Value
    """What it shows."""
    note: str | None = None
    """Such as the cause of a shortage."""
    tone: Tone | None = None
    """How it stands out."""
    edit: Edit | None = None
    """The page lets people change the cell: a number is typed, and true or false is ticked."""


class LazyRows(Sequence[Sequence[Value | Cell]]):
    """The rows of a large table, made only as far as they are read. A CSV file of another table then costs nothing."""

    def __init__(self, make: Callable[..., Iterable[Sequence[Value | Cell]]], *arguments: object) -> None:
        self._make, self._arguments = make, arguments

    def __iter__(self) -> Iterator[Sequence[Value | Cell]]:
        return iter(self._make(*self._arguments))

    def __bool__(self) -> bool:
        return next(iter(self), None) is not None

    def __len__(self) -> int:
        return len(self._all)

    def __getitem__(self, index: Any) -> Any:
        return self._all[index]

    @cached_property
    def _all(self) -> list[Sequence[Value | Cell]]:
        return list(iter(self))


class EditableRow(Sequence[Value | Cell]):
    """A long row in which each bare value after the headings can be changed, by `edit` with its column's header added.

    It reads as a row of cells. The screen sends the edit once instead, which makes a grid by period ten times smaller.
    """

    def __init__(self, cells: Sequence[Value | Cell], edit: Edit, columns: Sequence[str]) -> None:
        """`columns` are the headers after the headings."""
        self.cells, self.edit, self._columns = cells, edit, columns

    def __len__(self) -> int:
        return len(self.cells)

    def __iter__(self) -> Iterator[Value | Cell]:
        return iter(self._all)

    def __getitem__(self, index: Any) -> Any:
        return self._all[index]

    @cached_property
    def _all(self) -> list[Value | Cell]:
        headings, what, at = len(self.cells) - len(self._columns), self.edit.what, self.edit.at
        edited = (
            cell if isinstance(cell, Cell) else Cell(cell, edit=Edit(what, (*at, column)))
            for cell, column in zip(self.cells[headings:], self._columns, strict=True)
        )
        return [*self.cells[:headings], *edited]


@dataclass(frozen=True)
class Table:
    """Rows for people to read."""

    title: str
    """At most 31 characters and none of `[]:*?/\\`, where it also names a worksheet."""
    columns: Sequence[str]
    """The headers."""
    rows: Sequence[Sequence[Value | Cell]]
    """Each has a cell for every column."""
    headings: int = 1
    """This many first columns say what a row is about. They stay in view, and the page searches them."""


@dataclass(frozen=True)
class Indicator:
    """One headline figure."""

    name: str
    """What it measures."""
    value: Value
    """The figure."""
    share: bool = False
    """The value is a fraction, shown as a percentage."""
    tone: Tone | None = None
    """How it stands out."""


@dataclass(frozen=True)
class Series:
    """One line, band or set of bars."""

    name: str
    """For the legend."""
    values: Sequence[float | None]
    """One for each `x` of the chart."""
    style: Literal["line", "dashed", "step", "bar", "band", "points"] = "line"
    """The bars of one chart are stacked."""
    tone: Tone = "main"
    """Its colour."""
    upper: Sequence[float | None] | None = None
    """For a band, whose lower edge is `values`."""


@dataclass(frozen=True)
class Chart:
    """Series over one axis. Charts that share a title are shown one at a time, chosen by `subject`."""

    title: str
    """What it shows."""
    x: Sequence[str] | Sequence[float]
    """Distinct labels, evenly spaced; or numbers, to scale."""
    series: Sequence[Series]
    """Later ones are drawn on top."""
    x_title: str = ""
    """Of the horizontal axis."""
    y_title: str = ""
    """Of the vertical axis."""
    subject: str | None = None
    """Such as an item's id."""
    type: Literal["series"] = "series"
    """Tells it from a Gantt chart."""


@dataclass(frozen=True)
class Bar:
    """A stretch of time on one lane."""

    lane: str
    """One of the chart's `lanes`."""
    start: float
    """On the time axis."""
    end: float
    """Likewise."""
    label: str
    """Written on the bar where it fits. Bars with one label and no tone share a colour."""
    note: str = ""
    """Shown on pointing at it."""
    tone: Tone | None = None
    """`muted` for a changeover, `second` for downtime, `bad` for what is late or at risk."""


@dataclass(frozen=True)
class Gantt:
    """Bars on lanes. Like charts, those that share a title are chosen by `subject`."""

    title: str
    """What it shows."""
    lanes: Sequence[str]
    """From the top."""
    bars: Sequence[Bar]
    """Later ones are drawn on top."""
    x_title: str = ""
    """Of the time axis."""
    ticks: Sequence[tuple[float, str]] = ()
    """Places on the time axis with their labels. Empty: numbers."""
    marks: Sequence[tuple[float, str]] = ()
    """Upright lines with their labels, such as a promised date."""
    subject: str | None = None
    """Such as a range of periods."""
    type: Literal["gantt"] = "gantt"
    """Tells it from a chart of series."""


Figure = Chart | Gantt


@dataclass(frozen=True)
class Appointment:
    """An entry in someone's calendar."""

    date: dt.date
    """The day that it belongs to, which tells it from their others."""
    title: str
    """What it is."""
    start: dt.datetime | None = None
    """Without a time zone, it is on the clock of whoever reads it. None: it is shown for the whole day."""
    end: dt.datetime | None = None
    """Likewise."""


@dataclass(frozen=True)
class Diary:
    """One person's appointments."""

    owner: str
    """The person's id."""
    name: str
    """What they are called."""
    appointments: Sequence[Appointment]
    """In order."""


def plain(cell: Value | Cell) -> Value:
    return cell.value if isinstance(cell, Cell) else cell


def compact(title: str, columns: Sequence[str], rows: Sequence[Sequence[Value | Cell]], headings: int = 1) -> Table:
    """Without the columns for which the plan states nothing."""
    kept = [n for n in range(len(columns)) if not rows or any(row[n] is not None for row in rows)]
    if len(kept) < len(columns):
        columns, rows = [columns[n] for n in kept], [[row[n] for n in kept] for row in rows]
    return Table(title, columns, rows, headings=sum(n < headings for n in kept))
