"""The difference between the drafts that an ERP holds and those that a plan wants."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from typing import Literal

from planwell_client.connectors.plant import Order


@dataclass(frozen=True, kw_only=True)
class Draft:
    """A production order that the plan wants."""

    reference: str
    """The run's, which stands for its item, line and day."""
    item: str
    line: str
    quantity: float
    start: dt.date
    end: dt.date
    clock: str = ""
    """When it is to run, for people to read."""


@dataclass(frozen=True)
class Change:
    old: Order | None
    new: Draft | None

    @property
    def action(self) -> Literal["create", "update", "delete", "keep"]:
        old, new = self.old, self.new
        if old is None or new is None:
            return "delete" if old else "create"
        placed = (old.reference, old.start, old.end) == (new.reference, new.start, new.end)
        return "keep" if placed and math.isclose(old.quantity, new.quantity) and not old.outdated else "update"


def difference(orders: Sequence[Order], wanted: Sequence[Draft]) -> list[Change]:
    """One change for each wanted draft, in their order, and then one for each own draft that is left over.

    A draft stays with its run. Failing that it goes to another run of its item, so that what people attached to it is
    kept. Orders that are not the connector's own are never part of a change.
    """
    free = sorted((order for order in orders if order.state == "own"), key=lambda order: order.start)
    paired: dict[Draft, Order] = {}
    keys: tuple[Callable[[Order | Draft], Hashable], ...] = (lambda o: (o.item, o.reference), lambda o: o.item)
    for key in keys:
        waiting = defaultdict(list)
        for order in free:
            waiting[key(order)].append(order)
        for draft in wanted:
            if draft not in paired and waiting[key(draft)]:
                paired[draft] = waiting[key(draft)].pop(0)
        free = sorted((order for group in waiting.values() for order in group), key=lambda order: order.start)
    return [*(Change(paired.get(draft), draft) for draft in wanted), *(Change(order, None) for order in free)]
