"""How the customer orders differ between two results: what becomes of them, and what was ordered."""

from collections.abc import Collection, Iterator, Sequence

from app.planning.core.views import Cell, Table, Tone, compact
from app.planning.lot_sizing.arrays.timeline import Timeline
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.presentation.worklists import Row, words
from app.planning.lot_sizing.schema.actions import OrderStatus

_TROUBLE = ("late", "short")


def troubled(before: Sequence[OrderStatus], after: Sequence[OrderStatus]) -> tuple[int, int]:
    """How many are late or short on each side, of those that the second still has."""
    still_open = {order.id for order in after}
    was = sum(order.status in _TROUBLE and order.id in still_open for order in before)
    return was, sum(order.status in _TROUBLE for order in after)


def outcomes(before: Sequence[OrderStatus], after: Sequence[OrderStatus], timeline: Timeline) -> Table:
    """Those that fare worse come first. A new order is listed if it is late or short. `timeline` is the second's."""
    old, found = {order.id: order for order in before}, list[tuple[bool, Row]]()
    for order in after:
        was = old.get(order.id)
        if change := _verdict(was, order, timeline):
            tone: Tone = "good" if change == "Better" else "bad"
            subject = Cell(change, tone=tone), order.id, order.customer, order.item, order.due
            statuses = _outcome(was) if was else None, _outcome(order)
            found.append((tone == "good", (*subject, *statuses, order.late, order.short, order.unit, order.message)))
    columns = "Change", "Order", "Customer", "Item", "Due", "Before", "Now", "Late", "Short", "Unit", "Why"
    return compact("Customer orders", columns, [row for _, row in sorted(found, key=lambda each: each[0])], 2)


def _outcome(order: OrderStatus) -> str | None:
    return f"late, served by {order.served_by}" if order.status == "late" else words(order.status)


def _verdict(was: OrderStatus | None, now: OrderStatus, timeline: Timeline) -> str | None:
    if was is None:
        return "New" if now.status in _TROUBLE else None
    if abs(now.short - was.short) > SLACK:
        return "Worse" if now.short > was.short else "Better"
    if min(now.late, was.late) > SLACK and now.served_by != was.served_by:
        earlier, later = (timeline.place(order.served_by or "") for order in (was, now))
        return "Worse" if earlier is None or (later or 0) > earlier else "Better"
    if abs(now.late - was.late) > SLACK:
        return "Worse" if now.late > was.late else "Better"
    return None


def order_book(before: Sequence[OrderStatus], after: Sequence[OrderStatus], passed: Collection[str]) -> Table:
    """An order that was to be served in a period that has `passed` is expected to be gone."""
    columns = "Change", "Order", "Customer", "Item", "Due before", "Due now", "Quantity before", "Quantity now", "Unit"
    return compact("Data: customer orders", columns, list(_entries(before, after, passed)), 2)


def _entries(before: Sequence[OrderStatus], after: Sequence[OrderStatus], passed: Collection[str]) -> Iterator[Row]:
    old, new = ({order.id: order for order in orders} for orders in (before, after))
    for name, order in (old | new).items():
        was, now = old.get(name), new.get(name)
        if was and now and (was.item, was.due) == (now.item, now.due) and abs(was.quantity - now.quantity) <= SLACK:
            continue
        if was and not now and was.served_by in passed:
            continue
        change = "New" if was is None else "No longer open" if now is None else "Changed"
        dues = [side.due if side else None for side in (was, now)]
        quantities = [side.quantity if side else None for side in (was, now)]
        yield change, name, order.customer, order.item, *dues, *quantities, order.unit
