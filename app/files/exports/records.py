"""The rows of a table as typed records."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from app.files.exports.report import ColumnReading, TableReading
from app.files.exports.table import Table, text_of
from app.files.sheets.grid import Place, column_name
from app.files.sheets.periods import ISO_DATE

MOST_VALUES = 20


@dataclass(frozen=True, slots=True)
class Record:
    row: int
    """From 0, as in a `Place`."""
    values: dict[str, Any]
    """By role. None where the cell is empty or the role has no column."""
    continues: bool
    """Whether it took its `fill_down` columns from a row above."""

    def __getitem__(self, role: str) -> Any:
        return self.values[role]


class Records:
    """Held by column. `rows` and each list of `values` have an entry for each record."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.rows: list[int] = []
        self.columns: list[int] = []
        """Where the periods run across, each record's column."""
        self.values: dict[str, list[Any]] = {}
        self.continuing: set[int] = set()
        self.row_count = 0
        self.totals: dict[str, float] = {}
        """In place of each role's sum, where one role holds several figures."""
        self.left_out: Counter[str] = Counter()

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, role: str) -> list[Any]:
        return self.values[role] if role in self.values else [None] * len(self.rows)

    def __iter__(self) -> Iterator[Record]:
        names = [role.name for role in self.table.target.roles]
        for row, *values in zip(self.rows, *map(self.__getitem__, names), strict=True):
            yield Record(row, dict(zip(names, values, strict=True)), row in self.continuing)

    def has(self, role: str) -> bool:
        return role in self.values

    def place(self, row: int | None = None, role: str = "") -> Place:
        return self.table.place(row, self.table.at.get(role))

    def place_of(self, record: int, role: str) -> Place:
        """The cell that gave a record's value."""
        across = self.table.target.across
        if across and self.columns and role in (across.label, across.figure):
            return self.table.place(self.table.top if role == across.label else self.rows[record], self.columns[record])
        return self.place(self.rows[record], role)

    def keep(self, wanted: Sequence[object], cause: str) -> None:
        """Leave out the records whose entry in `wanted` is false. A row counts as left out once all of its are."""
        if all(wanted):
            return
        before = len(set(self.rows))
        self.rows, self.columns = (list(itertools.compress(each, wanted)) for each in (self.rows, self.columns))
        self.values = {role: list(itertools.compress(each, wanted)) for role, each in self.values.items()}
        self.left_out[cause] += before - len(set(self.rows))

    def reading(self) -> TableReading:
        table, roles = self.table, [role for role in self.table.target.roles if self.has(role.name)]
        dated = next((role.name for role in roles if role.type in ("date", "period", "moment")), "")
        dates = {day for text in set(self[dated]) - {None} for day in ISO_DATE.findall(text)}
        return TableReading(
            table=table.target.name,
            sheet=table.grid.title,
            header_row=table.top + 1,
            columns=[self._column(n) for n in range(table.width) if table.header(n) or table.sampled(n)],
            rows=self.row_count,
            rows_read=len(set(self.rows)),
            rows_left_out=dict(+self.left_out),
            totals=self.totals or {r.name: round(math.fsum(filter(None, self[r.name])), 6) for r in roles if r.adds_up},
            distinct={role.name: len(set(self[role.name]) - {None}) for role in roles if role.ids},
            first_date=min(dates, default=None),
            last_date=max(dates, default=None),
        )

    def _column(self, n: int) -> ColumnReading:
        table, across = self.table, self.table.target.across
        role = next((name for name, column in table.at.items() if column == n), None)
        return ColumnReading(
            column=column_name(n),
            position=n + 1,
            header=table.header(n)[:300],
            role=across.figure if across and n in table.periods else role,
            period=n in table.periods,
            found_by=table.found_by.get(role or ""),
            values=list(dict.fromkeys(text_of(cell)[:100] for cell in table.sampled(n)))[:MOST_VALUES],
        )
