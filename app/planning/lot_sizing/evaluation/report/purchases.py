"""What to order from suppliers and when, and which open orders to ask for sooner."""

import math
from collections.abc import Iterator

from app.planning.core.calendars import date_of
from app.planning.lot_sizing.arrays import MaterialArrays
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.report.causes import Causes
from app.planning.lot_sizing.evaluation.report.obstacles import OpenOrder
from app.planning.lot_sizing.schema import Days
from app.planning.lot_sizing.schema.actions import Expedite, Purchase
from app.planning.lot_sizing.schema.report import DECIMALS


def proposals(outcome: Outcome) -> list[Purchase]:
    """Those that must be ordered soonest come first."""
    found = []
    for material in outcome.arrays.materials.values():
        given = material.given
        for t, units in enumerate(outcome.ordered[material.id]):
            if units > 0:
                when, order_on = _time_to_order(outcome, material, t)
                purchase = Purchase(
                    material=given.id,
                    name=given.name,
                    supplier=given.supplier,
                    quantity=round(units, DECIMALS),
                    unit=given.unit,
                    cost=round(units * given.unit_cost + given.order_cost, DECIMALS),
                    order_on=order_on,
                    needed_on=outcome.labels[t],
                )
                found.append(((when, given.supplier or "", t), purchase))
    return [purchase for _, purchase in sorted(found, key=lambda each: each[0])]


def _time_to_order(outcome: Outcome, material: MaterialArrays, t: int) -> tuple[int, str | None]:
    """A number to sort by, and the date or the period. There is none for an order inside its lead time."""
    days, lead_time = outcome.arrays.timeline.days, material.given.lead_time
    if t < material.first_delivery:
        return -1, None
    if isinstance(lead_time, Days):
        day = days[t] - math.ceil(lead_time.days)
        return day, date_of(day)
    return days[t - lead_time] if days else t - lead_time, outcome.labels[t - lead_time]


def to_expedite(outcome: Outcome, causes: Causes) -> list[Expedite]:
    """One entry for each open order, with the first period that needs it."""
    needs: dict[tuple[str, int], list[tuple[OpenOrder, str | None]]] = {}
    for order, item in _open_orders(outcome, causes):
        needs.setdefault((order.material, order.due), []).append((order, item))
    found = []
    for (name, due), each in sorted(needs.items(), key=lambda entry: min(order.needed for order, _ in entry[1])):
        material = outcome.arrays.materials[name]
        found.append(
            Expedite(
                material=name,
                name=material.given.name,
                supplier=material.given.supplier,
                quantity=material.receipts[due],
                unit=material.given.unit,
                due=outcome.labels[due],
                needed_on=outcome.labels[min(order.needed for order, _ in each)],
                needed=round(min(sum(order.units for order, _ in each), material.receipts[due]), DECIMALS),
                items=list(dict.fromkeys(item for _, item in each if item is not None)),
            )
        )
    return found


def _open_orders(outcome: Outcome, causes: Causes) -> Iterator[tuple[OpenOrder, str | None]]:
    """With the item that goes short, or None where runs of the solution lack the material."""
    for item, by_period in causes.of_shortages.items():
        yield from ((cause.open_order, item) for cause in by_period.values() if cause.open_order)
    for name, material in outcome.arrays.materials.items():
        for t, missing in enumerate(outcome.materials[name].missing[: material.first_delivery]):
            if missing > SLACK and material.given.arrivals is None:
                order = causes.additions.inside_lead_time(material, t, missing).open_order
                yield from [(order, None)] if order else []
