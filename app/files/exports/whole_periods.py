"""A spreadsheet keeps a month or a week as one of its days, though the figure is for all of them."""

import calendar
import itertools
from datetime import date

from app.files.exports import words
from app.files.exports.export import Export
from app.files.exports.records import Records
from app.files.exports.table import is_called
from app.planning.core.calendars import date_of, day_of


def widen_dates(export: Export, records: Records) -> None:
    """Dates that are all the plan's own periods stay as they are, unless the header says that they end a week."""
    table = records.table
    days = {
        label: day for label in set(records["date"]) if (day := day_of(label)) and 7 < day < date.max.toordinal() - 7
    }
    if not days or len(days) < len(set(records["date"])) or not table.target.horizon or records.has("to"):
        return
    header = table.header(table.at["date"]) if "date" in table.at else ""
    is_weekly = len({day % 7 for day in days.values()}) == 1
    if is_weekly and is_called(header, words.WEEK_END):
        spans = {label: (day - 6, day) for label, day in days.items()}
    elif days.keys() <= table.target.labels.keys():
        return
    elif is_weekly and is_called(header, (*words.WEEK, *words.WEEK_START)):
        spans = {label: (day, day + 6) for label, day in days.items()}
    else:
        spans = {label: _month_of(day) for label, day in days.items()}
        months = sorted(spans.values())
        in_a_row = len(months) > 2 and all(one[1] + 1 == other[0] for one, other in itertools.pairwise(months))
        at_one_end = any(all(spans[label][end] == day for label, day in days.items()) for end in (0, 1))
        if not (at_one_end and (in_a_row or is_called(header, words.MONTH))):
            return
    ranges = {label: "/".join(map(date_of, span)) for label, span in spans.items()}
    first = records["date"][0]
    message = f"{first} is read as the days {ranges[first].replace('/', ' to ')}, and so are others like it."
    export.warnings.append(records.place_of(0, "date").fault("periods_assumed", message))
    records.values["date"] = [ranges[label] for label in records["date"]]


def _month_of(ordinal: int) -> tuple[int, int]:
    day = date.fromordinal(ordinal)
    return ordinal - day.day + 1, ordinal - day.day + calendar.monthrange(day.year, day.month)[1]
