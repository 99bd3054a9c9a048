"""A valid plan with the demand, orders or forecasts that an export gives its items."""

from collections.abc import Callable
from typing import Any

from app.files.exports.choosing import chosen, note_other_sheets
from app.files.exports.demand_figures import Figures
from app.files.exports.demand_lines import read_lines
from app.files.exports.demand_lists import Lists
from app.files.exports.demand_tables import DEMAND, DemandTables
from app.files.exports.export import Export
from app.files.exports.mapping import TableMapping
from app.files.exports.row_reader import MOST_FAULTS
from app.files.exports.table import Table
from app.files.sheets.conclusion import Imported, InvalidSheets
from app.files.sheets.grid import Place
from app.files.sheets.titles import title_meant
from app.planning.core.faults import Fault, InvalidInput, steps_of
from app.planning.kinds import kind_of


def update_items(export: Export, tables: DemandTables, mappings: list[TableMapping]) -> Imported:
    figures, lists = Figures(export, tables), Lists(export, tables)
    found = _tables(export, tables, mappings)
    for table in found:
        records = read_lines(export, tables, table)
        (figures if table.target.name == DEMAND else lists).add(records)
    if not export.faults and not any(export.records):
        causes = ", ".join(cause for records in export.records for cause in +records.left_out)
        message = f"Every row is left out: {causes}." if causes else "There are no figures under a header."
        export.faults.append(found[0].place().fault("missing_table", message))
    export.raise_faults()
    plan = dict(tables.plan)
    figures.write(plan)
    lists.write(plan)

    def place_of(path: str) -> Place | None:
        match steps_of(path):
            case [field, int(position), *rest] if field in tables.fields.values():
                return lists.place_of(field, position, str((*rest, "")[0]))
            case [_, int(position), name, int(period)] if name == tables.figures.series[0].name:
                return figures.place_of(tables.items[position]["id"], period)
        return None

    return finished(export, plan, place_of)


def _tables(export: Export, tables: DemandTables, mappings: list[TableMapping]) -> list[Table]:
    """Of a workbook in Planwell's own layout, the sheets are known by their titles."""
    titled = [(tables.titles.get(title_meant(grid, tables.book) or ""), grid) for grid in export.grids]
    titled = [(name, grid) for name, grid in titled if name]
    if mappings or len(export.grids) == 1 or not titled or len(dict(titled)) < len(titled):
        return chosen(export, mappings or [TableMapping()], tables.table)
    is_own = len(titled) > 1 or sum(title_meant(grid, tables.book) is not None for grid in export.grids) > 2
    note_other_sheets(export, [grid for _, grid in titled])
    found = [tables.table(grid, TableMapping(), name if is_own else None) for name, grid in titled]
    return [table for table in found if table.sample] or found


def finished(export: Export, document: dict[str, Any], place_of: Callable[[str], Place | None]) -> Imported:
    """The faults and warnings of the plan itself are given the cells that they came from."""

    def placed(faults: list[Fault]) -> list[Fault]:
        places = ((fault, place_of(fault.path)) for fault in faults)
        return [place.fault(fault.code, fault.message, fault.path) if place else fault for fault, place in places]

    kind = kind_of(document)
    try:
        plan = kind.parse_plan(document)
    except InvalidInput as error:
        raise InvalidSheets(placed(error.faults[: 5 * MOST_FAULTS]), export.warnings) from None
    return Imported(document, plan, export.warnings, placed(kind.warnings(plan)))
