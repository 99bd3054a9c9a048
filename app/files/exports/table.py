"""Where a table lies in a sheet, and which column plays which role."""

import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

from app.files.exports.ids import IdMatcher, loosely
from app.files.exports.mapping import TableMapping
from app.files.exports.report import FoundBy
from app.files.exports.roles import Role, Target
from app.files.exports.values import could_be, rough_number
from app.files.sheets.cells import as_text, is_blank, trimmed
from app.files.sheets.grid import Grid, Place, Raw
from app.files.sheets.names import FILE_SUFFIX, fold, names_a_sum, without_unit
from app.files.sheets.table_reader import HEADER_WITHIN, filled_rows
from app.planning.core.faults import Fault

SAMPLE = 400
"""The rows, spread over the table, by which a column's content is judged."""

Row = tuple[int, list[Raw]]


def text_of(cell: Raw) -> str:
    return trimmed(as_text(cell))


def key_of(header: str) -> str:
    """`Calls %` is not `Calls`, and `#` is a header too."""
    return fold(header[:300].replace("%", "percent")) or header


def is_called(header: str, names: tuple[str, ...]) -> bool:
    return key_of(without_unit(header)) in set(map(key_of, names))


def mentions(text: str, parts: tuple[str, ...]) -> bool:
    return any(fold(part) in fold(text[:300]) for part in parts)


def _is_file(grid: Grid) -> bool:
    return bool(grid.separator or re.search(FILE_SUFFIX, grid.title, re.IGNORECASE))


def has_title(grid: Grid, title: str) -> bool:
    """A file's name may have more around the title, such as the day of the export."""
    if not _is_file(grid):
        return key_of(grid.title) == key_of(title)
    own, wanted = (
        " ".join(map(fold, re.findall(r"[^\W_]+", re.sub(FILE_SUFFIX, "", text, flags=re.IGNORECASE))))
        for text in (grid.title, title)
    )
    return f" {wanted} " in f" {own} "


def lasting_title(grid: Grid) -> str:
    """A file's name without the date or count that will differ next week."""
    title = re.sub(rf"(?i)([-_ .(]+[0-9]+\)?)*{FILE_SUFFIX}", "", grid.title) if _is_file(grid) else grid.title
    return (title or grid.title)[:300]


