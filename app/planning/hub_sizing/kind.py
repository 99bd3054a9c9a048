"""Hub sizing as the rest of Planwell sees it."""

from app.planning.core.kind import Kind
from app.planning.core.options import LevelOptions
from app.planning.hub_sizing.evaluation.check import check, report
from app.planning.hub_sizing.methods import METHODS
from app.planning.hub_sizing.presentation.charts import charts
from app.planning.hub_sizing.presentation.summary import compare, summary
from app.planning.hub_sizing.presentation.tables import TABLES
from app.planning.hub_sizing.report import HubSizingReport
from app.planning.hub_sizing.schema import HubSizingPlan, HubSizingSolution
from app.planning.hub_sizing.validation import plan_faults, plan_warnings, size_faults

HUB_SIZING = Kind(
    name="hub_sizing",
    description="Which hub to attach each site to, and how many cards to buy, so that uncertain traffic fits.",
    plan_model=HubSizingPlan,
    solution_model=HubSizingSolution,
    report_model=HubSizingReport,
    methods=METHODS,
    solvers=("cbc", "highs"),
    plan_faults=plan_faults,
    warnings=plan_warnings,
    check=check,
    report=report,
    compare=compare,
    summary=summary,
    tables=TABLES,
    charts=charts,
    options_model=LevelOptions,
    size_faults=size_faults,
)
