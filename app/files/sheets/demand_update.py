"""A valid plan with the demand of one table, or of a workbook's sheets of demand, orders and forecasts."""

import copy
from dataclasses import replace
from typing import Any

from app.files.sheets.conclusion import Imported, concluded
from app.files.sheets.draft import Draft
from app.files.sheets.grid import Grid, Place, Reading, refusal
from app.files.sheets.layout import Book, Layout, book_of
from app.files.sheets.names import GUIDE_SHEET
from app.files.sheets.series_reader import SeriesReader
from app.files.sheets.table_reader import TableReader, filled_rows
from app.files.sheets.titles import demand_list_in, title_meant
from app.planning.core.faults import Fault, quoted
from app.planning.kinds import kind_of


def update_demand(plan: dict[str, Any], grids: list[Grid], reading: Reading, warnings: list[Fault]) -> Imported:
    kind = kind_of(plan)
    book = book_of(kind.name)
    layouts = map(book.layout, kind.tables.demand)
    figures = next((each for each in layouts if not each.sheet.at or plan.get(each.first_field)), None)
    if figures is None:
        raise refusal("not_applicable", f"This {kind.name} plan has no demand that a table could update.")
    grids = [grid for grid in grids if grid.title != GUIDE_SHEET and next(filled_rows(grid), None)]
    if len(grids) == 1:
        tables = [(_layout_of(grids[0], plan, book, figures), grids[0])]
    else:
        tables = _demand_sheets(grids, book, figures, warnings)
    stored, plan = plan, copy.deepcopy(plan)
    if not book.states_periods:  # nothing then ties a figure to a period of the stored plan, so the table is all
        owner = plan if figures.levels else plan[figures.first_field]
        del owner[figures.first_field if figures.levels else figures.series[0].name]

    def read(draft: Draft) -> None:
        draft.starts = book.tables.period_starts(draft.plan)
        found = [(_read_figures if layout.series else _read_list)(draft, book, layout, grid) for layout, grid in tables]
        if not any(found) and not draft.faults:
            draft.fail(Place(tables[0][1].title), "missing_table", "There are no figures under a header.")
        if len(tables) == 1 and tables[0][0].series:
            _warn_of_other_demand(draft, book, stored, tables[0][1])

    imported = concluded(kind, plan, read, reading, warnings)
    if not book.states_periods:
        before, after = (len(kind.tables.period_names(each)) for each in (kind.parse_plan(stored), imported.plan))
        if before != after:
            message = f"The plan had {before:,} periods, and now has {after:,}."
            imported.file_warnings.append(Place(tables[0][1].title).fault("periods_changed", message))
    return imported


def _layout_of(grid: Grid, plan: dict[str, Any], book: Book, figures: Layout) -> Layout:
    """Orders would come on top of figures by period, so a plan that has only such figures takes them as those."""
    if (listed := demand_list_in(grid, book)) is None:
        return figures
    if not listed.levels[0].by_id or any(
        plan.get(book.layout(title).first_field) for title in book.tables.demand_lists
    ):
        return listed
    has_figures = any(figures.series[0].name in entry for entry in plan[figures.first_field])
    return replace(figures, sheet=replace(figures.sheet, is_log=True)) if has_figures else listed


def _demand_sheets(grids: list[Grid], book: Book, figures: Layout, warnings: list[Fault]) -> list[tuple[Layout, Grid]]:
    titled = [(title_meant(grid, book), grid) for grid in grids]
    wanted = (figures.sheet.title, *book.tables.demand_lists)
    tables = [(book.layout(title), grid) for title, grid in titled if title and title in wanted]
    if not tables or len({layout for layout, _ in tables}) < len(tables):
        raise refusal("missing_sheet", f"Send one table of demand, or a workbook with a sheet {' or '.join(wanted)}.")
    if others := [grid.title for title, grid in titled if title not in wanted]:
        message = f"Only the demand is updated, so changes in these sheets are left out: {', '.join(others[:30])}."
        warnings.append(Place(others[0]).fault("sheets_left_out", message))
    return tables


def _read_figures(draft: Draft, book: Book, layout: Layout, grid: Grid) -> bool:
    (reader := SeriesReader(draft, book, layout, grid, updating=book.states_periods)).read()
    return bool(reader.series)


def _read_list(draft: Draft, book: Book, layout: Layout, grid: Grid) -> bool:
    """An export of open orders is complete, so it replaces them all. Forecasts are replaced item by item."""
    reader, field = TableReader(draft, book, layout, grid, []), layout.first_field
    if not reader.rows:
        return False
    before = draft.plan.pop(field, [])
    reader.read()
    new = draft.plan.setdefault(field, [])
    key = "id" if layout.levels[0].by_id else book.layout(book.tables.demand[0]).sheet.keys[0]
    named = {str(entry.get(key)) for entry in new}
    others = [entry for entry in before if entry[key] not in named]
    if key != "id":
        new += others
    elif others:
        listed = ", ".join(quoted(entry["id"]) for entry in others[:5]) + (" and others" if others[5:] else "")
        message = f"The table replaces the plan's {field}. It lacks {len(others):,} of them, now dropped: {listed}."
        draft.warn(Place(grid.title), f"{field}_dropped", message)
    return bool(named)


def _warn_of_other_demand(draft: Draft, book: Book, stored: dict[str, Any], grid: Grid) -> None:
    lists = [layout for layout in map(book.layout, book.tables.demand_lists) if stored.get(layout.first_field)]
    if lists:
        ways = " or ".join(f"({', '.join(column.header for column in layout.required)})" for layout in lists)
        message = (
            f"These figures come on top of the plan's {' and '.join(layout.first_field for layout in lists)}. To"
            f" replace those instead, send a table with the columns {ways}."
        )
        draft.warn(Place(grid.title), "demand_added", message)
