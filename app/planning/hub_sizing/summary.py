"""A result as the tables that a planner reads first, and what changed between two results."""

from typing import Any

from app.planning.core.kind import Table
from app.planning.core.result import Result, difference, differences
from app.planning.probability.comparison import level_tables, shortfall_tables, stated

LIMITS = {"access": "Access holds", "core_out": "Core out holds", "core_in": "Core in holds"}


def summary(result: Result) -> list[Table]:
    tables = []
    if hubs := result.report.get("hubs"):
        rows = [
            (
                hub["id"],
                ", ".join(hub["sites"]),
                hub["access_cards"],
                hub["core_cards"],
                *(stated(hub[k]) for k in LIMITS),
            )
            for hub in hubs
        ]
        costs = [(name.replace("_", " ").capitalize(), cost) for name, cost in result.costs.items() if cost]
        tables = [
            Table("Hubs", ("Hub", "Sites", "Access cards", "Core cards", *LIMITS.values()), rows),
            Table("Costs", ("Cost", "Amount"), [*costs, ("Total", result.objective)]),
        ]
    return [*tables, *shortfall_tables(result), *level_tables(result, "Cost")]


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
