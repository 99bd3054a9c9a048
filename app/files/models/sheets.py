"""Which sheet of an export holds which table of a model, and their rows."""

import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, TypeVar

from app.files.exports.choosing import mapped_tables
from app.files.exports.export import Export
from app.files.exports.mapping import TableMapping
from app.files.exports.records import Records
from app.files.exports.roles import Target
from app.files.exports.row_reader import MOST_FAULTS, listed
from app.files.exports.table import Table, lasting_title
from app.files.models.notes import Notes
from app.files.sheets.cells import BadCell, Cells, is_blank
from app.files.sheets.grid import Grid, Place, Raw
from app.files.sheets.names import fold
from app.planning.core.faults import quoted, suggestion

T = TypeVar("T")

_HEADING = re.compile(r".{1,300} \([0-9]{1,7}\)", re.DOTALL)
_FILE = re.compile(r"(?i).*\.(csv|tsv|txt|xlsx|xls|ods)")


@dataclass(frozen=True, eq=False)
class ModelTable:
    target: Target
    ready: TableMapping = field(default_factory=TableMapping)
    """The user's mapping is laid over it. A filter of the user's replaces one of these on the same column."""
    marks: Sequence[str] = ()
    """A sheet whose title says nothing can be this table if it has one of these roles or headers."""
    parent: Sequence[str] = ()
    """The roles that only a record's first row has."""
    signed: Sequence[str] = ()
    """The numbers that may be below 0."""


@dataclass(slots=True)
class Row:
    records: Records
    number: int

    def __getitem__(self, role: str) -> Any:
        column = self.records.values.get(role)
        return None if column is None else column[self.number]

    @property
    def continues(self) -> bool:
        """Whether it belongs to the record of the row above."""
        return self.records.rows[self.number] in self.records.continuing

    @property
    def is_one_cell(self) -> bool:
        """Whether it has a single cell in a table whose rows mostly have more."""
        table = self.records.table
        if _filled(table.grid.rows[self.records.rows[self.number]]) > 1:
            return False
        return 2 * sum(_filled(cells) > 1 for cells in table.sample[:50]) > len(table.sample[:50])

    def place(self, role: str = "") -> Place:
        return self.records.place_of(self.number, role)

    def header(self, role: str) -> str:
        table = self.records.table
        return table.header(table.at[role]) if role in table.at else ""


def _filled(cells: list[Raw]) -> int:
    return sum(not is_blank(cell) for cell in cells)


def title_fit(grid: Grid, titles: Sequence[str]) -> int:
    """The length of the longest title that the sheet has. A file's name may have other words around it."""
    words = [fold(word) for word in re.findall(r"[^\W_]+", grid.title[:300])]
    is_file = grid.separator or _FILE.fullmatch(grid.title) or "." in grid.title
    spans = [(m, n) for m in range(len(words)) for n in range(m + 1, len(words) + 1)] if is_file else [(0, len(words))]
    own = {"".join(words[m:n]) for m, n in spans}
    return max((len(title) for title in map(fold, titles) if title in own), default=0)


