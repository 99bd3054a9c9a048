"""Service-level plans as the rest of Planwell sees them."""

from app.planning.core.kind import Kind
from app.planning.core.method import fields
from app.planning.core.options import LevelOptions
from app.planning.probability.methods import methods_for
from app.planning.service_level.evaluation import check, report
from app.planning.service_level.presentation.charts import charts
from app.planning.service_level.presentation.summary import compare, summary
from app.planning.service_level.presentation.tables import TABLES
from app.planning.service_level.report import ServiceLevelReport
from app.planning.service_level.schema import ServiceConstraint, ServiceLevelPlan, ServiceLevelSolution, ServiceVariable
from app.planning.service_level.validation import plan_faults, plan_warnings, size_faults

BASIC_RULES = (
    fields(ServiceLevelPlan, "sense=max|min variables constraints joint_probability paired_samples")
    | fields(ServiceVariable, "type=integer|continuous objective min max")
    | fields(ServiceConstraint, "terms probability budget at_most at_least equals")
)

SERVICE_LEVEL = Kind(
    name="service_level",
    description="Which orders, sites or quantities to choose, so that uncertain limits hold with a stated probability.",
    plan_model=ServiceLevelPlan,
    solution_model=ServiceLevelSolution,
    report_model=ServiceLevelReport,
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
    maximises=lambda plan: plan.sense == "max",
    options_model=LevelOptions,
    size_faults=size_faults,
)
