"""A history's periods: how long they are, adding them up to longer ones, and pairing them with a forecast's."""

import itertools
import math
import re
from collections.abc import Sequence
from datetime import date
from typing import Literal, NamedTuple

from app.files.exports.ids import loosely
from app.files.exports.row_reader import listed
from app.files.exports.spans import span_of
from app.files.sheets.grid import refusal
from app.planning.core.calendars import date_of, day_of, ordinal, weekday_of
from app.planning.core.faults import Fault, quoted

Series = list[float | None]
"""None is a gap."""
Length = int | Literal["month"]
"""Days, or a calendar month."""


class PastDemand(NamedTuple):
    labels: list[str]
    """Oldest first."""
    items: dict[str, Series]


class Rhythm(NamedTuple):
    """Periods of one length."""

    length: Length
    a_first_day: int = 1
    """Of any of them. The first ordinal is a Monday."""

    def holding(self, day: int) -> int:
        """The first day of the period that holds a day."""
        if self.length == "month":
            return date.fromordinal(day).replace(day=1).toordinal()
        return day - (day - self.a_first_day) % self.length

    def after(self, first: int) -> int:
        return self.holding(first + (31 if self.length == "month" else self.length))

    @property
    def name(self) -> str:
        return {1: "days", 7: "weeks", "month": "months"}.get(self.length, f"periods of {self.length} days")


def first_day(label: str) -> int | None:
    """Of a date, or of a week or a month that states its year."""
    if (day := day_of(label)) is not None:
        return day
    spans = {span_of(label, near) for near in ("2010-01-01", "2020-01-01")}
    return ordinal(span[0]) if len(spans) == 1 and (span := spans.pop()) else None


def rhythm_of(days: Sequence[int]) -> Rhythm:
    """The longest periods of which each has at most one of these days, and always the same one."""
    dates, steps = [date.fromordinal(day) for day in days], {b - a for a, b in itertools.pairwise(sorted(days))}
    if days[1:] and (len({each.day for each in dates}) == 1 or all(date.fromordinal(day + 1).day == 1 for day in days)):
        return Rhythm("month")
    if steps and math.gcd(*steps) % 7 == 0:
        return Rhythm(steps.pop() if len(steps) == 1 and days[2:] else 7, days[0])
    return Rhythm(1)


def rhythm_in(labels: Sequence[str]) -> Rhythm | None:
    """None unless the labels are two or more periods of the calendar, one straight after the other."""
    days = [day for day in map(first_day, labels) if day is not None]
    if len(days) < max(len(labels), 2) or days != sorted(set(days)):
        return None
    firsts = list(map((rhythm := rhythm_of(days)).holding, days))
    return rhythm if all(rhythm.after(a) == b for a, b in itertools.pairwise(firsts)) else None


def in_order(table: PastDemand, warnings: list[Fault]) -> PastDemand:
    """Periods of the calendar go oldest first. A week or a month that is missing between them is named."""
    days = [day for day in map(first_day, table.labels) if day is not None]
    if len(set(days)) < len(table.labels):
        return table
    order = sorted(range(len(days)), key=days.__getitem__)
    if days != sorted(days):
        warnings.append(Fault(code="periods_assumed", message="The periods are put in order, the oldest first."))
    rhythm = rhythm_of(days := sorted(days))
    pairs = itertools.pairwise(map(rhythm.holding, days)) if rhythm.length != 1 else ()
    if missing := [date_of(rhythm.after(a)) for a, b in pairs if rhythm.after(a) != b]:
        message = f"The history lacks the {rhythm.name} from {listed(missing)}, and is read as if it had no break."
        warnings.append(Fault(code="periods_assumed", message=message))
    items = {id_: [units[n] for n in order] for id_, units in table.items.items()}
    return PastDemand([table.labels[n] for n in order], items)


def can_add_up(own: Rhythm | None, into: Rhythm) -> bool:
    if own is None or own.length in ("month", into.length):
        return False
    return own.length == 1 or (into.length != "month" and into.length % own.length == 0)


