"""Which sheets of an export hold the tables that an update wants."""

from collections.abc import Callable, Collection

from app.files.exports.export import Export
from app.files.exports.mapping import TableMapping
from app.files.exports.row_reader import listed
from app.files.exports.table import Table
from app.files.sheets.conclusion import InvalidSheets
from app.files.sheets.grid import Grid, Place
from app.planning.core.faults import Fault, path_of, quoted


def mapped_tables(export: Export, names: Collection[str], elsewhere: Collection[str] = ()) -> list[TableMapping]:
    """The mapping's tables for one import. It may also have those of another, such as orders beside actuals."""
    for n, table in enumerate(export.mapping.tables):
        if table.table is not None and table.table not in (*names, *elsewhere):
            message = f"The file cannot be read as {quoted(table.table)} here: choose from {', '.join(names)}."
            fault = Fault(code="unknown_choice", message=message, path=path_of("mapping", "tables", n, "table"))
            raise InvalidSheets([fault], export.warnings)
    return [table for table in export.mapping.tables if table.table is None or table.table in names]


def chosen(export: Export, mappings: list[TableMapping], locate: Callable[[Grid, TableMapping], Table]) -> list[Table]:
    """For each mapping the one sheet that suits it. The name of a lone CSV file does not matter."""
    tables = []
    for mapping in mappings:
        is_lone = len(mappings) == len(export.grids) == 1 and export.grids[0].separator
        grids = export.grids if is_lone else export.named(mapping) or export.refuse_sheet(mapping.sheet)
        found = [locate(grid, mapping) for grid in grids]
        suited = [table for table in found if not table.missing()]
        if len(suited) > 1:
            titles = [table.grid.title for table in suited]
            message = (
                f"Several sheets could be read: {listed(titles, 20)}. Choose one with the setting sheet. This mapping"
                " takes the first; with a table for each, it would add them up."
            )
            fault = export.proposing(
                Place(titles[1]).fault("ambiguous_sheet", message), suited[0], sheet=titles[0][:300]
            )
            raise InvalidSheets([fault], export.warnings)
        tables.append(suited[0] if suited else max(found, key=lambda table: (-len(table.missing()), len(table.sample))))
    if not all(mapping.sheet for mapping in mappings):
        note_other_sheets(export, [table.grid for table in tables])
    return tables


def note_other_sheets(export: Export, read: list[Grid]) -> None:
    if others := [grid.title for grid in export.grids if all(grid.title != each.title for each in read)]:
        message = f"Only the demand is updated, so changes in these sheets are left out: {', '.join(others[:30])}."
        export.warnings.append(Place(others[0]).fault("sheets_left_out", message))
