"""Raise the Lagrangian bound as far as a share of the job's time allows."""

import math
from collections.abc import Callable

from app.planning.lot_sizing.methods.instance import Floats, Instance
from app.planning.lot_sizing.methods.lagrangian.ascent import SubgradientAscent
from app.planning.lot_sizing.methods.lagrangian.routes import MOST_CLASSES
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch
from app.planning.lot_sizing.methods.problem_data import ProblemData

FIRST_CLASSES = 10
"""Of changeovers on each line, in the quick ascent."""

SETS_PER_SECOND = 5e6
"""About how fast the route tables are filled."""

MOST_SETS = 2**26
"""Over all lines; each takes four bytes."""

LEVELS_PER_SECOND, MOST_LEVELS = 3e5, 4000
"""For each second that the bound may take, the levels that one step may visit over all runs; and the most of one item.
More levels let more items keep their lot rules, and leave time for fewer steps."""

MOST_STATES = 5e7
"""Periods times levels of one item. The dynamic programme takes eight bytes for each."""


def raise_bound(
    search: LotSearch, instance: Instance, data: ProblemData, seconds: float, on_prices: Callable[[Floats], None]
) -> Floats:
    """A quick ascent with few classes and free lots, then a long one with many classes and the lot rules.

    Counting the age of stock at the last prices may take a third as long again.
    `seconds` are on the search's clock. Returns the best prices of time.
    """
    if instance.periods * data.grid.shape[1] > MOST_STATES:
        return data.cell["time_cost"]
    ascent, deadline = SubgradientAscent(search, instance, data), search.pace.spent + seconds
    sequenced = int(data.cell["sequenced"][:, 0].sum())

    def climb(length: float, steps: int, share: float) -> None:
        ascent.climb(length, steps, share * (deadline - search.pace.spent))
        on_prices(ascent.best_prices)

    if sequenced:
        ascent.refine(FIRST_CLASSES)
    climb(0.3, 300 if sequenced else 120, 0.3)
    if sequenced and not search.should_stop():
        sets = min(MOST_SETS, 0.3 * seconds * SETS_PER_SECOND) / sequenced
        ascent.refine(max(FIRST_CLASSES, min(MOST_CLASSES, int(math.log2(max(sets, 1))))))
    if not search.should_stop():
        ascent.keep_lot_rules(int(min(MOST_LEVELS, LEVELS_PER_SECOND * seconds / data.status.size)))
    climb(0.2, 2500 if sequenced else 600, 1.0)
    if not search.should_stop():
        ascent.count_ages(seconds / 3)
    return ascent.best_prices
