"""A result as the tables that a planner reads first, and what changed between two results."""

from typing import Any

from app.planning.core.result import Result, difference, differences
from app.planning.core.views import Table, Value
from app.planning.hub_sizing.report import HubSizingReport
from app.planning.probability.presentation.tables import level_tables, shortfall_tables, stated

LIMITS = ("Access holds", "Core out holds", "Core in holds")


def summary(result: Result) -> list[Table]:
    tables = [hub_table(result)] if result.solution else []
    return [*tables, *shortfall_tables(result), *level_tables(result, "Cost")]


def hub_table(result: Result) -> Table:
    rows: list[tuple[Value, ...]] = [
        (
            hub.id,
            len(hub.sites),
            hub.access_cards,
            hub.core_cards,
            *map(stated, (hub.access, hub.core_out, hub.core_in)),
        )
        for hub in HubSizingReport.of(result).hubs
    ]
    return Table("Hubs", ("Hub", "Sites", "Access cards", "Core cards", *LIMITS), rows)


def compare(first: Result, second: Result) -> dict[str, Any]:
    before, after = ((result.solution or {}).get("hubs", {}) for result in (first, second))
    return {
        "objective": difference(first.objective, second.objective),
        "costs": differences(first.costs, second.costs),
        "hubs": [
            {"site": site, "before": before.get(site), "after": after.get(site)}
            for site in before | after
            if before.get(site) != after.get(site)
        ],
    }
