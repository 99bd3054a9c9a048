"""Sheets to a valid plan, or to every fault at its cell."""

import copy
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from app.files.sheets.cells import Cells, is_blank
from app.files.sheets.draft import Draft
from app.files.sheets.grid import Grid, Place, Raw, Reading, refusal
from app.files.sheets.layout import Book, Layout, book_of
from app.files.sheets.names import PLAN_SHEET, QUANTITY, SETTING, fold, meaning_of, sheet_meant, vocabulary
from app.files.sheets.period_order import same_time
from app.files.sheets.series_reader import SeriesReader
from app.files.sheets.sources import File, read_grids
from app.files.sheets.table_reader import TableReader, filled_rows
from app.planning.core.documents import Plan
from app.planning.core.faults import Fault, InvalidInput, quoted, steps_of, suggestion
from app.planning.kinds import KINDS, AnyKind, kind_of


@dataclass(frozen=True)
class Imported:
    document: dict[str, Any]
    plan: Plan
    file_warnings: list[Fault]
    """What was left out or assumed in reading."""
    plan_warnings: list[Fault]

    @property
    def warnings(self) -> list[Fault]:
        return [*self.file_warnings, *self.plan_warnings]


class InvalidSheets(InvalidInput):
    """With the warnings too, since a misspelt header that was left out often explains a fault."""

    def __init__(self, faults: list[Fault], warnings: list[Fault]) -> None:
        super().__init__(faults)
        self.warnings = warnings


def read_files(files: Iterable[File], reading: Reading, plan: dict[str, Any] | None = None) -> Imported:
    """The plan that the files hold or, given a valid `plan`, that one with their demand."""
    warnings: list[Fault] = []
    grids = read_grids(files, reading, warnings)
    return read_plan(grids, reading, warnings) if plan is None else _update_demand(plan, grids, reading, warnings)


def read_plan(grids: list[Grid], reading: Reading, warnings: list[Fault]) -> Imported:
    """`warnings` are those from opening the files."""
    grids = [grid for grid in grids if next(filled_rows(grid), None)]
    kind = _kind(grids, reading)
    book = book_of(kind.name)

    def read(draft: Draft) -> None:
        found = _by_title(draft, book, grids)
        if PLAN_SHEET in found:
            _read_settings(draft, book, found[PLAN_SHEET])
        for layout in book.layouts:
            if (grid := found.get(layout.sheet.title)) and layout.series:
                SeriesReader(draft, book, layout, grid).read()
                if layout.sheet.title in kind.tables.demand:
                    _warn_of_no_demand(draft, layout, grid)
            elif grid:
                TableReader(draft, book, layout, grid, []).read()

    return _concluded(kind, {"kind": kind.name}, read, reading, warnings)


def _warn_of_no_demand(draft: Draft, layout: Layout, grid: Grid) -> None:
    entries = draft.plan.get(_first_field(layout)) if len(layout.levels) == 1 and layout.levels[0].by_id else None
    given = [entry for entry in entries if isinstance(entry, dict)] if isinstance(entries, list) else []
    if without := [quoted(entry.get("id")) for entry in given if layout.series[0].name not in entry]:
        listed = ", ".join(without[:5]) + (f" and {len(without) - 5:,} more" if without[5:] else "")
        draft.warn(Place(grid.title), "no_demand", f"There are no figures for {listed}, so their demand is 0.")


def _update_demand(plan: dict[str, Any], grids: list[Grid], reading: Reading, warnings: list[Fault]) -> Imported:
    """A valid plan with the demand of one table, or of a workbook's demand sheet."""
    kind = kind_of(plan)
    book = book_of(kind.name)
    layouts = (layout for title in kind.tables.demand for layout in book.layouts if layout.sheet.title == title)
    layout = next((each for each in layouts if not each.sheet.at or plan.get(_first_field(each))), None)
    if layout is None:
        raise refusal("not_applicable", f"This {kind.name} plan has no demand that a table could update.")
    grids = [grid for grid in grids if next(filled_rows(grid), None)]
    if len(grids) > 1:
        others = [grid.title for grid in grids if sheet_meant(grid.title, _titles(book)) != layout.sheet.title]
        grids = [grid for grid in grids if grid.title not in others]
        message = f"Only the demand is updated, so changes in these sheets are left out: {', '.join(others[:20])}."
        warnings += [Place(title).fault("sheets_left_out", message) for title in others[:1]]
    if len(grids) != 1:
        raise refusal("missing_sheet", f"Send one table of demand, or a workbook with a sheet {layout.sheet.title}.")
    stored, plan = plan, copy.deepcopy(plan)
    if not book.states_periods:  # nothing then ties a figure to a period of the stored plan, so the table is all
        owner = plan if layout.levels else plan[_first_field(layout)]
        del owner[_first_field(layout) if layout.levels else layout.series[0].name]

    def read(draft: Draft) -> None:
        (reader := SeriesReader(draft, book, layout, grids[0], updating=book.states_periods)).read()
        if not reader.series and not draft.faults:
            draft.fail(Place(grids[0].title), "missing_table", "There are no figures under a header.")

    imported = _concluded(kind, plan, read, reading, warnings)
    if not book.states_periods:
        before, after = (len(kind.tables.period_names(each)) for each in (kind.parse_plan(stored), imported.plan))
        if before != after:
            message = f"The plan had {before:,} periods, and now has {after:,}."
            imported.file_warnings.append(Place(grids[0].title).fault("periods_changed", message))
    return imported


