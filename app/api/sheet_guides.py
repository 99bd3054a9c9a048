"""What a kind's sheets and columns mean, for a front-end in which a plan is typed."""

from typing import Literal

from app.files.sheets.layout import Column, Layout, book_of
from app.files.sheets.names import FIELD, PERIOD, QUANTITY
from app.planning.core.result import Output


class ColumnGuide(Output):
    """A column of a sheet, or a setting of the plan."""

    header: str
    """As Planwell writes it."""
    meaning: str
    """For people. It may be empty."""
    holds: Literal["text", "number", "other"]
    """In `text`, 007 is not 7. `other` is a flag, JSON, or a field with several forms."""
    required: bool
    """Whether every row must fill it."""
    identifies: bool
    """Whether it is among the columns that say what a row is about."""
    usual: bool
    """Whether an empty sheet should offer it."""
    choices: list[str]
    """Its values, where it takes only some."""


class SheetGuide(Output):
    """One sheet of a plan."""

    title: str
    """As Planwell writes it."""
    about: str
    """For whoever fills it in."""
    required: bool
    """Whether every plan has rows in it."""
    columns: list[ColumnGuide]
    """All but those of the periods."""
    periods: Literal["across", "down", "numbered"] | None
    """Whether it has a column or a row for each period, or further columns numbered from 1."""


class SheetGuides(Output):
    """The sheets of a kind of plan."""

    settings: list[ColumnGuide]
    """The rows of the sheet `Plan`."""
    sheets: list[SheetGuide]
    """The other sheets, each after those that it refers to."""


def guides_of(kind: str) -> SheetGuides:
    book = book_of(kind)
    needed = {column.name for column in book.settings if column.is_required and len(column.steps) == 1}
    homes = {layout.first_field: layout for layout in reversed(book.layouts)}
    return SheetGuides(
        settings=[_column(c, required=c.name in needed, usual=c.shape.is_plain) for c in book.settings],
        sheets=[_sheet(each, each.first_field in needed and homes[each.first_field] is each) for each in book.layouts],
    )


def _sheet(layout: Layout, required: bool) -> SheetGuide:
    keys = [level.key for level in layout.levels if level.key]
    if not (layout.levels and layout.levels[-1].key):  # entries without an id are told apart by what they name
        keys += [column for column in layout.required if not column.shape.is_number]
    numbers = tuple(f"{column.name}." for column in layout.columns if column.shape.is_number)
    columns = [
        _column(
            column,
            required=column in layout.required,
            identifies=column in keys,
            usual=column in layout.required or (column.shape.is_plain and not column.name.startswith(numbers)),
        )
        for column in layout.columns
    ]
    for level in layout.levels:
        if level.key and not layout.makes(level):
            columns[layout.columns.index(level.key)].meaning = f"As in the sheet {level.home}."
    periods: Literal["across", "down", "numbered"] | None = None
    if layout.sheet.is_log:
        columns += [_named("date", "The day, or the period."), _named(QUANTITY, layout.series[0].shape.about)]
        columns[-1].holds, columns[-1].identifies = "number", False
    elif layout.series and not layout.levels:
        columns += [_named(PERIOD, "The period's name."), *(_column(each, usual=True) for each in layout.series)]
        periods = "down"
    elif layout.series:
        if len(layout.series) > 1:
            columns.append(_named(FIELD, "What the row's figures are.", [column.header for column in layout.series]))
        periods = "numbered" if layout.sheet.any_length else "across"
    return SheetGuide(
        title=layout.sheet.title, about=layout.sheet.about, required=required, columns=columns, periods=periods
    )


def _column(column: Column, *, usual: bool, required: bool = False, identifies: bool = False) -> ColumnGuide:
    shape = column.shape
    is_text = (shape.is_text or shape.is_text_list) and not shape.is_number and not column.is_time
    unit = f" Here a bare number is {'in days' if column.unit == 'days' else 'for each day'}." if column.unit else ""
    return ColumnGuide(
        header=column.header,
        meaning=shape.about + unit,
        holds="text" if is_text else "number" if shape.is_number and not shape.is_text else "other",
        required=required,
        identifies=identifies,
        usual=usual,
        choices=["yes", "no"] if shape.is_flag and not shape.is_number else [str(each) for each in shape.choices],
    )


def _named(header: str, meaning: str, choices: list[str] | None = None) -> ColumnGuide:
    return ColumnGuide(
        header=header, meaning=meaning, holds="text", required=True, identifies=True, usual=True, choices=choices or []
    )
