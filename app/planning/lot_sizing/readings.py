"""What the shorthand fields of a plan stand for: covers, dated lots, lot rules and changeover rules.

The checker and the solvers both start from these readings. Neither costs nor rules are here.
"""

import bisect
import datetime
import itertools
import math
from collections.abc import Sequence

from app.planning.core.documents import per_period
from app.planning.lot_sizing.schema import SMALLEST_RUN, Item, Line, StockLot


def safety_targets(item: Item, count: int) -> list[float]:
    """The target closing stock in each of `count` periods."""
    if item.safety_cover is not None:
        return _covers(item, item.safety_cover, count)
    return per_period(item.safety_stock or 0.0, count)


def stock_caps(item: Item, count: int) -> list[float] | None:
    """The stated cap on closing stock in each period, before opening stock, receipts or fixed runs raise it."""
    if item.max_cover is not None:
        return _covers(item, item.max_cover, count)
    return None if item.max_stock is None else per_period(item.max_stock, count)


def _covers(item: Item, cover: float | list[float], count: int) -> list[float]:
    after = item.demand_after
    known, beyond = (after, 0.0) if isinstance(after, list) else ([], after)
    demand = [*per_period(item.demand, count), *known]
    before = [0.0, *itertools.accumulate(demand)]

    def total_until(time: float) -> float:
        whole = min(int(time), len(demand))
        return before[whole] + (time - whole) * (demand[whole] if whole < len(demand) else beyond)

    return [round(total_until(t + 1 + span) - before[t + 1], 9) for t, span in enumerate(per_period(cover, count))]


def last_usable_period(usable_until: str, labels: Sequence[str]) -> int | None:
    """The index of the period that `usable_until` names: -1 before the horizon, `len(labels)` after it.

    Where the labels are rising numbers or ISO dates, one between two labels belongs to the earlier period.
    None when it cannot be placed.
    """
    if usable_until in labels:
        return labels.index(usable_until)
    for read in (int, lambda text: datetime.date.fromisoformat(text).toordinal()):
        try:
            starts, until = [read(label) for label in labels], read(usable_until)
        except ValueError:
            continue
        if starts == sorted(starts):
            return len(labels) if until > starts[-1] else bisect.bisect_right(starts, until) - 1
    return None


def opening_lots(
    stock: float | list[StockLot], shelf_life: int | None, labels: Sequence[str]
) -> list[tuple[int, float]]:
    """Opening stock as (last usable period, quantity), soonest first. `len(labels)` outlasts the horizon."""
    fresh = len(labels) if shelf_life is None else min(shelf_life, len(labels))
    if not isinstance(stock, list):
        return [(fresh, stock)] if stock > 0 else []
    lots = []
    for lot in stock:
        last = None if lot.usable_until is None else last_usable_period(lot.usable_until, labels)
        lots.append((fresh if last is None else last, lot.quantity))
    return sorted(lot for lot in lots if lot[1] > 0)


def lot_for(quantity: float, min_lot: float, multiple: float | None) -> float:
    """The smallest run of at least `quantity` that a minimum lot and a multiple allow."""
    least = max(quantity, min_lot, SMALLEST_RUN)
    return least if multiple is None else multiple * max(1, math.ceil(least / multiple - 1e-9))


def changeover_time(line: Line, before: Item, after: Item) -> float:
    """The time between a run of `before` and a run of `after` straight behind it."""
    if (row := line.changeovers.get(before.id)) and after.id in row:
        return row[after.id]
    longest = 0.0
    for attribute, rule in line.changeover_rules.items():
        if row := rule.get(before.attributes.get(attribute, "")):
            time = row.get(after.attributes.get(attribute, ""), 0.0)
            if time > longest:
                longest = time
    return longest
