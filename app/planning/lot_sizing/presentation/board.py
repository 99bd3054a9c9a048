"""The runs as a Gantt chart to work on: by the clock where a line has a calendar, and otherwise by period."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from app.planning.core.boards import (
    Board,
    BoardAlert,
    BoardChoice,
    BoardLane,
    BoardSlot,
    BoardTask,
    BoardWords,
    Stretch,
)
from app.planning.core.calendars import SECONDS, date_of
from app.planning.core.result import Result
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.report.clock import Clock, Interval
from app.planning.lot_sizing.presentation.charts import outcome_of
from app.planning.lot_sizing.presentation.links import Links
from app.planning.lot_sizing.presentation.worklists import report_of
from app.planning.lot_sizing.schema import LotSizingPlan
from app.planning.lot_sizing.schema.report import LotSizingReport
from app.planning.lot_sizing.wording import figure

WORDS = BoardWords(
    task="run",
    choice="item",
    lane="line",
    amount="quantity",
    add="Add a run",
    remove="Remove",
    remark="The runs of a period follow each other from its start. A run that is moved to a line and period that "
    "already make its item joins that run.",
)


class _Axis:
    """Counts days of the local clock if any line has a calendar, and otherwise periods."""

    def __init__(self, plan: LotSizingPlan, result: Result) -> None:
        on_the_clock = any(line.calendar is not None for line in plan.lines)
        self.outcome = outcome_of(plan, result) if on_the_clock else Outcome(plan, ())
        self.clock, self.report, days = Clock(self.outcome), report_of(result), self.outcome.arrays.timeline.days
        self.first_day = days[0] if on_the_clock else None
        self.edges = [day - days[0] for day in days] if on_the_clock else list(range(self.outcome.count + 1))

    def days(self, intervals: Iterable[Interval]) -> list[Stretch]:
        midnight = dt.datetime.fromordinal(self.first_day or 1)

        def day(moment: float) -> float:
            return round((self.clock.local(moment).replace(tzinfo=None) - midnight) / dt.timedelta(days=1), 6)

        return [(day(start), day(end)) for start, end in intervals]

    def time_per_unit(self, m: int, t: int) -> float:
        """Off the clock, a period's width stands for the line's capacity or, if that is more, for the time used."""
        if self.clock.shift(m, t):
            return 86_400 / SECONDS[self.outcome.plan.time_unit or "second"]
        line = self.report.lines[m]
        return (max(line.capacity[t], line.used[t]) or 1.0) / (self.edges[t + 1] - self.edges[t])

    def stretches(self, m: int, t: int, start: float, end: float) -> list[Stretch]:
        if shift := self.clock.shift(m, t):
            return self.days(list(shift.pieces(start, end)) or [shift.interval(start, end)])
        scale = self.time_per_unit(m, t)
        return [(round(self.edges[t] + start / scale, 6), round(self.edges[t] + end / scale, 6))]

    def open(self, m: int, shown: range) -> Sequence[Stretch] | None:
        """Beside lines that are on the clock, one without a calendar has no hours to show."""
        if (calendar := self.outcome.lines[m].given.calendar) is None:
            periods = [(self.edges[t], self.edges[t + 1]) for t in shown if self.report.lines[m].capacity[t]]
            return periods if self.first_day is None else None
        spans = (span for t in shown for span in self.outcome.arrays.windows[calendar][t])
        return self.days((span.start.timestamp(), span.end.timestamp()) for span in spans)


def board(plan: LotSizingPlan, result: Result, links: Links, first_period: str | None) -> Board:
    axis, first = _Axis(plan, result), links.periods.get(first_period or "", 0)
    shown = range(first, min(first + links.periods_at_once, axis.outcome.count))
    tasks, frozen = list(_tasks(axis, _troubles(result, links), shown)), min(plan.frozen_periods, axis.outcome.count)
    return Board(
        "Runs and changeovers",
        WORDS,
        lanes=[BoardLane(line.id, line.name or line.id, axis.open(m, shown)) for m, line in enumerate(plan.lines)],
        slots=[BoardSlot(label, *axis.edges[t : t + 2]) for t, label in enumerate(axis.outcome.labels)],
        choices=list(_choices(axis.outcome, axis.report, links)),
        tasks=tasks,
        start=axis.edges[shown.start],
        end=max([axis.edges[shown.stop], *(min(task.work[-1][1], axis.edges[shown.stop] + 7) for task in tasks)]),
        first_day=None if axis.first_day is None else date_of(axis.first_day),
        alerts=list(_alerts(axis, links, shown)),
        marks=[(axis.edges[frozen], "Frozen until here")] if frozen else [],
    )


def _tasks(axis: _Axis, troubles: dict[tuple[str, str, str], str], shown: range) -> Iterator[BoardTask]:
    numbers = Counter[tuple[str, str, str]]()
    for run in axis.report.runs:
        if (t := axis.outcome.periods[run.period]) not in shown:
            continue
        (m, product), place = axis.outcome.products[run.line, run.item], (run.line, run.period, run.item)
        numbers[place] += 1
        yield BoardTask(
            at=(*place, str(numbers[place])),
            of=run.item,
            lane=run.line,
            slot=run.period,
            work=axis.stretches(m, t, run.start, run.end),
            changeover=axis.stretches(m, t, run.start - run.changeover, run.start) if run.changeover else (),
            amount=run.quantity,
            rate=round(axis.time_per_unit(m, t) / product.unit_time, 6) if product.unit_time else None,
            is_pinned=run.fixed,
            trouble=troubles.get(place),
        )


def _troubles(result: Result, links: Links) -> dict[tuple[str, str, str], str]:
    """The first rule that each run breaks."""
    runs, found = (result.solution or {})["runs"], {}
    for fault in reversed(result.violations):
        if match := re.match(r"runs\[([0-9]+)\]", fault.path):
            run = runs[int(match[1])]
            found[run["line"], run["period"], run["item"]] = links.reworded(fault.message)
    return found


def _choices(outcome: Outcome, report: LotSizingReport, links: Links) -> Iterator[BoardChoice]:
    quantities = {run.item: run.quantity for run in reversed(report.runs)}
    for id, item in outcome.items.items():
        if lanes := [outcome.lines[m].id for m, _ in outcome.makers[id]]:
            usual, link = quantities.get(id) or item.min_lot or item.lot_multiple or 1.0, links.to("item", id)
            yield BoardChoice(id, link.label, lanes, usual, item.lot_multiple or None, item.given.unit, link)


def _alerts(axis: _Axis, links: Links, shown: range) -> Iterator[BoardAlert]:
    unit = links.time_unit or "of time"
    for line, grid in zip(axis.outcome.lines, axis.report.lines, strict=True):
        for t in shown:
            if (beyond := grid.used[t] - line.limit[t]) > SLACK:
                text = f"{_roughly(beyond)} {unit} beyond its limit"
                yield BoardAlert(line.id, axis.outcome.labels[t], text, "bad")
            elif grid.overtime[t] > SLACK:
                text = " ".join(filter(None, (_roughly(grid.overtime[t]), links.time_unit, "of overtime")))
                yield BoardAlert(line.id, axis.outcome.labels[t], text, "warning")


def _roughly(time: float) -> str:
    """Whole from 10 upwards, and below that to two digits, so that a small overload never reads as none."""
    return figure(round(time) if time >= 10 else float(f"{time:.2g}"))