class Sheets:
    """Reads every sheet that is one of `tables`. `others` are the titles of tables that are known and not read."""

    def __init__(self, export: Export, tables: Sequence[ModelTable], others: Sequence[str]) -> None:
        self.export, self.notes = export, Notes()
        self._tables, self._others = tables, others
        self._records: dict[str, list[Records]] = {each.target.name: [] for each in tables}
        self._failed: set[Place] = set()
        self._cells: dict[tuple[Records, str], Cells] = {}
        export.targets = [each.target for each in tables]
        self._mappings = mapped_tables(export, self._records)
        for mapping in self._mappings:
            if mapping.table is None:
                message = f"Each table of this mapping needs its name: choose from {', '.join(self._records)}."
                export.faults.append(Place("mapping").fault("missing_field", message))
        for grid in export.grids:
            if found := self._located(grid):
                self._read(*found)
        for mapping in self._mappings:
            if mapping.sheet and not export.named(mapping):
                self.notes.leave_out("sheets that the mapping names and the files lack", str(mapping.sheet))
        export.raise_faults()

    def has(self, name: str, role: str | None = None) -> bool:
        return any(role is None or records.has(role) for records in self._records[name])

    def rows(self, name: str) -> Iterator[Row]:
        return (Row(records, n) for records in self._records[name] for n in range(len(records)))

    def fail(self, place: Place, code: str, message: str) -> None:
        if len(self.export.faults) < 5 * MOST_FAULTS and place not in self._failed:
            self._failed.add(place)
            self.export.faults.append(place.fault(code, message))

    def parsed(self, row: Row, role: str, parse: Callable[[Any], T]) -> T | None:
        """None for an empty cell, and for one at which `parse` raises `BadCell`."""
        try:
            return None if row[role] is None else parse(row[role])
        except BadCell as error:
            self.fail(row.place(role), error.code, error.message)
            return None

    def number(self, cell: Raw, row: Row, role: str) -> float:
        """Of a role whose cells are left as they are, since not all are numbers. Raises `BadCell`."""
        table = row.records.table
        if (key := (row.records, role)) not in self._cells:
            self._cells[key] = cells = Cells(self.export.reading)
            for each in (each for column in table.at.values() for each in table.sampled(column)):
                with suppress(BadCell):  # this pass only notes the numbers that show the decimal mark
                    cells.number(each, table.grid)
            cells.settle()
        if (number := self._cells[key].number(cell, table.grid)) < 0:
            raise BadCell("out_of_range", f"The {role} cannot be below 0; got {number:g}.")
        return number

    def unknown(self, row: Row, role: str, what: str, known: Iterable[str]) -> None:
        """A row names something that the files lack."""
        table, name, faults = row.records.table, row[role], self.export.faults
        if table.mapping.unknown_ids == "leave_out":
            self.notes.leave_out(f"rows of {table.grid.title} whose {what} the files lack", name, row.place(role))
        elif len(faults) < MOST_FAULTS and row.place(role) not in self._failed:
            self._failed.add(row.place(role))
            fault = row.place(role).fault(
                "unknown_reference", f"The files have no {what} {quoted(name)}.{suggestion(name, known)}"
            )
            if not any(each.sheet == fault.sheet and each.mapping for each in faults):
                advice = " Export it too, or translate it in a mapping. This one leaves out such rows."
                fault = fault.model_copy(update={"message": fault.message + advice})
                fault = self.export.proposing(fault, table, unknown_ids="leave_out")
            faults.append(fault)

    def require_apart(self, name: str, *roles: str) -> None:
        """The same export twice, such as yesterday's beside today's, would count twice."""
        seen: dict[tuple[Any, ...], Records] = {}
        for records in self._records[name] if self._records[name][1:] else ():
            for n, key in enumerate(zip(*map(records.__getitem__, roles), strict=True)):
                if (first := seen.setdefault(key, records)) is not records:
                    shown = quoted(next((part for part in key if part is not None), ""))
                    message = f"{shown} is also in {first.table.grid.title}, and would count twice. Leave one out."
                    self.fail(records.place_of(n, roles[0]), "duplicate", message)
                    break

    def _located(self, grid: Grid) -> tuple[ModelTable, Table] | None:
        """By the user's mapping, or else by the sheet's title, or else by its headers."""
        named = [m for m in self._mappings if m.sheet and any(each is grid for each in self.export.named(m))]
        fits = {each: title_fit(grid, each.target.titles) for each in self._tables}
        best = max(*fits.values(), other := title_fit(grid, self._others))
        # A mapping's sheet `resource` is not the file of resource skills.
        named = [m for m in named if not isinstance(m.sheet, str) or not 0 < title_fit(grid, [m.sheet]) < best]
        options = [(each, m) for m in named for each in self._tables if each.target.name == m.table]
        if not options and not (other and other == best):
            likely = [each for each in self._tables if (fits[each] == best if best else each.marks)]
            options = [(each, mapping) for each in likely if (mapping := self._unnamed(each))]
        tables = [(each, self._table(grid, each, mapping)) for each, mapping in options]
        if not named and not best:
            tables = [(each, t) for each, t in tables if not t.missing() and _has_any(t, each.marks)]
        tables.sort(key=lambda pair: _likeness(pair[1]), reverse=True)
        if not tables:
            self.notes.leave_out("sheets that are no table that Planwell reads", grid.title)
        elif tables[1:] and _likeness(tables[0][1]) == _likeness(tables[1][1]):
            names = [each.target.name for each, _ in tables[:2]]
            message = f"This sheet could be the table {listed(names)}. This mapping takes it for the first."
            fault = Place(grid.title).fault("ambiguous_sheet", message)
            self.export.faults.append(self.export.proposing(fault, tables[0][1], sheet=lasting_title(grid)))
            return None
        return tables[0] if tables else None

    def _unnamed(self, table: ModelTable) -> TableMapping | None:
        """The user's mapping for a sheet that it does not name. None if it finds that table in other sheets."""
        own = [mapping for mapping in self._mappings if mapping.table == table.target.name]
        if any(mapping.sheet and self.export.named(mapping) for mapping in own):
            return next((mapping for mapping in own if not mapping.sheet), None)
        return own[0] if own else TableMapping()

    def _table(self, grid: Grid, each: ModelTable, own: TableMapping) -> Table:
        table = Table(grid, each.target, own.over(each.ready))
        table.given = own
        filtered = [table.column(rule.column) for rule in own.filters]
        kept = [rule for rule in each.ready.filters if table.column(rule.column) not in filtered]
        table.mapping = table.mapping.model_copy(update={"filters": [*kept, *own.filters]})
        if each.parent and "fill_down" not in own.model_fields_set:
            others = [
                n for n in filtered if n is not None and n not in table.at.values() and "/" not in table.header(n)
            ]
            parent = [table.at[role] for role in each.parent if role in table.at]
            table.mapping.fill_down = [n + 1 for n in (*parent, *others)]
        return table

    def _read(self, each: ModelTable, table: Table) -> None:
        self._drop_headings(table)
        records = self.export.read(table)
        self._records[each.target.name].append(records)
        for role in each.target.roles:
            if role.type == "number" and role.name not in each.signed and records.has(role.name):
                for n in [n for n, value in enumerate(records[role.name]) if value and value < 0][:MOST_FAULTS]:
                    message = f"The {role.name} cannot be below 0; got {records[role.name][n]:g}."
                    self.fail(records.place_of(n, role.name), "out_of_range", message)
        for n in table.unused():
            self.notes.leave_out(f"these columns of {table.grid.title}", str(table.name_of(n)))
        for cause, count in (+records.left_out).items():
            if cause.startswith("filter"):
                rows = f"{count:,} of the {records.row_count:,} rows of {table.grid.title}"
                self.notes.leave_out(f"{rows}, by the {cause}")

    def _drop_headings(self, table: Table) -> None:
        """A grouped list has a row such as `Dairy (12)` above each group, with the sums of its rows."""
        rows, headings = table.grid.rows, dict[int, str]()
        for n, cells in enumerate(rows[table.top + 1 :], table.top + 1):
            if cells and isinstance(cells[0], str) and _HEADING.fullmatch(cells[0]):
                if all(is_blank(cell) or isinstance(cell, int | float) for cell in cells[1:]):
                    headings[n] = cells[0].strip()
            elif not headings and _filled(cells):
                return
        if headings and _count_their_rows(headings, rows):
            table.reshape([[] if n in headings else cells for n, cells in enumerate(rows)], table.top)
            for n, heading in headings.items():
                self.notes.leave_out(f"the headings of groups in {table.grid.title}", heading, table.place(n))


def _count_their_rows(headings: dict[int, str], rows: list[list[Raw]]) -> bool:
    """A product may be called `Egg box (12)`. A record's later rows have no first cell."""
    groups = [(n, rows[n + 1 : after]) for n, after in itertools.pairwise([*headings, len(rows)]) if after > n + 1]
    return bool(groups) and all(
        _filled([cell for cells in own for cell in cells[:1]]) <= int(headings[n].rpartition("(")[2][:-1]) <= len(own)
        for n, own in groups
    )


def _has_any(table: Table, names: Sequence[str]) -> bool:
    return any(table.column(name) is not None for name in names)


def _likeness(table: Table) -> tuple[int, int]:
    return -len(table.missing()), len(table.at)
