"""Which of a kind's sheets a table is, by its title and, where that is not enough, by its headers."""

import itertools

from app.files.sheets.grid import Grid
from app.files.sheets.layout import Book, Layout
from app.files.sheets.names import meaning_of, sheet_meant, vocabulary
from app.files.sheets.table_reader import HEADER_WITHIN, filled_rows


def title_meant(grid: Grid, book: Book) -> str | None:
    """A sheet called "Forecast" may hold demand by period, or forecasts with their own ranges of days."""
    if grid.meant:
        return grid.meant
    title = sheet_meant(grid.title, book.titles)
    if title in book.tables.demand and (listed := demand_list_in(grid, book)):
        return title if listed.levels[0].by_id else listed.sheet.title
    return title


def demand_list_in(grid: Grid, book: Book) -> Layout | None:
    """The list of orders or the like whose required columns are all in one of the table's first rows."""
    for layout in map(book.layout, book.tables.demand_lists):
        known = vocabulary(((column.name, column) for column in layout.columns), book.aliases)
        for _, cells in itertools.islice(filled_rows(grid), HEADER_WITHIN):
            if set(layout.required) <= {meaning_of(cell, known) for cell in cells}:
                return layout
    return None
