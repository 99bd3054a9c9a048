"""A result as the tables that a planner reads first, and what changed between two results."""

from typing import Any

from app.planning.core.result import Result, difference, differences
from app.planning.core.views import Table
from app.planning.probability.presentation.tables import level_tables, shortfall_tables, stated

LIMITS = {"access": "Access holds", "core_out": "Core out holds", "core_in": "Core in holds"}


def summary(result: Result) -> list[Table]:
    tables = [hub_table(result)] if result.solution else []
    return [*tables, *shortfall_tables(result), *level_tables(result, "Cost")]


def hub_table(result: Result) -> Table:
    rows = [
        (hub["id"], len(hub["sites"]), hub["access_cards"], hub["core_cards"], *(stated(hub[k]) for k in LIMITS))
        for hub in result.report.get("hubs", ())
    ]
    return Table("Hubs", ("Hub", "Sites", "Access cards", "Core cards", *LIMITS.values()), rows)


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
