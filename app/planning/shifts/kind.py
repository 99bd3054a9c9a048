"""Shift construction as the rest of Planwell sees it."""

from app.planning.core.day_sheets import DaySheets
from app.planning.core.kind import Kind
from app.planning.shifts.demand import size
from app.planning.shifts.evaluation.check import check
from app.planning.shifts.evaluation.one_day import as_forecast, for_today, of_scenario
from app.planning.shifts.evaluation.report import report
from app.planning.shifts.methods import METHODS, RECOURSE
from app.planning.shifts.presentation.charts import charts
from app.planning.shifts.presentation.compare import compare
from app.planning.shifts.presentation.comparison import comparison
from app.planning.shifts.presentation.summary import summary
from app.planning.shifts.presentation.tables import TABLES
from app.planning.shifts.report import DearestScenario, ShiftsReport
from app.planning.shifts.schema import ShiftsPlan, ShiftsSolution, Today
from app.planning.shifts.validation.plan_faults import plan_faults
from app.planning.shifts.validation.plan_warnings import plan_warnings

SHIFTS = Kind(
    name="shifts",
    description="Which regular shifts to publish when demand is uncertain, given what can still be done on the day.",
    plan_model=ShiftsPlan,
    solution_model=ShiftsSolution,
    report_model=ShiftsReport,
    scenario_model=DearestScenario,
    methods=METHODS,
    solvers=("cbc", "highs"),
    plan_faults=plan_faults,
    warnings=plan_warnings,
    check=check,
    report=report,
    compare=compare,
    comparison=comparison,
    summary=summary,
    needs_evidence=lambda _: True,
    evidence_method=RECOURSE,
    day_sheets=DaySheets(Today, for_today, of_scenario, as_forecast, "Day sheet"),
    size=size,
    tables=TABLES,
    charts=charts,
)
