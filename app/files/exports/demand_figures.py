"""Records of demand as each item's figures by period."""

import bisect
import itertools
import math
from collections import Counter, defaultdict
from typing import Any

from app.files.exports.demand_tables import DEMAND, DemandTables, are_order_lines
from app.files.exports.export import Export
from app.files.exports.records import Records
from app.files.exports.row_reader import MOST_FAULTS, listed
from app.files.exports.table import text_of
from app.files.sheets.dated_figures import weekly_totals
from app.files.sheets.grid import Place
from app.planning.core.calendars import date_of, day_of, ordinal
from app.planning.core.faults import quoted

Shares = list[tuple[int, float]]
"""The periods in which a figure counts, each with its share."""


def days_of(label: str) -> tuple[int, int] | None:
    """The first and last day of a date or a range."""
    first, last = day_of(label.partition("/")[0]), day_of(label.rpartition("/")[2])
    return None if first is None or last is None else (first, last)


def first_records(records: Records) -> dict[str, int]:
    """For each date or label, the first record that has it."""
    dates = records["date"]
    firsts = dict(zip(reversed(dates), range(len(dates) - 1, -1, -1), strict=True))
    return dict(sorted(firsts.items(), key=lambda pair: pair[1]))


def check_columns(export: Export, records: Records) -> None:
    """A month's column among its weeks is their total, and would count them twice."""
    table = records.table
    labels = dict(sorted(zip(records.columns, records["date"], strict=True))) if table.has_dates_across else {}
    spans = sorted((days[0], -days[1], n) for n, label in labels.items() if (days := days_of(label)))
    overlapping, reach = list[int](), (0, 0)
    for first, negated_last, n in spans:
        if first <= reach[0] and labels[n] != labels[reach[1]]:
            overlapping.append(reach[1])
        reach = max(reach, (-negated_last, n))
    if wider := [table.name_of(n) for n in dict.fromkeys(overlapping)]:
        message = f"{listed(wider)} covers days that other columns give too. This mapping leaves it out, as a total."
        fault = table.place(table.top, overlapping[0]).fault("ambiguous_period", message)
        export.faults.append(export.proposing(fault, table, ignore=[*table.given.ignore, *wider]))
    seen: dict[str, int] = {}
    for n, label in labels.items():
        if seen.setdefault(label, n) != n:
            message = f"The period {quoted(label)} has a second column."
            export.faults.append(table.place(table.top, n).fault("duplicate", message))


