"""Coverage as the rest of Planwell sees it."""

from app.planning.core.kind import Kind
from app.planning.core.method import fields
from app.planning.core.options import LevelOptions
from app.planning.coverage.evaluation import check, report
from app.planning.coverage.presentation.charts import charts
from app.planning.coverage.presentation.summary import compare, summary
from app.planning.coverage.presentation.tables import TABLES
from app.planning.coverage.report import CoverageReport
from app.planning.coverage.schema import CoverageGroup, CoveragePlan, CoveragePoint, CoverageSolution
from app.planning.coverage.validation import plan_faults, plan_warnings, size_faults
from app.planning.probability.methods import methods_for

BASIC_RULES = (
    fields(CoveragePlan, "share probability budget points groups paired_samples")
    | fields(CoveragePoint, "volume cost group choice=always|never")
    | fields(CoverageGroup, "cost")
)

COVERAGE = Kind(
    name="coverage",
    description="The cheapest points to measure or inspect, so as to see a share of an uncertain volume.",
    plan_model=CoveragePlan,
    solution_model=CoverageSolution,
    report_model=CoverageReport,
    methods=methods_for(BASIC_RULES),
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
