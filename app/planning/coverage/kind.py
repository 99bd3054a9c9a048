"""Coverage as the rest of Planwell sees it."""

from app.planning.core.kind import Kind
from app.planning.coverage.evaluation import check, report
from app.planning.coverage.presentation.charts import charts
from app.planning.coverage.presentation.summary import compare, summary
from app.planning.coverage.presentation.tables import TABLES
from app.planning.coverage.schema import CoveragePlan, CoverageSolution
from app.planning.coverage.validation import plan_faults, plan_warnings, size_faults
from app.planning.probability.method_names import METHODS

COVERAGE = Kind(
    name="coverage",
    description="The cheapest points to measure or inspect, so as to see a share of an uncertain volume.",
    package="app.planning.coverage",
    plan_model=CoveragePlan,
    solution_model=CoverageSolution,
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
    own_options=("service_levels",),
    size_faults=size_faults,
)
