"""The tabs of a staff plan's result: what needs its planner, the day from hour to hour, and the day sheets."""

import itertools
from collections.abc import Iterator, Sequence

from app.planning.core.documents import per_period
from app.planning.core.panels import Concern, Concerns, Panel, PanelLink, listed, span_of
from app.planning.core.result import Result
from app.planning.shifts.demand import uncovered_prices
from app.planning.shifts.evaluation.service import POOR, SERVICE_SLACK, percent, shortfall_in_words
from app.planning.shifts.horizon import Horizon
from app.planning.shifts.presentation.charts import of_the_whole, through_the_day
from app.planning.shifts.presentation.clock import short_time
from app.planning.shifts.presentation.day_sheets import DAY_SHEETS, day_sheets
from app.planning.shifts.presentation.head_counts import head_count_table
from app.planning.shifts.report import Service, ShiftsReport
from app.planning.shifts.schema import ShiftsPlan

TODAY, THE_DAY = "Today", "Through the day"
FEW = 0.05
"""Fewer people missing than this, as a mean over the scenarios, are no trouble."""


def panels(plan: ShiftsPlan, result: Result) -> list[Panel]:
    report = ShiftsReport.of(result)
    return [
        Panel(TODAY, lambda _: [_concerns(plan, report), *through_the_day(plan, report)[:1]]),
        Panel(THE_DAY, lambda _: [*through_the_day(plan, report), head_count_table(plan, report, short=True)]),
        day_sheets(plan, result, report),
        Panel("Charts", lambda _: of_the_whole(plan, report), replaces_charts=True),
    ]


def remedies(plan: ShiftsPlan, result: Result) -> list[Panel]:
    entries = [
        Concern(
            "Cannot be covered",
            PanelLink(each.scenario, None),
            short_time(plan, each.time),
            each.amount,
            "people",
            each.message,
            "bad",
        )
        for each in ShiftsReport.of(result).shortfalls
    ]
    return [Panel(TODAY, lambda _: [listed("What is missing", entries, "")])] if entries else []


def _concerns(plan: ShiftsPlan, report: ShiftsReport) -> Concerns:
    title = "What needs me today"
    if report.coverage is None or report.coverage.uncovered is None:
        return listed(title, [], "What is done on the day is not known for these shifts yet.")
    found = (
        _poor_service(plan, report, report.service) if report.service else _gaps(plan, report.coverage.uncovered.mean)
    )
    entries = list(found)
    calm = "Every period reaches the target." if report.service else "Demand is covered in every period."
    many = " Figures are means over the scenarios." if (report.scenario_count or 1) > 1 else ""
    return listed(title, entries, f"The gravest first.{many}" if entries else calm + many)


def _stretches(plan: ShiftsPlan, flags: Sequence[bool]) -> Iterator[tuple[list[int], str]]:
    """Flagged periods in a row, with their time on the clock."""
    horizon = Horizon.of(plan)
    for flagged, group in itertools.groupby(range(len(flags)), flags.__getitem__):
        if flagged:
            periods = list(group)
            edges = (short_time(plan, horizon.time(t * plan.period_minutes)) for t in (periods[0], periods[-1] + 1))
            yield periods, span_of(*edges)


def _cost(plan: ShiftsPlan, missing: Sequence[float], periods: Sequence[int]) -> float | None:
    if not (prices := uncovered_prices(plan)):
        return None
    hourly = per_period(prices, len(missing))
    return round(sum(missing[t] * hourly[t] for t in periods) * plan.period_minutes / 60, 6)


def _gaps(plan: ShiftsPlan, missing: Sequence[float]) -> list[Concern]:
    entries = []
    for periods, when in _stretches(plan, [people >= FEW for people in missing]):
        hours = round(sum(missing[t] for t in periods) * plan.period_minutes / 60, 2)
        why = f"Up to {max(missing[t] for t in periods):.3g} people are missing, after overtime and part-timers."
        link = PanelLink("Cover", THE_DAY)
        entries.append(Concern("Too few people", link, when, hours, "hours", why, cost=_cost(plan, missing, periods)))
    return sorted(entries, key=lambda each: (-(each.cost or 0.0), -(each.amount or 0.0)))


def _poor_service(plan: ShiftsPlan, report: ShiftsReport, service: Service) -> Iterator[Concern]:
    """The whole horizon, then stretches by the arrivals that wait too long, then the worst scenario."""
    link, target, by_period = PanelLink("Service", THE_DAY), service.target, service.by_period
    if not service.target_met:
        yield Concern("Target missed", link, "Overall", None, None, shortfall_in_words(service), "bad")
    levels, entries = [1.0 if level is None else level for level in by_period.service_level], []
    for periods, when in _stretches(plan, [level < target - SERVICE_SLACK - 1e-6 for level in levels]):
        waiting = round(sum(by_period.arrivals[t] * (1 - levels[t]) for t in periods))
        lowest = min(periods, key=levels.__getitem__)
        why = f"At {short_time(plan, report.periods[lowest])}, {percent(levels[lowest])} are answered in time."
        if report.coverage and report.coverage.at_work:
            there, needed = report.coverage.at_work.mean[lowest], report.coverage.demand.mean[lowest]
            why += f" {there:.1f} people are at work then, and the target takes {needed:.1f}"
            busy = report.coverage.demand.p90[lowest]
            why += f" on an average day and {busy:.0f} on a busy one." if busy > needed else "."
        grave = levels[lowest] < POOR * target
        unit = "wait too long"
        entries.append(Concern("Below target", link, when, waiting, unit, why, "bad" if grave else "warning"))
    yield from sorted(entries, key=lambda each: -(each.amount or 0.0))
    scenarios, worst = service.scenario_service_levels, service.worst_scenario
    if len(scenarios) > 1 and (count := sum(level < target - 1e-6 for level in scenarios)):
        why = f"Of the {len(scenarios):,} scenarios, these miss the target. "
        why += f"In the worst, {percent(worst.service_level)} are answered in time."
        sheet = PanelLink(f"Worst scenario: {worst.name}", DAY_SHEETS, str(worst.index))
        yield Concern("Below target", sheet, "Overall", count, "scenarios" if count > 1 else "scenario", why)
