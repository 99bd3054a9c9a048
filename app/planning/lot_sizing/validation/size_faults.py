"""Limits on the tables that a plan expands into, which can be far larger than its document."""

from collections.abc import Iterator

from app.planning.core.faults import Fault
from app.planning.core.raw import Raw, entries, keys, listed, too_large
from app.planning.lot_sizing.arrays import Timeline
from app.planning.lot_sizing.evaluation.likely_range import items_with_errors, path_count
from app.planning.lot_sizing.schema import LotSizingPlan
from app.planning.lot_sizing.validation.date_faults import timeline_of

MOST_POSSIBLE_RUNS = 5_000_000
MOST_CHANGEOVER_PAIRS = 100_000_000
MOST_RECIPE_CELLS = 10_000_000
MOST_USES = 50_000_000
MOST_WINDOWS = 200_000

PATHS_IN_A_CELL = 20
"""A path of the likely range takes only a balance, which is about this much less work than a row of the report."""


def size(plan: LotSizingPlan) -> int:
    rows = len(plan.items) + len(plan.lines) + len(plan.materials) + len(plan.resources)
    count = Timeline(plan.periods, plan.end, plan.horizon).count
    return (rows + len(items_with_errors(plan)) * path_count(plan, count) // PATHS_IN_A_CELL) * count


def size_faults(plan: Raw) -> Iterator[Fault]:
    timeline = timeline_of(plan)
    count = timeline.count if timeline else len(listed(plan, "periods"))
    days = timeline.days[-1] - timeline.days[0] if timeline and timeline.days else 0
    products = [len(listed(line, "products")) for _, line in entries(plan, "lines")]
    recipe_cells = len(listed(plan, "items")) * len(listed(plan, "materials"))
    items = {name for _, item in entries(plan, "items") if isinstance(name := item.get("id"), str)}
    components = sum(name in items for _, item in entries(plan, "items") for name in keys(item.get("recipe")))
    windows = sum(_most_windows(calendar) for _, calendar in entries(plan, "calendars"))
    resources = len(listed(plan, "resources"))
    uses, holders = sum(products) * resources * count, len(products) + len(listed(plan, "materials"))
    return too_large(
        (sum(products) * count, MOST_POSSIBLE_RUNS, "The lines' products times the periods", "lines"),
        (sum(n * n for n in products), MOST_CHANGEOVER_PAIRS, "The pairs of products that share a line", "lines"),
        (recipe_cells, MOST_RECIPE_CELLS, "The items times the materials", "materials"),
        (components * count, MOST_RECIPE_CELLS, "The components in recipes times the periods", "items"),
        (uses, MOST_USES, "The lines' products times the resources times the periods", "resources"),
        (holders * resources, MOST_USES, "The lines and materials times the resources", "resources"),
        (windows * days, MOST_WINDOWS, "The calendars' windows in a day times the days of the horizon", "calendars"),
    )


def _most_windows(calendar: Raw) -> int:
    week = calendar.get("week")
    return max([1, *(len(listed(week, day)) for day in keys(week) if isinstance(week, dict))])
