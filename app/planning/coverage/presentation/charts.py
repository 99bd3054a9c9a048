"""The figures of a coverage plan: what the service level costs, and the volumes that are seen."""

from app.planning.core.result import Result
from app.planning.core.views import Chart, Figure, Series
from app.planning.coverage.report import CoverageReport
from app.planning.coverage.schema import CoveragePlan
from app.planning.probability.presentation.charts import level_charts


def charts(_: CoveragePlan, result: Result) -> list[Figure]:
    points = sorted(CoverageReport.of(result).points, key=lambda point: -point.mean_volume)
    chosen, others = ([p.mean_volume if p.chosen == side else None for p in points] for side in (True, False))
    series = [Series("Chosen", chosen, "bar"), Series("Left out", others, "bar", "muted")]
    volumes = Chart("Volume by point", [point.id for point in points], series, y_title="Mean volume")
    return [*level_charts(result, "Cost"), volumes]
