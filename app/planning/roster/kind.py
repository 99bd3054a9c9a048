"""Rostering as the rest of Planwell sees it."""

from app.planning.core.kind import Kind
from app.planning.core.options import WorkOptions
from app.planning.roster.evaluation.check import check
from app.planning.roster.evaluation.report import report
from app.planning.roster.methods import METHODS
from app.planning.roster.presentation.charts import charts
from app.planning.roster.presentation.compare import compare
from app.planning.roster.presentation.comparison import comparison
from app.planning.roster.presentation.sheets import TABLES
from app.planning.roster.presentation.summary import summary
from app.planning.roster.report import RosterReport
from app.planning.roster.schema import RosterPlan, RosterSolution
from app.planning.roster.validation.plan_faults import plan_faults
from app.planning.roster.validation.plan_warnings import plan_warnings
from app.planning.roster.validation.size import size, size_faults

ROSTER = Kind(
    name="roster",
    description="Who works which shift on each day, within skills, contracts, leave and rest, and with their wishes.",
    plan_model=RosterPlan,
    solution_model=RosterSolution,
    report_model=RosterReport,
    options_model=WorkOptions,
    methods=METHODS,
    solvers=("cbc", "highs"),
    size_faults=size_faults,
    plan_faults=plan_faults,
    warnings=plan_warnings,
    check=check,
    report=report,
    compare=compare,
    comparison=comparison,
    summary=summary,
    size=size,
    tables=TABLES,
    charts=charts,
)
