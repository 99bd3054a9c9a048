"""The files of one import, with all that reading them has brought up."""

from collections.abc import Iterable, Sequence

from app.files.exports.mapping import Mapping, TableMapping
from app.files.exports.records import Records
from app.files.exports.roles import Target
from app.files.exports.row_reader import RowReader
from app.files.exports.table import Table, has_title
from app.files.sheets.conclusion import InvalidSheets
from app.files.sheets.grid import Grid, Reading
from app.files.sheets.names import GUIDE_SHEET
from app.files.sheets.table_reader import filled_rows
from app.planning.core.faults import Fault


class Export:
    """`warnings` are those from opening the files."""

    def __init__(
        self, grids: list[Grid], reading: Reading, mapping: Mapping | None = None, warnings: Iterable[Fault] = ()
    ) -> None:
        self.grids = [grid for grid in grids if grid.title != GUIDE_SHEET and next(filled_rows(grid), None)]
        self.mapping = mapping or Mapping()
        self.reading = self.mapping.settings(reading)
        self.faults: list[Fault] = []
        self.warnings = list(warnings)
        self.targets: Sequence[Target] = ()
        """The tables on offer, for a preview."""
        self.records: list[Records] = []

    def mapping_for(self, target: Target, ready: TableMapping | None = None) -> TableMapping:
        """The user's mapping of that table, laid over a ready one."""
        own = next((table for table in self.mapping.tables if table.table == target.name), TableMapping())
        return own.over(ready or TableMapping(table=target.name))

    def find(self, target: Target, mapping: TableMapping) -> list[Table]:
        """The sheets that the mapping names, or else those with one of the target's titles, or else all. Of these,
        those that have every required column; if none has, the named or titled ones, whose reading then says so."""
        titles = [mapping.sheet] if isinstance(mapping.sheet, str) else mapping.sheet or target.titles
        titled = [grid for grid in self.grids if grid.title in titles]
        titled = titled or [grid for grid in self.grids if any(has_title(grid, title) for title in titles)]
        tables = [Table(grid, target, mapping) for grid in titled or (() if mapping.sheet else self.grids)]
        return [table for table in tables if not table.missing()] or (tables if titled else [])

    def read(self, table: Table) -> Records:
        """The rows that could be read. The others add to `faults`."""
        reader = RowReader(table, self.reading)
        self.records.append(reader.read())
        self.faults += reader.faults
        self.warnings += reader.warnings
        return self.records[-1]

    def raise_faults(self) -> None:
        if self.faults:
            raise InvalidSheets(self.faults, self.warnings)
