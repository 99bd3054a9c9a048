"""A staff plan's sheets, and the tables of its results."""

from collections.abc import Iterator, Sequence

from app.planning.core.result import Result
from app.planning.core.sheets import Sheet, Tables
from app.planning.core.views import Cell, Edit, Indicator, Table, Value
from app.planning.shifts.demand import scenarios_of
from app.planning.shifts.presentation.clock import period_names
from app.planning.shifts.presentation.head_counts import head_count_table, staff_name
from app.planning.shifts.presentation.intervals import INTERVALS
from app.planning.shifts.presentation.panels import panels, remedies
from app.planning.shifts.presentation.summary import day_sheet_table
from app.planning.shifts.presentation.what_if import change
from app.planning.shifts.report import Service, ShiftsReport, StaffCoverage
from app.planning.shifts.schema import ShiftsPlan

CLOCK_TIMES = ("start time", "end time")
SHEETS = (
    Sheet("Shift types", "shift_types[]", ("type",), about="Regular shifts, chosen before demand is known."),
    Sheet("Breaks", "shift_types[].breaks[]", ("type",), about="The breaks of each shift type."),
    Sheet("Overtime", "shift_types[].overtime[]", ("type",), about="Blocks that can follow a shift."),
    Sheet("Part-time types", "part_time_types[]", ("type",), about="Shifts that are called in on the day."),
    Sheet("Part-time breaks", "part_time_types[].breaks[]", ("type",), about="The breaks of each part-time type."),
    Sheet("Forecast", "forecast", series=("demand",), about="Expected demand in each period. Or fill in Scenarios."),
    Sheet("Scenarios", "scenarios[]", ("scenario",), series=("demand",), about="A row for each way demand may go."),
    Sheet("Queue", "queue", series=("handling_seconds", "shrinkage"), about="Only for what varies by period."),
    Sheet(
        "Handling times",
        "scenarios[]",
        ("scenario",),
        series=("handling_seconds",),
        about="Only for a scenario with handling seconds of its own.",
    ),
    Sheet(
        "Opening hours",
        "opening_hours.week{}[]",
        ("weekday",),
        value=CLOCK_TIMES,
        about="A row for each time of a usual week at which people may work, such as Mon-Fri, 08:00, 20:00.",
    ),
    Sheet("Closed days", "opening_hours.closed[]", value=("date",), about="With Opening hours: dates without work."),
    Sheet(
        "Special days",
        "opening_hours.exceptions{}[]",
        ("date",),
        value=CLOCK_TIMES,
        about="With Opening hours: the hours of a date that differs from its usual weekday.",
    ),
    Sheet("Premiums", "premiums[]", about="A row for each time at which work costs more, such as nights or Sundays."),
    Sheet("Uncovered cost", "", series=("uncovered_hourly_cost",), about="Only if that cost varies by period."),
    Sheet("Fixed shifts", "fixed_shifts[]", about="Shifts already promised. More people may join them."),
    Sheet("Pinned shifts", "pinned_shifts[]", about="Shifts whose head count holds exactly."),
)
ALIASES = {
    "Shift types": ("Types de poste", "Vacations"),
    "Breaks": ("Pauses",),
    "Overtime": ("Heures sup", "Heures supplémentaires"),
    "Part-time types": ("Temps partiels",),
    "Part-time breaks": ("Pauses des temps partiels",),
    "Forecast": ("Prévision", "Prévisions"),
    "Scenarios": ("Demand", "Demande"),
    "Uncovered cost": ("Coût de sous-effectif",),
    "Fixed shifts": ("Postes fermes",),
    "Pinned shifts": ("Postes figés",),
    "Queue": ("File d'attente",),
    "Handling times": ("Durées de traitement",),
    "Opening hours": ("Heures d'ouverture",),
    "Closed days": ("Jours fermés",),
    "Special days": ("Jours particuliers",),
    "Premiums": ("Majorations",),
    "weekday": ("jour de la semaine",),
    "weekdays": ("jours de la semaine",),
    "ends_at": ("finit à",),
    "factor": ("coefficient",),
    "type": ("shift type", "type de poste", "poste"),
    "scenario": ("day", "jour"),
    "demand": ("calls", "appels", "people", "besoin"),
    "minutes": ("durée",),
    "hourly_cost": ("coût horaire",),
    "earliest_offset": ("au plus tôt",),
    "latest_offset": ("au plus tard",),
    "paid": ("payée",),
    "start_every": ("début toutes les",),
    "earliest_start": ("début au plus tôt",),
    "latest_start": ("début au plus tard",),
    "max_staff": ("effectif max",),
    "period_minutes": ("minutes par période",),
    "start": ("début",),
    "timezone": ("fuseau horaire",),
    "cyclic": ("cyclique",),
    "uncovered_hourly_cost": ("coût horaire de sous-effectif",),
    "start_minute": ("minute de début",),
    "count": ("effectif", "nombre"),
}


