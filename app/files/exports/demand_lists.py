"""Records as a plan's orders or forecasts."""

import itertools
from collections import Counter, defaultdict
from typing import Any

from app.files.exports.demand_figures import check_columns, days_of, first_records
from app.files.exports.demand_tables import FORECASTS, ORDERS, DemandTables
from app.files.exports.export import Export
from app.files.exports.records import Records
from app.files.exports.row_reader import MOST_FAULTS, listed
from app.files.sheets.cells import BadCell, Cells
from app.files.sheets.grid import Place
from app.files.sheets.shapes import Shape
from app.planning.core.calendars import date_of, ordinal
from app.planning.core.faults import quoted

_OBJECT = Shape([{"type": "object"}], {})
_ROLES = {"id": "order", "due": "date", "from": "date"}
_SHORTEST_MONTH, _LONGEST_MONTH = 28, 31


class Lists:
    def __init__(self, export: Export, tables: DemandTables) -> None:
        self.export, self.tables = export, tables
        self._entries: dict[str, list[dict[str, Any]]] = {}
        self._sources: dict[str, list[tuple[Records, range | list[int]]]] = defaultdict(list)
        """For each list and table, the record behind each entry."""
        self._lines = Counter[str]()

    def add(self, records: Records) -> None:
        check_columns(self.export, records)
        name = records.table.target.name
        if records.table.mapping.past_dates == "leave_out" and self.tables.starts:
            start = ordinal(self.tables.starts[0])
            is_past = {date: (days_of(date) or (start, start))[1] < start for date in set(records["date"])}
            records.keep([not is_past[date] for date in records["date"]], "before the horizon")
        entries, sources = (self._orders if name == ORDERS else self._forecasts)(records)
        self._entries.setdefault(name, []).extend(entries)
        self._sources[name].append((records, sources))

    def _orders(self, records: Records) -> tuple[list[dict[str, Any]], range]:
        """An order for a week or a month is due on its first day."""
        due = {date: date.partition("/")[0] if days_of(date) else date for date in set(records["date"])}
        columns = zip(self._ids(records), records["item"], records["date"], records["quantity"], strict=True)
        orders = [{"id": id_, "item": item, "due": due[date], "quantity": units} for id_, item, date, units in columns]
        for role in ("customer", "priority", "metadata"):
            for n, value in enumerate(records[role]) if records.has(role) else ():
                if value is not None:
                    orders[n][role] = self._object(records, n) if role == "metadata" else value
        return orders, range(len(orders))

    def _object(self, records: Records, n: int) -> Any:
        try:
            return Cells(self.export.reading).value(records["metadata"][n], _OBJECT, records.table.grid)
        except BadCell as error:
            self.export.faults.append(records.place_of(n, "metadata").fault(error.code, error.message))
            return None

    def _ids(self, records: Records) -> list[str]:
        """The later lines of an order are numbered: SO-1, SO-1/2. A line without an order is named after its row."""
        ids, lines, first, repeated = list[str](), self._lines, None, list[int]()
        rows, last = records.table.grid.rows, dict[str, int]()
        taken = set(records["order"])
        for row, order in zip(records.rows, records["order"], strict=True):
            id_ = order = order or f"row {row + 1}"
            lines[order] += 1
            while lines[order] > 1 and (id_ := f"{order}/{lines[order]}") in taken:
                lines[order] += 1
            if id_ is not order:
                first = first or (row, order, id_)
                repeated += [row] if last.get(order, row) != row and rows[last[order]] == rows[row] else []
            last[order] = row
            ids.append(id_)
        if first:
            message = f"{quoted(first[1])} has several rows. Such rows are kept apart, this one as {quoted(first[2])}."
            self.export.warnings.append(records.place(first[0]).fault("ids_numbered", message))
        if repeated:
            message = (
                f"This row repeats its order's last line cell for cell, and counts again. Such rows: {len(repeated):,}."
            )
            self.export.warnings.append(records.place(repeated[0]).fault("rows_repeated", message))
        return ids

    def _forecasts(self, records: Records) -> tuple[list[dict[str, Any]], list[int]]:
        firsts = first_records(records)
        for label in [label for label in firsts if days_of(label) is None][:MOST_FAULTS]:
            message = f"A date, a week or a month belongs here; got {quoted(label)}."
            self.export.faults.append(records.place_of(firsts[label], "date").fault("invalid_date", message))
        ranges = _ranges([label for label in firsts if days_of(label)])
        found: dict[tuple[str, str, str], dict[str, Any]] = {}
        sources: list[int] = []
        columns = zip(records["item"], records["date"], records["to"], records["quantity"], strict=True)
        for n, (item, date, last, quantity) in enumerate(columns):
            if date not in ranges:
                continue
            if (key := (item, ranges[date][0], last or ranges[date][1])) in found:
                found[key]["quantity"] = round(found[key]["quantity"] + quantity, 9)
            else:
                found[key] = {"item": item, "from": key[1], "to": key[2], "quantity": quantity}
                sources.append(n)
        place = records.table.place(records.table.top)
        if len(found) < len(records):
            self.export.warnings.append(place.fault("rows_added", "Rows for the same item and days are added up."))
        if ranges and not records.has("to"):
            first, last = min(ranges.values())
            message = f"The table is read as forecasts, each for its days: the first from {first} to {last}."
            self.export.warnings.append(place.fault("read_as_forecasts", message))
        return list(found.values()), sources

    def write(self, plan: dict[str, Any]) -> None:
        """An export of open orders is complete, so it replaces them all. Forecasts are replaced item by item."""
        for name, new in self._entries.items():
            field, table = self.tables.fields[name], self._sources[name][0][0].table
            key = "item" if name == FORECASTS else "id"
            named = {entry[key] for entry in new}
            others = [entry for entry in plan.get(field) or () if entry[key] not in named]
            plan[field] = new + others if name == FORECASTS and not table.mapping.complete else new
            if name == ORDERS and others:
                dropped = listed((entry["id"] for entry in others), 5)
                message = (
                    f"The table replaces the plan's {field}. It lacks {len(others):,} of them, now dropped: {dropped}."
                )
                self.export.warnings.append(table.place().fault(f"{field}_dropped", message))

    def place_of(self, field: object, position: int, name: str) -> Place | None:
        for records, sources in (
            s for key in self._sources if self.tables.fields[key] == field for s in self._sources[key]
        ):
            if position < len(sources):
                return records.place_of(sources[position], _ROLES.get(name, name))
            position -= len(sources)
        return None


def _ranges(labels: list[str]) -> dict[str, tuple[str, str]]:
    """A date stands for the days up to the next date, where those are a week or a month apart, and else for itself."""
    days = {label: span for label in labels if (span := days_of(label))}
    starts = sorted({first for first, _ in days.values()})
    steps = [after - first for first, after in itertools.pairwise(starts)]
    lengths: dict[int, int] = {}
    for n, first in enumerate(starts):
        step = steps[min(n, len(steps) - 1)] if steps else 1
        is_month = date_of(first).endswith("-01") and step >= _SHORTEST_MONTH
        if is_month:
            lengths[first] = ordinal(f"{date_of(first + _LONGEST_MONTH)[:8]}01") - first
        else:
            lengths[first] = 7 if step % 7 == 0 and (7 in steps or min(steps) >= 7) else 1
    return {
        label: (date_of(first), date_of(last if "/" in label else first + lengths[first] - 1))
        for label, (first, last) in days.items()
    }
