"""Sheets for the reader of Planwell's own layout: an export's are rewritten as a mapping says, cell for cell."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from app.files.exports import words
from app.files.exports.choosing import mapped_tables
from app.files.exports.export import Export
from app.files.exports.mapping import TableMapping
from app.files.exports.records import Records
from app.files.exports.roles import Across, Role, Target
from app.files.exports.statuses import assume_statuses
from app.files.exports.table import Table, text_of
from app.files.exports.values import could_be
from app.files.sheets.grid import Grid, Raw
from app.files.sheets.layout import Book, Column, Layout
from app.files.sheets.names import PERIOD, QUANTITY, SHARED_ALIASES, names_a_sum, without_unit
from app.files.sheets.periods import style_of
from app.files.sheets.series_reader import series_words
from app.files.sheets.titles import title_meant


def target_of(book: Book, layout: Layout, mapping: TableMapping | None = None) -> Target:
    """A role for each of the sheet's columns. Cells pass as they are, but for those that a factor multiplies."""
    columns = [*layout.columns, *(column for _, column in series_words(layout) if layout.series)]
    multiplied = {factor.role for factor in mapping.factors} if mapping else set()
    roles = {
        column.header: Role(column.header, "number" if column.header in multiplied else "cell", _headers(book, column))
        for column in reversed(columns)
    }
    for key in [level.key for level in layout.levels if level.by_id and level.key][-1:]:
        if (role := roles.get(key.header)) is not None:
            roles[key.header] = replace(role, headers=(*role.headers, "id"))
    across = Across(PERIOD, QUANTITY, _is_period) if layout.series else None
    title = layout.sheet.title
    return Target(title.lower(), list(reversed(roles.values())), layout.sheet.about, (title,), across)


def _headers(book: Book, column: Column) -> tuple[str, ...]:
    return (column.header, *book.aliases.get(column.name, ()), *SHARED_ALIASES.get(column.name, ()))


def _is_period(header: Raw) -> bool:
    text = text_of(header)
    return not names_a_sum(text) and (could_be(header, "period") or bool({"#", "@"} & set(style_of(text))))


def mapped_grids(
    export: Export, book: Book, assumed: Iterable[TableMapping] = (), roles: dict[str, list[Role]] | None = None
) -> list[Grid]:
    """The export's sheets, with those that a mapping names rewritten. One sheet may give several tables. `roles` are
    those that some tables have in place of their own, or beside them."""
    layouts = {layout.sheet.title.lower(): layout for layout in book.layouts}
    export.targets = [target_of(book, layout) for layout in layouts.values()]
    grids, used = list[Grid](), list[Grid]()
    for mapping in (*mapped_tables(export, layouts), *assumed):
        found = export.named(mapping) or export.refuse_sheet(mapping.sheet)
        titled = [(grid, (title_meant(grid, book) or "").lower()) for grid in found]
        own = [(grid, title) for grid, title in titled if mapping.table in (title, None) and title in layouts]
        for grid, name in own or [(grid, mapping.table) for grid in found[:1] if mapping.table and len(found) == 1]:
            target, further = target_of(book, layouts[name], mapping), (roles or {}).get(name, [])
            merged = {role.name: role for role in (*target.roles, *further)}
            table = Table(grid, replace(target, roles=list(merged.values())), mapping)
            if further:
                assume_statuses(export, table, words.NOT_OPEN)
            grids.append(
                rewritten(export.read(table), layouts[name].sheet.title, merged.keys() - {r.name for r in target.roles})
            )
            used.append(grid)
            break
        else:
            export.refuse_sheet(mapping.sheet or mapping.table)
    export.raise_faults()
    others = [grid for grid in export.grids if not any(grid is each for each in used)]
    note_readings(export, book, others)
    return grids + others


def note_readings(export: Export, book: Book, grids: list[Grid], layout: Layout | None = None) -> None:
    """For a preview: the sheets that need no rewriting."""
    titles = {each.sheet.title: each for each in book.layouts}
    for grid in grids:
        if meant := layout or titles.get(title_meant(grid, book) or ""):
            export.own_sheets.append((grid, target_of(book, meant)))


def rewritten(records: Records, title: str | None, without: Collection[str] = (), with_unused: bool = True) -> Grid:
    """Every cell keeps its place, so that faults name those of the file. Constants get columns at the right."""
    table, across = records.table, records.table.target.across
    wide = (across.label, across.figure) if across and table.periods else ()
    at = dict(table.at)
    at |= {role: table.width + n for n, role in enumerate(r for r in records.values if r not in (*at, *wide))}
    at = {role: n for role, n in at.items() if role not in without}
    width = max(table.width, *(n + 1 for n in at.values()), 0)
    shown = {*(table.unused() if with_unused else ()), *table.periods}
    headers = [cell if n in shown else "" for n, cell in enumerate([*table.header_cells, *[""] * width][:width])]
    rows: list[list[Raw]] = [[] for _ in table.grid.rows]
    for row in dict.fromkeys(records.rows):
        source = [*table.grid.rows[row], *[""] * width]
        rows[row] = [source[n] if n in shown else "" for n in range(width)]
    for role, n in at.items():
        headers[n] = _header(table, role, n)
        for row, value in zip(records.rows, records[role], strict=True):
            rows[row][n] = "" if value is None else value
    for row, n, value in zip(records.rows, records.columns, records[wide[1]], strict=True) if wide else ():
        rows[row][n] = value
    if table.top < 0:
        rows.insert(0, [])
    rows[max(table.top, 0)] = headers
    return replace(table.grid, rows=rows, meant=title)


def _header(table: Table, role: str, column: int) -> str:
    """A header that names its role may also give a unit, as `lead time (hours)` does, which stays."""
    is_own = table.found_by.get(role) == "header" and table.target.role(role).type == "cell"
    return role + table.header(column).removeprefix(without_unit(table.header(column))) * is_own
