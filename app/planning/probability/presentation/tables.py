"""What the kinds that hold with a probability share in their sheets and in the tables of their results."""

import math

from app.planning.core.result import Result
from app.planning.core.views import Indicator, Table
from app.planning.probability.report import ChanceReport, StatedProbability

SIMPLER_PLANS = {"worst_case": "Plan for the worst case", "means": "Plan on means"}
LAW_ALIASES = {
    "law": ("distribution", "loi"),
    "low": ("minimum", "bas"),
    "high": ("maximum", "haut"),
    "mode": ("most likely", "plus probable"),
    "probability_high": ("probabilité haute",),
    "mean": ("average", "moyenne"),
    "standard_deviation": ("écart type",),
    "values": ("samples", "observations"),
}
VOLUME_ALIASES = {f"volume.{field}": (field, *others) for field, others in LAW_ALIASES.items()}
SHARED_ALIASES = {"Samples": ("Observations", "History", "Historique"), "cost": ("coût",)}


def percent(share: float | None) -> str | None:
    """Only a certainty is shown as 100%."""
    if share is None:
        return None
    return "over 99.99%" if 0.9999 < share < 1 else f"{share:.2%}"


def stated(entry: StatedProbability) -> str:
    """A probability of a report, with how it was obtained; nothing where there is none."""
    if entry.probability_limits is None:
        return ""
    (lower, upper), method = entry.probability_limits, entry.probability_method
    if method == "exact" or lower > 0.9999:
        return f"{percent(lower)}"
    least = f"{math.floor(lower * 1e4 + 1e-6) / 1e4:.2%}"
    if method == "bound":
        return f"at least {least}"
    return f"about {entry.probability:.2%} ({least} to {math.ceil(upper * 1e4 - 1e-6) / 1e4:.2%})"


def level_tables(result: Result, value: str) -> list[Table]:
    """The plans to compare with and the other service levels, where the report has them."""
    report, tables = ChanceReport.of(result), []
    if comparison := report.comparison:
        rows = [("This plan", result.objective, stated(report), result.status)] if result.solution else []
        rows += [(SIMPLER_PLANS[k], c.objective, stated(c), c.status) for k, c in comparison.items()]
        tables.append(Table("Beside simpler plans", ("Plan", value, "Holds", "Status"), rows))
    if points := report.service_levels:
        levels = [(percent(p.service_level), p.objective, stated(p), p.status) for p in points]
        tables.append(Table("Service levels", ("Asked for", value, "All limits hold", "Status"), levels))
    return tables


def shortfall_tables(result: Result) -> list[Table]:
    rows = [(shortfall.path, shortfall.message) for shortfall in ChanceReport.of(result).shortfalls]
    return [Table("Shortfalls", ("Where", "What is missing"), rows)] if rows else []


def chance_indicators(result: Result, holds: str) -> list[Indicator]:
    report, found = ChanceReport.of(result), []
    if report.probability is not None:
        found.append(Indicator(holds, stated(report)))
    if (safest := report.comparison.get("worst_case")) and (gain := safest.gain) is not None:
        found.append(Indicator("Gain over the worst-case plan", gain, share=True))
    return found
