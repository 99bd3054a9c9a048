"""Plans as cells, for a front-end that shows faults where they are. This runs in helper processes."""

from typing import Annotated, Any

from pydantic import Field

from app.api.errors import MOST_FAULTS
from app.api.uploads import Upload
from app.files.sheets.cells import as_text
from app.files.sheets.conclusion import InvalidSheets
from app.files.sheets.grid import Grid, Raw, Reading
from app.files.sheets.reader import read_plan
from app.files.sheets.sources import read_grids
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


def read_sheets(body: Upload, reading: Reading) -> str:
    """The `SheetsAnswer`, as JSON."""
    warnings, errors, plan = list[Fault](), list[Fault](), None
    files = body.spreadsheets()
    grids = body.document().parse(_sent_grids) if files is None else read_grids(files, reading, warnings)
    try:
        imported = read_plan(grids, reading, warnings)
        plan, warnings = imported.document, imported.warnings
    except InvalidInput as error:
        errors, warnings = error.faults[:MOST_FAULTS], error.warnings if isinstance(error, InvalidSheets) else warnings
    sheets = [
        SheetCells.model_construct(
            title=grid.title,
            rows=[[_sendable(cell) for cell in row] for row in grid.rows],
            separator=grid.separator,
        )
        for grid in grids
    ]
    return SheetsAnswer(sheets=sheets, plan=plan, errors=errors, warnings=warnings).model_dump_json()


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
