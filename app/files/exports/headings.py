"""What a report says once for a group of rows, such as a day or an item, is given to each of those rows."""

import itertools
from collections.abc import Callable

from app.files.exports.row_reader import listed
from app.files.exports.table import Table, text_of
from app.files.sheets.cells import is_blank
from app.files.sheets.grid import Raw

_FIRST_ROWS = 200


def headings_in(table: Table) -> dict[int, Raw]:
    """By row, the cells that stand alone or after a label such as `Date:`. Those above the header count too."""
    found: dict[int, Raw] = {}
    for row, cells in enumerate(table.grid.rows):
        if 0 < len(cells) - cells.count("") <= 2 and row != table.top:
            match [cell for cell in cells if not is_blank(cell)]:
                case [str(text)] if ": " in text:
                    found[row] = text.partition(": ")[2].strip()
                case [cell]:
                    found[row] = cell
                case [str(label), cell] if label.rstrip().endswith(":"):
                    found[row] = cell
    return found


def take_headings(table: Table, role: str, headings: dict[int, Raw], fits: Callable[[Raw], object]) -> None:
    """Give the role a further column, in which each row has the last heading above it that fits."""
    if role in table.mapping.columns or role in table.mapping.constants:
        return
    headings = {row: cell for row, cell in headings.items() if fits(cell)}
    rows, own, width = table.grid.rows, table.at.get(role), table.width
    body = (row for row in range(table.top + 1, len(rows)) if row not in headings)
    if not headings or (own is not None and any(fits(cell) for row in body for cell in rows[row][own : own + 1])):
        return
    filled = (row for row in range(len(rows) - 1, table.top, -1) if row not in headings and any(rows[row]))
    last = next(filled, table.top)
    if not any(table.top < row < last for row in headings):
        return
    changed, heading = list[list[Raw]](), headings.get(-1, "")
    for row, cells in enumerate(rows):
        heading = headings.get(row, heading)
        if row <= table.top:
            changed.append(cells)
        elif row in headings or cells == table.header_cells or all(map(is_blank, cells)):
            changed.append([])
        else:
            cells = cells + [""] * (width - len(cells))
            changed.append([*cells[:width], (own is not None and cells[own]) or heading, *cells[width:]])
    table.add_column(changed, role, "(heading)")
    table.absorbed |= set() if own is None else {own}
    first = next(row for row in headings if row > table.top)
    message = f"Headings such as {listed([text_of(headings[first])])} give the {role} of the rows under them."
    table.notes.append(table.place(first).fault("headings_read", message))


def assume_named_once(table: Table, role: str) -> None:
    """A pivot table names each item or day in its first row only. One gap among full rows is a fault instead."""
    if role not in table.at or "fill_down" in table.mapping.model_fields_set:
        return
    column = table.at[role]
    rows = (cells for cells in itertools.islice(table.grid.rows, table.top + 1, None) if any(cells))
    cells = [cells[column] if column < len(cells) else "" for cells in itertools.islice(rows, _FIRST_ROWS)]
    named = [cell for cell in cells if not is_blank(cell)]
    others = [n for name, n in table.at.items() if name != role and table.target.role(name).required]
    gaps = sum(
        is_blank(row[column]) and not any(is_blank(row[n]) for n in others)
        for row in (cells + [""] * table.width for cells in table.sample)
    )
    if named and gaps and not is_blank(cells[0]) and len(set(named)) == len(named) and 5 * gaps >= len(table.sample):
        table.assume(fill_down=[column + 1])
        message = f"Rows without a value in {listed([table.name_of(column)])} take that of the row above."
        table.notes.append(table.place(table.top, column).fault("rows_continued", message))
