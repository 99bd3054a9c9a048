"""The ready mappings of whole models, and the plan that an export gives through one."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from app.files.exports.export import Export
from app.files.models.frepple import tables as frepple_tables
from app.files.models.frepple.reading import read_frepple
from app.files.models.notes import Notes
from app.files.models.odoo import tables as odoo_tables
from app.files.models.odoo.reading import read_odoo
from app.files.models.plan import plan_of
from app.files.models.plant import Plant
from app.files.models.sheets import ModelTable, Sheets, title_fit
from app.files.models.supplement import SETTINGS_TABLE, SUPPLEMENT, Supplement, complete
from app.files.sheets.conclusion import Imported, InvalidSheets
from app.files.sheets.grid import Grid, Place, Reading
from app.files.sheets.names import PLAN_SHEET
from app.files.sheets.sources import File, read_grids
from app.planning.core.faults import Fault, InvalidInput, quoted, steps_of
from app.planning.kinds import parse_plan

_MOST_BYTES_TO_OPEN_TWICE = 2**21


@dataclass(frozen=True)
class System:
    name: str
    tables: Sequence[ModelTable]
    others: Sequence[str]
    """The titles of its tables that are not read."""
    is_in: Callable[[list[Grid]], bool]
    read: Callable[[Sheets], Plant]


READY = {
    "odoo": System("Odoo", odoo_tables.TABLES, odoo_tables.OTHERS, odoo_tables.is_odoo, read_odoo),
    "frepple": System("frePPLe", frepple_tables.TABLES, frepple_tables.OTHERS, frepple_tables.is_frepple, read_frepple),
}


@dataclass(frozen=True)
class Model:
    imported: Imported
    plant: Plant
    supplement: Supplement
    notes: Notes


def system_in(grids: list[Grid]) -> str | None:
    return next((name for name, system in READY.items() if system.is_in(grids)), None)


def workbooks_of_model(csv_names: list[str], workbooks: list[File]) -> list[File]:
    """Those of a folder that belong to a model's export. Plans and results that Planwell wrote there do not."""
    grids, kept, has_supplement = [Grid(name, [], ",") for name in csv_names], [], False
    for name, data in workbooks:
        own = [Grid(name, [])]
        with suppress(InvalidInput):  # it is refused when the export is read
            own += read_grids([(name, data)], Reading(), []) if len(data) < _MOST_BYTES_TO_OPEN_TWICE else []
        if not any(grid.title in (PLAN_SHEET, "Summary") for grid in own):
            has_supplement |= any(title_fit(grid, table.target.titles) for grid in own for table in SUPPLEMENT)
            grids += own
            kept.append((name, data))
    return kept if has_supplement or not csv_names or system_in(grids) else []


def model_in(export: Export) -> Model | None:
    """None if neither the mapping nor the sheets are those of a known system."""
    name = export.mapping.ready or system_in(export.grids)
    if name is None:
        return None
    if name not in READY:
        message = f"There is no ready mapping {quoted(name)}: choose from {', '.join(READY)}."
        raise InvalidInput([Fault(code="unknown_choice", message=message, path="mapping.ready")])
    export.mapping, system = export.mapping.model_copy(update={"ready": name}), READY[name]
    sheets = Sheets(export, [*system.tables, *SUPPLEMENT], system.others)
    plant = system.read(sheets)
    if not plant.products and not export.faults:
        message = f"No sheet is a table of {system.name} that names a product. A mapping can say which is which."
        raise InvalidSheets([Fault(code="missing_table", message=message)], export.warnings + sheets.notes.warnings())
    export.raise_faults()
    supplement = complete(plant, sheets)
    if version := supplement["odoo version"]:
        plant.metadata["odoo_version"] = version
    document = {"kind": "lot_sizing", "name": f"{system.name} export"} | plan_of(plant, supplement, sheets)
    document["metadata"] = {"source": name} | plant.metadata
    warnings = export.warnings + sheets.notes.warnings()
    try:
        kind, plan = parse_plan(document)
    except InvalidInput as error:
        raise InvalidSheets([_placed(fault, document, plant) for fault in error.faults], warnings) from None
    return Model(Imported(document, plan, warnings, kind.warnings(plan)), plant, supplement, sheets.notes)


def require_model(export: Export) -> Model:
    if (model := model_in(export)) is None:
        message = f"These files are no export that Planwell knows. Name its ready mapping: {' or '.join(READY)}."
        raise InvalidSheets([Fault(code="unknown_format", message=message)], export.warnings)
    return model


def _placed(fault: Fault, document: dict[str, Any], plant: Plant) -> Fault:
    """A fault of the plan, at the row of the product that it concerns."""
    section, n, *_ = *steps_of(fault.path), None, None
    if section in ("items", "materials", "orders", "fixed_runs") and isinstance(n, int):
        entry = document[section][n]
        product = plant.products[entry.get("item", entry["id"])]
        message = f"In the plan's {fault.path}, for {quoted(product.id)}: {fault.message}"
        return product.place.fault(fault.code, message, fault.path)
    return Place(SETTINGS_TABLE.titles[0]).fault(fault.code, fault.message) if section == "timezone" else fault
