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
from app.planning.core.documents import Document, Text
from app.planning.core.faults import Fault, InvalidInput, faults_under, parse
from app.planning.core.result import Output


class SheetCells(Document):
    """One sheet."""

    title: Text
    """Or the name of a CSV file."""
    rows: list[list[str | float | bool]]
    """From the first row and column. An empty cell is the empty text."""
    separator: Annotated[str, Field(min_length=1, max_length=1)] | None = None
    """If it was a CSV file."""


class SheetsRequest(Document):
    """Give one of the two."""

    plan: dict[str, Any] | None = None
    """A valid plan, to lay out as sheets."""
    sheets: list[SheetCells] | None = None
    """Sheets as this route gave them, perhaps changed."""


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
    warnings, errors, plan = list[Fault](), list[Fault](), None
    kind: str | None
    files = body.spreadsheets()
    grids = body.document().parse(_sent_grids) if files is None else read_grids(files, reading, warnings)
    try:
        imported = read_plan(grids, reading, warnings)
        plan, warnings, kind = imported.document, imported.warnings, imported.plan.kind
        periods = list(book_of(kind).tables.period_names(imported.plan))
    except InvalidInput as error:
        errors, warnings = error.faults[:MOST_FAULTS], error.warnings if isinstance(error, InvalidSheets) else warnings
        kind, periods = _outline(grids, reading)
    sheets = [
        SheetCells.model_construct(
            title=grid.title,
            rows=[[_sendable(cell) for cell in row] for row in grid.rows],
            separator=grid.separator,
        )
        for grid in grids
    ]
    answer = SheetsAnswer(sheets=sheets, plan=plan, errors=errors, warnings=warnings, kind=kind, periods=periods)
    return answer.model_dump_json()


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


def _sent_grids(data: Any) -> list[Grid]:
    request = parse(SheetsRequest, data)
    if request.plan is None and request.sheets is not None:
        return [Grid(sheet.title, [list(row) for row in sheet.rows], sheet.separator) for sheet in request.sheets]
    if request.plan is None or request.sheets is not None:
        raise InvalidInput([Fault(code="missing_field", message='Give either "plan" or "sheets".')])
    with faults_under("plan"):
        written = sorted(write_sheets(request.plan), key=lambda sheet: not sheet.rows)
    return [Grid(sheet.title, [_blanked(row) for row in [sheet.headers, *sheet.rows]]) for sheet in written]


def _blanked(row: Any) -> list[Raw]:
    return ["" if cell is None else cell for cell in row]
