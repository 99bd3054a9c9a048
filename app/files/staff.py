"""The employees of a roster, from a file that need hold nothing else."""

from typing import Any

from app.files.json_reader import JsonDocument
from app.files.sheets.conclusion import InvalidSheets, drafted
from app.files.sheets.draft import Draft
from app.files.sheets.grid import Reading
from app.files.sheets.layout import book_of
from app.files.sheets.names import GUIDE_SHEET, PLAN_SHEET
from app.files.sheets.reader import by_title
from app.files.sheets.settings import read_settings
from app.files.sheets.sources import File, read_grids
from app.files.sheets.table_reader import TableReader, filled_rows
from app.planning.core.faults import Fault, InvalidInput, parse
from app.planning.handovers.shifts_to_roster import Staff


def read_staff(source: JsonDocument | list[File], reading: Reading) -> tuple[dict[str, Any], list[Fault]]:
    """Also gives the warnings. Of a whole roster, only the fields of `Staff` are taken."""
    if isinstance(source, JsonDocument):
        return source.parse(staff_in), []
    warnings: list[Fault] = []
    grids = [
        grid
        for grid in read_grids(source, reading, warnings)
        if grid.title != GUIDE_SHEET and next(filled_rows(grid), None)
    ]
    book = book_of("roster")

    def read(draft: Draft) -> None:
        found = {"Employees": grids[0]} if len(grids) == 1 else by_title(draft, book, grids)
        if PLAN_SHEET in found:
            read_settings(draft, book, found[PLAN_SHEET])
        for layout in book.layouts:
            if layout.first_field in Staff.model_fields and (grid := found.get(layout.sheet.title)):
                TableReader(draft, book, layout, grid, []).read()

    draft = drafted({"kind": "roster"}, read, reading)
    try:
        staff = staff_in(draft.plan)
    except InvalidInput as error:
        draft.faults += draft.placed(error.faults)
    if draft.faults:
        raise InvalidSheets(draft.faults, warnings + draft.warnings)
    return staff, warnings + draft.warnings


def staff_in(data: Any) -> dict[str, Any]:
    """`data` is a list of employees, a `Staff` or a roster."""
    if isinstance(data, list):
        data = {"employees": data}
    elif isinstance(data, dict) and data.get("kind") == "roster":
        data = {name: data[name] for name in Staff.model_fields if name in data}
    parse(Staff, data)
    return dict(data)
