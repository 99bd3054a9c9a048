"""Plans as cells, for a front-end that shows faults where they are. This runs in helper processes."""

from typing import Annotated, Any

from pydantic import Field

from app.api.errors import MOST_FAULTS
from app.api.uploads import Upload
from app.files.models.reading import system_in
from app.files.sheets.cells import as_text
from app.files.sheets.conclusion import InvalidSheets, drafted
from app.files.sheets.grid import Grid, Raw, Reading
from app.files.sheets.layout import book_of
from app.files.sheets.names import PLAN_SHEET
from app.files.sheets.reader import kind_meant, read_plan
from app.files.sheets.series_reader import stated_periods
from app.files.sheets.settings import read_settings
from app.files.sheets.sources import read_grids
from app.files.sheets.titles import title_meant
from app.files.sheets.writer import write_sheets
from app.planning.core.documents import Document, Plan, Text
from app.planning.core.faults import Fault, InvalidInput, faults_under, parse
from app.planning.core.result import Output
from app.planning.kinds import parse_plan


class SheetCells(Document):
    """One sheet."""

    title: Text
    """Or the name of a CSV file."""
    rows: list[list[str | float | bool]]
    """From the first row and column. An empty cell is the empty text."""
    separator: Annotated[str, Field(min_length=1, max_length=1)] | None = None
    """If it was a CSV file."""


class SheetsRequest(Document):
    """Give `plan` or `sheets`."""

    plan: dict[str, Any] | None = None
    """A valid plan, to lay out as sheets."""
    sheets: list[SheetCells] | None = None
    """Sheets as this route gave them, perhaps changed."""
    check: bool = True
    """False only lays out a `plan`, which is quicker. The answer then has no `plan` and no warnings."""


class SheetsAnswer(Output):
    """Sheets, and the plan that they state."""

    sheets: list[SheetCells]
    """Every sheet, also those that are no part of the plan."""
    plan: dict[str, Any] | None
    """Ready to post. Null if there are errors."""
    errors: list[Fault]
    """Each with its sheet, row and column, as far as it has them."""
    warnings: list[Fault]
    """What was left out or assumed, and what is probably a mistake."""
    kind: str | None = None
    """The kind of plan that the sheets are, even with errors. Null if they do not tell, or are an ERP's tables."""
    periods: list[str] = Field(default_factory=list)
    """The labels of the plan's periods. With errors, those that its settings state."""


def read_sheets(body: Upload, reading: Reading) -> str:
    """The `SheetsAnswer`, as JSON."""
    warnings: list[Fault] = []
    if (files := body.spreadsheets()) is None:
        grids, unchecked = body.document().parse(_sent_grids)
    else:
        grids, unchecked = read_grids(files, reading, warnings), None
    answer = _checked(grids, reading, warnings) if unchecked is None else _valid(unchecked, None, [])
    answer.sheets = [
        SheetCells.model_construct(
            title=grid.title,
            rows=[[_sendable(cell) for cell in row] for row in grid.rows],
            separator=grid.separator,
        )
        for grid in grids
    ]
    return answer.model_dump_json()


def _checked(grids: list[Grid], reading: Reading, warnings: list[Fault]) -> SheetsAnswer:
    try:
        imported = read_plan(grids, reading, warnings)
    except InvalidInput as error:
        errors, warnings = error.faults[:MOST_FAULTS], error.warnings if isinstance(error, InvalidSheets) else warnings
        kind, periods = _outline(grids, reading)
        return SheetsAnswer(sheets=[], plan=None, errors=errors, warnings=warnings, kind=kind, periods=periods)
    return _valid(imported.plan, imported.document, imported.warnings)


def _valid(plan: Plan, document: dict[str, Any] | None, warnings: list[Fault]) -> SheetsAnswer:
    periods = list(book_of(plan.kind).tables.period_names(plan))
    return SheetsAnswer(sheets=[], plan=document, errors=[], warnings=warnings, kind=plan.kind, periods=periods)


def _outline(grids: list[Grid], reading: Reading) -> tuple[str | None, list[str]]:
    """The kind and the periods of a faulty plan, as far as its settings tell."""
    if system_in(grids):
        return None, []
    try:
        book = book_of(kind := kind_meant(grids, reading).name)
    except InvalidInput:
        return None, []
    settings = next((grid for grid in grids if title_meant(grid, book) == PLAN_SHEET), None)
    plan = drafted({}, lambda draft: read_settings(draft, book, settings), reading).plan if settings else {}
    return kind, list(book.tables.period_starts(plan)[:-1] or stated_periods(plan) or ())


def _sendable(cell: Raw) -> str | float | bool:
    return cell if isinstance(cell, str | int | float) else as_text(cell)


def _sent_grids(data: Any) -> tuple[list[Grid], Plan | None]:
    """With the plan, if it is only to be laid out."""
    request = parse(SheetsRequest, data)
    if request.plan is None and request.sheets is not None:
        return [Grid(sheet.title, [list(row) for row in sheet.rows], sheet.separator) for sheet in request.sheets], None
    if request.plan is None or request.sheets is not None:
        raise InvalidInput([Fault(code="missing_field", message='Give either "plan" or "sheets".')])
    with faults_under("plan"):
        written = sorted(write_sheets(request.plan), key=lambda sheet: not sheet.rows)
    grids = [Grid(sheet.title, [_blanked(row) for row in [sheet.headers, *sheet.rows]]) for sheet in written]
    return grids, None if request.check else parse_plan(request.plan)[1]


def _blanked(row: Any) -> list[Raw]:
    return ["" if cell is None else cell for cell in row]
