"""The files of one import, with all that reading them has brought up."""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Any, NoReturn

from app.files.exports.mapping import Mapping, TableMapping
from app.files.exports.records import Records
from app.files.exports.roles import Target
from app.files.exports.row_reader import RowReader, listed
from app.files.exports.table import Table, has_title, lasting_title
from app.files.sheets.conclusion import InvalidSheets
from app.files.sheets.grid import Grid, Reading
from app.files.sheets.names import GUIDE_SHEET
from app.files.sheets.table_reader import filled_rows
from app.planning.core.faults import Fault, quoted


class Export:
    """`warnings` are those from opening the files."""

    def __init__(
        self, grids: list[Grid], reading: Reading, mapping: Mapping | None = None, warnings: Iterable[Fault] = ()
    ) -> None:
        self.grids = [grid for grid in grids if grid.title != GUIDE_SHEET and next(filled_rows(grid), None)]
        self.empty = [grid for grid in grids if not next(filled_rows(grid), None)]
        self.mapping = mapping or Mapping()
        self.reading = self.mapping.settings(reading)
        self.faults: list[Fault] = []
        self.warnings = list(warnings)
        self.targets: Sequence[Target] = ()
        """The tables on offer, for a preview."""
        self.records: list[Records] = []
        self.shown: set[tuple[str, str]] = set()
        """The decimal marks and orders of day and month that the cells leave no doubt about."""
        self.own_sheets: list[tuple[Grid, Target]] = []
        """Those that were read in Planwell's own layout."""

    def mapping_for(self, target: Target, ready: TableMapping | None = None) -> TableMapping:
        """The user's mapping of that table, laid over a ready one."""
        own = next((table for table in self.mapping.tables if table.table == target.name), TableMapping())
        return own.over(ready or TableMapping(table=target.name))

    def find(self, target: Target, mapping: TableMapping) -> list[Table]:
        """The sheets that the mapping names, or else those with one of the target's titles, or else all. Of these,
        those that have every required column; if none has, the named or titled ones, whose reading then says so."""
        titles = mapping.sheet or list(target.titles)
        titled = self.named(TableMapping(sheet=titles)) if titles else []
        tables = [Table(grid, target, mapping) for grid in titled or (() if mapping.sheet else self.grids)]
        return [table for table in tables if not table.missing()] or (tables if titled else [])

    def read(self, table: Table, reading: Reading | None = None) -> Records:
        """The rows that could be read. The others add to `faults`."""
        reader = RowReader(table, reading or self.reading)
        self.records.append(reader.read())
        for n, fault in enumerate(reader.faults):
            self.faults.append(self.proposing(fault, table, **reader.remedies[n]) if n in reader.remedies else fault)
        self._propose_decimal(len(reader.faults))
        self.warnings += reader.warnings
        self.shown |= reader.cells.shown()
        return self.records[-1]

    def _propose_decimal(self, count: int) -> None:
        """To the first of the last `count` faults that it would mend. Three digits are likeliest thousands."""
        for n, fault in list(enumerate(self.faults))[len(self.faults) - count :]:
            if fault.code == "ambiguous_number":
                decimal = "point" if "," in fault.message.partition(" could be")[0] else "comma"
                message = f"{fault.message} This mapping reads the larger."
                mapping = self.mapping.model_copy(update={"decimal": decimal}).written()
                self.faults[n] = fault.model_copy(update={"message": message, "mapping": mapping})
                return

    def proposing(self, fault: Fault, table: Table, /, **changes: Any) -> Fault:
        """The fault with the whole mapping, after those changes to the table's."""
        return fault.model_copy(update={"mapping": self.changed({table: changes}).written()})

    def changed(self, changes: dict[Table, dict[str, Any]]) -> Mapping:
        """The user's mapping with changes to some tables, which it need not have had."""
        tables = list(self.mapping.tables)
        for table, fields in changes.items():
            own = [n for n, each in enumerate(self.mapping.tables) if each is table.given]
            own = own or [n for n, each in enumerate(self.mapping.tables) if each.table == table.target.name]
            own = own or [
                n for n, each in enumerate(tables) if each.table == table.target.name and table.is_on_every_sheet
            ]
            is_chosen = len(self.grids) > 1 and not table.is_on_every_sheet and not (own and tables[own[0]].sheet)
            named = {"table": table.target.name} | ({"sheet": lasting_title(table.grid)} if is_chosen else {})
            change = TableMapping.model_validate(named | fields)
            if own:
                tables[own[0]] = change.over(tables[own[0]])
            else:
                tables.append(change)
        return self.mapping.model_copy(update={"tables": tables})

    def named(self, mapping: TableMapping) -> list[Grid]:
        """The sheets that a table's mapping allows."""
        if not mapping.sheet:
            return self.grids
        titles = [mapping.sheet] if isinstance(mapping.sheet, str) else mapping.sheet
        exact = [grid for grid in self.grids if grid.title in titles]
        return exact or [grid for grid in self.grids if any(has_title(grid, title) for title in titles)]

    def choose(self, sheet: str | None) -> None:
        """Read that sheet alone."""
        if sheet is not None:
            self.grids = self.named(TableMapping(sheet=sheet)) or self.refuse_sheet(sheet)

    def refuse_sheet(self, sheet: str | list[str] | None) -> NoReturn:
        titles = [grid.title for grid in self.grids]
        message = f"There is no sheet {quoted(sheet)} with any rows. The file has {listed(titles, 20) or 'none'}."
        raise InvalidSheets([Fault(code="missing_sheet", message=message)], self.warnings)

    def note_unused(self, table: Table) -> None:
        if unused := table.unused():
            read = ", ".join(f"{quoted(table.name_of(n))} as the {role}" for role, n in table.at.items())
            message = f"These columns are left out: {listed(map(table.name_of, unused), 15)}."
            place = table.place(table.top, unused[0])
            self.warnings.append(place.fault("extra_column", f"{message} Read are {read}." if read else message))

    def raise_faults(self) -> None:
        """Each proposal has the changes of all, so that one paste mends the file."""
        if self.faults:
            whole = reduce(_joined, (fault.mapping for fault in self.faults if fault.mapping), dict[str, Any]())
            faults = [fault.model_copy(update={"mapping": whole}) if fault.mapping else fault for fault in self.faults]
            raise InvalidSheets(faults, self.warnings)


def _joined(first: dict[str, Any], second: dict[str, Any]) -> dict[str, Any]:
    """Of two written mappings, or of two of their parts. Where they contradict each other, the first holds."""
    joined = second | first
    for name in first.keys() & second.keys():
        own, other = first[name], second[name]
        if isinstance(own, dict) and isinstance(other, dict):
            joined[name] = _joined(own, other)
        elif name in ("filters", "factors", "ignore") and isinstance(own, list) and own != other:
            joined[name] = own + [each for each in other if each not in own]
        elif name == "tables":
            joined[name] = tables = list(own)
            for n, table in enumerate(other):
                same = [k for k, each in enumerate(own) if all(each.get(f) == table.get(f) for f in ("table", "sheet"))]
                if same:
                    at = n if n in same else same[0]
                    tables[at] = _joined(tables[at], table)
                else:
                    tables.append(table)
    return joined
