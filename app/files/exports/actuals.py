"""An ERP's exports of output, sales, receipts and stock as the sheets that a roll reads."""

from dataclasses import replace
from typing import Any

from app.files.exports import words
from app.files.exports.choosing import mapped_tables
from app.files.exports.demand_tables import DEMAND, FORECASTS, ORDERS
from app.files.exports.export import Export
from app.files.exports.header_hints import has_word
from app.files.exports.mapping import TableMapping
from app.files.exports.movements import net_quantities, sort_movements, sort_of
from app.files.exports.own_layout import rewritten, target_of
from app.files.exports.roles import Role, Target
from app.files.exports.statuses import assume_statuses
from app.files.exports.table import Table, has_title, is_called, text_of
from app.files.exports.units import check_units
from app.files.exports.versions import assume_last_count
from app.files.sheets.actuals import TYPE_HEADERS
from app.files.sheets.grid import Grid
from app.files.sheets.layout import Book, Layout
from app.files.sheets.names import sheet_meant
from app.planning.core.faults import quoted

_MOVEMENTS = "movements"
_CHECKED = ("unit", "status")
"""The roles that only the reading needs."""


def name_of(layout: Layout) -> str:
    """One mapping may hold a morning's actuals and its new demand, so their tables' names differ."""
    name = layout.sheet.title.lower()
    return f"actual {name}" if name == DEMAND else name


def table_names(book: Book) -> list[str]:
    return [*map(name_of, book.layouts), _MOVEMENTS]


def _things(plan: dict[str, Any], with_materials: bool = True) -> list[dict[str, Any]]:
    return [*plan["items"], *((plan.get("materials") or ()) if with_materials else ())]


def _target(book: Book, layout: Layout, plan: dict[str, Any]) -> Target:
    """An item's column may also hold materials, where the sheet has a place for those."""
    own = {role.name: role for role in target_of(book, layout).roles}
    ids = {str(thing["id"]): thing.get("name") or "" for thing in _things(plan, "material" in own)}
    done = (*words.DONE.get(name_of(layout), ()), *(words.DELIVERED if name_of(layout) == "made" else ()))  # to stock
    counts = (*done, *own["quantity"].headers, *words.QUANTITY)
    item = Role("item", "text", (*own["item"].headers, *words.ITEM), True, "Its id.", ids, unknown_code="unknown_item")
    own |= {"item": item, "quantity": Role("quantity", "number", counts, True, "Units.", {}, True, adds_up=True)}
    if "period" in own:
        dates = (*words.DONE_ON, *own["period"].headers, *words.DATE, *words.DUE)
        own["period"] = replace(own["period"], headers=dates, about="Its date.")
    if (lasting := own.get("usable until")) is not None:
        own[lasting.name] = replace(lasting, headers=(*lasting.headers, *words.EXPIRY))
    own["unit"] = Role("unit", "text", words.UNIT, about="The quantity's unit, which is checked.")
    own["status"] = Role("status", "text", words.STATUS, about="What is cancelled or blocked is left out.")
    return Target(name_of(layout), list(own.values()), f"What was {layout.sheet.title.lower()}.")


def actuals_grids(export: Export, book: Book, plan: dict[str, Any]) -> list[Grid]:
    layouts = {name_of(layout): layout for layout in book.layouts}
    targets = {name: _target(book, layout, plan) for name, layout in layouts.items()}
    roles = {role.name: role for target in targets.values() for role in target.roles}
    sort = Role("type", "text", (*words.MOVEMENT_TYPE, *TYPE_HEADERS), True, f"One of {', '.join(layouts)}.")
    roles["quantity"] = replace(roles["quantity"], headers=(*words.QUANTITY, *roles["quantity"].headers))
    targets[_MOVEMENTS] = Target(_MOVEMENTS, [sort, *roles.values()], "Several sorts of fact in one table.")
    export.targets = list(targets.values())
    mappings = mapped_tables(export, targets, (DEMAND, ORDERS, FORECASTS))
    grids = []
    for grid in export.grids:
        is_lone = len(mappings) == len(export.grids) == 1 and grid.separator
        own = [each for each in mappings if is_lone or any(grid is named for named in export.named(each))]
        title = sheet_meant(grid.title, book.titles) or _title_among(grid, book)
        titled = next((name for name, layout in layouts.items() if layout.sheet.title == title), None)
        own = [each for each in own if each.sheet or len(own) == len(export.grids) == 1 or each.table in (titled, None)]
        if mappings and not own and not titled and all(each.sheet for each in mappings) and not grid.separator:
            continue
        for mapping in own or [TableMapping()]:
            name = mapping.table or _name(grid, targets, mapping, book, titled)
            grids.append(_read(export, grid, mapping, targets, name, book, plan))
    export.raise_faults()
    return grids + export.empty


