"""Lot-sizing as the rest of Planwell sees it."""

from app.planning.core.kind import Kind
from app.planning.core.options import BaselineOptions, BudgetOptions, WorkOptions
from app.planning.lot_sizing.evaluation.changes import published_solution
from app.planning.lot_sizing.evaluation.check import check
from app.planning.lot_sizing.evaluation.item_scenarios import rough_worst_case
from app.planning.lot_sizing.evaluation.replay import replay
from app.planning.lot_sizing.evaluation.report import report
from app.planning.lot_sizing.evaluation.scenarios import states_uncertainty
from app.planning.lot_sizing.features import features
from app.planning.lot_sizing.methods import METHODS, WORST_CASE
from app.planning.lot_sizing.presentation.charts import charts
from app.planning.lot_sizing.presentation.compare import compare
from app.planning.lot_sizing.presentation.comparison import comparison
from app.planning.lot_sizing.presentation.rolling import ROLLING
from app.planning.lot_sizing.presentation.summary import summary
from app.planning.lot_sizing.presentation.tables import TABLES
from app.planning.lot_sizing.schema import LotSizingPlan, LotSizingScenario, LotSizingSolution
from app.planning.lot_sizing.schema.report import LotSizingReport
from app.planning.lot_sizing.validation.plan_faults import plan_faults
from app.planning.lot_sizing.validation.plan_warnings import plan_warnings
from app.planning.lot_sizing.validation.size_faults import size, size_faults


class LotSizingOptions(BaselineOptions, WorkOptions, BudgetOptions):
    """The options of a job on a production plan."""


LOT_SIZING = Kind(
    name="lot_sizing",
    description="How much of each item to make, on which line, in which period and in what order.",
    plan_model=LotSizingPlan,
    solution_model=LotSizingSolution,
    report_model=LotSizingReport,
    scenario_model=LotSizingScenario,
    methods=METHODS,
    features=features,
    solvers=("cbc", "highs"),
    plan_faults=plan_faults,
    warnings=plan_warnings,
    check=check,
    report=report,
    compare=compare,
    comparison=comparison,
    needs_evidence=states_uncertainty,
    evidence_method=WORST_CASE,
    evidence_when_invalid=True,
    rough_worst_case=rough_worst_case,
    replay=replay,
    options_model=LotSizingOptions,
    summary=summary,
    size_faults=size_faults,
    size=size,
    start=published_solution,
    rolling=ROLLING,
    tables=TABLES,
    charts=charts,
)