def _first_field(layout: Layout) -> str:
    return (*(layout.levels[0].steps if layout.levels else layout.rest), "")[0]


def _concluded(
    kind: AnyKind, start: dict[str, Any], read: Callable[[Draft], None], reading: Reading, warnings: list[Fault]
) -> Imported:
    cells = Cells(reading)
    read(draft := Draft(cells, copy.deepcopy(start)))
    if cells.in_doubt:
        cells.settle()
        read(draft := Draft(cells, start))
    try:
        plan = kind.parse_plan(draft.plan)
    except InvalidInput as error:
        draft.faults += _in_sheets(kind, draft.placed(error.faults), {fault.code for fault in draft.faults})
        raise InvalidSheets(_sorted(draft.faults), warnings + draft.warnings) from None
    for labels, place in draft.times:
        pairs = zip(labels, kind.tables.period_names(plan), strict=False)
        for label, name in [pair for pair in pairs if not same_time(*pair)][:1]:
            message = (
                f"The figure for {quoted(label)} would fall in the plan's period {name}. Give every period a figure, in"
                " order, or change the settings start and period minutes."
            )
            draft.fail(place, "wrong_time", message)
    if draft.faults:
        raise InvalidSheets(_sorted(draft.faults), warnings + draft.warnings)
    return Imported(draft.plan, plan, warnings + draft.warnings, draft.placed(kind.warnings(plan)))


def _sorted(faults: list[Fault]) -> list[Fault]:
    sheets = {sheet: n for n, sheet in enumerate(dict.fromkeys(fault.sheet for fault in faults))}
    return sorted(faults, key=lambda f: (sheets[f.sheet], f.row or 0, len(f.column or ""), f.column or ""))


def _in_sheets(kind: AnyKind, faults: list[Fault], codes: set[str]) -> list[Fault]:
    """A fault without a cell is about something that is absent, so it names the sheet where that belongs."""
    layouts, found = book_of(kind.name).layouts, []
    for fault in faults:
        field = str((*steps_of(fault.path), "")[0])
        title = next((layout.sheet.title for layout in layouts if _first_field(layout) == field), None)
        if fault.sheet is not None:
            found.append(fault)
        elif fault.code == "missing_field" and title and fault.path == field:
            if "missing_column" not in codes:
                found.append(Place(title).fault("missing_sheet", f"The plan needs a sheet {title} with rows.", field))
        elif (fault.code, fault.path) == ("missing_field", "periods") and not codes:
            title = next(layout.sheet.title for layout in layouts if layout.series)
            message = f"The plan needs a sheet {title} with rows, or the setting periods."
            found.append(Place(title).fault("missing_sheet", message, field))
        elif not (field == "periods" and codes):
            found.append(Place(title or PLAN_SHEET).fault(fault.code, fault.message, fault.path))
    return found


def _titles(book: Book) -> dict[str, str]:
    titles = (PLAN_SHEET, *(layout.sheet.title for layout in book.layouts))
    return vocabulary(((title, title) for title in titles), book.aliases)


def _settings(grid: Grid) -> list[tuple[int, Raw, int, Raw]]:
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


def _kind(grids: list[Grid], reading: Reading) -> AnyKind:
    names, title, setting = {fold(name): name for name in KINDS}, vocabulary([(PLAN_SHEET, 1)], {}), [("kind", 1)]
    for grid in (grid for grid in grids if sheet_meant(grid.title, title)):
        for row, name, column, value in _settings(grid):
            if meaning_of(name, vocabulary(setting, {})) and not is_blank(value):
                try:
                    return kind_of({"kind": meaning_of(value, names) or str(value)})
                except InvalidInput as error:
                    place = Place(grid.title, row, column)
                    raise InvalidInput(place.fault(f.code, f.message, f.path) for f in error.faults) from None
    if reading.kind is not None:
        return kind_of({"kind": reading.kind})
    matches = {
        name: len({sheet_meant(grid.title, _titles(book_of(name))) for grid in grids} - {None, PLAN_SHEET})
        for name in KINDS
    }
    likely = [name for name, count in matches.items() if count == max(matches.values())]
    if len(likely) == 1:
        return KINDS[likely[0]]
    message = f"The plan's kind is missing. Give it in a row kind here, or in the setting kind: {', '.join(KINDS)}."
    raise refusal("missing_field", message, PLAN_SHEET)


def _by_title(draft: Draft, book: Book, grids: list[Grid]) -> dict[str, Grid]:
    found, titles = dict[str, Grid](), _titles(book)
    for grid in grids:
        if (title := sheet_meant(grid.title, titles)) is None:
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


def _read_settings(draft: Draft, book: Book, grid: Grid) -> None:
    known = vocabulary(((column.name, column) for column in book.settings), book.aliases)
    header, begun = vocabulary([(SETTING, True)], {}), False
    rows = _settings(grid)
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
