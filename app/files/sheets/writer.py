"""A plan as sheets that read back as the same plan.

Sheets take what they can hold out of a copy of the plan, children first. What is left of an entry fills its row.
"""

import copy
import functools
import itertools
import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from app.files.sheets.cells import ESCAPE, BadCell, Cells
from app.files.sheets.grid import MOST_COLUMNS, Grid, Reading
from app.files.sheets.layout import NUMBER, TEXT, Book, Column, Layout, Level, Steps, book_of
from app.files.sheets.names import (
    FIELD,
    PERIOD,
    PLAN_SHEET,
    QUANTITY,
    SETTING,
    is_sum,
    meaning_of,
    names_a_sum,
    vocabulary,
)
from app.files.sheets.period_order import speak_for_themselves
from app.files.sheets.periods import periods_among
from app.files.sheets.series_reader import series_words
from app.files.sheets.shapes import Shape
from app.planning.core.calendars import WEEKDAYS
from app.planning.core.views import Value
from app.planning.kinds import parse_plan

_UNSAFE = re.compile("[\x00-\x1f\x7f\ufffe\uffff]|_x[0-9A-Fa-f]{4}_|^<r>")
_FORMULA = tuple("=+-@")
_LABEL = Column(PERIOD, TEXT, is_date=True)
_NOWHERE = Grid("", [])

Row = dict[Column, Value]


@dataclass(frozen=True)
class Written:
    title: str
    about: str
    columns: list[Column]
    rows: list[list[Value]]
    periods: Sequence[str] = ()
    """More headers, after those of the columns."""

    @property
    def headers(self) -> list[str]:
        return [*(column.header for column in self.columns), *self.periods]


def write_sheets(document: dict[str, Any], *, as_csv: bool = False) -> list[Written]:
    """A workbook is also a template, with every sheet and column. CSV files hold only what the plan uses."""
    kind, plan = parse_plan(document)
    writer = _Writer(book_of(kind.name), copy.deepcopy(document), list(kind.tables.period_names(plan)), as_csv)
    sheets = [writer.sheet(layout) for layout in reversed(writer.book.layouts)]
    return [sheet for sheet in (writer.settings(), *reversed(sheets)) if sheet.rows or not as_csv]


def _at(owner: Any, steps: Steps) -> Any:
    for step in steps:
        owner = owner.get(step) if isinstance(owner, dict) else None
    return owner


def _as_json(value: Any) -> str:
    return _UNSAFE.sub(lambda odd: f"\\u{ord(odd[0][0]):04x}{odd[0][1:]}", json.dumps(value, ensure_ascii=False))


def _with_ranges_of_weekdays(layout: Layout, rows: list[Row]) -> list[Row]:
    """Days in a row with the same working hours share their rows, as `mon-fri`."""
    weekday = next((column for column in layout.columns if tuple(column.shape.choices) == WEEKDAYS), None)
    if weekday is None or not any(column.is_time for column in layout.values):
        return rows
    ranges: list[tuple[list[Value], list[Row]]] = []
    for (_, day), own in itertools.groupby(rows, lambda row: (row[layout.columns[0]], row.get(weekday))):
        hours = [row | {weekday: None} for row in own]
        if ranges and ranges[-1][1] == hours and (ranges[-1][0][-1], day) in set(itertools.pairwise(WEEKDAYS)):
            ranges[-1][0].append(day)
        else:
            ranges.append(([day], hours))
    named = ((f"{days[0]}-{days[-1]}" if days[1:] else days[0], hours) for days, hours in ranges)
    return [row | {weekday: name} for name, hours in named for row in hours]


