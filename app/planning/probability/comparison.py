"""A plan beside the one for the worst case and the one on means, and the tables that show this."""

from typing import Any

from app.planning.core.documents import Document
from app.planning.core.kind import Table
from app.planning.core.result import Result
from app.planning.core.search import Search

TITLES = {"worst_case": "Plan for the worst case", "means": "Plan on means"}


def compared(
    search: Search[Any, Any],
    status: str,
    objective: float | None = None,
    probability: float | None = None,
    solution: Document | None = None,
) -> dict[str, Any]:
    """`gain` is the share by which the job's plan is better than this one."""
    gain = None
    if objective and search.best is not None:
        gain = round(search.sign * (objective - search.objective) / abs(objective), 9) + 0.0
    return {
        "status": status,
        "objective": None if objective is None else round(objective, 9) + 0.0,
        "probability": probability,
        "gain": gain,
        "solution": None if solution is None else solution.model_dump(mode="json", exclude_none=True),
    }


def percent(share: float | None) -> str | None:
    """Only a certainty is shown as 100%."""
    if share is None:
        return None
    return "over 99.99%" if 0.9999 < share < 1 else f"{share:.2%}"


def stated(entry: dict[str, Any]) -> str:
    """A probability of a report, with how it was obtained."""
    lower, upper = map(percent, entry["probability_limits"])
    if entry["probability_method"] == "estimate":
        return f"about {percent(entry['probability'])} ({lower} to {upper})"
    return f"at least {lower}" if entry["probability_method"] == "bound" else f"{lower}"


def level_tables(result: Result, value: str) -> list[Table]:
    """The plans to compare with and the other service levels, where the report has them."""
    report, tables = result.report, []
    if comparison := report.get("comparison"):
        own = [("This plan", result.objective, stated(report), result.status)] if result.solution else []
        others = [(TITLES[k], c["objective"], percent(c["probability"]), c["status"]) for k, c in comparison.items()]
        tables.append(Table("Beside simpler plans", ("Plan", value, "Holds", "Status"), [*own, *others]))
    if points := report.get("service_levels"):
        rows = [(percent(p["service_level"]), p["objective"], percent(p["probability"]), p["status"]) for p in points]
        tables.append(Table("Service levels", ("Asked for", value, "Holds", "Status"), rows))
    return tables


def shortfall_tables(result: Result) -> list[Table]:
    rows = [(shortfall["path"], shortfall["message"]) for shortfall in result.report.get("shortfalls", ())]
    return [Table("Shortfalls", ("Where", "What is missing"), rows)] if rows else []
