"""A new plan whose demand is an interval report, which also gives the settings that the other sheets leave open."""

import math
import statistics
from datetime import date

from app.files.exports import words
from app.files.exports.export import Export
from app.files.exports.handling_times import check_handling, mean_handling
from app.files.exports.interval_sheets import report_records, update_intervals
from app.files.exports.interval_tables import INTERVALS, interval_table, interval_target
from app.files.exports.interval_times import stretches_of
from app.files.exports.mapping import TableMapping
from app.files.exports.own_layout import mapped_grids
from app.files.exports.table import is_called
from app.files.sheets.conclusion import Imported, InvalidSheets
from app.files.sheets.draft import Draft
from app.files.sheets.grid import Grid, Place
from app.files.sheets.layout import Book, book_of
from app.files.sheets.reader import kind_meant, read_plan
from app.files.sheets.titles import title_meant
from app.planning.core.calendars import DAY
from app.planning.core.faults import InvalidInput
from app.planning.core.intervals import Clock, Outline
from app.planning.kinds import KINDS

_KIND, _HOOKS = next((kind, kind.tables.intervals) for kind in KINDS.values() if kind.tables.intervals)
_ANY_CENTRE = Clock(30, [0], None, [300])
"""Where a plan has no handling time, the report's unit is judged against this one."""


def _may_be_of_kind(export: Export) -> bool:
    try:
        return kind_meant(export.grids, export.reading, [each.table or "" for each in export.mapping.tables]) is _KIND
    except InvalidInput as error:
        return error.faults[0].code == "missing_field"


def awaits_report(export: Export) -> bool:
    """Whether the files are such a plan without any demand."""
    book = book_of(_KIND.name)
    titles = {title_meant(grid, book) for grid in export.grids} - {None}
    return (
        bool(titles)
        and titles.isdisjoint(book.tables.demand)
        and _may_be_of_kind(export)
        and not _reports(export, book, [])
    )


def plan_with_report(export: Export) -> Imported | None:
    """None if the files are of another kind, or have their demand in Planwell's own layout."""
    book, mappings = book_of(_KIND.name), [each for each in export.mapping.tables if each.table == INTERVALS]
    if not (_may_be_of_kind(export) and (reports := _reports(export, book, mappings))):
        return None
    others = export.mapping.model_copy(update={"tables": [t for t in export.mapping.tables if t not in mappings]})
    reading = export.reading.model_copy(update={"kind": _KIND.name})
    rest = Export([g for g in export.grids if all(g is not each for each in reports)], reading, others, export.warnings)
    place = Place(reports[0].title)
    if not rest.grids:
        message = (
            "An interval report gives the demand alone. Add a sheet or file Shift types, with the columns id, minutes"
            " and hourly cost, or give the report as the demand of a plan."
        )
        raise InvalidSheets([place.fault("missing_sheet", message)], export.warnings)

    def complete(draft: Draft) -> None:
        for note in _HOOKS.complete(draft.plan, lambda clock: _outline(export, reports, mappings, clock)):
            draft.warn(place, "settings_assumed", note)

    try:
        base = read_plan(mapped_grids(rest, book), reading, rest.warnings, complete)
    finally:
        export.own_sheets, export.targets = rest.own_sheets, [*rest.targets, interval_target(_ANY_CENTRE)]
        export.records += rest.records
    export.grids, export.warnings = reports, list(base.file_warnings)
    imported = update_intervals(export, base.document, _HOOKS, _HOOKS.clock(base.plan), mappings)
    export.grids = [*reports, *rest.grids]
    return imported


def _reports(export: Export, book: Book, mappings: list[TableMapping]) -> list[Grid]:
    """A sheet with the title of Planwell's own demand is a report only if it has more than calls by the time."""
    titled = [(grid, title_meant(grid, book)) for grid in export.grids]
    if mappings and all(each.sheet for each in mappings):
        return [grid for each in mappings for grid in export.named(each) or export.refuse_sheet(each.sheet)]
    own = [grid for grid, title in titled if title in book.tables.demand]
    mapped = [
        grid for each in export.mapping.tables if each.sheet and each not in mappings for grid in export.named(each)
    ]
    if any(each.table == title.lower() for each in export.mapping.tables for title in book.tables.demand):
        return []
    found = []
    for grid in own or [grid for grid, title in titled if title is None and all(grid is not each for each in mapped)]:
        table = interval_table(interval_target(_ANY_CENTRE), grid, mappings[0] if mappings else TableMapping())
        has_more = {"date", "handling"} & table.at.keys() or table.free_column(words.ANSWERED) is not None
        is_calls = "quantity" in table.at and is_called(table.header(table.at["quantity"]), words.ARRIVALS)
        if (is_calls and has_more and "time" in table.at) if own else ("time" in table.at or table.periods):
            found.append(grid)
    return found


def _outline(export: Export, reports: list[Grid], mappings: list[TableMapping], own: Clock) -> Outline:
    """From a first reading, whose warnings the second repeats."""
    trial = Export([*reports], export.reading, export.mapping, [])
    clock = own._replace(handling_seconds=own.handling_seconds or _ANY_CENTRE.handling_seconds)
    try:
        tables = report_records(trial, interval_target(clock), mappings)
        stretches = [each for records in tables for each in stretches_of(trial, records, clock)]
        if not stretches:
            trial.faults.append(tables[0].place().fault("missing_table", "There are no figures under a header."))
        trial.raise_faults()
        for records in tables:
            check_handling(trial, records, clock, "the plan's" if own.handling_seconds else "a usual one is")
    except InvalidInput:
        export.records += trial.records
        raise
    table, means = tables[0].table, [mean for records in tables if (mean := mean_handling(records))]
    header = table.header(table.at["quantity"]) if "quantity" in table.at else ""
    days = [each.day for each in stretches if isinstance(each.day, int)]
    return Outline(
        date.fromordinal(min(days)) if days else None,
        min(each.minute for each in stretches),
        min(DAY, max(each.minute + each.length for each in stretches)),
        math.gcd(*(each.length for each in stretches)),
        bool(means) or not is_called(header, words.PEOPLE),
        statistics.fmean(means) if means else None,
    )
