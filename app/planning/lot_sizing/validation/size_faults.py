"""Limits on the tables that a plan expands into, which can be far larger than its document."""

from collections.abc import Iterator

from app.planning.core.documents import MOST_PERIODS
from app.planning.core.faults import Fault
from app.planning.core.raw import Raw, entries, listed, number, too_large

MOST_POSSIBLE_RUNS = 5_000_000
MOST_CHANGEOVER_PAIRS = 100_000_000
MOST_RECIPE_CELLS = 10_000_000


def size_faults(plan: Raw) -> Iterator[Fault]:
    count = number(plan.get("periods"), most=MOST_PERIODS) or len(listed(plan, "periods"))
    products = [len(listed(line, "products")) for _, line in entries(plan, "lines")]
    recipe_cells = len(listed(plan, "items")) * len(listed(plan, "materials"))
    return too_large(
        (sum(products) * count, MOST_POSSIBLE_RUNS, "The lines' products times the periods", "lines"),
        (sum(n * n for n in products), MOST_CHANGEOVER_PAIRS, "The pairs of products that share a line", "lines"),
        (recipe_cells, MOST_RECIPE_CELLS, "The items times the materials", "materials"),
    )
