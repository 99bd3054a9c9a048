"""One sheet's header and rows, and the entries of the plan that its rows make or name."""

import itertools
from collections.abc import Iterator
from typing import Any

from app.files.sheets import units
from app.files.sheets.cells import as_text, is_blank
from app.files.sheets.draft import FAILED, Draft
from app.files.sheets.grid import Grid, Place, Raw
from app.files.sheets.layout import Book, Column, Layout, Level
from app.files.sheets.names import fold, is_sum, meaning_of, names_a_sum, vocabulary
from app.files.sheets.periods import weekdays_in
from app.files.sheets.rates import Measure, measure_in, time_of
from app.planning.core.calendars import WEEKDAYS
from app.planning.core.faults import quoted, suggestion

HEADER_WITHIN = 30
"""Rows that are not empty."""


def filled_rows(grid: Grid) -> Iterator[tuple[int, list[Raw]]]:
    return ((n, cells) for n, cells in enumerate(grid.rows) if not all(map(is_blank, cells)))


class TableReader:
    """`more` are names for columns that the layout does not list."""

    def __init__(self, draft: Draft, book: Book, layout: Layout, grid: Grid, more: list[tuple[str, Column]]) -> None:
        self.draft, self.layout, self.grid = draft, layout, grid
        names = [(column.name, column) for column in layout.columns] + more
        names += [("id", level.key) for level in reversed(layout.levels) if level.by_id and level.key]
        self.known = vocabulary(names, book.aliases)
        self.rows = list(filled_rows(grid))
        self.top, self.headers = max(self.rows[:HEADER_WITHIN], key=self._likeness, default=(0, []))
        self.rows = [(n, cells) for n, cells in self.rows if n > self.top and cells != self.headers]
        self.at: dict[Column, int] = {}
        self.others: list[int] = []
        """The columns with a header that is not known."""
        for n, header in enumerate(self.headers):
            if (column := self._column(header)) in self.at:
                message = f"This is a second column for {quoted(column.header)}. Remove or rename one of them."
                draft.fail(self.place(self.top, n), "duplicate", message)
            elif column is not None:
                self.at[column] = n
            elif not is_blank(header):
                self.others.append(n)
        self._rate = self._rate_column()
        self._positions: dict[int, list[Any]] = {}
        self._by_field: dict[int, dict[str, Any]] = {}
        self._lines: dict[str, list[list[Raw]]] = {}
        self._has_lines = False

    def _column(self, header: Raw) -> Column | None:
        """A length of time in the header, in whatever words, picks the field's column with a unit.

        "Reference" may name the item. Beside a column that does, it is the row's own id, as in production orders.
        """
        column = meaning_of(header, self.known)
        if isinstance(header, str) and fold(header[:20]) == "reference" and len(self.layout.levels) == 1:
            is_taken = any(other != header and meaning_of(other, self.known) is column for other in self.headers)
            return self.known.get("id") if is_taken else column
        if column and column.shape.unit and units.word_in(str(header)):
            return self.known.get(fold(f"{column.name}.{column.shape.unit}"), column)
        return column

    def _rate_column(self) -> tuple[Column, Measure] | None:
        """A column such as `Units per hour` stands in for a missing column of the time for each unit."""
        column = self.known.get(fold(self.layout.sheet.time_each))
        for n in self.others if column and column not in self.at else ():
            header = as_text(self.headers[n])
            if column and (measure := measure_in([header])) and measure.is_rate:
                self.at[column] = n
                self.others.remove(n)
                if doubt := measure.doubt(self.draft.plan):
                    self.draft.warn(self.place(self.top, n), "unit_assumed", doubt)
                return column, measure
        return None

    def _likeness(self, row: tuple[int, list[Raw]]) -> tuple[int, bool, bool]:
        """To a header. A title may use a known word too, but it stands alone."""
        meant = {meaning_of(cell, self.known) for cell in row[1]} - {None}
        has_key = any(level.key in meant for level in self.layout.levels)
        return len(meant), bool(meant) and sum(not is_blank(cell) for cell in row[1]) > 1, has_key

    def place(self, row: int | None = None, column: int | None = None) -> Place:
        return Place(self.grid.title, row, column)

    def cell(self, cells: list[Raw], column: Column | None) -> Raw:
        n = self.at.get(column) if column else None
        return "" if n is None or n >= len(cells) else cells[n]

    def value(self, row: int, cells: list[Raw], column: Column) -> Any:
        return self.draft.value(self.cell(cells, column), column, self.grid, self.place(row, self.at[column]))

    def has_columns(self, needed: list[Column]) -> bool:
        missing = [column for column in needed if column not in self.at]
        for column in missing:
            message = f"The header has no column {quoted(column.header)}."
            self.draft.fail(self.place(self.top), "missing_column", message)
        return not missing

    def needed_keys(self) -> list[Column]:
        """Rows that each make one entry of a list need no numbers."""
        levels = self.layout.levels
        numbered = levels and self.layout.makes(levels[-1]) and not (levels[-1].by_id or levels[-1].is_map)
        return [level.key for level in (levels[:-1] if numbered else levels) if level.key]

    def leave_out(self, columns: list[int]) -> None:
        names = [column.header for column in self.known.values()]
        for n in columns:
            header = self.headers[n]
            message = f"The column {quoted(header)} is not part of the plan, and is left out."
            self.draft.warn(self.place(self.top, n), "extra_column", message + suggestion(str(header), names))

    def data_rows(self) -> Iterator[tuple[int, list[Raw]]]:
        """Without totals. Cells under no header are reported."""
        headed = {n for n, header in enumerate(self.headers) if not is_blank(header)}
        first, last, reported = min(self.at.values(), default=0), max(headed, default=0), set[int]()
        gaps = [n for n in range(last) if n not in headed]
        last_level = self.layout.levels[-1] if self.layout.series and self.layout.levels else None
        unnamed = last_level and not last_level.by_id and last_level.key and self.at.get(last_level.key) == first
        is_total = names_a_sum if unnamed else is_sum
        for row, cells in self.rows:
            if first < len(cells) and isinstance(name := cells[first], str) and is_total(name):
                self.draft.warn(self.place(row), "extra_row", f"The row {quoted(name)} is left out.")
                continue
            for n in itertools.chain(gaps, range(last + 1, len(cells))):
                if n >= len(cells) or is_blank(cells[n]):
                    continue
                if n >= len(self.headers) and self.grid.separator:
                    message = f"This row has more cells than the header. Is a {quoted(self.grid.separator)} not quoted?"
                    self.draft.fail(self.place(row, n), "extra_cell", message)
                    break
                if n not in reported:
                    reported.add(n)
                    self.draft.warn(self.place(row, n), "extra_column", "This column has no header, and is left out.")
            yield row, cells

    def read(self) -> None:
        """A sheet without series."""
        if self.rows and self.has_columns([*self.needed_keys(), *self._needed_values()]):
            self.leave_out(self.others)
            for row, cells in self.data_rows():
                for each in self._for_each_weekday(cells):
                    self.entry(row, each, merge=False)
            self.sort_numbered()

    def _for_each_weekday(self, cells: list[Raw]) -> list[list[Raw]]:
        """A row for `Mon-Fri` stands for five."""
        for key in (level.key for level in self.layout.levels):
            if key and tuple(key.shape.choices) == WEEKDAYS and (days := weekdays_in(as_text(self.cell(cells, key)))):
                return [[*cells[: self.at[key]], day, *cells[self.at[key] + 1 :]] for day in days]
        return [cells]

    def _needed_values(self) -> list[Column]:
        return [] if self.layout.levels[-1].columns else self.layout.values

    def entry(self, row: int, cells: list[Raw], merge: bool) -> Any:
        """Follow the row's keys down, making what this sheet makes. With `merge`, rows may share their last entry."""
        owner, levels = self.draft.plan, self.layout.levels
        for n, level in enumerate(levels):
            is_last = n == len(levels) - 1
            if n and self.layout.makes(levels[n - 1]) and not self.layout.series and self._ends_above(n, cells):
                return None
            holder = self.draft.holder(owner, level.steps, dict if level.is_map else list, self.place(row))
            if holder is None or (key := self._key(level, row, cells, holder, is_last)) is FAILED:
                return None
            entries = holder if level.is_map else self._entries(level, holder)
            if key in entries and not (is_last and not merge and self.layout.makes(level)):
                owner = entries[key]
            elif not self.layout.makes(level):
                self._unknown(level, key, entries, row)
                return None
            elif key in entries and not level.by_id:
                self.draft.clash(holder, key, self.place(row, self.at.get(level.key) if level.key else None))
                return None
            else:
                owner = self._make(level, holder, key, row, cells, None if is_last else levels[n + 1])
            if isinstance(owner, dict):
                self._fill(owner, level, row, cells)
        return owner

    def _ends_above(self, depth: int, cells: list[Raw]) -> bool:
        below = (c for level in self.layout.levels[depth:] for c in (level.key, *level.columns))
        return all(is_blank(self.cell(cells, column)) for column in (*below, *self.layout.values))

    def _key(self, level: Level, row: int, cells: list[Raw], holder: Any, is_last: bool) -> Any:
        if level.key is not None and not is_blank(self.cell(cells, level.key)):
            key = self.value(row, cells, level.key)
            if key is not FAILED and is_last and self.layout.sheet.repeats_ids:
                return self._numbered(str(key), row, cells)
            return key if key is FAILED else str(key)
        if level.key is None or (is_last and level.key not in self.needed_keys()):
            return str(len(holder) + 1) if level.key not in self.at else f"row {row + 1}"
        message = f"The {level.key.header} is missing."
        self.draft.fail(self.place(row, self.at.get(level.key)), "missing_field", message)
        return FAILED

    def _numbered(self, key: str, row: int, cells: list[Raw]) -> str:
        """The id of a further line of an order. A row that only repeats an earlier one keeps its id, as a duplicate."""
        lines = self._lines.setdefault(key, [])
        if cells in lines[-50:]:
            return key
        lines.append(cells)
        if len(lines) == 1:
            return key
        if not self._has_lines:
            self._has_lines = True
            message = f"{quoted(key)} has several rows. Such rows are kept apart, this one as {quoted(f'{key}/2')}."
            self.draft.warn(self.place(row), "ids_numbered", message)
        return f"{key}/{len(lines)}"

    def _entries(self, level: Level, holder: list[Any]) -> dict[str, Any]:
        """A list that came whole, as JSON or from a stored plan, is keyed when it is first met."""
        if level.by_field:
            if id(holder) not in self._by_field:
                self._by_field[id(holder)] = {str(e.get(level.by_field)): e for e in holder if isinstance(e, dict)}
            return self._by_field[id(holder)]
        if id(holder) not in self.draft.entries:
            given = ((n, entry) for n, entry in enumerate(holder, start=1) if isinstance(entry, dict))
            self.draft.entries[id(holder)] = {str(entry.get("id") if level.by_id else n): entry for n, entry in given}
        return self.draft.entries[id(holder)]

    def _unknown(self, level: Level, key: str, entries: dict[str, Any], row: int) -> None:
        if level.key is not None:
            hint = suggestion(key, entries) if len(self.draft.faults) < 20 else ""
            whose = f"this {self.layout.sheet.keys[0]}'s" if level.by_field else "the plan's"
            message = f"There is no {level.key.header} {quoted(key)} among {whose} {level.home.lower()}.{hint}"
            self.draft.fail(self.place(row, self.at[level.key]), "unknown_reference", message)

    def _make(self, level: Level, holder: Any, key: str, row: int, cells: list[Raw], below: Level | None) -> Any:
        values, place = self.layout.values, self.place(row, self.at.get(level.key) if level.key else None)
        entry: Any = [] if below and not below.steps and not below.is_map else {}
        if below is None and values and (not level.columns or not is_blank(self.cell(cells, values[0]))):
            place, entry = self.place(row, self.at[values[0]]), self._values(row, cells)
        else:
            self.draft.note(entry, None, self.place(row))
        if level.by_id and isinstance(entry, dict):
            self.draft.put(entry, ("id",), key, place)
        self.draft.note(holder, key, place)
        if entry is FAILED:
            return None
        if level.is_map:
            holder[key] = entry
            return entry
        self.draft.note(holder, len(holder), place)
        holder.append(entry)
        self.draft.entries[id(holder)].setdefault(key, entry)
        if level.key in self.at and not level.by_id:
            self._positions[id(holder)] = holder
            named = next((column for column in level.columns if column.steps == ("name",)), None)
            if named and not key.isdecimal() and is_blank(self.cell(cells, named)) and key != f"row {row + 1}":
                self.draft.put(entry, ("name",), key, place)
        return entry

    def _values(self, row: int, cells: list[Raw]) -> Any:
        found = []
        for column in self.layout.values:
            if is_blank(self.cell(cells, column)):
                self.draft.fail(
                    self.place(row, self.at.get(column)), "missing_field", f"The {column.header} is missing."
                )
                return FAILED
            found.append(self.value(row, cells, column))
        return FAILED if FAILED in found else found if len(found) > 1 else found[0]

    def _fill(self, entry: dict[str, Any], level: Level, row: int, cells: list[Raw]) -> None:
        for column in level.columns:
            if column in self.at:
                place = self.place(row, self.at[column])
                if not is_blank(self.cell(cells, column)):
                    value = self.value(row, cells, column)
                    if column.unit and isinstance(value, int | float):
                        header = self.place(self.top, self.at[column])
                        self.draft.unit_from_header.append((entry, column.steps[-1], value, header))
                        word = units.word_in(str(self.headers[self.at[column]])) or "day"
                        value = units.with_unit(value, column.unit, word)
                    if self._rate and self._rate[0] is column and value is not FAILED:
                        if not value:
                            self.draft.fail(place, "out_of_range", "A rate must be above 0. Remove the row instead.")
                        value = time_of(value, self._rate[1], self.draft.plan)
                    self.draft.put(entry, column.steps, value, place)
                elif len(column.steps) == 1 and column.steps[0] not in entry:
                    self.draft.note(entry, column.steps[0], place)

    def sort_numbered(self) -> None:
        """Entries that are numbered keep that order, however the sheet was sorted."""
        for identity, holder in self._positions.items():
            entries = self.draft.entries[identity]
            if len(entries) == len(holder) and all(key.isdecimal() and len(key) < 20 for key in entries):
                holder[:] = (entries[key] for key in sorted(entries, key=int))