class Figures:
    """Adds up the records of one or more tables, and then writes them into the plan's items."""

    def __init__(self, export: Export, tables: DemandTables) -> None:
        self.export, self.tables = export, tables
        self._index = {label: t for t, label in enumerate(tables.labels)}
        self._days = [ordinal(start) for start in tables.starts]
        self._sums: dict[tuple[Any, str], dict[int, float]] = defaultdict(lambda: defaultdict(float))
        """By item and field, and then by period."""
        self._read: list[tuple[Records, dict[str, Shares]]] = []

    def _warn(self, place: Place, code: str, message: str) -> None:
        self.export.warnings.append(place.fault(code, message))

    def add(self, records: Records) -> None:
        check_columns(self.export, records)
        shares = self._place_dates(records)
        self._read.append((records, shares))
        flows = self.tables.book.tables.key_figures
        fields = [figure if figure in flows else DEMAND for figure in records["figure"]]
        keys = list(zip(records["item"], fields, records["date"], strict=True))
        by_date = defaultdict[tuple[Any, str, str], float](float)
        for key, quantity in zip(keys, records["quantity"], strict=True):
            by_date[key] += quantity
        for (item, field, date), quantity in sorted(by_date.items(), key=lambda pair: pair[0][2]):
            sums = self._sums[item, field]
            for t, share in shares[date]:
                sums[t] = sums[t] + share * quantity if flows.get(field, True) else quantity
        if len(by_date) < len(keys):
            self._note_added_rows(records, keys)
        if flows.keys() & fields:
            records.totals = {field: math.fsum(q for k, q in by_date.items() if k[1] == field) for field in set(fields)}

    def _note_added_rows(self, records: Records, keys: list[tuple[Any, str, str]]) -> None:
        table, seen = records.table, dict[tuple[Any, str, str], int]()
        first, second = next((seen[key], n) for n, key in enumerate(keys) if seen.setdefault(key, n) != n)
        one, other = (table.grid.rows[records.rows[n]] for n in (first, second))
        apart = [n for n in table.unused() if one[n : n + 1] != other[n : n + 1] and n < min(len(one), len(other))]
        how = (
            f", whose {quoted(table.name_of(apart[0]))} is {listed(text_of(r[apart[0]]) for r in (one, other))}"
            if apart
            else ""
        )
        rows = f"{records.rows[first] + 1} and {records.rows[second] + 1}"
        message = f"Rows for the same item and date are added up, such as rows {rows}{how}."
        self._warn(table.place(records.rows[second]), "rows_added", message)

    def _place_dates(self, records: Records) -> dict[str, Shares]:
        table, firsts, starts = records.table, first_records(records), self.tables.starts
        past = table.mapping.past_dates or ("overdue" if are_order_lines(table) else "leave_out")
        doubtful = self._further_period(records, firsts)
        shares, notes, unknown = dict[str, Shares](), defaultdict[str, list[str]](list), list[str]()
        for label in firsts:
            days = days_of(label) if starts and label != doubtful else None
            if label in self._index:
                shares[label] = [(self._index[label], 1)]
            elif days is None:
                shares[label] = []
                unknown.append(label)
            elif days[1] < self._days[0]:
                shares[label] = [(0, 1)] if past == "overdue" else []
                notes["overdue" if past == "overdue" else "past_periods"].append(label)
            else:
                shares[label] = found = self._spread(*days)
                is_whole = [share for _, share in found] == [1]
                if not is_whole or (days[0], days[1] + 1) != tuple(self._days[found[0][0] : found[0][0] + 2]):
                    notes["dates_grouped" if is_whole else "dates_spread" if found else "after_horizon"].append(label)
        span = f"{quoted(self.tables.labels[0])} to {quoted(self.tables.labels[-1])}"
        for label in unknown[:MOST_FAULTS]:
            advice = (
                " Give the plan an end or a horizon to say whether it lies in the last." if label == doubtful else ""
            )
            message = f"{quoted(label)} is not one of the plan's periods, {span}.{advice}"
            self.export.faults.append(records.place_of(firsts[label], "date").fault("unknown_reference", message))
        inside = len(firsts) - sum(len(notes.get(code, ())) for code in ("overdue", "past_periods", "after_horizon"))
        if firsts and not inside and not (notes.get("overdue") and table.mapping.past_dates):
            message = f"The dates run from {min(firsts)} to {max(firsts)}, so none lies in the plan's periods, {span}."
            self.export.faults.append(records.place_of(0, "date").fault("outside_horizon", message))
            return shares
        self._note_dates(records, notes, firsts, shares)
        if far_apart := starts and not are_order_lines(table) and weekly_totals(starts, list(firsts)):
            self._propose_forecasts(records, table.place(table.top), "dates_far_apart", far_apart)
        for code, cause in (("past_periods", "before the horizon"), ("after_horizon", "after the horizon")):
            outside = set(notes.get(code, ()))
            records.keep([date not in outside for date in records["date"]], cause)
        return shares

    def _further_period(self, records: Records, firsts: dict[str, int]) -> str | None:
        """Where no end is stated, a column after the last period may be a further one or a part of the last."""
        plan, starts = self.tables.plan, self.tables.starts
        if not (records.table.has_dates_across and starts) or plan.get("horizon") or plan.get("end"):
            return None
        within = [label for label in firsts if label not in self._index and starts[0] < label < starts[-1]]
        return within[0] if len(within) == 1 and within[0] > starts[-2] and "/" not in within[0] else None

    def _spread(self, first: int, last: int) -> Shares:
        days = self._days
        periods = range(
            max(0, bisect.bisect_right(days, first) - 1), min(bisect.bisect_right(days, last), len(days) - 1)
        )
        return [(t, (min(last + 1, days[t + 1]) - max(first, days[t])) / (last + 1 - first)) for t in periods]

    def _note_dates(
        self, records: Records, notes: dict[str, list[str]], firsts: dict[str, int], shares: dict[str, Shares]
    ) -> None:
        units = defaultdict[str, float](float)
        for date, quantity in zip(records["date"], records["quantity"], strict=True):
            units[date] += quantity
        for code, (label, *others) in notes.items():
            total, name = f"{sum(units[each] for each in (label, *others)):,.10g} units", label.replace("/", " to ")
            period = self.tables.labels[shares[label][0][0]] if shares[label] else ""
            message = {
                "dates_grouped": f"{name} counts in the period that starts on {period}. The figures within a period"
                " are added up.",
                "dates_spread": f"The figure for {name} is spread evenly over those days, and so are others like it."
                " The share of any days outside the horizon is left out.",
                "overdue": f"{name} lies before the horizon. Such rows count in the first period: {total}.",
                "past_periods": f"{name} lies before the horizon. Such figures are left out: {total}. With past_dates,"
                " a mapping can count them as overdue.",
                "after_horizon": f"{name} lies after the horizon, which ends on {date_of(self._days[-1] - 1)}. Such"
                f" figures are left out: {total}.",
            }[code]
            fault = records.place_of(firsts[label], "date").fault(code, message)
            other = {"overdue": "leave_out", "past_periods": "overdue"}.get(code)
            is_open = other and not records.table.mapping.past_dates
            self.export.warnings.append(
                self.export.proposing(fault, records.table, past_dates=other) if is_open else fault
            )

    def _propose_forecasts(self, records: Records, place: Place, code: str, message: str) -> None:
        fault = place.fault(code, f"{message} This mapping reads the table as forecasts, which are spread over days.")
        self.export.warnings.append(self.export.proposing(fault, records.table, table="forecasts"))

    def write(self, plan: dict[str, Any]) -> None:
        """Into a shallow copy of the plan, whose items are replaced and never changed."""
        if not self._read:
            return
        figures, count = self.tables.figures, len(self.tables.labels)
        owners = [dict(item) for item in self.tables.items] or [plan]
        plan |= {figures.first_field: owners} if self.tables.items else {}
        is_complete = any(records.table.mapping.complete for records, _ in self._read)
        stale = Counter[Any]()
        for owner, field in itertools.product(owners, (DEMAND, *self.tables.book.tables.key_figures)):
            name = figures.series[0].name if field == DEMAND else field
            sums, before = self._sums.get((owner.get("id"), field), {}), owner.get(name) or 0
            before = 0 if is_complete and field == DEMAND else before
            before = before if isinstance(before, list) else [before] * count
            if sums or (is_complete and field == DEMAND and name in owner):
                owner[name] = [_tidy(sums[t]) if t in sums else before[t] for t in range(count)]
            if field == DEMAND and (sums or are_order_lines(self._read[0][0].table)):
                stale[owner.get("id")] = sum(figure for t, figure in enumerate(before) if t not in sums)
        self._note_what_stays(+stale)

    def _note_what_stays(self, stale: Counter[Any]) -> None:
        records = self._read[0][0]
        place = records.table.place()
        if stale:
            whose = f" of {listed(stale, 3)}" if self.tables.items else ""
            message = (
                f"Periods without a figure keep those of the plan: {stale.total():,.10g} units{whose}. If the table is"
                " all the demand, this mapping sets them to 0."
            )
            fault = place.fault("empty_cells", message)
            self.export.warnings.append(self.export.proposing(fault, records.table, complete=True))
        lists = [name for name, field in self.tables.fields.items() if self.tables.plan.get(field)]
        if lists and all(each.table.target.name == DEMAND for each in self.export.records):
            name = "orders" if are_order_lines(records.table) or not self.tables.starts else "forecasts"
            message = (
                f"These figures come on top of the plan's {' and '.join(lists)}. This mapping reads the table as {name}"
                " instead."
            )
            fault = place.fault("demand_added", message)
            self.export.warnings.append(self.export.proposing(fault, records.table, table=name))

    def place_of(self, item: object, period: int | None) -> Place | None:
        """The first cell behind a figure. This looks through every record, so it is for a few faults only."""
        for records, shares in self._read:
            for n, (other, date) in enumerate(zip(records["item"], records["date"], strict=True)):
                if other == item and any(period in (t, None) for t, _ in shares[date]):
                    return records.place_of(n, "quantity")
        return None


def _tidy(figure: float) -> float:
    """To the 15 digits that a spreadsheet holds, so that 0.1 and 0.2 make 0.3."""
    rounded = float(f"{figure:.15g}")
    return int(rounded) if rounded.is_integer() and abs(rounded) < 2**53 else rounded
