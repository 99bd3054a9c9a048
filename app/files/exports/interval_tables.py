"""The layouts of an interval report, and the records of one."""

import re
from dataclasses import replace
from datetime import date

from app.files.exports import words
from app.files.exports.demand_tables import is_called
from app.files.exports.export import Export
from app.files.exports.mapping import TableMapping
from app.files.exports.records import Records
from app.files.exports.roles import Across, Role, Target
from app.files.exports.spans import is_weekday, without_weekday
from app.files.exports.table import Table, text_of
from app.files.exports.values import could_be
from app.files.sheets.dates import typed_date
from app.files.sheets.grid import Grid, Raw, Reading
from app.planning.core.faults import quoted
from app.planning.core.intervals import Clock

INTERVALS = "intervals"

_DAY_AND_MONTH = re.compile(r"[0-9]{1,2}([-/.])[0-9]{1,2}\1[0-9]{2,4}")


def _is_time(cell: Raw) -> bool:
    return could_be(cell, "time") and bool(text_of(cell))


def _is_moment(cell: Raw) -> bool:
    return ":" in text_of(cell) and could_be(cell, "interval") and not _is_time(cell)


def _is_day(cell: Raw) -> bool:
    return bool(text := text_of(cell)) and (is_weekday(text) or could_be(cell, "date"))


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
    ]
    if has_queue:
        roles.append(
            Role("handling", "seconds", words.HANDLING, about="The mean handling time, in seconds or 0:03:20.")
        )
    return Target(INTERVALS, roles, "Demand by the time of day. It replaces the forecast or the scenarios.")


def interval_table(target: Target, grid: Grid, mapping: TableMapping) -> Table:
    """A row for each interval; or times across the top; or times down the side and a column for each day."""
    table = _by_content(Table(grid, target, mapping))
    if "quantity" in table.at and table.found_by["quantity"] != "content" and not table.missing():
        return table
    days = replace(target.role("scenario"), type="day")
    by_day = replace(target, roles=[days if role.name == "scenario" else role for role in target.roles])
    for layout in (
        replace(target, across=Across("time", "quantity", lambda cell: _is_time(cell) or _is_moment(cell))),
        replace(by_day, across=Across("scenario", "quantity", _is_day)),
    ):
        wide = _by_content(Table(grid, layout, mapping))
        if len(wide.periods) > ("time" not in wide.at) and not wide.missing():
            return wide
    return table


def _by_content(table: Table) -> Table:
    """Headers such as Day, Date and Period say little, so the cells decide what holds the time and the date."""
    across = table.target.across.label if table.target.across and table.periods else None

    def fits(n: int, role: str) -> bool:
        cells = table.typical(n)
        tests = (_is_day,) if role == "date" else (_is_time, _is_moment)
        is_numbered = role != "date" and is_called(table.header(n), ("hour", "heure", "Stunde", "interval", "time"))
        if is_numbered and all(could_be(cell, "number") for cell in cells):  # such as 8 or 0830
            return not is_called(table.header(n), ("interval", "time")) or any(len(text_of(c)) > 2 for c in cells)
        count = sum(any(test(cell) for test in tests) and not is_weekday(text_of(cell)) for cell in cells)
        return count > 0 and count + (role != "date") * sum(map(_is_day, cells)) >= 0.8 * len(cells)

    for role in ("time", "end", "date"):
        if table.found_by.get(role) == "header" and role in table.at and not fits(table.at[role], role):
            del table.at[role]
    if across != "time" and "time" not in table.at and "time" not in table.mapping.columns:
        others = [
            table.at[role] for role in ("date", "end") if table.found_by.get(role) == "header" and role in table.at
        ]
        if (n := next((n for n in (*others, *table.free()) if fits(n, "time")), None)) is not None:
            table.at = {role: at for role, at in table.at.items() if at != n or role == "end"} | {"time": n}
            table.found_by["time"] = "header" if n in others else "content"
    if across != "scenario" and "date" not in table.at and "date" not in table.mapping.columns:
        named = [table.at["scenario"]] if table.found_by.get("scenario") == "header" and "scenario" in table.at else []
        if (n := next((n for n in (*named, *table.free()) if fits(n, "date")), None)) is not None:
            table.at = {role: at for role, at in table.at.items() if at != n} | {"date": n}
            table.found_by["date"] = "header" if named == [n] else "content"
    if not {"date", "scenario"} & {*table.at, *table.mapping.columns, across}:
        names = (n for n in table.free() if (cells := table.sampled(n)) and (across or is_weekday(text_of(cells[0]))))
        if (n := next((n for n in names if not table.holds(n, table.target.role("quantity"))), None)) is not None:
            table.at["scenario"], table.found_by["scenario"] = n, "header"
    if table.missing() == [count := table.target.role("quantity")] and len(found := table.candidates(count)) == 1:
        table.at["quantity"], table.found_by["quantity"] = found[0], "content"
    return table


def read_intervals(export: Export, table: Table) -> Records:
    records = export.read(table, _with_date_order(export, table))
    if records.values:
        export.note_unused(table)
        records.keep([quantity is not None for quantity in records["quantity"]], "no quantity")
    return records


def _with_date_order(export: Export, table: Table) -> Reading:
    """A report's days follow each other, so 01/02 and 02/02 are a day apart and not a month."""
    cells = [cell for role in ("date", "time") if role in table.at for cell in table.cells(table.at[role])]
    texts = (without_weekday(text_of(cell)) for cell in (*cells, *(table.header_cells[n] for n in table.periods)))
    days = list(dict.fromkeys(match[0] for text in texts if (match := _DAY_AND_MONTH.match(text))))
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
