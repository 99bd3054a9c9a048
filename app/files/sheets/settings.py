"""The sheet "Plan", which has a row for each setting."""

from app.files.sheets.cells import is_blank
from app.files.sheets.draft import Draft
from app.files.sheets.grid import Grid, Place, Raw
from app.files.sheets.layout import Book
from app.files.sheets.names import QUANTITY, SETTING, meaning_of, vocabulary
from app.files.sheets.table_reader import filled_rows
from app.planning.core.faults import quoted, suggestion


def settings_in(grid: Grid) -> list[tuple[int, Raw, int, Raw]]:
    """Each row's number, its setting's name, and the column and content of its value.

    The headers say where those are. Without headers, the value follows the first cell that is not empty.
    """
    known, rows = vocabulary([(SETTING, SETTING), (QUANTITY, QUANTITY)], {}), list(filled_rows(grid))
    for top, (_, header) in enumerate(rows):
        meanings = [meaning_of(cell, known) for cell in header]
        if SETTING in meanings and QUANTITY in meanings:
            name, value = meanings.index(SETTING), meanings.index(QUANTITY)
            padded = ((row, [*cells, *[""] * len(header)]) for row, cells in rows[top:])
            return [(row, cells[name], value, cells[value]) for row, cells in padded]
    firsts = ((row, cells, next(n for n, c in enumerate(cells) if not is_blank(c))) for row, cells in rows)
    return [(row, cells[n], n + 1, (*cells, "")[n + 1]) for row, cells, n in firsts]


def read_settings(draft: Draft, book: Book, grid: Grid) -> None:
    known = vocabulary(((column.name, column) for column in book.settings), book.aliases)
    header, begun = vocabulary([(SETTING, True)], {}), False
    rows = settings_in(grid)
    width = next((len(grid.rows[row]) for row, name, *_ in rows if meaning_of(name, header | known)), 0)
    for row, name, n, cell in rows:
        place, column = Place(grid.title, row, n), meaning_of(name, known)
        if column is None:
            if not is_blank(cell) and begun and not meaning_of(name, header):
                hint = suggestion(str(name), (column.header for column in book.settings))
                draft.warn(place, "extra_row", f"The plan has no setting {quoted(name)}, so it is left out.{hint}")
        elif grid.separator and not all(map(is_blank, grid.rows[row][width:])):
            draft.fail(
                place,
                "extra_cell",
                f"This row has more cells than the first. Is a {quoted(grid.separator)} not quoted?",
            )
        elif not is_blank(cell):
            draft.put(draft.plan, column.steps, draft.value(cell, column, grid, place), place)
        elif column.name not in draft.plan:
            draft.note(draft.plan, column.name, place)
        begun |= column is not None or meaning_of(name, header) is not None
    if not begun:
        message = "This sheet names no setting, and is left out. Give each one a row: its name, then its value."
        draft.warn(Place(grid.title), "unknown_sheet", message)
