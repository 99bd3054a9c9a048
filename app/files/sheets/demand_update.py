"""A valid plan with the series of one table in Planwell's own layout, where its demand is not that of items."""

import copy
from typing import Any

from app.files.sheets.conclusion import Imported, concluded
from app.files.sheets.draft import Draft
from app.files.sheets.grid import Grid, Place, Reading, refusal
from app.files.sheets.layout import Book, Layout, book_of
from app.files.sheets.series_reader import SeriesReader
from app.files.sheets.titles import title_meant
from app.planning.core.faults import Fault
from app.planning.kinds import kind_of


def update_series(
    plan: dict[str, Any], figures: Layout, grids: list[Grid], reading: Reading, warnings: list[Fault]
) -> Imported:
    kind = kind_of(plan)
    book = book_of(kind.name)
    grid = grids[0] if len(grids) == 1 else _demand_sheet(grids, book, figures.sheet.title, warnings)
    stored, plan = plan, copy.deepcopy(plan)
    if not book.states_periods:  # nothing then ties a figure to a period of the stored plan, so the table is all
        owner = plan if figures.levels else plan[figures.first_field]
        del owner[figures.first_field if figures.levels else figures.series[0].name]

    def read(draft: Draft) -> None:
        (reader := SeriesReader(draft, book, figures, grid, updating=book.states_periods)).read()
        if not reader.series and not draft.faults:
            draft.fail(Place(grid.title), "missing_table", "There are no figures under a header.")

    imported = concluded(kind, plan, read, reading, warnings)
    if not book.states_periods:
        before, after = (len(kind.tables.period_names(each)) for each in (kind.parse_plan(stored), imported.plan))
        if before != after:
            message = f"The plan had {before:,} periods, and now has {after:,}."
            imported.file_warnings.append(Place(grid.title).fault("periods_changed", message))
    return imported


def _demand_sheet(grids: list[Grid], book: Book, title: str, warnings: list[Fault]) -> Grid:
    if len(titled := [grid for grid in grids if title_meant(grid, book) == title]) != 1:
        message = f"Send one table of demand or a workbook with a sheet {title}, or choose one with the setting sheet."
        raise refusal("missing_sheet", message)
    others = [grid.title for grid in grids if grid is not titled[0]]
    message = f"Only the demand is updated, so changes in these sheets are left out: {', '.join(others[:30])}."
    warnings.append(Place(others[0]).fault("sheets_left_out", message))
    return titled[0]
