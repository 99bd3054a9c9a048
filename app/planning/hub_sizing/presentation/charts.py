"""The figures of a hub-sizing plan: what the service level costs, and the cards of each hub."""

from app.planning.core.result import Result
from app.planning.core.views import Chart, Figure, Series
from app.planning.hub_sizing.report import HubSizingReport
from app.planning.hub_sizing.schema import HubSizingPlan
from app.planning.probability.presentation.charts import level_charts


def charts(_: HubSizingPlan, result: Result) -> list[Figure]:
    if not (hubs := HubSizingReport.of(result).hubs):
        return []
    access = Series("Access cards", [hub.access_cards for hub in hubs], "bar")
    core = Series("Core cards", [hub.core_cards for hub in hubs], "bar", "second")
    cards = Chart("Cards by hub", [hub.id for hub in hubs], [access, core], y_title="Cards")
    return [*level_charts(result, "Cost"), cards]
