"""How an export is read, shown before anything is stored."""

from collections.abc import Callable
from typing import Any, Literal

from app.files.exports.export import Export
from app.files.exports.mapping import Mapping, TableMapping
from app.files.exports.report import TableReading
from app.files.exports.roles import RoleType
from app.files.exports.row_reader import RowReader
from app.files.exports.table import Table, text_of
from app.files.sheets.conclusion import InvalidSheets
from app.files.sheets.grid import Grid
from app.planning.core.faults import Fault, InvalidInput
from app.planning.core.result import Output

Purpose = Literal["demand", "actuals", "plan"]

SAMPLE_ROWS, SAMPLE_COLUMNS, MOST_LISTED = 40, 100, 200


class SheetSample(Output):
    """One sheet of the file."""

    title: str
    """Or the name of a CSV file."""
    rows: int
    """How many it has."""
    sample: list[list[str]]
    """Its first 40 rows as they lie, up to column 100."""


class RoleOffer(Output):
    """What a column can be taken for."""

    name: str
    """Its key in a mapping's `columns`."""
    type: RoleType
    """What its cells hold."""
    required: bool
    """Whether the table needs it. Periods across the top stand for both the date and the quantity."""
    about: str
    """For people."""


class TableOffer(Output):
    """What a table can be read as."""

    name: str
    """A mapping's `table`."""
    about: str
    """For people."""
    roles: list[RoleOffer]
    """Those of its columns."""


class Preview(Output):
    """How an export is read. Nothing is stored."""

    sheets: list[SheetSample]
    """Every sheet that has rows."""
    targets: list[TableOffer]
    """The tables on offer."""
    tables: list[TableReading]
    """The tables that were read."""
    mapping: dict[str, Any]
    """The mapping in use, with its columns spelled out. Correct it and send it again, or save it."""
    errors: list[Fault]
    """What would refuse the import; at most 200."""
    warnings: list[Fault]
    """What was left out or assumed; at most 200."""
    plan: dict[str, Any] | None = None
    """The plan that results, unless there are errors or the plan is a stored one."""


def preview(export: Export, sheet: str | None, read: Callable[[Export], tuple[Any, list[Fault]]]) -> Preview:
    """`read` gives the plan, if it makes one, and the warnings."""
    sheets, plan, errors = [_sample(grid) for grid in export.grids], None, list[Fault]()
    try:
        export.choose(sheet)
        plan, warnings = read(export)
    except InvalidInput as error:
        errors, warnings = error.faults, error.warnings if isinstance(error, InvalidSheets) else export.warnings
    own = (RowReader(Table(grid, target, TableMapping()), export.reading).read() for grid, target in export.own_sheets)
    return Preview(
        sheets=sheets,
        targets=[
            TableOffer(
                name=target.name,
                about=target.about,
                roles=[RoleOffer(name=r.name, type=r.type, required=r.required, about=r.about) for r in target.roles],
            )
            for target in export.targets
        ],
        tables=[records.reading() for records in (*export.records, *filter(None, own))],
        mapping=_in_use(export, sheet, is_sound=not errors).written(),
        errors=errors[:MOST_LISTED],
        warnings=warnings[:MOST_LISTED],
        plan=plan,
    )


def _sample(grid: Grid) -> SheetSample:
    rows = [[text_of(cell)[:100] for cell in cells[:SAMPLE_COLUMNS]] for cells in grid.rows[:SAMPLE_ROWS]]
    return SheetSample(title=grid.title, rows=len(grid.rows), sample=rows)


def _in_use(export: Export, sheet: str | None, is_sound: bool) -> Mapping:
    """It must suit next week's file too, so it names neither the header's row nor the periods nor the statuses."""
    changes: dict[Table, dict[str, Any]] = {}
    for table in (records.table for records in export.records):
        found = (role for role in table.at if table.found_by[role] not in ("mapping", "layout"))
        changes[table] = {"columns": {role: table.name_of(table.at[role]) for role in found}}
        changes[table] |= {"added": table.mapping.added} | ({"sheet": table.grid.title[:300]} if sheet else {})
        changes[table] |= {"header_row": 0} if table.top < 0 else {}
        if is_sound and table.target.roles[0].type != "cell" and (unused := table.unused()):
            changes[table]["ignore"] = [*table.given.ignore, *map(table.name_of, unused)]
    settings = {name: getattr(export.reading, name) for name in ("decimal", "date_order", "encoding")}
    for name in ("decimal", "date_order"):  # next week's cells may not show them
        if len(ways := [way for setting, way in export.shown if setting == name]) == 1:
            settings[name] = settings[name] or ways[0]
    return export.changed(changes).model_copy(update=settings)
