"""The figure that shows what uncertainty costs, for any kind of plan."""

from app.planning.core.result import Result
from app.planning.core.views import Chart, Series
from app.planning.uncertainty.report import ProtectionReport


def protection_charts(result: Result) -> list[Chart]:
    if not (points := ProtectionReport.of(result).price_of_protection):
        return []
    series = [
        Series("Worst-case cost", [point.worst_cost for point in points], tone="bad"),
        Series("Forecast cost", [point.forecast_cost for point in points]),
    ]
    return [Chart("Price of protection", [point.budget for point in points], series, "Budget", "Cost")]
