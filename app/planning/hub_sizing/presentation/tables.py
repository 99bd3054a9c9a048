"""A hub-sizing plan's sheets, and the tables of its results."""

from app.planning.core.result import Result
from app.planning.core.sheets import Sheet, Tables
from app.planning.core.views import Indicator, Table
from app.planning.hub_sizing.presentation.summary import hub_table
from app.planning.hub_sizing.report import HubSizingReport
from app.planning.hub_sizing.schema import HubSizingPlan
from app.planning.probability.presentation.tables import SHARED_ALIASES, VOLUME_ALIASES, chance_indicators, level_tables

SHEETS = (
    Sheet("Sites", "sites[]", ("site",), about="The places that send and receive, and which of them can be hubs."),
    Sheet("Links", "links[]", about="A row for each way to attach a site to a candidate hub."),
    Sheet("Traffic", "traffic[]", about="A row for each direction: a volume if it is certain, or else a normal law."),
    Sheet("Transport", "transport[]", about="Only if carrying traffic between hubs has a price."),
)
ALIASES = {
    **SHARED_ALIASES,
    **VOLUME_ALIASES,
    "Sites": ("Nodes", "Nœuds"),
    "Links": ("Liens", "Raccordements"),
    "Traffic": ("Trafic", "Flows", "Flux"),
    "origin": ("from", "origine"),
    "destination": ("to",),
    "hub": ("concentrateur",),
    "can_be_hub": ("candidate", "candidat"),
}


def results(_: HubSizingPlan, result: Result) -> list[Table]:
    attachments = Table("Attachments", ("Site", "Hub"), list((result.solution or {})["hubs"].items()))
    return [attachments, hub_table(result), *level_tables(result, "Cost")]


def indicators(_: HubSizingPlan, result: Result) -> list[Indicator]:
    if not (hubs := (report := HubSizingReport.of(result)).hubs):
        return []
    weakest = Indicator("Weakest limit holds", report.lowest_probability, share=True)
    return [Indicator("Hubs", len(hubs)), weakest, *chance_indicators(result, "All limits hold")]


TABLES = Tables(SHEETS, results, indicators, ALIASES)