def added_up(table: PastDemand, into: Rhythm, warnings: list[Fault]) -> PastDemand:
    """The table as it is, unless its periods add up to those. A period that it covers only in part is left out."""
    if (own := rhythm_in(table.labels)) is None or not can_add_up(own, into):
        return table
    days = [first_day(label) or 0 for label in table.labels]
    groups = {first: list(ns) for first, ns in itertools.groupby(range(len(days)), lambda n: into.holding(days[n]))}
    busy = {weekday_of(day) for n, day in enumerate(days) if any(units[n] for units in table.items.values())}
    step = int(own.length)
    before = range(days[0] - step, into.holding(days[0]) - 1, -step)
    after = range(days[-1] + step, into.after(into.holding(days[-1])), step)
    partial = {into.holding(day) for day in (*before, *after) if weekday_of(day) in busy}
    if not (whole := {first: ns for first, ns in groups.items() if first not in partial}):
        raise refusal("too_short", f"The history is too short to add up to whole {into.name}.")
    cut = f" Those that it covers only in part are left out: {listed(map(date_of, sorted(partial)))}." * bool(partial)
    warnings.append(Fault(code="periods_added", message=f"The history's {own.name} are added up to {into.name}.{cut}"))

    def total(units: Series) -> float | None:
        return None if None in units else round(math.fsum(filter(None, units)), 9)

    items = {id_: [total(units[ns[0] : ns[-1] + 1]) for ns in whole.values()] for id_, units in table.items.items()}
    return PastDemand(list(map(date_of, whole)), items)


def paired(sales: PastDemand, forecast: PastDemand, warnings: list[Fault]) -> tuple[PastDemand, PastDemand]:
    """Both over the periods that they share. The one with shorter periods is first added up to the other's."""
    if sales.labels == forecast.labels:
        return sales, forecast
    own, other = rhythm_in(sales.labels), rhythm_in(forecast.labels)
    if own and other and own.length != other.length:
        if not can_add_up(own, other) and not can_add_up(other, own):
            message = (
                f"The sales are by {own.name} and the forecasts by {other.name}, which do not add up to each other."
            )
            raise refusal("uneven_history", message)
        sales, forecast = added_up(sales, other, warnings), added_up(forecast, own, warnings)
        own = other = other if can_add_up(own, other) else own
    keys = [_keys(table.labels, own if own and own.length == "month" else None) for table in (sales, forecast)]
    if not (shared := [key for key in keys[0] if key in keys[1]]):
        ranges = [f"{quoted(table.labels[0])} to {quoted(table.labels[-1])}" for table in (sales, forecast)]
        raise refusal("no_history", f"The sales, {ranges[0]}, and the forecasts, {ranges[1]}, share no period.")
    first, last = keys[0][shared[0]], keys[0][shared[-1]]
    if len(shared) < max(map(len, keys)):
        lone = [
            table.labels[n]
            for table, at, rest in zip((sales, forecast), keys, keys[::-1], strict=True)
            for key, n in at.items()
            if key not in rest
        ]
        message = f"Only the {len(shared):,} periods that sales and forecasts share are used, not {listed(lone)}."
        warnings.append(Fault(code="periods_left_out", message=message))
    columns = [keys[1].get(key) for key in keys[0]][first : last + 1]
    labels = sales.labels[first : last + 1]
    return (
        PastDemand(labels, {id_: units[first : last + 1] for id_, units in sales.items.items()}),
        PastDemand(
            labels, {id_: [None if n is None else units[n] for n in columns] for id_, units in forecast.items.items()}
        ),
    )


def _keys(labels: list[str], rhythm: Rhythm | None) -> dict[int | str, int]:
    """Each period's column, under a key that is the same however the period is written."""
    keys: dict[int | str, int] = {}
    for n, label in enumerate(labels):
        day = first_day(label)
        key = (
            re.sub(r"(?<![0-9])0+(?=[0-9])", "", loosely(label))
            if day is None
            else rhythm.holding(day)
            if rhythm
            else day
        )
        if keys.setdefault(key, n) != n:
            message = f"Two periods are called {quoted(label)}, so sales and forecasts must name the same periods."
            raise refusal("duplicate", message)
    return keys