class Table:
    """Rows and columns count from 0. Finding a table looks at a sample of its rows only."""

    def __init__(self, grid: Grid, target: Target, mapping: TableMapping) -> None:
        self.grid, self.target, self.mapping = grid, target, mapping
        self.given = mapping
        """`mapping` may gain assumptions that hold for this file alone."""
        self.matchers = {role.name: IdMatcher(role.ids) for role in target.roles if role.ids}
        self.absorbed: set[int] = set()
        """The columns that were read as part of another, such as a year beside a week."""
        self.is_on_every_sheet = False
        """Whether one mapping reads such a table from each of the file's sheets."""
        self.notes: list[Fault] = []
        """Warnings on how the table was found, which count once it is read."""
        self.reshape(grid.rows, self._header_row() if mapping.header_row is None else mapping.header_row - 1)

    def reshape(self, rows: list[list[Raw]], top: int) -> None:
        """Find the columns anew, under that header."""
        self.top = top
        self._replace(rows)
        self.at: dict[str, int] = {}
        self.found_by: dict[str, FoundBy] = {}
        self.ignored = {n for header in self.mapping.ignore if (n := self.position(header)) is not None}
        self.periods: list[int] = []
        """The columns whose headers are periods, or whatever else runs across."""
        self._assign()

    def _replace(self, rows: list[list[Raw]]) -> None:
        """The file's own rows stay as they are, and every cell keeps its place, so that faults can name it."""
        self.grid = self.grid if rows is self.grid.rows else replace(self.grid, rows=rows)
        self.header_cells = rows[self.top] if 0 <= self.top < len(rows) else []
        self.headers = [text_of(cell) for cell in self.header_cells]
        for cached in ("_keys", "sample", "width"):
            vars(self).pop(cached, None)

    def add_column(self, rows: list[list[Raw]], role: str, header: str) -> None:
        """`rows` have the role's cells just after the table's last column."""
        column = self.width
        rows[self.top] = [*self.header_cells, *[""] * (column - len(self.header_cells)), header]
        self._replace(rows)
        self.at[role], self.found_by[role] = column, "layout"

    def rewrite(self, columns: list[int], joined: Callable[..., str]) -> None:
        """Put into the first column what `joined` makes of the texts in all of them."""
        rows, first, cached = list(self.grid.rows), columns[0], cache(lambda *cells: joined(*map(text_of, cells)))
        for row in range(self.top + 1, len(rows)):
            cells = rows[row]
            if max(columns) < len(cells) and cells != self.header_cells and not is_blank(cells[first]):
                rows[row] = [*cells[:first], cached(*(cells[n] for n in columns)), *cells[first + 1 :]]
        self._replace(rows)
        self.absorbed.update(columns[1:])

    @property
    def has_dates_across(self) -> bool:
        return (
            bool(self.periods) and self.target.across is not None and not self.target.role(self.target.across.label).ids
        )

    def place(self, row: int | None = None, column: int | None = None) -> Place:
        return Place(self.grid.title, None if row is None or row < 0 else row, column)

    def header(self, column: int) -> str:
        return self.headers[column] if column < len(self.headers) else ""

    def name_of(self, column: int) -> str | int:
        """What a mapping calls the column."""
        header = self.header(column)
        return header if 0 < len(header) <= 300 and self.position(header) == column else column + 1

    def position(self, header: str | int) -> int | None:
        if isinstance(header, int):
            return header - 1 if header <= self.width else None
        return self.headers.index(header) if header in self.headers else _find(self._keys, header)

    def column(self, name: str | int) -> int | None:
        """By role, header or position."""
        return self.at[name] if isinstance(name, str) and name in self.at else self.position(name)

    @cached_property
    def _keys(self) -> dict[str, int]:
        return _keys(self.header_cells)

    @cached_property
    def sample(self) -> list[list[Raw]]:
        first, rows = self.top + 1, self.grid.rows
        step = max(1, (len(rows) - first) // SAMPLE) | 1  # odd, since every second row may be empty
        picked = itertools.chain(rows[first : first + 50], rows[first + 50 :: step])
        return [cells for cells in picked if cells != self.header_cells and not all(map(is_blank, cells))]

    @cached_property
    def width(self) -> int:
        return max(map(len, (self.header_cells, *self.sample)))

    def sampled(self, column: int) -> list[Raw]:
        return [cells[column] for cells in self.sample if column < len(cells) and not is_blank(cells[column])]

    def typical(self, column: int) -> list[Raw]:
        """A few of its cells, without the labels of totals."""
        return [cell for cell in self.sampled(column)[:60] if not (isinstance(cell, str) and names_a_sum(cell))]

    def cells(self, column: int) -> list[Raw]:
        """The distinct cells of a whole column."""
        rows = itertools.islice(self.grid.rows, self.top + 1, None)
        found = dict.fromkeys(cells[column] for cells in rows if column < len(cells) and cells != self.header_cells)
        return [cell for cell in found if not is_blank(cell)]

    def figure(self, cells: list[Raw], column: int) -> float | None:
        """For comparing cells before they are read."""
        return rough_number(cells[column]) if column < len(cells) else None

    def assume(self, **fields: Any) -> None:
        self.mapping = TableMapping.model_validate(fields).over(self.mapping)

    def is_filtered(self, role: str) -> bool:
        """Whether the mapping says which of the role's values to keep."""
        return any(each.keep and self.column(each.column) == self.at[role] for each in self.mapping.filters)

    def unused(self) -> list[int]:
        """The columns that have content, and that neither a role nor the mapping names."""
        mapping = self.mapping
        named = [*(each.column for each in mapping.filters), *(name for f in mapping.factors for name in f.where)]
        named += (header for headers in mapping.added.values() for header in headers)
        used = set(map(self.column, (*named, *(f.factor for f in mapping.factors if isinstance(f.factor, str)))))
        return [n for n in self.free() if n not in used and self.sampled(n)]

    def free(self) -> list[int]:
        taken = {*self.at.values(), *self.periods, *self.ignored, *self.absorbed}
        return [n for n in range(self.width) if n not in taken]

    def free_column(self, names: tuple[str, ...]) -> int | None:
        return next((n for n in self.free() if is_called(self.header(n), names)), None)

    def candidates(self, role: Role) -> list[int]:
        """The free columns whose cells could be the role's."""
        return [n for n in self.free() if self.holds(n, role)]

    def holds(self, column: int, role: Role) -> bool:
        cells = self.typical(column)
        labels = self.target.labels if role.type == "period" else {}
        fitting = sum(
            could_be(cell, role.type) or (isinstance(cell, str) and _is_label(cell, labels)) for cell in cells
        )
        return bool(cells) and fitting >= 0.8 * len(cells)

    def missing(self) -> list[Role]:
        across = self.target.across
        given = {*self.at, *self.mapping.constants, *((across.label, across.figure) if across and self.periods else ())}
        return [role for role in self.target.roles if role.required and role.name not in given]

    def _names(self, role: Role) -> list[str]:
        if role.name not in self.mapping.columns:
            return [*role.headers, role.name]
        named = self.mapping.columns[role.name]
        return [named] if isinstance(named, str) else named if isinstance(named, list) else []

    def _ids_in(self, role: str, cells: list[Raw]) -> list[str]:
        translated = self.mapping.translations.get(role, {})
        found = (self.matchers[role].match(translated.get(text, text)) for text in map(text_of, cells))
        return [match[0] for match in found if match]

    def _header_row(self) -> int:
        """The row that names most roles. Failing that, the first row of words that spans the columns below it."""
        rows = list(itertools.islice(filled_rows(self.grid), 2 * HEADER_WITHIN))
        below = rows[len(rows) // 2 :]
        filled = Counter(n for _, cells in below for n, cell in enumerate(cells) if not is_blank(cell))
        used = sorted(n for n, count in filled.items() if 2 * count > len(below))
        across = self.target.across
        label = across and across.label

        def likeness(row: Row) -> tuple[int, ...]:
            cells = row[1]
            keys = _keys(cells)
            named = len({_first(keys, self._names(role)) for role in self.target.roles} - {None})
            labels = sum(map(across.is_label, cells[:100])) if across else 0
            gaps = sum(n >= len(cells) or is_blank(cells[n]) for n in used[bool(labels) :])
            words = sum(not is_blank(cell) and not could_be(cell, "number") for cell in cells[:100])
            is_data = any(self._ids_in(role, cells[:100]) for role in self.matchers if role != label) and not named
            is_header = named > 1 or 2 < words == sum(not is_blank(cell) for cell in cells[:100])
            return named * (is_header and 2 * gaps <= len(used)), not is_data, -gaps, named, words + labels

        return max(rows[:HEADER_WITHIN], key=likeness, default=(0, []))[0]

    def _assign(self) -> None:
        roles, columns = self.target.roles, self.mapping.columns
        for role in (role for role in roles if role.name in columns):
            named = columns[role.name]
            column = _first(self._keys, named) if isinstance(named, list) else named and self.position(named)
            if isinstance(column, int):
                self.at[role.name], self.found_by[role.name] = column, "mapping"
        open_roles = [role for role in roles if role.name not in columns]
        for role in open_roles:
            if role.ids:
                self._assign_by_ids(role)
        for role in open_roles:
            if role.name not in self.at and (column := next(self._named(role), None)) is not None:
                self.at[role.name], self.found_by[role.name] = column, "header"
        self._assign_periods()
        for role in open_roles:
            is_wanted = role.by_content and role in self.missing()
            if is_wanted and len(candidates := self.candidates(role)) == 1:
                self.at[role.name], self.found_by[role.name] = candidates[0], "content"

    def _named(self, role: Role) -> Iterator[int]:
        """The free columns whose headers name the role, the likeliest first. Empty columns come last."""
        free = set(self.free())
        found = [n for name in self._names(role) if (n := _find(self._keys, name)) is not None and n in free]
        return iter(sorted(found, key=lambda n: not self.sampled(n)))

    def _assign_by_ids(self, role: Role) -> None:
        """Ids such as 1, 2, 3 also turn up among quantities, so they must fill a column that no other role names."""
        named = list(self._named(role))
        others = {
            n for other in self.target.roles if other is not role for n in itertools.islice(self._named(other), 1)
        }
        across, scores = self.target.across, dict[int, tuple[float, bool, int]]()
        for n in self.free():
            is_period = across and n < len(self.header_cells) and across.is_label(self.header_cells[n])
            if n in named or not is_period:
                cells = self.sampled(n)
                ids = self._ids_in(role.name, cells)
                is_few = n in others or (2 * len(ids) <= len(cells) and max(map(len, ids), default=0) < 4)
                is_chance = n not in named and is_few and all(map(str.isdecimal, ids))
                if ids and not is_chance:
                    exact = sum(text_of(cell) in role.ids for cell in cells)
                    scores[n] = len(ids), n in named, exact
        if scores:
            best = max(scores, key=lambda n: scores[n])
            if all(id_.isdecimal() for id_ in self._ids_in(role.name, self.sampled(best))):
                best = next((n for n in named if n in scores), best)
            self.at[role.name], self.found_by[role.name] = best, "header" if best in named else "ids"

    def _assign_periods(self) -> None:
        """Beside a column for each period, a column such as `Quantity` is their total."""
        across = self.target.across
        if across is None or self.mapping.columns.get(across.figure) or self.mapping.columns.get(across.label):
            return
        if across.label in self.at and across.figure in self.at:
            return
        cells = self.header_cells
        translated = set(map(loosely, self.mapping.translations.get(across.label, {})))
        headed = (n for n in self.free() if n < len(cells))
        self.periods = [n for n in headed if across.is_label(cells[n]) or loosely(self.header(n)) in translated]
        if across.label in self.at and self.holds(self.at[across.label], self.target.role(across.label)):
            self.periods = []
        for name in (across.label, across.figure) if self.periods else ():
            self.at.pop(name, None)


def _is_label(text: str, labels: Mapping[str, str]) -> bool:
    return not text.strip().isdecimal() and loosely(text) in labels


def _keys(cells: list[Raw]) -> dict[str, int]:
    """A header as it stands comes before one without its unit, and the first column before the later."""
    keys: dict[str, int] = {}
    texts = [(n, text) for n, cell in enumerate(cells) if (text := text_of(cell)[:300])]
    for n, text in (*texts, *((n, without_unit(text)) for n, text in texts if "%" not in text)):
        keys.setdefault(key_of(text), n)
    return keys


def _find(keys: dict[str, int], header: str) -> int | None:
    return keys.get(key_of(header))


def _first(keys: dict[str, int], headers: list[str]) -> int | None:
    return next((n for header in headers if (n := _find(keys, header)) is not None), None)
