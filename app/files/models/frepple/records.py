"""What all of frePPLe's tables share: keys, durations and the dates between which a row holds."""

import datetime as dt
import re
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, TypeVar

from app.files.exports.ids import IdMatcher
from app.files.exports.table import text_of
from app.files.exports.values import value_of
from app.files.models.sheets import Row, Sheets
from app.files.sheets.cells import Cells
from app.files.sheets.grid import Raw
from app.files.sheets.periods import ISO_DATE
from app.planning.core.calendars import DAY, day_of

T = TypeVar("T")

_DURATION = re.compile(
    r"(?:([0-9]{1,5})(?: days?,?| ?d)? +)?([0-9]{1,6}):([0-9]{2}):([0-9]{2}(?:\.[0-9]+)?)|([0-9]{1,5}) ?(?:days?|d)",
    re.IGNORECASE,
)


class Tables:
    def __init__(self, sheets: Sheets) -> None:
        self.sheets, self.notes = sheets, sheets.notes
        self._matchers: dict[str, IdMatcher] = {}
        self.parameters = {name.lower(): row for (name,), row in self.keyed("parameters", "name").items()}
        self.today = self._today()
        """The model's own, if it has one."""
        dues = [row["due"] for row in sheets.rows("sales_orders")]
        self.near: str = self.today or min(dues, default=dt.date.today().isoformat())
        """The day on which rows must hold, and from which working hours are averaged."""
        self._minutes_in_a_number = cache(self._unit_of_numbers)

    def keyed(self, table: str, *roles: str) -> dict[tuple[Any, ...], Row]:
        """As in frePPLe, a later row replaces an earlier one with the same key."""
        rows: dict[tuple[Any, ...], Row] = {}
        for row in self.sheets.rows(table):
            key = tuple(row[role] for role in roles)
            if key in rows and any(row[role] != rows[key][role] for role in row.records.values):
                self.notes.leave_out(f"{table.replace('_', ' ')} that a later row replaces", key[0], rows[key].place())
            rows[key] = row
        return rows

    def named(self, table: str) -> dict[str, Row]:
        return {name: row for (name,), row in self.keyed(table, "name").items()}

    def find(self, row: Row, role: str, known: Mapping[str, T], what: str | None = None) -> T | None:
        """The record that a cell names. `known` must be the same for each `what`."""
        if (name := row[role]) is None or name in known:
            return known.get(name)
        if (what := what or role) not in self._matchers:
            self._matchers[what] = IdMatcher(dict.fromkeys(known, ""))
        if match := self._matchers[what].match(name):
            self.notes.assume(f"Names that {match[1]} are matched.", name, row.place(role))
            return known[match[0]]
        self.sheets.unknown(row, role, what, known)
        return None

    def holding(self, rows: Iterable[Row], role: str) -> list[Row]:
        """Those that are effective at the start. A plan has one bill and routing for all its periods."""
        kept = []
        for row in rows:
            first, after = row["effective_start"], row["effective_end"]
            if (first or "") <= self.near < (after or "9"):
                kept.append(row)
                if after and after < f"{int(self.near[:4]) + 1}{self.near[4:]}":
                    self.notes.assume("Rows that end within a year hold for the whole plan.", row[role], row.place())
            else:
                self.notes.leave_out(f"rows that are not effective on {self.near}", row[role], row.place())
        return kept

    def minutes(self, row: Row, role: str) -> float:
        def read(cell: Raw) -> float:
            if isinstance(cell, dt.time | dt.timedelta):
                return float(value_of(cell, "seconds", Cells(self.sheets.export.reading), row.records.table.grid)) / 60
            if match := _DURATION.fullmatch(text_of(cell)):
                days, hours, minutes, seconds, whole_days = (float(part or 0) for part in match.groups())
                return (days + whole_days) * DAY + hours * 60 + minutes + seconds / 60
            number = self.sheets.number(cell, row, role)
            return number and number * (1 / 60 if row.records.table.grid.separator else self._minutes_in_a_number())

        return self.sheets.parsed(row, role, read) or 0.0

    def _unit_of_numbers(self) -> float:
        """In a workbook. Where frePPLe writes long durations as days, it writes short ones as times."""
        if row := self.parameters.get("excel_duration_in_days"):
            return DAY if text_of(row["value"] or "").lower() == "true" else 1 / 60
        cells = (row[role] for row in self.sheets.rows("operations") for role in ("duration", "duration_per"))
        in_days = any(isinstance(cell, dt.time | dt.timedelta) for cell in cells)
        unit = "days, since others are times" if in_days else "seconds"
        self.notes.default("parameter excel_duration_in_days", f"durations that are numbers count {unit}")
        return DAY if in_days else 1 / 60

    def _today(self) -> str | None:
        def read(cell: Raw) -> str | None:
            if (text := text_of(cell)).lower() in ("now", "today"):
                return None
            if ISO_DATE.match(text) and day_of(text[:10]):
                return text[:10]
            (cells := Cells(self.sheets.export.reading)).settle()
            return str(value_of(cell, "date", cells, row.records.table.grid))

        if "currentdate" not in self.parameters:
            return None
        return self.sheets.parsed(row := self.parameters["currentdate"], "value", read)
