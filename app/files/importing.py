"""An export to a valid plan: a whole one, or a stored one with new demand."""

from collections.abc import Iterable
from typing import Any

from app.files.exports.actuals import table_names
from app.files.exports.choosing import mapped_tables
from app.files.exports.demand_tables import DemandTables
from app.files.exports.export import Export
from app.files.exports.interval_sheets import is_report, update_intervals
from app.files.exports.interval_tables import INTERVALS, interval_target
from app.files.exports.item_demand import update_items
from app.files.exports.mapping import Mapping
from app.files.exports.own_layout import note_readings
from app.files.exports.preview import Preview, Purpose, preview
from app.files.exports.whole_plan import read_whole_plan
from app.files.json_reader import read_json
from app.files.models.reading import model_in
from app.files.next_plan import drafted_actuals
from app.files.sheets.actuals import actuals_book
from app.files.sheets.conclusion import Imported, InvalidSheets
from app.files.sheets.demand_update import update_series
from app.files.sheets.grid import Reading, refusal
from app.files.sheets.layout import Book, Layout, book_of
from app.files.sheets.sources import File, read_grids
from app.files.sheets.titles import title_meant
from app.planning.core.faults import Fault, InvalidInput, faults_under, parse, quoted
from app.planning.core.intervals import Intervals
from app.planning.core.report import without_garbage_collection
from app.planning.kinds import AnyKind, kind_of


def parse_mapping(data: bytes) -> Mapping:
    with faults_under("mapping"):
        return read_json(data).parse(lambda raw: parse(Mapping, raw))


@without_garbage_collection()
def open_export(
    files: Iterable[File], reading: Reading, mapping: Mapping | None = None, sheet: str | None = None
) -> Export:
    warnings: list[Fault] = []
    export = Export(read_grids(files, (mapping or Mapping()).settings(reading), warnings), reading, mapping, warnings)
    export.choose(sheet)
    return export


@without_garbage_collection()
def read_export(export: Export, plan: dict[str, Any] | None = None) -> Imported:
    """The plan that the export holds or, given a valid `plan`, that one with its demand."""
    return _whole_plan(export) if plan is None else _with_demand(export, plan)


def preview_export(export: Export, plan: dict[str, Any] | None, purpose: Purpose, sheet: str | None) -> Preview:
    def read(export: Export) -> tuple[dict[str, Any] | None, list[Fault]]:
        if purpose == "actuals" and plan is not None:
            draft = drafted_actuals(export, plan)
            if draft.faults:
                raise InvalidSheets(draft.faults, draft.warnings)
            return None, draft.warnings
        imported = read_export(export, None if purpose == "plan" else plan)
        return imported.document, imported.warnings

    return preview(export, sheet, read)


def _whole_plan(export: Export) -> Imported:
    return read_whole_plan(export) if (model := model_in(export)) is None else model.imported


def _with_demand(export: Export, plan: dict[str, Any]) -> Imported:
    if export.mapping.ready is not None:
        raise refusal(
            "not_applicable",
            f"The ready mapping {quoted(export.mapping.ready)} reads a whole model. Send its files as a plan.",
        )
    kind = kind_of(plan)
    book = book_of(kind.name)
    layouts = map(book.layout, kind.tables.demand)
    figures = next((each for each in layouts if not each.sheet.at or plan.get(each.first_field)), None)
    if figures is None:
        raise refusal("not_applicable", f"This {kind.name} plan has no demand that a table could update.")
    if not export.grids:
        raise InvalidSheets([Fault(code="missing_table", message="The file has no rows.")], export.warnings)
    if kind.tables.intervals:
        return _with_intervals(export, plan, kind, kind.tables.intervals, figures)
    labels = kind.tables.period_starts(plan)[:-1] or kind.tables.period_names(kind.parse_plan(plan))
    tables = DemandTables(plan, book, figures, list(labels))
    export.targets = list(tables.targets.values())
    mappings = mapped_tables(export, tables.targets, table_names(actuals_book(kind)) if kind.rolling else ())
    if figures.levels or mappings:
        return update_items(export, tables, mappings)
    try:
        return _with_series(export, plan, book, figures)
    except InvalidInput as error:
        if not {fault.code for fault in error.faults} & {"missing_column", "missing_sheet", "duplicate"}:
            raise
        export.own_sheets.clear()
        return update_items(export, tables, mappings)


def _with_series(export: Export, plan: dict[str, Any], book: Book, figures: Layout) -> Imported:
    grids = export.grids
    own = grids if len(grids) == 1 else [grid for grid in grids if title_meant(grid, book) == figures.sheet.title]
    note_readings(export, book, own, figures)
    return update_series(plan, figures, grids, export.reading, export.warnings)


def _with_intervals(
    export: Export, plan: dict[str, Any], kind: AnyKind, intervals: Intervals, figures: Layout
) -> Imported:
    book, clock = book_of(kind.name), intervals.clock(kind.parse_plan(plan))
    export.targets = [target := interval_target(clock)]
    if not (mappings := mapped_tables(export, [INTERVALS])) and not is_report(export, target, clock, book, figures):
        return _with_series(export, plan, book, figures)
    return update_intervals(export, plan, intervals, clock, mappings)
