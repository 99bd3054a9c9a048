"""Applies a mapping to a table's rows. Each distinct cell of a column is read once, which keeps large exports quick."""

import itertools
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from app.files.exports.header_hints import likeliest_first
from app.files.exports.ids import loosely
from app.files.exports.mapping import UnitFactor
from app.files.exports.records import Records
from app.files.exports.roles import Role
from app.files.exports.table import Table, text_of
from app.files.exports.totals import totals_among
from app.files.exports.values import DASHES, value_of
from app.files.sheets.cells import BadCell, Cells, is_blank
from app.files.sheets.grid import Place, Raw, Reading
from app.planning.core.faults import Fault, quoted, suggestion

MOST_FAULTS = 20
"""Of one column."""


def listed(names: Iterable[object], most: int = 8) -> str:
    names = list(names)
    return ", ".join(map(quoted, names[:most])) + (f" and {len(names) - most:,} more" if names[most:] else "")


def _key(cell: Raw) -> str:
    return loosely(text_of(cell))


class RowReader:
    def __init__(self, table: Table, reading: Reading) -> None:
        self.table, self.mapping, self.cells = table, table.mapping, Cells(reading)
        self.records = Records(table)
        self.faults: list[Fault] = []
        self.remedies: dict[int, dict[str, Any]] = {}
        """For some faults, by their positions: the change to the table's mapping that would mend them."""
        self.warnings = list(table.notes)
        self._rows: dict[int, list[Raw]] = {}
        """Those under the header, by their numbers, all of one length."""

    def read(self) -> Records:
        self._take_rows()
        if not self._has_columns():
            self.records.rows = []
            return self.records
        self._drop_totals()
        self._fill_down()
        self._filter()
        self._spread()
        for role in (role for role in self.table.target.roles if role.ids):
            self._match_ids(role)
        self._convert()
        self._add_columns()
        self._multiply()
        return self.records

    def _fail(self, place: Place, code: str, message: str, **remedy: Any) -> None:
        if remedy:
            self.remedies[len(self.faults)] = remedy
        self.faults.append(place.fault(code, message))

    def _warn(self, place: Place, code: str, message: str) -> None:
        self.warnings.append(place.fault(code, message))

    def _column(self, n: int) -> list[Raw]:
        rows = self._rows
        return [rows[row][n] for row in self.records.rows]

    def _take_rows(self) -> None:
        table, width = self.table, self.table.width
        headed = len(table.header_cells) if table.grid.separator and table.top >= 0 else 2**31
        for row, cells in itertools.islice(enumerate(table.grid.rows), table.top + 1, None):
            if all(map(is_blank, cells)) or cells == table.header_cells:
                continue
            if len(cells) > headed and not all(map(is_blank, cells[headed:])) and len(self.faults) < MOST_FAULTS:
                message = f"This row has more cells than the header. Is a {quoted(table.grid.separator)} not quoted?"
                self._fail(table.place(row, headed), "extra_cell", message)
            self._rows[row] = cells if len(cells) >= width else cells + [""] * (width - len(cells))
        self.records.rows = list(self._rows)
        self.records.row_count = len(self._rows)

    def _has_columns(self) -> bool:
        table, mapping, before = self.table, self.mapping, len(self.faults)
        place, roles = table.place(table.top), [role.name for role in table.target.roles]
        multiplied = (factor.role for factor in mapping.factors)
        for name in (*mapping.columns, *mapping.added, *mapping.constants, *mapping.translations, *multiplied):
            if name not in roles:
                message = f"The table {table.target.name} has no role {quoted(name)}: choose from {', '.join(roles)}."
                self._fail(place, "unknown_role", message)
                return False
        needed = [header for role, header in mapping.columns.items() if isinstance(header, str | int)]
        needed += (each.column for each in mapping.filters if each.column not in roles or each.keep)
        needed += (header for headers in mapping.added.values() for header in headers)
        needed += (name for each in mapping.factors for name in each.where)
        needed += (each.factor for each in mapping.factors if isinstance(each.factor, str))
        for header in (header for header in dict.fromkeys(needed) if table.column(header) is None):
            hint = suggestion(str(header), table.headers) or f" It has {listed(filter(None, table.headers), 15)}."
            self._fail(place, "missing_column", f"The mapping names a column {quoted(header)} that is not here.{hint}")
        if len(self.faults) == before:
            self._ask_for_missing(place)
        for role, n in table.at.items():
            if table.found_by[role] == "content":
                message = (
                    f"No header names the {role}, so it is read from {quoted(table.name_of(n))}, which alone fits."
                )
                self._warn(table.place(table.top, n), "column_assumed", message)
            elif table.found_by[role] == "header" and (twin := self._twin(n)) is not None:
                message = (
                    f"Two columns are called {quoted(table.header(n))}. Which is the {role}? This takes the first."
                )
                self._fail(table.place(table.top, twin), "duplicate", message, columns={role: n + 1})
        return len(self.faults) == before

    def _twin(self, column: int) -> int | None:
        table = self.table
        twins = (n for n in table.free() if table.header(n) == table.header(column))
        return next((n for n in twins if table.sampled(n) not in ([], table.sampled(column))), None)

    def _ask_for_missing(self, place: Place) -> None:
        table, proposed = self.table, dict[str, str | int]()
        for role in table.missing():
            fitting = [] if role.ids else likeliest_first(table, role, table.candidates(role))
            names = [name for name in map(table.name_of, fitting) if name not in proposed.values()]
            proposed |= {role.name: names[0]} if names else {}
            why = (
                f"It could be {listed(names)}." if names else f"The columns are {listed(filter(None, table.headers))}."
            )
            if role.ids:
                why = f"None holds ids of the plan, such as {listed(itertools.islice(role.ids, 2))}. {why}"
            self._fail(place, "missing_column", f"No column was found for the {role.name}. {why}")
        if proposed:
            self.remedies[len(self.faults) - 1] = {"columns": proposed}

    def _fill_down(self) -> None:
        columns = [n for name in self.mapping.fill_down if (n := self.table.column(name)) is not None]
        above: list[Raw] | None = None
        for row in self.records.rows if columns else ():
            cells = self._rows[row]
            if not all(is_blank(cells[n]) for n in columns):
                above = cells
            elif above is not None:
                self._rows[row] = cells = list(cells)
                self.records.continuing.add(row)
                for n in columns:
                    cells[n] = above[n]

    def _drop_totals(self) -> None:
        if totals := totals_among(self.table, self._rows):
            self.records.keep([row not in totals for row in self.records.rows], "total or note")
            first = min(totals)
            more = f" So are {len(totals) - 1:,} more totals or notes." if len(totals) > 1 else ""
            self._warn(self.table.place(first), "extra_row", f"The row {quoted(totals[first])} is left out.{more}")

    def _filter(self) -> None:
        for each in self.mapping.filters:
            if (n := self.table.column(each.column)) is None:
                continue
            cells, values = self._column(n), set(map(_key, each.keep or each.drop or ()))
            passes = {cell: (_key(cell) in values) == bool(each.keep) for cell in dict.fromkeys(cells)}
            if each.keep and cells and not any(passes.values()):
                message = f"The filter keeps {listed(each.keep)}, but this column has {listed(map(text_of, passes))}."
                self._fail(self.table.place(self.table.top, n), "nothing_kept", message)
            self.records.keep([passes[cell] for cell in cells], f"filter on {self.table.header(n) or n + 1}")

    def _spread(self) -> None:
        """From here on `values` holds the cells of each role, and a record is a cell where periods run across."""
        table, records, rows = self.table, self.records, self._rows
        if table.periods and (across := table.target.across):
            filled = [(row, n) for row in records.rows for n in table.periods if not is_blank(rows[row][n])]
            records.left_out["no figures"] += len(records.rows) - len({row for row, _ in filled})
            records.rows, records.columns = [row for row, _ in filled], [n for _, n in filled]
            records.values[across.label] = [table.header_cells[n] for _, n in filled]
            records.values[across.figure] = [rows[row][n] for row, n in filled]
        records.values |= {role: self._column(n) for role, n in table.at.items()}
        for role, constant in self.mapping.constants.items():
            records.values[role] = [constant if cell is None or is_blank(cell) else cell for cell in records[role]]
        for role, cells in records.values.items():
            if bool in set(map(type, cells)):  # as a key, True would be 1
                records.values[role] = cells = [text_of(cell) if isinstance(cell, bool) else cell for cell in cells]
            if words := {loosely(old): new for old, new in self.mapping.translations.get(role, {}).items()}:
                exact = self.mapping.translations[role]
                meant = {cell: exact.get(text_of(cell), words.get(_key(cell), cell)) for cell in set(cells)}
                records.values[role] = [meant[cell] for cell in cells]

    def _match_ids(self, role: Role) -> None:
        records, matcher = self.records, self.table.matchers[role.name]
        if not records.has(role.name):
            return
        cells, meant = records[role.name], dict[Raw, Raw]()
        unknown, inexact = list[Raw](), defaultdict[str, list[Raw]](list)
        for cell in dict.fromkeys(cells):
            if (text := self._typed(role, [cell])[cell]) in role.ids or isinstance(text, BadCell):
                continue
            if match := matcher.match(text_of(cell)):
                meant[cell] = match[0]
                inexact[match[1]].append(cell)
            elif text is not None:
                unknown.append(cell)
        for how, (cell, *others) in ((how, found) for how, found in inexact.items() if how):
            more = f" So it is with {len(others):,} more." if others else ""
            message = f"Ids that {how} are matched: {quoted(text_of(cell))} is read as {quoted(meant[cell])}.{more}"
            self._warn(records.place_of(cells.index(cell), role.name), "ids_matched", message)
        lacking = set(unknown)
        if unknown and self.mapping.unknown_ids == "leave_out":
            count = len({row for row, cell in zip(records.rows, cells, strict=True) if cell in lacking})
            message = f"The plan has no {role.name} {listed(map(text_of, unknown))}. Rows left out: {count:,}."
            self._warn(records.place_of(cells.index(unknown[0]), role.name), "unknown_ids", message)
        for cell in (shown := unknown[:MOST_FAULTS] if self.mapping.unknown_ids == "refuse" else []):
            message = f"The plan has no {role.name} {quoted(text_of(cell))}.{suggestion(text_of(cell), role.ids)}"
            place = records.place_of(cells.index(cell), role.name)
            if cell is not shown[-1]:
                self._fail(place, role.unknown_code, message)
                continue
            more = f" It lacks {len(unknown):,} of the table's ids in all." if unknown[MOST_FAULTS:] else ""
            advice = "A mapping can translate ids. This one leaves out the rows of those that the plan lacks."
            self._fail(place, role.unknown_code, f"{message}{more} {advice}", unknown_ids="leave_out")
        records.values[role.name] = [meant.get(cell, cell) for cell in cells]
        records.keep([cell not in lacking for cell in cells], f"unknown {role.name}")

    def _typed(self, role: Role, cells: Iterable[Raw]) -> dict[Raw, Any]:
        typed: dict[Raw, Any] = {}
        for cell in cells:
            try:
                given = 0.0 if role.adds_up and isinstance(cell, str) and cell.strip() in DASHES else cell
                typed[cell] = value_of(given, role.type, self.cells, self.table.grid, self.table.target)
            except BadCell as error:
                typed[cell] = BadCell(error.code, error.message)  # without its traceback, which is large
            if typed[cell] is None and role.required and not role.may_be_empty:
                typed[cell] = BadCell("missing_field", f"The {role.name} is missing.")
        return typed

    def _convert(self) -> None:
        """Cells that could mean two things are read again, once the others have shown which is meant."""
        records = self.records
        roles = [role for role in self.table.target.roles if records.has(role.name)]
        typed = {role: self._typed(role, dict.fromkeys(records[role.name])) for role in roles}
        self.cells.settle()
        for message in self.cells.by_horizon.values():
            self._warn(self.table.place(), "date_order_assumed", message)
        failed = set[int]()
        for role, values in typed.items():
            values |= self._typed(role, [cell for cell, value in values.items() if isinstance(value, BadCell)])
            records.values[role.name] = column = [values[cell] for cell in records[role.name]]
            if any(isinstance(value, BadCell) for value in values.values()):
                bad = [n for n, value in enumerate(column) if isinstance(value, BadCell)]
                for place, error in {records.place_of(n, role.name): column[n] for n in bad[:MOST_FAULTS]}.items():
                    self._fail(place, error.code, error.message)
                failed.update(bad)
        records.keep([n not in failed for n in range(len(records))], "fault")

    def _add_columns(self) -> None:
        records, table = self.records, self.table
        for name, headers in self.mapping.added.items():
            role = replace(table.target.role(name), required=False)
            if role.type not in ("number", "seconds") or table.periods:
                message = f"Columns can be added to a role that has one column of numbers, and the {name} has not."
                self._fail(table.place(table.top), "not_applicable", message)
                return
            for column in {table.column(header) or 0 for header in headers} - {table.at.get(name)}:
                cells = self._column(column)
                typed, sums = self._typed(role, dict.fromkeys(cells)), list(records[name])
                for n, value in enumerate(map(typed.__getitem__, cells)):
                    if not isinstance(value, BadCell):
                        sums[n] = sums[n] if value is None else round((sums[n] or 0) + value, 9)
                    elif len(self.faults) < MOST_FAULTS:
                        self._fail(table.place(records.rows[n], column), value.code, value.message)
                records.values[name] = sums

    def _multiply(self) -> None:
        groups = defaultdict[tuple[str, tuple[str, ...]], list[UnitFactor]](list)
        for factor in self.mapping.factors:
            groups[factor.role, tuple(factor.where)].append(factor)
        for (role, names), factors in groups.items():
            if not self.records.has(role) or self.table.target.role(role).type not in ("number", "seconds"):
                continue
            wanted = defaultdict[tuple[str, ...], list[float | str]](list)
            for factor in factors:
                wanted[tuple(map(_key, factor.where.values()))].append(factor.factor)
            conditions = list(zip(*map(self._condition, names), strict=True)) or [()] * len(self.records)
            applying = {each: wanted.get(tuple(map(_key, each)), ()) for each in set(conditions)}
            figures = self.records[role]
            for n, condition in enumerate(conditions):
                for each in applying[condition] if figures[n] else ():
                    figures[n] = round(figures[n] * (self._factor_in(n, each) if isinstance(each, str) else each), 9)

    def _condition(self, name: str) -> list[Raw]:
        """A role's value is the plan's id, after any translation."""
        if self.records.has(name):
            return ["" if value is None else value for value in self.records[name]]
        return self._column(self.table.column(name) or 0)

    def _factor_in(self, record: int, header: str) -> float:
        row, n = self.records.rows[record], self.table.column(header) or 0
        try:
            return self.cells.number(self._rows[row][n], self.table.grid)
        except BadCell as error:
            if len(self.faults) < MOST_FAULTS:
                self._fail(self.table.place(row, n), error.code, error.message)
            return 0
