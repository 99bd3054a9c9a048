"""A plan in Planwell's own sheets, whose sheet of demand, orders or forecasts may be another system's export."""

from dataclasses import replace
from typing import Any

from app.files.exports import words
from app.files.exports.demand_tables import DemandTables
from app.files.exports.export import Export
from app.files.exports.ids import IdMatcher
from app.files.exports.item_demand import update_items
from app.files.exports.mapping import TableMapping
from app.files.exports.own_layout import mapped_grids, target_of
from app.files.exports.plan_with_report import plan_with_report
from app.files.exports.roles import Role
from app.files.exports.table import Table, is_called, lasting_title, text_of
from app.files.sheets.conclusion import Imported, InvalidSheets
from app.files.sheets.layout import Book, Layout, book_of
from app.files.sheets.reader import kind_meant, read_plan
from app.files.sheets.titles import title_meant
from app.planning.core.faults import Fault, InvalidInput, quoted
from app.planning.kinds import AnyKind

_OF_EXPORTS = (*words.STATUS, *words.CANCELLED, *words.DELIVERED, *words.OPEN_QUANTITY)
"""Columns that change what a row counts for, and that Planwell's own sheets lack."""
_STATUS = Role("status", "text", words.STATUS, about="Cancelled and closed lines are left out.")


def read_whole_plan(export: Export) -> Imported:
    if (imported := plan_with_report(export)) is not None:
        return imported
    kind = kind_meant(export.grids, export.reading, [table.table for table in export.mapping.tables if table.table])
    export.reading, book = export.reading.model_copy(update={"kind": kind.name}), book_of(kind.name)
    try:
        return _read(export, book)
    except InvalidSheets as error:
        raise InvalidSheets([*_lacking_sheets(export, book, kind), *error.faults], error.warnings) from None


def _lacking_sheets(export: Export, book: Book, kind: AnyKind) -> list[Fault]:
    """A factory's workbook has its own titles, so the sheet with most of the wanted columns is proposed."""
    given = {(title_meant(grid, book) or "").lower() for grid in export.grids}
    given |= {table.table or "" for table in export.mapping.tables}
    faults, changes = [], dict[Table, dict[str, Any]]()
    for layout in (each for each in book.layouts if len(each.levels) == 1 and not each.series):
        field, title = kind.plan_model.model_fields.get(layout.first_field), layout.sheet.title
        if field is None or not field.is_required() or title.lower() in given:
            continue
        tables = (Table(grid, target_of(book, layout), TableMapping()) for grid in export.grids)
        key = layout.columns[0].header
        best = max((table for table in tables if key in table.at), key=lambda table: len(table.at), default=None)
        if best is not None and len(best.at) > 1:
            changes[best] = {"sheet": lasting_title(best.grid)}
            message = f"There is no sheet {title}. This mapping reads {quoted(best.grid.title)} as that."
            faults.append(best.place().fault("missing_sheet", message))
    return [fault.model_copy(update={"mapping": export.changed(changes).written()}) for fault in faults]


def _read(export: Export, book: Book) -> Imported:
    if not book.tables.demand_lists:
        return read_plan(mapped_grids(export, book), export.reading, export.warnings)
    layouts = {title.lower(): book.layout(title) for title in (*book.tables.demand, *book.tables.demand_lists)}
    mapped = [table for table in export.mapping.tables if table.table in layouts]
    item = _item_role(export, book)
    foreign = [
        TableMapping(table=name, sheet=grid.title[:300])
        for grid in export.grids
        if (layout := layouts.get(name := (title_meant(grid, book) or "").lower()))
        and all(table.table != name for table in mapped)
        and grid.title not in _titles(export, export.mapping.tables)
        and _is_foreign(Table(grid, target_of(book, layout), TableMapping()), layout, item)
    ]
    if (mapped or foreign) and (imported := _updated(export, book, [*mapped, *foreign])):
        return imported
    roles = [item, _STATUS] if item.ids else [_STATUS]
    return read_plan(
        mapped_grids(export, book, foreign, dict.fromkeys(layouts, roles)), export.reading, export.warnings
    )


def _titles(export: Export, mappings: list[TableMapping]) -> set[str]:
    return {grid.title for table in mappings if table.sheet for grid in export.named(table)}


def _item_role(export: Export, book: Book) -> Role:
    """With the ids that the sheet of items lists, unless a mapping may change them."""
    figures = book.layout(book.tables.demand[0])
    items = next(each for each in book.layouts if each.first_field == figures.first_field and not each.series)
    grids = (grid for grid in export.grids if title_meant(grid, book) == items.sheet.title)
    tables = (Table(grid, target_of(book, items), TableMapping()) for grid in grids)
    ids = {text_of(cell): "" for table in tables if "item" in table.at for cell in table.cells(table.at["item"])}
    is_mapped = any(table.table == items.sheet.title.lower() for table in export.mapping.tables)
    return Role("item", "text", words.ITEM, ids={} if is_mapped else ids)


def _is_foreign(table: Table, layout: Layout, item: Role) -> bool:
    if not table.sample:
        return False
    if "item" not in table.at:
        return "item" in Table(table.grid, replace(table.target, roles=[item], across=None), TableMapping()).at
    matcher, texts = IdMatcher(item.ids), map(text_of, table.cells(table.at["item"]))
    if any(text not in item.ids and matcher.match(text) for text in texts):
        return True
    lacks_columns = any(column.header not in table.at for column in layout.required) and not layout.series
    return lacks_columns or any(is_called(table.header(n), _OF_EXPORTS) for n in table.free())


def _updated(export: Export, book: Book, mappings: list[TableMapping]) -> Imported | None:
    """The plan of the other sheets, updated with these tables. None if those do not make a plan by themselves, as when
    only the demand says what the periods are, or if a mapping has the roles of Planwell's own sheet."""
    titles = {(title_meant(grid, book) or "").lower(): grid.title for grid in export.grids}
    located = [
        table if table.sheet else table.model_copy(update={"sheet": titles.get(table.table or "")})
        for table in mappings
    ]
    others = [table for table in export.mapping.tables if table not in mappings]
    apart = _titles(export, located) - _titles(export, others)
    grids = [grid for grid in export.grids if grid.title not in apart]
    rest = Export(grids, export.reading, export.mapping.model_copy(update={"tables": others}), export.warnings)
    try:
        base = read_plan(mapped_grids(rest, book), rest.reading, rest.warnings)
    except InvalidInput:
        return None
    labels = book.tables.period_starts(base.document)[:-1] or book.tables.period_names(base.plan)
    tables = DemandTables(base.document, book, book.layout(book.tables.demand[0]), list(labels))
    for table in located:
        roles = {role.name for role in tables.targets[table.table or ""].roles}
        if not table.sheet or not {*table.columns, *table.constants, *table.translations} <= roles:
            return None
    export.warnings, export.own_sheets = list(base.file_warnings), rest.own_sheets
    export.targets = [tables.targets.get(target.name, target) for target in rest.targets]
    try:
        return update_items(export, tables, located)
    finally:
        export.records[:0] = rest.records
