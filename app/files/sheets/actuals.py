"""Sheets that say what really happened: one for each sort of fact, or one table with a column for the sort."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from app.files.sheets.cells import as_text, is_blank
from app.files.sheets.conclusion import drafted
from app.files.sheets.draft import Draft
from app.files.sheets.grid import Grid, Place, Raw, Reading
from app.files.sheets.layout import Book, book_for
from app.files.sheets.names import GUIDE_SHEET, is_sum, meaning_of, sheet_meant, vocabulary
from app.files.sheets.table_reader import HEADER_WITHIN, TableReader, filled_rows
from app.planning.core.faults import Fault, InvalidInput, quoted
from app.planning.kinds import AnyKind

MOST_NAMED = 15

TYPE_HEADERS = ("type", "movement", "movement type", "mouvement", "type de mouvement")

_TYPE = vocabulary([("type", True)], {"type": TYPE_HEADERS})


class _ExportReader(TableReader):
    def leave_out(self, columns: list[int]) -> None:
        """An export has many columns that do not matter here, so one warning names them."""
        if columns:
            headers = ", ".join(quoted(self.headers[n]) for n in columns[:MOST_NAMED])
            more = f" and {len(columns) - MOST_NAMED:,} more" if columns[MOST_NAMED:] else ""
            known = ", ".join(column.header for column in self.layout.columns)
            message = f"These columns are left out: {headers}{more}. The known ones are {known}."
            self.draft.warn(self.place(self.top), "extra_column", message)


def actuals_book(kind: AnyKind) -> Book:
    if (rolling := kind.rolling) is None:
        raise InvalidInput([Fault(code="not_applicable", message=f"A {kind.name} plan cannot be rolled forward.")])
    return book_for(rolling.actuals_model, replace(kind.tables, sheets=rolling.sheets, aliases=rolling.aliases))


def read_actuals(
    grids: list[Grid], reading: Reading, book: Book, starts: Sequence[str], warnings: list[Fault]
) -> Draft:
    """The draft holds the raw document, its faults and each part's cell. `starts` are those of the plan's periods."""
    titles = vocabulary(((sheet.title, sheet.title) for sheet in book.tables.sheets), book.aliases)

    def read(draft: Draft) -> None:
        draft.starts = starts
        draft.warnings += warnings
        for grid in grids:
            filled = grid.title != GUIDE_SHEET and next(filled_rows(grid), None)
            parts = _parts(draft, book, titles, grid) if filled else ()
            readers = [_ExportReader(draft, book, book.layout(title), part, []) for title, part in parts]
            for reader in readers:
                reader.read()
            is_meant = len(grids) == 1 or readers or grid.meant or sheet_meant(grid.title, titles)
            if is_meant and not draft.faults and not any(reader.rows for reader in readers):
                message = (
                    "There are no rows under a header, so what this would report is taken to have gone as planned."
                )
                draft.warn(Place(grid.title), "no_actuals", message)
        draft.warnings = list({str(warning): warning for warning in draft.warnings}.values())

    return drafted({}, read, reading)


def _parts(draft: Draft, book: Book, titles: dict[str, str], grid: Grid) -> Iterator[tuple[str, Grid]]:
    """A sheet that is not understood is a fault, since what it reports would be taken to have gone as planned."""
    sorts = ", ".join(layout.sheet.title.lower() for layout in book.layouts)
    headers = ((n, cells) for n, cells in islice(filled_rows(grid), HEADER_WITHIN) if len(cells) > 2)
    found = ((n, c) for n, cells in headers for c, cell in enumerate(cells) if meaning_of(cell, _TYPE))
    if grid.meant:
        yield grid.meant, grid
    elif (at := next(found, None)) is not None:
        yield from _by_type(draft, titles, grid, at, sorts)
    elif title := sheet_meant(grid.title, titles):
        yield title, grid
    else:
        message = f'Name this sheet or file after what it lists, or give it a column "type". Choose from {sorts}.'
        draft.fail(Place(grid.title), "unknown_sheet", message)


def _by_type(
    draft: Draft, titles: dict[str, str], grid: Grid, at: tuple[int, int], sorts: str
) -> Iterator[tuple[str, Grid]]:
    """Each part keeps its rows in their places, and only the columns that they fill."""
    (top, column), rows_of = at, dict[str, list[int]]()
    for n, cells in filled_rows(grid):
        if n <= top or cells == grid.rows[top]:
            continue
        sort = as_text(cells[column]) if column < len(cells) else ""
        if title := meaning_of(sort, titles):
            rows_of.setdefault(title, []).append(n)
        elif is_sum(name := as_text(cells[0])):
            draft.warn(Place(grid.title, n), "extra_row", f"The row {quoted(name)} is left out.")
        else:
            message = f"Unknown type {quoted(sort)}: choose from {sorts}."
            draft.fail(Place(grid.title, n, column), "unknown_choice", message)
    for title, numbers in rows_of.items():
        filled = {c for n in numbers for c, cell in enumerate(grid.rows[n]) if c != column and not is_blank(cell)}
        rows: list[list[Raw]] = [[] for _ in grid.rows]
        for n in (top, *numbers):
            rows[n] = [cell if c in filled else "" for c, cell in enumerate(grid.rows[n])]
        yield title, replace(grid, rows=rows)
