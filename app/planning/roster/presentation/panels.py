"""The tabs of a roster: what needs its planner, the grid of people by days, and each day's list to print."""

from collections import defaultdict
from collections.abc import Callable

from app.planning.core.calendars import day_name
from app.planning.core.panels import Concern, Concerns, Panel, PanelLink, Subject, listed, span_of
from app.planning.core.printouts import LISTS, PrintedPage, Printout, on_day
from app.planning.core.result import Result
from app.planning.core.views import Table, compact
from app.planning.roster.arrays.instance import instance_of
from app.planning.roster.presentation.diaries import worked_shifts
from app.planning.roster.presentation.staff_grid import PEOPLE_BY_DAYS, staff_grid
from app.planning.roster.presentation.wording import causes, place_name
from app.planning.roster.report import RefusedWish, RosterReport, ShiftCover, UnfilledPlace
from app.planning.roster.schema import RosterPlan

TODAY = "Today"


def panels(plan: RosterPlan, result: Result) -> list[Panel]:
    dates = instance_of(plan).times.dates
    length = 35 if len(plan.employees) <= 300 and plan.days <= 35 else 28 if len(plan.employees) <= 300 else 7
    windows = {dates[first]: range(first, min(first + length, plan.days)) for first in range(0, plan.days, length)}
    subjects = [Subject(first, span_of(first, dates[days[-1]])) for first, days in windows.items() if len(windows) > 1]

    def link(label: str, date: str, find: str) -> PanelLink:
        return PanelLink(label, PEOPLE_BY_DAYS, max(first for first in windows if first <= date), find)

    return [
        Panel(TODAY, lambda _: [_concerns(plan, RosterReport.of(result), link)]),
        Panel(
            PEOPLE_BY_DAYS,
            lambda first: [staff_grid(plan, result, RosterReport.of(result), windows[first or dates[0]])],
            subjects,
            "Days",
        ),
        Panel(LISTS, lambda day: [_day_list(plan, result, day or "")], [Subject(day, day) for day in dates], "Day"),
    ]


def remedies(_: RosterPlan, result: Result) -> list[Panel]:
    entries = [
        Concern("Rules in conflict", PanelLink(each.employee, None), "", None, None, each.message, "bad")
        for each in RosterReport.of(result).shortfalls
    ]
    remark = "Loosen one of the rules, absences or pins that each entry names, or give that rule a cost."
    return [Panel(TODAY, lambda _: [listed("Who cannot be rostered", entries, remark)])] if entries else []


def _concerns(plan: RosterPlan, report: RosterReport, link: Callable[[str, str, str], PanelLink]) -> Concerns:
    """The link of a place finds it by its date, shift and skill, and that of a person by their id."""
    instance, entries = instance_of(plan), []
    names = {person.id: person.name or person.id for person in plan.employees}

    def position(place: ShiftCover | UnfilledPlace) -> tuple[int, int]:
        return instance.times.day(place.date), instance.places.number[instance.times.number[place.shift], place.skill]

    def to_place(place: ShiftCover | UnfilledPlace) -> PanelLink:
        return link(place_name(place), place.date, " ".join(filter(None, (place.date, place.shift, place.skill))))

    for place in report.unfilled:
        cost = place.short * float(instance.places.under_cost[position(place)])
        why = f"Of those qualified: {causes(place)}." if place.people else "Nobody else is qualified."
        why = "There are too many open places to explain this one." if place.people is None else why
        unit = _people(place.short)
        entries.append(Concern("Unfilled place", to_place(place), place.date, place.short, unit, why, "bad", cost))
    for full in report.cover:
        if (surplus := full.assigned - full.wanted) > 0:
            why = f"{full.assigned:,} are rostered where {full.wanted:,} are wanted."
            price = float(instance.places.over_cost[position(full)])
            why += "" if price else " Give this cover an over_cost if that should be avoided."
            entries.append(
                Concern(
                    "Too many people", to_place(full), full.date, surplus, _people(surplus), why, cost=surplus * price
                )
            )
    for breach in report.breaches:
        who = link(names[breach.employee], plan.start, breach.employee)
        entries.append(Concern("Rule broken at a cost", who, "", None, None, breach.message, cost=breach.cost))
    refused = defaultdict[str, list[RefusedWish]](list)
    for wish in report.wishes_refused:
        refused[wish.employee].append(wish)
    for employee, wishes in refused.items():
        first, last = min(wish.date for wish in wishes), max(wish.date for wish in wishes)
        why = " ".join(f"{wish.date}: {wish.message}" for wish in wishes[:3])
        why += f" There are {len(wishes) - 3:,} more." if wishes[3:] else ""
        who, cost = link(names[employee], first, employee), round(sum(wish.cost for wish in wishes), 6)
        unit = "day" if len(wishes) == 1 else "days"
        entries.append(Concern("Wish refused", who, span_of(first, last), len(wishes), unit, why, cost=cost))
    entries.sort(key=lambda each: -(each.cost or 0.0))
    remark = "Dearest first." if entries else "Every place is filled, and every wish is granted."
    return listed("What needs me today", entries, remark)


def _people(count: int) -> str:
    return "person" if count == 1 else "people"


def _day_list(plan: RosterPlan, result: Result, date: str) -> Printout:
    report, order = RosterReport.of(result), {shift.id: k for k, shift in enumerate(plan.shifts)}
    worked = sorted((w for w in worked_shifts(plan, result) if w.date == date), key=lambda w: order[w.shift.id])
    rows = [
        (
            each.shift.name or each.shift.id,
            *(on_day(moment.isoformat() if moment else None, date) for moment in (each.start, each.end)),
            *(each.skill, each.employee.id, each.employee.name, ""),
        )
        for each in worked
    ]
    missing = [(place_name(place), place.short) for place in report.unfilled if place.date == date]
    tables = (
        compact("At work", ("Shift", "Start", "End", "As", "Employee", "Name", "Present"), rows),
        Table("Unfilled places", ("Shift", "People missing"), missing),
    )
    pages = [PrintedPage("Who works", [table for table in tables if table.rows])] if rows or missing else []
    return Printout(day_name(date), pages, days=[(day, day) for day in report.dates])
