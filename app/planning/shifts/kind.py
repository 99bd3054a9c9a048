"""Shift construction as the rest of Planwell sees it."""

from app.planning.core.kind import Kind
from app.planning.shifts.evaluation.check import check
from app.planning.shifts.evaluation.report import report
from app.planning.shifts.presentation.charts import charts
from app.planning.shifts.presentation.compare import compare
from app.planning.shifts.presentation.summary import summary
from app.planning.shifts.presentation.tables import TABLES
from app.planning.shifts.schema import ShiftsPlan, ShiftsSolution
from app.planning.shifts.validation.plan_faults import plan_faults
from app.planning.shifts.validation.plan_warnings import plan_warnings

SHIFTS = Kind(
    name="shifts",
    description="Which regular shifts to publish when demand is uncertain, given what can still be done on the day.",
    package="app.planning.shifts",
    plan_model=ShiftsPlan,
    solution_model=ShiftsSolution,
    methods={
        "auto": "`l_shaped`, then `extensive` to close the gap where the plan is small.",
        "l_shaped": "Stabilised cuts from every scenario, then rounding and a search among whole numbers.",
        "fix_and_branch": "Pacqueau's method: cuts, rounding up of nearly whole shifts, then an integer master.",
        "extensive": "The exact mixed-integer model of every scenario at once.",
    },
    solvers=("cbc", "highs"),
    plan_faults=plan_faults,
    warnings=plan_warnings,
    check=check,
    report=report,
    compare=compare,
    summary=summary,
    needs_evidence=lambda _: True,
    tables=TABLES,
    charts=charts,
)
