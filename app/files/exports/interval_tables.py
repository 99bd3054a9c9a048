"""The layouts of an interval report, and the records of one."""

import copy
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from app.files.exports import words
from app.files.exports.export import Export
from app.files.exports.interval_columns import is_day, is_moment, is_time, settle_columns
from app.files.exports.mapping import RowFilter, TableMapping
from app.files.exports.records import Records
from app.files.exports.roles import Across, Role, Target
from app.files.exports.row_reader import RowReader, listed
from app.files.exports.spans import without_weekday
from app.files.exports.table import Table, is_called, text_of
from app.files.sheets.dates import typed_date
from app.files.sheets.grid import Grid, Reading
from app.planning.core.faults import quoted
from app.planning.core.intervals import Clock

INTERVALS = "intervals"

DAY_AND_MONTH = re.compile(r"[0-9]{1,2}([-/.])[0-9]{1,2}\1[0-9]{2,4}")


def interval_target(clock: Clock) -> Target:
    has_queue = clock.handling_seconds is not None
    counts = (*words.ARRIVALS, *words.PEOPLE) if has_queue else (*words.PEOPLE, *words.ARRIVALS)
    about = "Arrivals, such as calls offered." if has_queue else "People needed."
    roles = [
        Role("time", "interval", words.INTERVAL, True, "The interval's start or range, with or without its date."),
        Role("end", "interval", words.INTERVAL_END, about="The interval's end."),
        Role("date", "date", words.DAY, about="Each date is a scenario."),
        Role(
            "scenario",
            "text",
            words.SCENARIO,
            about="Where there are no dates, the name of the day.",
            names_totals=True,
        ),
        Role("quantity", "number", (*counts, *words.QUANTITY), True, about, {}, True, True, may_be_empty=True),
        Role("figure", "text", (*words.FIGURE, "metric"), about="The key figure, where each has a row."),
    ]
    if has_queue:
        roles.append(
            Role("handling", "seconds", words.HANDLING, about="The mean handling time, in seconds or 0:03:20.")
        )
    return Target(INTERVALS, roles, "Demand by the time of day. It replaces the forecast or the scenarios.")


def interval_table(target: Target, grid: Grid, mapping: TableMapping) -> Table:
    """A row for each interval; or times across the top; or times down the side and a column for each day."""
    table = settle_columns(Table(grid, target, mapping))
    is_named = table.found_by.get("quantity") in ("header", "mapping") or "quantity" in table.mapping.constants
    has_twin = "quantity" in table.at and table.headers.count(table.header(table.at["quantity"])) > 1
    if is_named and not has_twin and not table.missing():
        return table
    days = replace(target.role("scenario"), type="day")
    by_day = replace(target, roles=[days if role.name == "scenario" else role for role in target.roles])
    for layout in (
        replace(target, across=Across("time", "quantity", lambda cell: is_time(cell) or is_moment(cell))),
        replace(by_day, across=Across("scenario", "quantity", is_day)),
    ):
        wide = settle_columns(Table(grid, layout, mapping))
        if len(wide.periods) > ("time" not in wide.at) and not wide.missing():
            return wide
    return table


def read_intervals(export: Export, table: Table) -> Records:
    reading, names = _with_date_order(export, table), _figures(table)
    handling = None if table.missing() else _assume_arrivals(export, table, names)
    records = export.read(table, reading)
    if not records.values:
        return records
    export.note_unused(table)
    if handling is not None:
        times = RowReader(handling, reading)
        by_interval = dict(zip(_intervals(times.read()), times.records["quantity"], strict=True))
        records.values["handling"] = [by_interval.get(interval) for interval in _intervals(records)]
        export.faults += times.faults
    if None in (counts := records["quantity"]):
        message = f"Intervals without a figure get 0: {counts.count(None):,}."
        export.warnings.append(records.place_of(counts.index(None), "quantity").fault("empty_cells", message))
        records.values["quantity"] = [count or 0 for count in counts]
    return records


def _intervals(records: Records) -> Iterator[tuple[object, ...]]:
    """What a row of arrivals shares with its row of handling times."""
    table = records.table
    others = [n for n in table.free() if not table.holds(n, Role("", "seconds"))]
    rest = (tuple(cell for n in others for cell in table.grid.rows[row][n : n + 1]) for row in records.rows)
    return zip(records["date"], records["scenario"], records["time"], rest, strict=True)


def _figures(table: Table) -> list[str]:
    return [text_of(cell)[:300] for cell in table.cells(table.at["figure"])] if "figure" in table.at else []


def _assume_arrivals(export: Export, table: Table, names: list[str]) -> Table | None:
    """Keep the rows of one key figure. This gives the table of the rows of handling times, if there are any."""
    if not names:
        return None
    handling = copy.copy(table)
    if not table.is_filtered("figure"):
        place, headers = table.place(table.top, table.at["figure"]), table.target.role("quantity").headers
        meant = next((name for header in headers for name in names if is_called(name, (header,))), None)
        kept = [{"column": "figure", "keep": [meant or names[0]]}]
        if meant is None and len(names) > 1:
            message = f"Which key figure is the demand: {listed(names)}? This mapping takes the first."
            export.faults.append(export.proposing(place.fault("ambiguous_figure", message), table, filters=kept))
        elif len(names) > 1:
            message = f"The demand is the key figure {quoted(meant)}, of {listed(names)}."
            export.warnings.append(place.fault("figures_left_out", message))
        table.assume(filters=kept)
    times = [name for name in names if is_called(name, words.HANDLING)]
    if not times or all(role.name != "handling" for role in table.target.roles):
        return None
    others = [each for each in handling.mapping.filters if table.column(each.column) != table.at["figure"]]
    filters = [*others, RowFilter(column="figure", keep=[times[0]])]
    handling.mapping = handling.mapping.model_copy(update={"filters": filters, "factors": []})
    seconds = replace(table.target.role("handling"), name="quantity")
    handling.target = replace(table.target, roles=[seconds if r.name == "quantity" else r for r in table.target.roles])
    return handling


def _with_date_order(export: Export, table: Table) -> Reading:
    """A report's days follow each other, so 01/02 and 02/02 are a day apart and not a month."""
    cells = [cell for role in ("date", "time") if role in table.at for cell in table.cells(table.at[role])]
    texts = (without_weekday(text_of(cell)) for cell in (*cells, *(table.header_cells[n] for n in table.periods)))
    days = list(dict.fromkeys(match[0] for text in texts if (match := DAY_AND_MONTH.match(text))))
    if export.reading.date_order or not days:
        return export.reading
    try:
        dates = {order: [typed_date(day, order)[0] or "" for day in days] for order in ("dmy", "mdy")}
        spans = {order: date.fromisoformat(max(each)) - date.fromisoformat(min(each)) for order, each in dates.items()}
    except ValueError:
        return export.reading
    order, other = sorted(spans, key=spans.__getitem__)
    if dates[order] == dates[other] or (len(days) > 1 and 4 * spans[order] > spans[other]):
        return export.reading
    why = "since the days then follow each other" if len(days) > 1 else "which only names the day"
    message = f"{quoted(days[0])} is read as {dates[order][0]}, {why}. The setting date_order decides."
    export.warnings.append(table.place().fault("date_order_assumed", message))
    return export.reading.model_copy(update={"date_order": order})
