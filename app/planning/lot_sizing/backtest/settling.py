"""Lays a history over a plan's periods: fills in the settings that were left open, and refuses what does not fit."""

import itertools
import sys
from collections.abc import Iterator, Sequence

from app.planning.core.calendars import day_of, weekday_of
from app.planning.core.documents import LARGEST_NUMBER
from app.planning.core.faults import Fault, InvalidInput, fault, suggestion
from app.planning.lot_sizing.arrays import Timeline, arrays_of
from app.planning.lot_sizing.backtest.history import History, are_alike, is_daily
from app.planning.lot_sizing.backtest.numbering import first_day
from app.planning.lot_sizing.backtest.schema import Settings, Settled
from app.planning.lot_sizing.schema import LotSizingPlan
from app.planning.lot_sizing.wording import named, thinned

USUAL_PERIODS = 14
USUAL_LOOKBACK, USUAL_LOOKBACK_IN_DAYS = 8, 28
MOST_NOTICE = 7
MOST_UNITS = LARGEST_NUMBER / 100
"""A plan's longer periods add up several of the history's."""


def settled(plan: LotSizingPlan, history: History, given: Settings) -> Settled:
    """Faults are raised under a setting's name, `history` or `plan`."""
    timeline, labels = arrays_of(plan).timeline, history.labels
    if len(set(labels)) < len(labels):
        twice = next(label for label in labels if labels.count(label) > 1)
        raise InvalidInput([fault("duplicate_id", f"Two columns are named {named(twice)}.", "history")])
    most_periods = _most_periods(plan)
    wanted = given.periods or min(USUAL_PERIODS, most_periods)
    first = _first_column(timeline, labels, given, wanted)
    is_own_time = _own_column(timeline, labels) == first
    forecast = given.forecast or ("plan" if is_own_time and given.lookback is None else "average")
    if forecast == "plan":
        wanted = min(wanted, _span(timeline))
    settings = Settled(
        start=labels[first],
        periods=given.periods or min(wanted, len(labels) - first),
        forecast=forecast,
        lookback=given.lookback or (USUAL_LOOKBACK_IN_DAYS if is_daily(timeline) else USUAL_LOOKBACK),
        notice=given.notice or min(max(timeline.count // 2, 1), MOST_NOTICE),
        change_cost=given.change_cost,
    )
    faults = [
        *_setting_faults(timeline, settings, len(labels) - first, most_periods),
        *_date_faults(timeline, history, first, settings),
        *_item_faults(plan, history, first, settings),
    ]
    if faults:
        raise InvalidInput(thinned(faults))
    return settings


def _most_periods(plan: LotSizingPlan) -> int:
    """A `horizon` renews its first periods as it rolls, while listed periods run out."""
    timeline = arrays_of(plan).timeline
    if timeline.count < 2:
        raise InvalidInput([fault("out_of_range", "A plan needs at least two periods to be rolled.", "plan")])
    other = (t for t, days in enumerate(timeline.lengths) if not are_alike(days, timeline.lengths[0]))
    return sys.maxsize if plan.horizon else next(other, sys.maxsize)


def _span(timeline: Timeline) -> int:
    """The horizon, in periods as long as the first. The plan's own forecast may end with it."""
    return max(timeline.count, sum(timeline.lengths) // timeline.lengths[0] if timeline.days else 0)


def _own_column(timeline: Timeline, labels: Sequence[str]) -> int | None:
    """The one with the date or the week on which the plan starts. Other names recur, and so do not tell."""
    start, days = first_day(timeline.labels[0]), list(map(first_day, labels))
    return days.index(start) if start is not None and start in days else None


def _first_column(timeline: Timeline, labels: Sequence[str], given: Settings, periods: int) -> int:
    if given.start is not None:
        if given.start not in labels:
            message = f"The history has no column {named(given.start)}. It goes from {named(labels[0])} to "
            message += f"{named(labels[-1])}.{suggestion(given.start, labels)}"
            raise InvalidInput([fault("unknown_period", message, "start")])
        return labels.index(given.start)
    if (own := _own_column(timeline, labels)) is not None:
        return own
    latest = max(len(labels) - periods, 0 if given.periods else len(labels) // 2)
    fitting = (column for column in range(latest, -1, -1) if not _is_other_weekday(timeline, labels[column]))
    return next(fitting, latest)


def _is_other_weekday(timeline: Timeline, label: str) -> bool:
    day = day_of(label)
    return is_daily(timeline) and day is not None and weekday_of(day) != weekday_of(timeline.days[0])


def _setting_faults(timeline: Timeline, settings: Settled, columns: int, most_periods: int) -> Iterator[Fault]:
    periods = settings.periods
    if periods > columns:
        message = f"The history has only {columns} periods from {named(settings.start)} on; got {periods}."
        yield fault("out_of_range", message, "periods")
    elif periods > most_periods:
        message = f"Only the plan's first {most_periods} periods are as long as the history's; got {periods}."
        yield fault("out_of_range", message, "periods")
    if settings.notice >= timeline.count:
        message = f"Give fewer periods than the plan's {timeline.count}, since the last of them is new each time."
        yield fault("out_of_range", message, "notice")


def _date_faults(timeline: Timeline, history: History, first: int, settings: Settled) -> Iterator[Fault]:
    """Where both sides have dates, a week's sales must not pass for a day's, nor a Sunday's for a Monday's."""
    if _is_other_weekday(timeline, history.labels[first]):
        message = f"{named(history.labels[first])} is not on the weekday on which the plan starts."
        yield fault("out_of_range", message, "start")
    oldest = max(first - settings.lookback, 0) if settings.forecast == "average" else first
    start, second = map(first_day, timeline.labels[:2])
    length = start and second and second - start
    for earlier, later in itertools.pairwise(history.labels[oldest : first + settings.periods + 1]):
        days = first_day(earlier), first_day(later)
        if days[0] is None or days[1] is None:
            continue
        if days[1] < days[0]:
            yield fault(
                "out_of_range", f"Put the oldest column first: {named(later)} follows {named(earlier)}.", "history"
            )
            return
        if length and not are_alike(days[1] - days[0], length):
            message = (
                f"{named(earlier)} and {named(later)} are {days[1] - days[0]} days apart, but the plan's first period "
                f"lasts {length}. Give a column for every such period, with 0 where nothing was asked for."
            )
            yield fault("out_of_range", message, "history")
            return


def _item_faults(plan: LotSizingPlan, history: History, first: int, settings: Settled) -> Iterator[Fault]:
    items = [item for item in plan.items if item.id in history.demand]
    if not items:
        yield fault("unknown_item", f"No row names an item of the plan, such as {named(plan.items[0].id)}.", "history")
    if settings.forecast == "average" and not first:
        yield fault("out_of_range", "No period comes before it, so there is nothing to average.", "start")
    for item in items:
        units = history.demand[item.id]
        if item.lost_sale_cost is None:
            message = f"{named(item.id)} needs a lost_sale_cost, since real demand may be more than there is."
            yield fault("missing_field", message, "plan")
        if None in (lived := list(units[first : first + settings.periods])):
            label = history.labels[first + lived.index(None)]
            message = f"{named(item.id)} has no figure for {named(label)}. Write 0 if nothing was asked for."
            yield fault("missing_field", message, "history")
        latest = units[:first][-settings.lookback :]
        if (most := max((each or 0.0 for each in (*latest, *lived)), default=0.0)) > MOST_UNITS:
            message = f"A period's demand may be at most {MOST_UNITS:g}; {named(item.id)} has {most:g}."
            yield fault("out_of_range", message, "history")
        if settings.forecast == "average" and first and all(each is None for each in latest):
            message = f"{named(item.id)} has no figure to average before {named(history.labels[first])}."
            yield fault("missing_field", message, "history")


def warnings_of(plan: LotSizingPlan, history: History, settings: Settled) -> Iterator[Fault]:
    """What is assumed, or left out."""
    items, timeline = arrays_of(plan).items, arrays_of(plan).timeline
    if timeline.days and first_day(settings.start) is None:
        message = (
            f"The history has no dates. Each column is taken to be as long as the plan's first period, and "
            f"{named(settings.start)} stands for {timeline.labels[0]}."
        )
        yield fault("periods_assumed", message)
    unknown = [name for name in history.demand if name not in items]
    certain = [name for name, item in items.items() if name not in history.demand and any(item.demand)]
    for code, names, words in (
        ("unknown_item", unknown, "Rows of the history that the plan lacks are left out"),
        ("no_history", certain, "Items that the history lacks sell exactly as the plan forecasts"),
    ):
        if names:
            yield fault(code, f"{words}: {named(names[0])}{f' and {len(names) - 1:,} more' if names[1:] else ''}.")
