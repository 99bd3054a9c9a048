"""Units so large that the tolerance within which limits hold decides which plans are valid."""

from collections.abc import Iterator

from app.planning.core.faults import Fault, fault
from app.planning.core.proofs import UNIT_TOO_LARGE
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.schema import TOLERANCE
from app.planning.lot_sizing.wording import named

SMALL = 10 * TOLERANCE
ROUND_OFF = 1e-10
"""An export's formulas leave such figures where they mean 0."""
NOTICEABLE = 1e-4
"""A share of what all demand is worth. A slow seller of ordinary value costs the plan no proof."""

_ADVICE = f"Limits hold only within {TOLERANCE}, so no plan can be proved best. State it in a smaller unit."


def too_large_units(forced: Outcome) -> Iterator[Fault]:
    items = list(forced.items.values())
    prices = {item.id: max(*item.holding_cost, *(item.lost_sale_cost or ()), 0.0) for item in items}
    for line in forced.plan.lines:
        for product in line.products:
            prices[product.item] = max(prices[product.item], product.unit_cost)
    worth = sum(prices[item.id] * sum(item.demand) for item in items)
    for i, item in enumerate(items):
        if ROUND_OFF < (most := max(item.demand)) < SMALL and prices[item.id] * TOLERANCE >= NOTICEABLE * worth:
            message = f"The demand for {named(item.id)} is at most {most:.3g} in a period. {_ADVICE}"
            yield fault(UNIT_TOO_LARGE, message, "items", i, "demand")
    for m, line in enumerate(forced.plan.lines):
        if ROUND_OFF < (most := max(forced.time_limit(m, t) for t in range(len(forced.labels)))) < SMALL:
            message = f"The time of line {named(line.id)} is at most {most:.3g} in a period. {_ADVICE}"
            yield fault(UNIT_TOO_LARGE, message, "lines", m, "capacity")
