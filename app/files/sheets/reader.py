"""Sheets to a valid plan, or to every fault at its cell."""

from collections.abc import Callable, Iterable
from typing import Any

from app.files.sheets.cells import is_blank
from app.files.sheets.conclusion import Imported, concluded
from app.files.sheets.draft import Draft
from app.files.sheets.grid import Grid, Place, Reading, refusal
from app.files.sheets.layout import Book, Layout, book_of
from app.files.sheets.matrices import matrix_sheet_meant, read_tables
from app.files.sheets.names import GUIDE_SHEET, PLAN_SHEET, fold, meaning_of, sheet_meant, vocabulary
from app.files.sheets.series_reader import SeriesReader
from app.files.sheets.settings import read_settings, settings_in
from app.files.sheets.sources import File
from app.files.sheets.table_reader import TableReader, filled_rows
from app.files.sheets.titles import title_meant
from app.planning.core.faults import Fault, InvalidInput, quoted, suggestion
from app.planning.kinds import KINDS, AnyKind, kind_of


def read_files(files: Iterable[File], reading: Reading, plan: dict[str, Any] | None = None) -> Imported:
    """The plan that the files hold or, given a valid `plan`, that one with their demand. It uses no mapping."""
    from app.files.importing import open_export, read_export  # which builds on this module

    return read_export(open_export(files, reading), plan)


def read_plan(
    grids: list[Grid], reading: Reading, warnings: list[Fault], complete: Callable[[Draft], None] | None = None
) -> Imported:
    """`warnings` are those from opening the files. `complete` may add to what the sheets say before it is checked."""
    grids = [grid for grid in grids if grid.title != GUIDE_SHEET and next(filled_rows(grid), None)]
    kind = kind_meant(grids, reading)
    book = book_of(kind.name)

    def read(draft: Draft) -> None:
        shared = {id(grid): title for grid in grids if (title := matrix_sheet_meant(grid, book))}
        found = by_title(draft, book, [grid for grid in grids if id(grid) not in shared])
        if PLAN_SHEET in found:
            read_settings(draft, book, found[PLAN_SHEET])
        for layout in book.layouts:
            draft.starts = draft.starts or book.tables.period_starts(draft.plan)
            if (grid := found.get(layout.sheet.title)) and layout.series:
                SeriesReader(draft, book, layout, grid).read()
            elif grid:
                TableReader(draft, book, layout, grid, []).read()
            elif layout.sheet.matrix:
                read_tables(draft, book, layout, [g for g in grids if shared.get(id(g)) == layout.sheet.title])
        draft.starts = draft.starts or book.tables.period_starts(draft.plan)
        for title in (title for title in book.tables.demand if title in found):
            _warn_of_no_demand(draft, book, book.layout(title), found[title])
        if complete:
            complete(draft)

    return concluded(kind, {"kind": kind.name}, read, reading, warnings)


def _warn_of_no_demand(draft: Draft, book: Book, layout: Layout, grid: Grid) -> None:
    entries = draft.plan.get(layout.first_field) if len(layout.levels) == 1 and layout.levels[0].by_id else None
    given = [entry for entry in entries if isinstance(entry, dict)] if isinstance(entries, list) else []
    elsewhere, name = book.tables.other_demand(draft.plan), layout.series[0].name
    if without := [quoted(e.get("id")) for e in given if name not in e and str(e.get("id")) not in elsewhere]:
        listed = ", ".join(without[:5]) + (f" and {len(without) - 5:,} more" if without[5:] else "")
        draft.warn(Place(grid.title), "no_demand", f"There are no figures for {listed}, so their demand is 0.")


def kind_meant(grids: list[Grid], reading: Reading, mapped: Iterable[str] = ()) -> AnyKind:
    """`mapped` are the titles that a mapping gives some of the sheets."""
    names, title, setting = {fold(name): name for name in KINDS}, vocabulary([(PLAN_SHEET, 1)], {}), [("kind", 1)]
    for grid in (grid for grid in grids if sheet_meant(grid.title, title)):
        for row, name, column, value in settings_in(grid):
            if meaning_of(name, vocabulary(setting, {})) and not is_blank(value):
                try:
                    return kind_of({"kind": meaning_of(value, names) or str(value)})
                except InvalidInput as error:
                    place = Place(grid.title, row, column)
                    raise InvalidInput(place.fault(f.code, f.message, f.path) for f in error.faults) from None
    if reading.kind is not None:
        return kind_of({"kind": reading.kind})
    titles = [*(grid.title for grid in grids), *mapped]
    matches = {
        name: len({sheet_meant(each, book_of(name).titles) for each in titles} - {None, PLAN_SHEET}) for name in KINDS
    }
    likely = [name for name, count in matches.items() if count == max(matches.values())]
    if len(likely) == 1:
        return KINDS[likely[0]]
    message = f"The plan's kind is missing. Give it in a row kind here, or in the setting kind: {', '.join(KINDS)}."
    raise refusal("missing_field", message, PLAN_SHEET)


def by_title(draft: Draft, book: Book, grids: list[Grid]) -> dict[str, Grid]:
    found, titles = dict[str, Grid](), book.titles
    for grid in grids:
        if (title := title_meant(grid, book)) is None:
            hint = suggestion(grid.title, titles.values())
            draft.warn(
                Place(grid.title), "unknown_sheet", f"This sheet is not part of the plan, and is left out.{hint}"
            )
        elif title in found:
            message = f"{quoted(found[title].title)} is already the sheet {title}. Remove or rename one of them."
            draft.fail(Place(grid.title), "duplicate", message)
        else:
            found[title] = grid
    return found
