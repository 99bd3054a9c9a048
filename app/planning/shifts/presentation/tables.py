"""A staff plan's sheets, and the tables of its results."""

from collections import Counter
from collections.abc import Sequence

from app.planning.core.result import Result
from app.planning.core.sheets import Sheet, Tables
from app.planning.core.views import Cell, Edit, Indicator, Table, Value
from app.planning.shifts.evaluation.replay import head_counts
from app.planning.shifts.horizon import Horizon
from app.planning.shifts.presentation.summary import day_sheet_table
from app.planning.shifts.presentation.what_if import change
from app.planning.shifts.report import ShiftsReport, StaffCoverage
from app.planning.shifts.schema import ShiftsPlan

SHEETS = (
    Sheet("Shift types", "shift_types[]", ("type",), about="Regular shifts, chosen before demand is known."),
    Sheet("Breaks", "shift_types[].breaks[]", ("type",), about="The breaks of each shift type."),
    Sheet("Overtime", "shift_types[].overtime[]", ("type",), about="Blocks that can follow a shift."),
    Sheet("Part-time types", "part_time_types[]", ("type",), about="Shifts that are called in on the day."),
    Sheet("Part-time breaks", "part_time_types[].breaks[]", ("type",), about="The breaks of each part-time type."),
    Sheet("Forecast", "forecast", series=("demand",), about="Expected demand in each period. Or fill in Scenarios."),
    Sheet("Scenarios", "scenarios[]", ("scenario",), series=("demand",), about="A row for each way demand may go."),
    Sheet("Uncovered cost", "", series=("uncovered_hourly_cost",), about="Only if that cost varies by period."),
    Sheet("Fixed shifts", "fixed_shifts[]", about="Shifts already promised."),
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


def period_names(plan: ShiftsPlan) -> list[str]:
    """The local clock at each period, with the day where there are several. A repeated hour keeps its UTC offset."""
    horizon = Horizon.of(plan)
    times = [horizon.time(minute) for minute in range(0, horizon.minutes, plan.period_minutes)]
    if horizon.start is None:
        return times
    one_day = times[0][:10] == times[-1][:10]
    short = [time[11:16] if one_day else f"{time[:10]} {time[11:16]}" for time in times]
    uses = Counter(short)
    return [name if uses[name] == 1 else name + time[16:] for name, time in zip(short, times, strict=True)]


def results(plan: ShiftsPlan, result: Result) -> list[Table]:
    people = day_sheet_table(report := ShiftsReport.of(result))
    coverage = [_coverage(plan, report.coverage)] if report.coverage else []
    return [_shifts(plan, report), *coverage, *([people] if people.rows else [])]


def _shifts(plan: ShiftsPlan, report: ShiftsReport) -> Table:
    fixed, rows = head_counts(plan.fixed_shifts), []
    for shift in report.shifts:
        at, least = (shift.type, str(shift.start_minute)), fixed.get((shift.type, shift.start_minute))
        pinned = Cell(bool(least), f"At least {least}" if least else None, edit=Edit("pin", at))
        people = Cell(shift.count, edit=Edit("shift", at))
        rows.append((shift.type, shift.start, shift.end, people, pinned, shift.cost))
    return Table("Shifts", ("Type", "Start", "End", "People", "Pinned", "Cost"), rows, headings=2)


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


def indicators(_: ShiftsPlan, result: Result) -> list[Indicator]:
    report = ShiftsReport.of(result)
    found = [Indicator("People", report.staff), Indicator("Different shifts", report.distinct_shifts)]
    if report.coverage_rate is not None:
        found.append(Indicator("Demand covered", report.coverage_rate, share=True))
    if report.value_of_planning and (saving := report.value_of_planning.saving_share) is not None:
        found.append(Indicator("Saving over planning for the mean", saving, share=True))
    return found


TABLES = Tables(
    SHEETS,
    results,
    indicators,
    ALIASES,
    dates=("start",),
    period_names=period_names,
    demand=("Forecast", "Scenarios"),
    change=change,
)
