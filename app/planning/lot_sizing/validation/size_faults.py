"""Limits on the tables that a plan expands into, which can be far larger than its document."""

from collections.abc import Iterator, Mapping
from typing import Any

from app.planning.core.documents import MOST_PERIODS
from app.planning.core.faults import Fault

MOST_POSSIBLE_RUNS = 5_000_000
MOST_CHANGEOVER_PAIRS = 100_000_000
MOST_RECIPE_CELLS = 10_000_000


def size_faults(plan: Mapping[str, Any]) -> Iterator[Fault]:
    periods = plan.get("periods")
    count = periods if isinstance(periods, int | float) and 0 < periods <= MOST_PERIODS else _length(periods)
    lines = plan["lines"] if _length(plan.get("lines")) else []
    products = [_length(line.get("products")) for line in lines if isinstance(line, dict)]
    recipe_cells = _length(plan.get("items")) * _length(plan.get("materials"))
    for size, most, what, path in (
        (sum(products) * count, MOST_POSSIBLE_RUNS, "The lines' products times the periods", "lines"),
        (sum(n * n for n in products), MOST_CHANGEOVER_PAIRS, "The pairs of products that share a line", "lines"),
        (recipe_cells, MOST_RECIPE_CELLS, "The items times the materials", "materials"),
    ):
        if size > most:
            yield Fault(code="too_large", message=f"{what} come to {size:,.0f}; the most is {most:,}.", path=path)


def _length(value: object) -> int:
    return len(value) if isinstance(value, list) else 0
