"""The last level of netting: the purchases that a plan's runs need."""

from collections.abc import Iterator, Sequence

from app.planning.lot_sizing.arrays import MaterialArrays, Timeline, lot_for
from app.planning.lot_sizing.evaluation.balances import material_balance
from app.planning.lot_sizing.methods.mrp.lots import NEGLIGIBLE, PART_PERIOD_BALANCING, lot_requirement, periods_served
from app.planning.lot_sizing.schema import Delivery


def purchases(material: MaterialArrays, needed: Sequence[float], timeline: Timeline) -> Iterator[Delivery]:
    """Each arrives in the period in which the stock would first fall below its target."""
    given, ordered = material.given, [0.0] * timeline.count
    stock = material_balance(material, ordered, needed)
    for t in range(material.first_delivery, timeline.count):
        last = material.last_usable[t]
        if lot_requirement(material, stock, range(t, t + 1), last, PART_PERIOD_BALANCING, 0.0) > NEGLIGIBLE:
            periods = periods_served(timeline, t, last, PART_PERIOD_BALANCING)
            units = lot_requirement(material, stock, periods, last, PART_PERIOD_BALANCING, given.order_cost)
            ordered[t] = lot_for(units, given.min_order, given.lot_size)
            stock = material_balance(material, ordered, needed)
            lots = round(ordered[t] / given.lot_size) if given.lot_size else ordered[t]
            yield Delivery(material=material.id, period=timeline.labels[t], lots=lots)
