"""Inputs that confirmed orders lack. One such order would leave the whole plant without a plan.

So the order gets what it lacks as a receipt, and the same quantity is owed as demand, which may wait. The plan then
makes or buys it as soon as it can, and the report names what it cannot have in time.
"""

import dataclasses
import datetime as dt
from collections.abc import Iterator

from planwell_client import Client
from planwell_client.connectors.ledger import Ledger, Need
from planwell_client.connectors.plan import build_plan
from planwell_client.connectors.scope import Scope
from planwell_client.models import LotSizingReport

_TOLERANCE = 0.001


def advance_inputs(scope: Scope, ledger: Ledger, client: Client, *, every_component: bool) -> bool:
    """Advance what the fixed runs lack before anything new can arrive. Returns whether there was any.

    With `every_component`, so are the components that new runs would have to make. What is owed takes stock that a
    later order counted on, so this is repeated until nothing is missing.
    """
    before = len(ledger.needs)
    for _ in scope.periods if ledger.fixed_runs else ():
        lacks = [
            (name, day, quantity)
            for name, day, quantity in _missing(scope, ledger, client)
            if day < _first_arrival(scope, name) or (every_component and name in scope.made)
        ]
        if not lacks:
            break
        for lack in lacks:
            ledger.advance(*lack)
    return len(ledger.needs) > before


def unmet(ledger: Ledger, found: LotSizingReport) -> Iterator[Need]:
    """The part of each need that a result serves late or never."""
    stocks = {stock.id: stock for stock in found.items}
    for need in ledger.needs:
        stock, period = stocks[need.item], ledger.period(need.day)
        if (short := min(need.quantity, stock.late[period] + stock.lost[period])) > _TOLERANCE:
            yield dataclasses.replace(need, quantity=short)


def _first_arrival(scope: Scope, name: str) -> dt.date:
    days = scope.made[name].lead_days if name in scope.made else scope.supply_days(name)
    return scope.plant.today + dt.timedelta(days or 0)


def _missing(scope: Scope, ledger: Ledger, client: Client) -> Iterator[tuple[str, dt.date, float]]:
    """Planwell checks the fixed runs as if they were the whole solution, which takes no solver."""
    stored = client.create_plan(build_plan(scope, ledger))
    try:
        found = LotSizingReport.from_dict(client.check(stored.id, {"runs": ledger.fixed_runs}).report)
    finally:
        client.delete_plan(stored.id)
    rows = [(each.id, each.missing) for each in found.items] + [(each.id, each.missing) for each in found.materials]
    for name, missing in rows:
        for day, quantity in zip(scope.periods, missing or (), strict=False):
            if quantity > _TOLERANCE:
                yield name, day, quantity
