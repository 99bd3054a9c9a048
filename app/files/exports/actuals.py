"""An ERP's exports of output, sales, receipts and stock as the sheets that a roll reads."""

from dataclasses import replace
from typing import Any

from app.files.exports import words
from app.files.exports.choosing import mapped_tables
from app.files.exports.demand_tables import DEMAND, FORECASTS, ORDERS
from app.files.exports.export import Export
from app.files.exports.mapping import TableMapping
from app.files.exports.own_layout import rewritten, target_of
from app.files.exports.roles import Role, Target
from app.files.exports.table import Table, has_title, is_called
from app.files.sheets.actuals import TYPE_HEADERS
from app.files.sheets.grid import Grid
from app.files.sheets.layout import Book, Layout
from app.files.sheets.names import meaning_of, sheet_meant
from app.planning.core.faults import quoted

_MOVEMENTS = "movements"
_DATES = ("posting date", "Buchungsdatum", "movement date", *words.DATE, *words.DUE)


def name_of(layout: Layout) -> str:
    """One mapping may hold a morning's actuals and its new demand, so their tables' names differ."""
    name = layout.sheet.title.lower()
    return f"actual {name}" if name == DEMAND else name


def table_names(book: Book) -> list[str]:
    return [*map(name_of, book.layouts), _MOVEMENTS]


def _target(book: Book, layout: Layout, plan: dict[str, Any]) -> Target:
    """An item's column may also hold materials, where the sheet has a place for those."""
    own = {role.name: role for role in target_of(book, layout).roles}
    fields = ("items", "materials") if "material" in own else ("items",)
    ids = {str(entry["id"]): entry.get("name") or "" for field in fields for entry in plan.get(field) or ()}
    counts = (*(() if "period" in own else words.IN_STOCK), *own["quantity"].headers, *words.QUANTITY)
    item = Role("item", "text", (*own["item"].headers, *words.ITEM), True, "Its id.", ids, unknown_code="unknown_item")
    own |= {"item": item, "quantity": Role("quantity", "number", counts, True, "Units.", {}, True, adds_up=True)}
    if "period" in own:
        own["period"] = replace(own["period"], headers=(*own["period"].headers, *_DATES), about="Its date.")
    return Target(name_of(layout), list(own.values()), f"What was {layout.sheet.title.lower()}.")


def actuals_grids(export: Export, book: Book, plan: dict[str, Any]) -> list[Grid]:
    layouts = {name_of(layout): layout for layout in book.layouts}
    targets = {name: _target(book, layout, plan) for name, layout in layouts.items()}
    roles = {role.name: role for target in targets.values() for role in target.roles}
    sort = Role("type", "text", TYPE_HEADERS, True, f"One of {', '.join(layouts)}.")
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
            grids.append(_read(export, grid, mapping, targets, name, layouts))
    export.raise_faults()
    return grids + export.empty


def _title_among(grid: Grid, book: Book) -> str | None:
    """Such as `Stock 2027-03-16.csv`."""
    names = {layout.sheet.title: book.aliases.get(layout.sheet.title, ()) for layout in book.layouts}
    found = [title for title, others in names.items() if any(has_title(grid, name) for name in (title, *others))]
    return found[0] if len(found) == 1 else None


def _name(grid: Grid, targets: dict[str, Target], mapping: TableMapping, book: Book, titled: str | None) -> str | None:
    table = Table(grid, targets[_MOVEMENTS], mapping)
    sorts = table.sampled(table.at["type"]) if "type" in table.at else []
    if sorts and (not titled or any(meaning_of(sort, book.titles) for sort in sorts)):
        return _MOVEMENTS
    is_stock = "quantity" in table.at and is_called(table.header(table.at["quantity"]), words.IN_STOCK)
    undated = [name for name, target in targets.items() if all(role.name != "period" for role in target.roles)]
    return titled or (undated[0] if is_stock and undated else None)


def _read(
    export: Export,
    grid: Grid,
    mapping: TableMapping,
    targets: dict[str, Target],
    name: str | None,
    layouts: dict[str, Layout],
) -> Grid:
    """A sheet that is not understood is a fault, since what it reports would be taken to have gone as planned."""
    table = Table(grid, targets[name or list(layouts)[-1]], mapping)
    if not table.sample and name:
        return replace(grid, rows=[], meant=layouts[name].sheet.title if name in layouts else None)
    if name is None:
        message = (
            f'Name this sheet or file after what it lists, or give it a column "type". Choose from'
            f" {', '.join(layouts)}. This mapping reads it as {quoted(table.target.name)}."
        )
        export.faults.append(export.proposing(table.place().fault("unknown_sheet", message), table))
        return grid
    if "material" in table.at and "item" in table.at:
        return replace(grid, meant=layouts[name].sheet.title if name in layouts else None)
    records = export.read(table)
    export.note_unused(table)
    table.ignored.update(table.unused())
    return rewritten(records, layouts[name].sheet.title if name in layouts else None)
