"""The columns of a table of demand that their headers alone do not settle."""

import re

from app.files.exports import words
from app.files.exports.header_hints import has_word, is_no_quantity, is_open_quantity
from app.files.exports.headings import headings_in, take_headings
from app.files.exports.row_reader import listed
from app.files.exports.split_dates import spell_out_periods
from app.files.exports.stacked_headers import join_headers
from app.files.exports.table import Table, is_called, mentions, text_of
from app.files.exports.values import could_be
from app.files.sheets.grid import Raw
from app.planning.core.faults import quoted

_WITH_UNIT = re.compile(r"(-?[0-9][0-9., ']*?) *([^\W\d_]{1,12})\.?")


def settle_columns(table: Table) -> Table:
    _find_no_header(table)
    join_headers(table)
    spell_out_periods(table)
    _read_headings(table)
    if not table.periods:
        _choose_date(table)
        _choose_quantity(table)
        _split_units(table)
    _find_status(table)
    _find_order(table)
    _find_figures(table)
    return table


def _is_open(table: Table, role: str) -> bool:
    return role not in table.mapping.columns and role not in table.mapping.constants


def _find_no_header(table: Table) -> None:
    matcher, cells = table.matchers.get("item"), table.header_cells
    if matcher and table.mapping.header_row is None and "item" in table.at:
        is_line = matcher.match(table.header(table.at["item"])) and any(c and could_be(c, "number") for c in cells)
        if is_line and not any(map(any, table.grid.rows[: table.top])):
            table.reshape(table.grid.rows, -1)


def _read_headings(table: Table) -> None:
    if table.top < 0 or not (headings := headings_in(table)):
        return
    if matcher := table.matchers.get("item"):
        take_headings(table, "item", headings, lambda cell: matcher.match(text_of(cell)))
    if any(role.name == "date" for role in table.missing()):
        take_headings(table, "date", headings, lambda cell: could_be(cell, "period"))

    def is_figure(cell: Raw) -> bool:
        return mentions(text_of(cell), (*words.DEMAND, *words.OTHER_FIGURES))

    if "figure" not in table.at and table.header_cells in table.grid.rows[table.top + 1 :]:
        take_headings(table, "figure", headings, is_figure)


def _choose_date(table: Table) -> None:
    """The day on which an order was placed must not pass for the day on which it is due."""
    own = table.at.get("date")
    if not _is_open(table, "date") or (own is not None and is_called(table.header(own), words.DUE)):
        return
    others = [n for n in table.candidates(table.target.role("date")) if _has_digits(table, n)]
    others = [n for n in others if not has_word(table.header(n), ("id", "code"))]  # S01 may be a supplier or a week
    due = [n for n in others if mentions(table.header(n), words.PART_OF_DUE)]
    due = [n for n in due if not mentions(table.header(n), words.PART_OF_PAST)]
    others = [n for n in others if not mentions(table.header(n), words.PART_OF_PAST)]
    is_placed = own is not None and is_called(table.header(own), words.ORDERED_ON)
    if due and (own is None or is_placed or is_called(table.header(own), words.DAY)):
        _take(table, "date", max(due, key=lambda n: len(table.sampled(n))), [*due, *others, own])
    elif own is not None and is_placed and others:
        del table.at["date"]
    elif own is not None and is_placed:
        message = f"No column gives a due date, so each line is due on its {quoted(table.header(own))}."
        table.notes.append(table.place(table.top, own).fault("column_assumed", message))


def _has_digits(table: Table, column: int) -> bool:
    return all(any(map(str.isdecimal, text_of(cell))) for cell in table.typical(column))


