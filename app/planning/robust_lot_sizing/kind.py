"""Robust lot-sizing as the rest of Planwell sees it."""

from app.planning.core.kind import Kind
from app.planning.robust_lot_sizing.evaluation import check, replay, report
from app.planning.robust_lot_sizing.methods import ADVERSARY, METHODS
from app.planning.robust_lot_sizing.presentation.charts import charts
from app.planning.robust_lot_sizing.presentation.summary import compare, summary
from app.planning.robust_lot_sizing.presentation.tables import TABLES
from app.planning.robust_lot_sizing.report import RobustReport
from app.planning.robust_lot_sizing.schema import RobustOptions, RobustPlan, RobustScenario, RobustSolution
from app.planning.robust_lot_sizing.validation import plan_faults, plan_warnings

ROBUST_LOT_SIZING = Kind(
    name="robust_lot_sizing",
    description="How much of one item to make in each period, so that the worst course of demand costs least.",
    plan_model=RobustPlan,
    solution_model=RobustSolution,
    report_model=RobustReport,
    scenario_model=RobustScenario,
    methods=METHODS,
    solvers=("cbc", "highs"),
    plan_faults=plan_faults,
    warnings=plan_warnings,
    check=check,
    report=report,
    compare=compare,
    summary=summary,
    needs_evidence=lambda _: True,
    evidence_method=ADVERSARY,
    evidence_when_invalid=True,
    replay=replay,
    options_model=RobustOptions,
    tables=TABLES,
    charts=charts,
)
