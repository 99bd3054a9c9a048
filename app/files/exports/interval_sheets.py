"""Whether a file is an interval report, and which of its sheets are read as one."""

import re
from typing import Any

from app.files.exports.choosing import chosen
from app.files.exports.export import Export
from app.files.exports.interval_tables import DAY_AND_MONTH, interval_table, interval_target, read_intervals
from app.files.exports.intervals import IntervalReport
from app.files.exports.mapping import TableMapping
from app.files.exports.own_layout import target_of
from app.files.exports.records import Records
from app.files.exports.roles import Role, Target
from app.files.exports.spans import is_weekday
from app.files.exports.table import Table, is_called
from app.files.sheets.conclusion import Imported
from app.files.sheets.layout import Book, Layout
from app.files.sheets.names import FIELD, PERIOD, QUANTITY
from app.files.sheets.periods import ISO_DATE, is_period_like
from app.files.sheets.titles import title_meant
from app.planning.core.intervals import Clock, Intervals


def is_report(export: Export, target: Target, clock: Clock, book: Book, figures: Layout) -> bool:
    """Planwell's own layout has numbered periods or fields such as a probability, and tells apart an hour that the
    clocks repeat."""
    if sum(title_meant(grid, book) is not None for grid in export.grids) > 1:
        return False
    own, tables = target_of(book, figures), [interval_table(target, grid, TableMapping()) for grid in export.grids]
    shared = (FIELD, PERIOD, QUANTITY, figures.series[0].header, *figures.sheet.keys)
    fields = tuple(role.name for role in own.roles if role.name not in shared)
    if any(is_called(name, fields) for table in tables for name in _other_names(table)):
        return False
    is_even = list(clock.minutes) == list(range(clock.minutes[0], clock.minutes[-1] + 1, clock.period_minutes))
    if not is_even and any(table.periods for table in tables) and not any("date" in table.at for table in tables):
        return False
    return any("time" in table.at or table.periods or _has_no_periods(table, own) for table in tables)


def _other_names(table: Table) -> list[str]:
    """Of the columns and key figures that a report would leave out."""
    figures = table.sampled(table.at["figure"]) if "figure" in table.at else []
    names = [*map(table.header, table.free()), *(name for name in figures if isinstance(name, str))]
    return [name for name in names if "scenario" in table.at or not is_called(name, ("name",))]  # such as a queue's


def _has_no_periods(table: Table, own: Target) -> bool:
    """A report without times cannot be read, but its columns or its days must not pass for periods."""
    headers = list(filter(None, table.headers))
    if len(headers) < 2 or "scenario" in table.at or any(map(is_period_like, headers)):
        return False
    column = table.position(PERIOD)
    column = Table(table.grid, own, TableMapping()).at.get(PERIOD) if column is None else column
    return column is None or table.holds(column, Role("", "date"))


def update_intervals(
    export: Export, plan: dict[str, Any], intervals: Intervals, clock: Clock, mappings: list[TableMapping]
) -> Imported:
    return IntervalReport(export, report_records(export, interval_target(clock), mappings), clock).update(
        plan, intervals
    )


def report_records(export: Export, target: Target, mappings: list[TableMapping]) -> list[Records]:
    read = [read_intervals(export, table) for table in _tables(export, target, mappings)]
    export.raise_faults()
    return read


def _tables(export: Export, target: Target, mappings: list[TableMapping]) -> list[Table]:
    """Sheets or files that are each called after a day of their own are all read."""
    mappings = mappings or [TableMapping()]
    days = {_day_in(grid.title): grid for grid in export.grids}
    if len(mappings) > 1 or mappings[0].sheet or len(days) < max(2, len(export.grids)) or None in days:
        return chosen(export, mappings, lambda grid, each: interval_table(target, grid, each))
    tables = [interval_table(target, grid, mappings[0]) for grid in export.grids]
    for day, table in zip(days, tables, strict=True):
        table.is_on_every_sheet = True
        if not {"date", "scenario"} & table.at.keys():
            table.assume(constants={"scenario": day})
    return tables


def _day_in(title: str) -> str | None:
    dated = ISO_DATE.search(title) or DAY_AND_MONTH.search(title)
    return dated[0] if dated else next(filter(is_weekday, re.findall(r"[^\W\d_]+", title)), None)