def results(plan: ShiftsPlan, result: Result) -> list[Table]:
    people = day_sheet_table(report := ShiftsReport.of(result))
    coverage = [_coverage(plan, report.coverage)] if report.coverage else []
    service = _service(plan, report.service) if report.service else []
    return [head_count_table(plan, report), *service, *coverage, *([people] if report.day_sheet else [])]


def _service(plan: ShiftsPlan, service: Service) -> list[Table]:
    def percent(share: float | None) -> float | None:
        return None if share is None else round(100 * share, 2)

    def level(share: float | None) -> Cell:
        return Cell(percent(share), tone="warning" if share is not None and share < service.target else None)

    periods, levels = service.by_period, service.scenario_service_levels
    columns: dict[str, Sequence[Value | Cell]] = {"Period": period_names(plan), "Arrivals, mean": periods.arrivals}
    columns["Answered in time, %"] = list(map(level, periods.service_level))
    if service.formula == "erlang_a":
        columns["Hung up, %"] = list(map(percent, periods.abandon_rate))
    columns["Occupancy, %"] = list(map(percent, periods.occupancy))
    tables = [Table("Service", list(columns), list(zip(*columns.values(), strict=True)))]
    if len(levels) > 1:
        rows = list(zip(scenarios_of(plan).names, map(level, levels), strict=False))
        tables.append(Table("Service by scenario", ("Scenario", "Answered in time, %"), rows))
    return tables


def _coverage(plan: ShiftsPlan, coverage: StaffCoverage) -> Table:
    scenarios = plan.scenarios or []
    columns: dict[str, Sequence[Value | Cell]] = {"Period": list(period_names(plan))}
    if source := plan.forecast or (scenarios[0] if len(scenarios) == 1 else None):
        name = "Arrivals" if plan.queue else "Forecast" if plan.forecast else "Demand"
        columns[name] = [Cell(value, edit=Edit("demand", (str(t),))) for t, value in enumerate(source.demand)]
    needed = coverage.demand
    columns |= {"Needed, mean": needed.mean, "Needed, 10%": needed.p10, "Needed, 90%": needed.p90}
    columns["Rostered"] = coverage.rostered
    if coverage.at_work and coverage.uncovered:
        columns |= {"At work, mean": coverage.at_work.mean, "Missing, mean": coverage.uncovered.mean}
    return Table("Coverage", list(columns), list(zip(*columns.values(), strict=True)))


def indicators(plan: ShiftsPlan, result: Result) -> list[Indicator]:
    report = ShiftsReport.of(result)
    found = list(_service_indicators(report.service)) if report.service else []
    found += [Indicator(staff_name(plan), report.staff), Indicator("Different shifts", report.distinct_shifts)]
    if report.coverage_rate is not None and not report.service:
        found.append(Indicator("Demand covered", report.coverage_rate, share=True))
    figures = report.value_of_planning if report.scenario_count != 1 else None
    if figures and (saving := figures.saving_share) is not None:
        found.append(Indicator("Saving over planning for the mean", saving, share=True))
    return found


def _service_indicators(service: Service) -> Iterator[Indicator]:
    yield Indicator("Service level", service.service_level, share=True, tone="good" if service.target_met else "bad")
    if len(service.scenario_service_levels) > 1:
        yield Indicator("Service level, worst scenario", service.worst_scenario.service_level, share=True)
    if service.formula == "erlang_a":
        yield Indicator("Callers who hang up", service.abandon_rate, share=True)
    yield Indicator("Occupancy", service.occupancy, share=True)


TABLES = Tables(
    SHEETS,
    results,
    indicators,
    ALIASES,
    dates=("start", "date", "dates"),
    clock_times=CLOCK_TIMES,
    period_names=period_names,
    demand=("Forecast", "Scenarios"),
    intervals=INTERVALS,
    change=change,
    panels=panels,
    remedies=remedies,
)
