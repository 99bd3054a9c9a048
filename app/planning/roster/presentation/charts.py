"""The figures of a roster: who works when, cover against need, and how the work is shared."""

from collections.abc import Iterator

from app.planning.core.calendars import day_name
from app.planning.core.result import Result
from app.planning.core.views import Bar, Chart, Figure, Gantt, Series
from app.planning.roster.presentation.wording import place_name
from app.planning.roster.report import RosterReport, ShiftCover
from app.planning.roster.schema import RosterPlan

DAYS_IN_A_CHART = 28


def charts(_: RosterPlan, result: Result) -> list[Figure]:
    report = RosterReport.of(result)
    return [*_rosters(report), *_covers(report), *_workloads(report)]


def _rosters(report: RosterReport) -> Iterator[Gantt]:
    lanes = [p.employee if p.name is None else f"{p.name} ({p.employee})" for p in report.people]
    for first in range(0, len(report.dates), DAYS_IN_A_CHART):
        days = range(first, min(first + DAYS_IN_A_CHART, len(report.dates)))
        bars = [
            Bar(lane, day, day + 1, shift, f"{lane}: {shift} on {day_name(report.dates[day])}")
            for lane, person in zip(lanes, report.people, strict=True)
            for day in days
            if (shift := person.days[day])
        ]
        ticks = [(day, day_name(report.dates[day])) for day in days[:: 7 if len(days) > 7 else 1]]
        subject = f"From {report.dates[first]}" if len(report.dates) > DAYS_IN_A_CHART else None
        yield Gantt("Roster", list(dict.fromkeys(lanes)), bars, ticks=ticks, subject=subject)


def _covers(report: RosterReport) -> Iterator[Chart]:
    by_place: dict[str, list[ShiftCover]] = {}
    for cover in report.cover:
        by_place.setdefault(place_name(cover), []).append(cover)
    position = {date: day for day, date in enumerate(report.dates)}
    for subject, covers in (("All shifts", report.cover), *by_place.items()):
        filled, short, over = ([0] * len(report.dates) for _ in range(3))
        for cover in covers:
            filled[position[cover.date]] += min(cover.wanted, cover.assigned)
            short[position[cover.date]] += max(0, cover.wanted - cover.assigned)
            over[position[cover.date]] += max(0, cover.assigned - cover.wanted)
        series = (
            Series("Filled", filled, "bar"),
            Series("Unfilled", short, "bar", "bad"),
            Series("Over", over, "bar", "muted"),
        )
        yield Chart("Cover", report.dates, series, y_title="Places", subject=subject)


def _workloads(report: RosterReport) -> Iterator[Chart]:
    for name in ("hours", "nights", "weekends"):
        if any(worked := [getattr(person, name) for person in report.people]):
            series = [Series("Rostered", worked, "bar")]
            if name in report.people[0].fair_shares:
                series.append(Series("Fair share", [p.fair_shares[name] for p in report.people], "points", "warning"))
            people = [person.employee for person in report.people]
            yield Chart("Work by person", people, series, y_title=name.title(), subject=name.title())
