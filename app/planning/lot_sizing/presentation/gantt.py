"""The runs of each line as Gantt charts: on the clock where the lines have calendars, and otherwise by period."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator

from app.planning.core.calendars import date_of, weekday_of
from app.planning.core.views import Bar, Gantt
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.report.clock import Clock
from app.planning.lot_sizing.presentation.worklists import on_the_clock
from app.planning.lot_sizing.schema.actions import TimedRun
from app.planning.lot_sizing.schema.report import LotSizingReport
from app.planning.lot_sizing.wording import figure

TITLE = "Runs and changeovers"

AT_ONCE = 7
"""Periods or days. More would squeeze the runs into slivers."""

_DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def _note(run: TimedRun) -> str:
    what = " ".join(filter(None, (figure(run.quantity), run.unit, "of", run.item_name or run.item)))
    when = f", {on_the_clock(run.starts_at)} to {on_the_clock(run.ends_at)}" if run.starts_at else f" in {run.period}"
    return what + when + ", pinned" * run.fixed


def _changeover_note(run: TimedRun) -> str:
    return f"Changeover of {figure(run.changeover)} to {run.item_name or run.item}"


def runs_by_period(report: LotSizingReport) -> Iterator[Gantt]:
    """Every period has the same width, which on each line stands for its capacity or, if more, the time used."""
    periods, lines = report.periods, {line.id: line for line in report.lines}
    numbers = {period: t for t, period in enumerate(periods)}
    bars: dict[int, list[Bar]] = {first: [] for first in range(0, len(periods), AT_ONCE)}
    for run in report.runs:
        t = numbers[run.period]
        width = max(lines[run.line].capacity[t], lines[run.line].used[t]) or 1.0
        start, end, shown = t + run.start / width, t + run.end / width, bars[t - t % AT_ONCE]
        if run.changeover:
            shown.append(Bar(run.line, start - run.changeover / width, start, "", _changeover_note(run), "muted"))
        shown.append(Bar(run.line, start, end, run.item, _note(run)))
    for first, shown in bars.items():
        names = periods[first : first + AT_ONCE]
        ticks = [(first + n, name) for n, name in enumerate([*names, ""])]
        subject = f"{names[0]} to {names[-1]}" if len(bars) > 1 else None
        yield Gantt(TITLE, list(lines), shown, "Period", ticks, subject=subject)


def runs_on_the_clock(outcome: Outcome, report: LotSizingReport) -> Iterator[Gantt]:
    """A week at a time, in days of the local clock. A run that pauses between two windows is drawn in pieces."""
    clock, days = Clock(outcome), outcome.arrays.timeline.days
    lanes, first_day = {line.id: m for m, line in enumerate(outcome.lines)}, dt.datetime.fromordinal(days[0])
    weeks: dict[int, list[Bar]] = defaultdict(list)

    def day(moment: float) -> float:
        return (clock.local(moment).replace(tzinfo=None) - first_day) / dt.timedelta(days=1)

    for run in report.runs:
        if shift := clock.shift(lanes[run.line], outcome.periods[run.period]):
            for start, end in shift.pieces(run.start - run.changeover, run.start):
                bar = Bar(run.line, day(start), day(end), "", _changeover_note(run), "muted")
                weeks[int(bar.start // AT_ONCE)].append(bar)
            for start, end in shift.pieces(run.start, run.end):
                weeks[int(day(start) // AT_ONCE)].append(Bar(run.line, day(start), day(end), run.item, _note(run)))
    for week, bars in sorted(weeks.items()):
        first = week * AT_ONCE
        shown = range(first, first + max(min(AT_ONCE, days[-1] - days[0] - first), 1))
        ticks = [(n, f"{_DAY_NAMES[weekday_of(days[0] + n)]} {date_of(days[0] + n)}") for n in shown]
        subject = f"{date_of(days[0] + shown[0])} to {date_of(days[0] + shown[-1])}" if len(weeks) > 1 else None
        yield Gantt(TITLE, list(lanes), bars, "", [*ticks, (shown.stop, "")], subject=subject)
