"""Moves the fields that go by period onto the periods of the next plan."""

import itertools
from collections.abc import Sequence
from typing import Any

from app.planning.core.calendars import weekday_of
from app.planning.lot_sizing.arrays.demand import weight_of
from app.planning.lot_sizing.rolling.periods import Move

TOTALS = ("capacity", "max_overtime", "arrivals")
"""Amounts for a whole period. The days of a week share them as the last seven single days did."""

RATES = ("holding_cost", "shortfall_cost", "backlog_cost")
"""Prices for a whole period. Its days share them evenly."""

BY_DISTANCE = ("cumulative_deviation", "period_deviation", "change_cost")
"""Figures that depend on how far ahead a period lies, and so move with the start."""

EVENLY = [1.0] * 7


def moved(field: str, values: list[Any], move: Move) -> list[Any]:
    """Any field that is not listed above is a level, which holds on each day of its period."""
    starts = move.new_starts
    if field in BY_DISTANCE:
        back = move.start - move.old_starts[0]
        return [values[min(move.old_period(after - 1 - back), len(values) - 1)] for after in starts[1:]]
    if field in RATES:
        return _shared(values, move, EVENLY)
    if field in TOTALS:
        week = _last_week(values, move)
        return _shared(values, move, week or EVENLY)
    levels = [values[_like(first, move)] for first in starts[:-1]]
    if field == "carry_over" and (week := _last_week(values, move)):
        for t, (first, after) in enumerate(itertools.pairwise(starts)):
            if after - first == 1 and not move.is_kept(t):
                levels[t] = week[weekday_of(first)]
    return levels


def moved_receipts(values: Sequence[float], move: Move) -> list[float]:
    """They stay on their period's first day."""
    receipts = [0.0] * (move.new.count + 1)
    for t in range(move.passed, move.old.count):
        receipts[move.new_period(move.old_starts[t])] += values[t]
    return receipts[:-1]


def moved_demand(item: dict[str, Any], move: Move, weekdays: Sequence[float]) -> dict[str, Any]:
    """An item's `demand` and `demand_after`, from which the added periods take theirs."""
    demand, after = item.get("demand", 0), item.get("demand_after", 0)
    added = max(move.old_period(move.new_starts[-1] - 1) + 1 - move.old.count, 0)
    if not isinstance(demand, list) and not (added and after and after != demand):
        return {}
    known = demand if isinstance(demand, list) else [demand] * move.old.count
    later = [*after, *[0.0] * added][:added] if isinstance(after, list) else [after] * added
    fields = {"demand": _shared([*known, *later], move, weekdays)}
    return fields | ({"demand_after": after[added:]} if isinstance(after, list) else {})


def _like(moment: int, move: Move) -> int:
    """The old period that holds the moment. After the horizon it is the last, or among days the same weekday's."""
    period, count = move.old_period(moment), move.old.count
    if period < count:
        return period
    return count - 7 + (period - count) % 7 if move.old.lengths[-7:] == [1] * 7 else count - 1


def _last_week(values: Sequence[Any], move: Move) -> list[Any]:
    """From Monday on, the values of the last periods that are single days. Empty unless each weekday has one."""
    days = zip(move.old.days, move.old.lengths, values, strict=False)
    week = {weekday_of(day): value for day, length, value in days if length == 1}
    return [week[n] for n in range(7)] if len(week) == 7 else []


def _shared(values: Sequence[float], move: Move, weekdays: Sequence[float]) -> list[float]:
    """Each new period takes, of every old one that it overlaps, the share of the days that they have in common."""
    shared = []
    for first, after in itertools.pairwise(move.new_starts):
        total = 0.0
        for t in range(move.old_period(first), move.old_period(after - 1) + 1):
            begins, ends = move.start_of(t), move.start_of(t + 1)
            weights = weekdays if weight_of(begins, ends, weekdays) else EVENLY
            share = weight_of(max(first, begins), min(after, ends), weights) / weight_of(begins, ends, weights)
            total += share * values[t if t < len(values) else _like(begins, move)]
        shared.append(round(total, 9))
    return shared