class _Writer:
    def __init__(self, book: Book, rest: dict[str, Any], periods: list[str], as_csv: bool) -> None:
        self.book, self.rest, self.periods, self.as_csv = book, rest, periods, as_csv
        self._reader, self._periods_shown = Cells(Reading()), False
        self._is_dated = bool(book.tables.period_starts(rest))

    def cell(self, value: Any, column: Column) -> Value:
        if type(value) in (int, float) and column.shape.is_text and not column.shape.is_number:
            value = str(int(value))
        if isinstance(value, bool | int | float):
            return value
        texts = isinstance(value, list) and all(isinstance(each, str) for each in value)
        for text in (", ".join(value) if texts else value, _as_json(value)):
            if isinstance(text, str) and self._reads_as(text, value, column):
                return text
        return ESCAPE + _as_json(value)

    def _reads_as(self, text: str, value: Any, column: Column) -> bool:
        if not text or _UNSAFE.search(text) or is_sum(text) or (self.as_csv and text.startswith(_FORMULA)):
            return False
        try:
            return bool(self._reader.value(text, column.shape, _NOWHERE, column.is_date, column.is_time) == value)
        except BadCell:
            return False

    def fields(self, entry: dict[str, Any], columns: list[Column]) -> Row:
        """An object is spread over the columns of its fields. Null and empty are left out as defaults."""
        row: Row = {}
        for column in columns:
            owner, shape = _at(entry, column.steps[:-1]), column.shape
            if not isinstance(owner, dict) or column.steps[-1] not in owner:
                continue
            value, required = owner[column.steps[-1]], column.is_required
            if shape.unit and (column.unit or isinstance(value, dict)):
                row |= {column: value[column.unit]} if column.unit and isinstance(value, dict) else {}
                continue
            spread = isinstance(value, dict) and shape.fields and any(part is not None for part in value.values())
            default = value is None if shape.has_default else value in ([], {})
            if not (spread or (default and shape.default is None and not required)):
                row[column] = self.cell(value, column)
        return row

    def settings(self) -> Written:
        counted = self.periods == [str(t + 1) for t in range(len(self.periods))]
        evident = self._periods_shown and speak_for_themselves(self.periods) and not any(map(names_a_sum, self.periods))
        if "periods" in self.rest and evident and counted != isinstance(self.rest["periods"], list):
            del self.rest["periods"]
        given = self.fields(self.rest, self.book.settings)
        shown = [c for c in self.book.settings if c in given or (c.shape.is_plain and not self.as_csv)]
        rows: list[list[Value]] = [[c.header, given.get(c), c.shape.about][: 2 if self.as_csv else 3] for c in shown]
        columns = [Column(name, TEXT) for name in (SETTING, "value", "meaning")[: len(rows[0])]]
        return Written(PLAN_SHEET, "What holds for the whole plan.", columns, rows)

    def sheet(self, layout: Layout) -> Written:
        if layout.series:
            return self._series(layout) if layout.levels else self._down(layout)
        rows = [row for row, _ in self._entries(layout, layout.levels, self.rest)]
        rows = _with_ranges_of_weekdays(layout, rows)
        columns = self._shown(layout, rows)
        return Written(layout.sheet.title, layout.sheet.about, columns, [[row.get(c) for c in columns] for row in rows])

    def _shown(self, layout: Layout, rows: list[Row]) -> list[Column]:
        used = {column for row in rows for column in row} | {level.key for level in layout.levels} | {*layout.values}
        spare = [c for c in layout.columns if c not in used and c.shape.is_plain and not self.as_csv]
        spare = [column for column in spare if not any(column.name == name for name in self._by_period(layout))]
        # The parts of a field that is usually one number, such as the law of a limit, would swamp the sheet.
        numbers = tuple(f"{column.name}." for column in layout.columns if column.shape.is_number)
        spare = [column for column in spare if column.unit or not column.name.startswith(numbers)]
        # A plan with dates is offered days, and any other periods.
        spare = [column for column in spare if not column.shape.unit or bool(column.unit) == self._is_dated]
        return [column for column in layout.columns if column in used] + spare

    def _by_period(self, layout: Layout) -> list[str]:
        """Fields whose whole sheet is about them need no empty column here."""
        alone = (other for other in self.book.layouts if len(other.series) == 1 and other.sheet.at == layout.sheet.at)
        return [other.series[0].name for other in alone]

    def _entries(self, layout: Layout, levels: list[Level], owner: Any) -> Iterator[tuple[Row, Any]]:
        """The cells of each last entry, with that entry. What the sheet makes is taken out of the plan."""
        level, holder = levels[0], _at(owner, levels[0].steps)
        if not holder or not isinstance(holder, dict if level.is_map else list):
            return
        if layout.makes(level) and level.steps:
            del _at(owner, level.steps[:-1])[level.steps[-1]]
        for key, entry in holder.items() if isinstance(holder, dict) else enumerate(holder, start=1):
            own: Row = {}
            if level.key is not None:
                key = entry["id"] if level.by_id else entry[level.by_field] if level.by_field else key
                own[level.key] = key if isinstance(key, int) else self.cell(key, level.key)
            if levels[1:]:
                below = list(self._entries(layout, levels[1:], entry))
                below = below or ([({}, None)] if layout.makes(level) else [])
            else:
                below = [(self._values(layout, level, entry), entry)]
            if isinstance(entry, dict) and level.columns:
                taken = {column.name: entry.pop(column.name) for column in layout.series if column.name in entry}
                own |= self.fields(entry, level.columns)
                entry |= taken
            yield from ((own | row, last) for row, last in below)

    def _values(self, layout: Layout, level: Level, entry: Any) -> Row:
        if not layout.values or (isinstance(entry, dict) and level.columns):
            return {}
        parts = entry if len(layout.values) > 1 else [entry]
        return {column: self.cell(part, column) for column, part in zip(layout.values, parts, strict=True)}

    def _take(self, layout: Layout, owner: Any) -> dict[Column, list[Value]]:
        owner, taken = _at(owner, layout.rest), {}
        for column in layout.series if isinstance(owner, dict) else ():
            values = owner.get(column.name)
            if isinstance(values, list) and values and (layout.sheet.any_length or len(values) == len(self.periods)):
                taken[column] = owner.pop(column.name)
                self._periods_shown |= not (layout.sheet.any_length or layout.sheet.is_log)
        return taken

    def _down(self, layout: Layout) -> Written:
        taken = self._take(layout, self.rest)
        columns = [*taken, *(column for column in layout.series if column not in taken and not self.as_csv)]
        rows: list[list[Value]] = [
            [self.cell(label, _LABEL), *(taken[column][t] if column in taken else None for column in columns)]
            for t, label in enumerate(self.periods if taken or not self.as_csv else ())
        ]
        return Written(layout.sheet.title, layout.sheet.about, [_LABEL, *columns], rows)

    def _series(self, layout: Layout) -> Written:
        names = Shape([{"type": "string", "enum": [column.header for column in layout.series]}], {})
        named, found = Column(FIELD, names, is_required=True), list[tuple[Row, list[Value]]]()
        for row, entry in self._entries(layout, layout.levels, self.rest):
            found += [(row | {named: column.header}, values) for column, values in self._take(layout, entry).items()]
        columns = self._shown(layout, [row for row, _ in found]) + ([named] if len(layout.series) > 1 else [])
        if layout.sheet.is_log:
            return self._log(layout, columns, found)
        longest = max((len(values) for _, values in found), default=3)
        mostly_empty = len(found) * longest > 10 * sum(len(values) for _, values in found) + 100_000
        if layout.sheet.any_length and (len(columns) + longest > MOST_COLUMNS or mostly_empty):
            down = [[*map(row.get, columns), t, value] for row, values in found for t, value in enumerate(values, 1)]
            return Written(layout.sheet.title, layout.sheet.about, [*columns, _LABEL, Column(QUANTITY, NUMBER)], down)
        labels = [str(t + 1) for t in range(longest)] if layout.sheet.any_length else self.periods
        known = vocabulary([(c.name, c) for c in layout.columns] + series_words(layout), self.book.aliases)
        headers = [
            header if header and not meaning_of(label, known) else ESCAPE + _as_json(label)
            for label, header in zip(labels, labels if layout.sheet.any_length else self._plain_headers, strict=True)
        ]
        rows = [[*(row.get(column) for column in columns), *values] for row, values in found]
        return Written(layout.sheet.title, layout.sheet.about, columns, rows, headers)

    @functools.cached_property
    def _plain_headers(self) -> list[str | None]:
        """For each period. None where a reader would not take the label for a period."""
        plain = zip(self.periods, periods_among(self.periods, [True] * len(self.periods)), strict=True)
        return [str(self.cell(label, _LABEL)) if is_plain else None for label, is_plain in plain]

    def _log(self, layout: Layout, columns: list[Column], found: list[tuple[Row, list[Value]]]) -> Written:
        """A row for each figure above 0. A series without one keeps its first, or it would not come back as a list."""
        when = replace(_LABEL, name="date" if self._is_dated else PERIOD, is_required=True)
        rows = [
            [*map(row.get, columns), self.cell(self.periods[t], when), values[t]]
            for row, values in found
            for t in [t for t, value in enumerate(values) if value] or [0]
        ]
        quantity = Column(QUANTITY, NUMBER, is_required=True)
        return Written(layout.sheet.title, layout.sheet.about, [*columns, when, quantity], rows)
