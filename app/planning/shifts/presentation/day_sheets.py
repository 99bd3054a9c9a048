"""The tab that gives any scenario's starts and breaks to print, and asks for today's demand."""

from collections.abc import Iterator, Sequence

from app.planning.core.calendars import day_name
from app.planning.core.faults import InvalidInput
from app.planning.core.panels import Panel, Subject, Titled
from app.planning.core.printouts import PrintedPage, Printout
from app.planning.core.result import Result
from app.planning.core.staff_grid import DayDemand
from app.planning.core.views import Table, compact
from app.planning.shifts.arrays import Floats
from app.planning.shifts.demand import scenarios_of
from app.planning.shifts.evaluation.one_day import of_scenario
from app.planning.shifts.evaluation.report import report as report_on
from app.planning.shifts.evaluation.service import percent
from app.planning.shifts.presentation.charts import through_the_day
from app.planning.shifts.presentation.clock import period_names
from app.planning.shifts.presentation.summary import between, clock
from app.planning.shifts.report import DaySheet, PersonDay, ShiftsReport
from app.planning.shifts.schema import ShiftsPlan, ShiftsSolution

DAY_SHEETS = "Day sheets"


def day_sheets(plan: ShiftsPlan, result: Result, report: ShiftsReport) -> Panel:
    """A subject's id is its scenario's position."""
    return Panel(DAY_SHEETS, lambda s: _shapes(plan, result, int(s or 0)), _subjects(plan, report), "Scenario")


def _demand(plan: ShiftsPlan) -> Floats:
    scenarios = scenarios_of(plan)
    return scenarios.people if scenarios.calls is None else scenarios.calls.arrivals


def _subjects(plan: ShiftsPlan, report: ShiftsReport) -> list[Subject]:
    """First the scenario that is nearest to mean demand, then the busiest and the quietest."""
    scenarios, demand = scenarios_of(plan), _demand(plan)
    if len(demand) == 1:
        return []
    totals, distance = demand.sum(axis=1), ((demand - scenarios.probability @ demand) ** 2).sum(axis=1)
    roles: dict[int, str] = {}
    for s, role in ((distance.argmin(), "most typical"), (totals.argmax(), "busiest"), (totals.argmin(), "quietest")):
        roles.setdefault(int(s), role)
    levels = report.service.scenario_service_levels if report.service else None
    return [
        Subject(
            str(s),
            scenarios.names[s]
            + (f", the {roles[s]}" if s in roles else "")
            + (f": {percent(levels[s])} answered in time" if levels else ""),
        )
        for s in dict.fromkeys([*roles, *range(len(demand))])
    ]


def _shapes(plan: ShiftsPlan, result: Result, s: int) -> list[Titled]:
    scenarios, periods = scenarios_of(plan), period_names(plan)
    expected = plan.forecast.demand if plan.forecast else (scenarios.probability @ _demand(plan)).round(2).tolist()
    form = DayDemand("Arrivals" if plan.queue else "People needed", periods, expected, DAY_SHEETS)
    try:
        day, solution = of_scenario(plan, ShiftsSolution.model_validate(result.solution), s)
    except InvalidInput:
        waiting = "Breaks, overtime and part-timers are not known for these shifts, so there is no day sheet yet."
        return [Printout(scenarios.names[s], [], waiting)]
    report = report_on(day, solution)
    title = f"Demand: {scenarios.names[s]}" if plan.scenarios and plan.scenarios[s].name else f"Scenario {s + 1}"
    if report.day_sheet is None:
        return [form, Printout(title, [], "There are too many people to list.")]
    printout = Printout(title, list(_pages(report.day_sheet, _remarks(report))))
    return [form, printout, *through_the_day(day, report)]


def _remarks(report: ShiftsReport) -> list[str]:
    if service := report.service:
        return [f"With this demand, {percent(service.service_level)} of arrivals are answered in time."]
    covered = report.coverage_rate
    return [f"These people cover {percent(covered)} of the demand."] if covered is not None and covered < 1 else []


def _pages(sheet: DaySheet, remarks: list[str]) -> Iterator[PrintedPage]:
    """One for each day on which somebody starts."""

    def day_of(person: PersonDay) -> str:
        return day_name(person.start[:10]) if "T" in person.start else person.start[:-6].capitalize()

    everyone = sorted([*sheet.people, *sheet.part_timers], key=lambda person: person.start_minute)
    days = list(dict.fromkeys(map(day_of, everyone)))
    for day in days:
        groups = ("Regular shifts", sheet.people), ("Part-timers to call in", sheet.part_timers)
        tables = [_people(title, [each for each in people if day_of(each) == day]) for title, people in groups]
        yield PrintedPage(day or "Day sheet", [each for each in tables if each.rows], remarks if len(days) == 1 else [])


def _people(title: str, people: Sequence[PersonDay]) -> Table:
    rows = [
        (
            *(each.person, "", each.type, clock(each.start), ", ".join(map(between, each.breaks)) or None),
            *(clock(each.end), between(each.overtime) or None),
        )
        for each in people
    ]
    return compact(title, ("No.", "Name", "Shift", "Start", "Breaks", "End", "Overtime"), rows)