def _choose_quantity(table: Table) -> None:
    """Where no header is a usual one, it is the only column of numbers that is not money."""
    if not _is_open(table, "quantity") or table.found_by.get("quantity") == "header":
        return
    table.at.pop("quantity", None)
    numbers = [
        n for n in table.candidates(table.target.role("quantity")) if not is_called(table.header(n), words.MONEY)
    ]
    numbers = [n for n in numbers if not is_called(table.header(n), words.VALUE)] or numbers
    named = [n for n in numbers if mentions(table.header(n), (*words.PART_OF_QUANTITY, *words.DEMAND))]
    named = [
        n for n in named if not mentions(table.header(n), words.NOT_DEMAND) and not is_no_quantity(table.header(n))
    ]
    named = [n for n in named if not has_word(table.header(n), words.WORD_OF_DELIVERED)]
    named = [n for n in named if is_open_quantity(table.header(n))] or named
    if len(named) == 1 < len(numbers):
        _take(table, "quantity", named[0], list(numbers))
    elif len(numbers) == 1 and (
        is_called(table.header(numbers[0]), words.VALUE) or not is_no_quantity(table.header(numbers[0]))
    ):
        is_value = is_called(table.header(numbers[0]), words.VALUE)
        table.at["quantity"], table.found_by["quantity"] = numbers[0], "header" if is_value else "content"


def _take(table: Table, role: str, column: int, among: list[int | None]) -> None:
    table.at[role], table.found_by[role] = column, "header"
    if others := [table.name_of(n) for n in dict.fromkeys(among) if n is not None and n != column]:
        message = f"The {role} is read from {quoted(table.name_of(column))}, and not from {listed(others)}."
        table.notes.append(table.place(table.top, column).fault("column_assumed", message))


def _split_units(table: Table) -> None:
    """`50 kg` becomes a quantity and a unit, so that units are checked."""
    column, width = table.at.get("quantity"), table.width
    if column is None or "unit" in table.at or table.top < 0 or table.holds(column, table.target.role("quantity")):
        return
    if not (cells := table.typical(column)) or not all(_WITH_UNIT.fullmatch(text_of(cell)) for cell in cells):
        return
    rows = list(table.grid.rows)
    for row in range(table.top + 1, len(rows)):
        cells = rows[row] + [""] * (width - len(rows[row]))
        if match := _WITH_UNIT.fullmatch(text_of(cells[column])):
            rows[row] = [*cells[:column], match[1], *cells[column + 1 : width], match[2], *cells[width:]]
    table.add_column(rows, "unit", "(unit)")


def _find_order(table: Table) -> None:
    """Where lines have a status, a column of names that all differ, or such as #1001, gives the orders."""
    column = table.free_column(("name",))
    if column is not None and "status" in table.at and "order" not in table.at and _is_open(table, "order"):
        names = table.sampled(column)
        if (len(set(names)) == len(names) or text_of(names[0]).startswith("#")) and _has_digits(table, column):
            table.at["order"], table.found_by["order"] = column, "header"


def _find_figures(table: Table) -> None:
    """Rows of stock must not be added to rows of demand, whatever their column is called."""
    if "figure" in table.at or not _is_open(table, "figure") or "order" in table.at:
        return
    for n in table.free():
        names = {text_of(cell) for cell in table.sampled(n) if isinstance(cell, str)}
        known = [
            name for name in names if mentions(name, (*words.DEMAND, *words.OTHER_FIGURES, *words.PLANNED_FIGURES))
        ]
        if len({name.rstrip("0123456789") for name in names}) == 1 < len(names):  # Demand 1 and Demand 2 are orders
            continue
        is_figure = any(mentions(name, words.DEMAND) for name in known) or (len(known) > 1 and _names_figures(table, n))
        if len(names) <= 30 and 2 * len(known) >= len(names) and is_figure:
            table.at["figure"], table.found_by["figure"] = n, "content"
            return


def _names_figures(table: Table, column: int) -> bool:
    """Plan and Actual do, where an item has several rows. Plant A and Plant B are sites."""
    names = {text_of(cell) for cell in table.sampled(column)}
    is_plain = sum(has_word(name, (*words.OTHER_FIGURES, *words.PLANNED_FIGURES)) for name in names) > 1
    items = set(table.sampled(table.at["item"])) if "item" in table.at else ()
    return is_plain and bool(table.periods) and 2 * len(items) <= len(table.sample)


def _find_status(table: Table) -> None:
    """Of several statuses, that of the payment says nothing about what is still to be made."""
    if "status" in table.at or not _is_open(table, "status"):
        return
    for n in table.free():
        if mentions(header := table.header(n), words.PART_OF_STATUS) and not mentions(header, words.PART_OF_PAYMENT):
            table.at["status"], table.found_by["status"] = n, "header"
            return
