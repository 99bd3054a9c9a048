"""The figures of a service-level plan: what the service level costs, and how often each limit is missed."""

from app.planning.core.result import Result
from app.planning.core.views import Chart, Figure, Series
from app.planning.probability.presentation.charts import level_charts
from app.planning.service_level.presentation.summary import value_name
from app.planning.service_level.report import ServiceLevelReport
from app.planning.service_level.schema import ServiceLevelPlan


def charts(_: ServiceLevelPlan, result: Result) -> list[Figure]:
    rows = ServiceLevelReport.of(result).constraints
    names = [row.id for row in rows]
    if not (risks := [row for row in rows if row.uncertain]):
        sums = Series("Sum", [row.mean for row in rows], "bar")
        return [Chart("Constraints", names, [sums, Series("Limit", [row.limit for row in rows], "points", "bad")])]
    series = [Series("Missed", [_risk(row.probability) for row in risks], "bar")]
    if any(row.required for row in risks):
        series.append(Series("Allowed", [_risk(row.required) for row in risks], "points", "bad"))
    missed = Chart("How often each limit is missed", [row.id for row in risks], series, y_title="% of the time")
    return [*level_charts(result, value_name(result)), missed]


def _risk(probability: float | None) -> float | None:
    return None if probability is None else round(100 * (1 - probability), 7)