def _title_among(grid: Grid, book: Book) -> str | None:
    """Such as `Stock 2027-03-16.csv`."""
    titles = (layout.sheet.title for layout in book.layouts)
    names = {title: (*book.aliases.get(title, ()), *words.DONE_TITLES.get(title.lower(), ())) for title in titles}
    found = [title for title, others in names.items() if any(has_title(grid, name) for name in (title, *others))]
    return found[0] if len(found) == 1 else None


def _name(grid: Grid, targets: dict[str, Target], mapping: TableMapping, book: Book, titled: str | None) -> str | None:
    table = Table(grid, targets[_MOVEMENTS], mapping)
    sorts = table.sampled(table.at["type"]) if "type" in table.at else []
    is_stock = any(is_called(header, words.IN_STOCK) for header in table.headers)
    if sorts and (not (titled or is_stock) or any(sort_of(text_of(sort), book) for sort in sorts)):
        return _MOVEMENTS
    undated = [name for name, target in targets.items() if all(role.name != "period" for role in target.roles)]
    return titled or (undated[0] if is_stock and undated else None)


def _read(
    export: Export,
    grid: Grid,
    mapping: TableMapping,
    targets: dict[str, Target],
    name: str | None,
    book: Book,
    plan: dict[str, Any],
) -> Grid:
    """A sheet that is not understood is a fault, since what it reports would be taken to have gone as planned."""
    layouts = {name_of(layout): layout for layout in book.layouts}
    table = Table(grid, targets[name or list(layouts)[-1]], mapping)
    if not table.sample and name:
        return replace(grid, rows=[], meant=layouts[name].sheet.title if name in layouts else None)
    if name is None:
        likely = (each for each, names in words.DONE.items() if any(is_called(h, names) for h in table.headers))
        table = Table(grid, targets.get(next(likely, ""), table.target), mapping)
        message = (
            f'Name this sheet or file after what it lists, or give it a column "type". Choose from'
            f" {', '.join(layouts)}. This mapping reads it as {quoted(table.target.name)}."
        )
        export.faults.append(export.proposing(table.place().fault("unknown_sheet", message), table))
        return grid
    if "material" in table.at and "item" in table.at:
        return replace(grid, meant=layouts[name].sheet.title if name in layouts else None)
    if not table.missing():
        assume_statuses(export, table, words.NOT_DONE if name != "counted" else words.NOT_USABLE)
        if name == "counted":
            _choose_count(table)
            assume_last_count(export, table)
    records = export.read(table)
    if records.values:
        if name == _MOVEMENTS:
            sort_movements(export, records, book, {each["id"] for each in plan.get("materials") or ()})
        net_quantities(export, records, name)
        check_units(export, records, _things(plan))
    export.note_unused(table)
    return rewritten(records, layouts[name].sheet.title if name in layouts else None, _CHECKED, with_unused=False)


def _choose_count(table: Table) -> None:
    """A list of stock may have a column for a count that nobody has made, which is full of zeros."""
    column, booked = table.at.get("quantity"), table.free_column((*words.IN_STOCK, "quantity"))
    if column is None or booked is None or table.found_by["quantity"] != "header":
        return
    if has_word(table.header(column), ("counted",)) and not any(table.figure(cells, column) for cells in table.sample):
        table.at["quantity"] = booked
