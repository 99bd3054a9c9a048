"""The solution in a result's workbook, which a planner may have sorted or corrected."""

from typing import Any

from app.files.sheets.conclusion import InvalidSheets, drafted
from app.files.sheets.draft import Draft
from app.files.sheets.grid import Reading, refusal
from app.files.sheets.layout import book_for
from app.files.sheets.names import fold
from app.files.sheets.sources import File, read_grids
from app.files.sheets.table_reader import TableReader
from app.planning.core.faults import InvalidInput, parse, quoted
from app.planning.core.rolling import SolutionSheets
from app.planning.core.sheets import Tables


def read_solution_sheets(
    files: list[File], reading: Reading, form: SolutionSheets, tables: Tables[Any]
) -> dict[str, Any]:
    """Other sheets and columns only report on the solution, so they are left out without a warning."""
    book = book_for(form.model, Tables(form.sheets, tables.results, tables.indicators, dates=tables.dates))
    grids = {fold(grid.title): grid for grid in read_grids(files, reading, [])}
    if fold(first := form.sheets[0].title) not in grids:
        message = f"There is no sheet {quoted(first)}. Give the workbook or the JSON of a result that has a solution."
        raise refusal("missing_sheet", message)

    def read(draft: Draft) -> None:
        for layout in book.layouts:
            if (grid := grids.get(fold(layout.sheet.title))) is not None:
                TableReader(draft, book, layout, grid, []).read()

    draft = drafted({}, read, reading)
    try:
        rows = parse(form.model, draft.plan)
    except InvalidInput as error:
        raise InvalidSheets([*draft.faults, *draft.placed(error.faults)], []) from None
    if draft.faults:
        raise InvalidSheets(draft.faults, [])
    return form.solution(rows)
