"""Whether each customer order is served on time, late or short.

The stock balance says how much of a period's demand is served in the period, later or never. Of that, orders take the
best part, by priority and then by due date; forecasts and the item's own `demand` take what is left.
"""

import math
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator

from app.planning.core.calendars import day_of
from app.planning.lot_sizing.evaluation.balances import Balance
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.report.causes import Causes
from app.planning.lot_sizing.schema import Order
from app.planning.lot_sizing.schema.actions import OrderStatus
from app.planning.lot_sizing.schema.report import DECIMALS

Handovers = deque[tuple[int, float]]
"""The periods in which the demand of one period is served, with the units."""


def statuses(outcome: Outcome, causes: Causes) -> list[OrderStatus]:
    """By priority and then by due date."""
    return [_status(outcome, causes, *each) for each in hand_overs(outcome, outcome.plan.orders)]


def hand_overs(outcome: Outcome, orders: Iterable[Order]) -> Iterator[tuple[Order, int, list[tuple[int, float]]]]:
    """By rank, each order with the period of its due date, and the units that it is given in each period."""
    timeline, handovers = outcome.arrays.timeline, dict[str, dict[int, Handovers]]()
    placed = [(order, timeline.place(order.due) or 0) for order in orders]
    for order, due in sorted(placed, key=lambda each: rank(*each)):
        if order.item not in handovers:
            handovers[order.item] = _handovers(outcome.stocks[order.item])
        yield order, due, list(_take(handovers[order.item][max(due, 0)], order.quantity))


def rank(order: Order, period: int) -> tuple[float, int, int]:
    """Of the orders that count in one period, the one with the lowest rank is served first."""
    return math.inf if order.priority is None else order.priority, period, day_of(order.due) or 0


def _handovers(stock: Balance) -> dict[int, Handovers]:
    """The oldest demand is served first."""
    handovers: dict[int, Handovers] = defaultdict(deque)
    waiting: Handovers = deque()
    for t, served in enumerate(stock.served):
        on_time = max(stock.demand[t] - stock.late[t] - stock.lost[t], 0.0)
        handovers[t].append((t, on_time))
        for due, units in _take(waiting, served - on_time):
            handovers[due].append((t, units))
        waiting.append((t, stock.late[t]))
    return handovers


def _take(queue: Handovers, units: float) -> Iterator[tuple[int, float]]:
    while queue and units > 0:
        period, there = queue.popleft()
        if there > units:
            queue.appendleft((period, there - units))
        yield period, min(there, units)
        units -= there


def _status(outcome: Outcome, causes: Causes, order: Order, due: int, served: list[tuple[int, float]]) -> OrderStatus:
    """An order that was due before the horizon is late however soon it is served."""
    item, inside = outcome.items[order.item].given, due < outcome.count
    on_time = sum(units for t, units in served if t <= due)
    late = sum(units for t, units in served if t > due)
    short = max(order.quantity - on_time - late, 0.0) if inside else 0.0
    last = max((t for t, units in served if units > SLACK), default=None)
    delayed = short > SLACK or (last is not None and last > max(due, 0))
    cause = causes.of_shortages.get(order.item, {}).get(max(due, 0)) if delayed else None
    overdue = ("overdue", "It was due before the horizon.") if late > SLACK else (None, None)
    return OrderStatus(
        id=order.id,
        customer=order.customer,
        priority=order.priority,
        item=item.id,
        item_name=item.name,
        due=order.due,
        quantity=order.quantity,
        unit=item.unit,
        status="short" if short > SLACK else "late" if late > SLACK else "on_time" if inside else "after_horizon",
        on_time=round(on_time, DECIMALS),
        late=round(late, DECIMALS),
        short=round(short, DECIMALS),
        served_by=None if last is None else outcome.labels[last],
        cause=cause.name if cause else overdue[0],
        message=cause.message if cause else overdue[1],
    )
