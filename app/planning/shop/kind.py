"""Shop scheduling as the rest of Planwell sees it."""

from app.planning.core.kind import Kind
from app.planning.shop.evaluation.check import check
from app.planning.shop.evaluation.report import replay, report
from app.planning.shop.methods import METHODS
from app.planning.shop.presentation.charts import charts
from app.planning.shop.presentation.comparison import comparison
from app.planning.shop.presentation.summary import compare, summary
from app.planning.shop.presentation.tables import TABLES
from app.planning.shop.report import ShopReport
from app.planning.shop.schema import ShopPlan, ShopScenario, ShopSolution
from app.planning.shop.validation.plan_faults import plan_faults, size_faults
from app.planning.shop.validation.plan_warnings import plan_warnings

SHOP = Kind(
    name="shop",
    description="Which machine does each operation and when, with a finish date that holds if some run late.",
    plan_model=ShopPlan,
    solution_model=ShopSolution,
    report_model=ShopReport,
    scenario_model=ShopScenario,
    methods=METHODS,
    solvers=("cp_sat",),
    size_faults=size_faults,
    plan_faults=plan_faults,
    warnings=plan_warnings,
    check=check,
    report=report,
    compare=compare,
    comparison=comparison,
    summary=summary,
    replay=replay,
    tables=TABLES,
    charts=charts,
)
