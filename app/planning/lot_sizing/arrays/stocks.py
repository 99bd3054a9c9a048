"""Items and materials by period."""

import math
from collections.abc import Container
from dataclasses import dataclass
from typing import Any

from app.planning.lot_sizing.arrays.demand import Demand
from app.planning.lot_sizing.arrays.timeline import Timeline
from app.planning.lot_sizing.schema import SMALLEST_RUN, Item, Material, StockLot


class ReplayedItem(Item):
    """An uncertain item in a scenario. Its customers cannot have what the planned runs of other items need."""


@dataclass(frozen=True, kw_only=True)
class StockArrays:
    """What items and materials have in common. Lists go by period, and the period count means "after the horizon"."""

    id: str
    opening: list[tuple[int, float]]
    """The last usable period and the units of each opening lot, soonest first."""
    receipts: list[float]
    last_usable: list[int]
    """Of what is received or delivered in each period."""
    target: list[float]
    holding_cost: list[float]
    shortfall_cost: list[float]
    waste_cost: float
    depletion_cost: float
    """Money for each unit by which the last closing stock is under its target."""


@dataclass(frozen=True, kw_only=True)
class ItemArrays(StockArrays):
    given: Item
    """The item as the plan states it, for its names, attributes and uncertainty."""
    demand: list[float]
    """With orders, unconsumed forecasts and negative stock."""
    usable_from: list[int]
    """Of what is made in each period."""
    output_last_usable: list[int]
    """Of what is made in each period."""
    last_served: list[int]
    """The last period in which each period's demand may be served."""
    cap: list[float] | None
    """As stated, before opening stock, receipts or fixed runs raise it."""
    lost_sale_cost: list[float] | None
    backlog_cost: list[float]
    min_lot: float
    max_lot: float | None
    lot_multiple: float | None
    materials: dict[str, float]
    """Units for each unit made."""
    components: dict[str, float]
    """Units of other items for each unit made."""

    def lot_for(self, quantity: float, *, goes_on: bool = False) -> float:
        """The smallest run of at least `quantity`. The minimum lot does not bind a run that goes on."""
        return lot_for(quantity, 0.0 if goes_on else self.min_lot, self.lot_multiple)


@dataclass(frozen=True, kw_only=True)
class MaterialArrays(StockArrays):
    """Its `receipts` are all that arrives whatever the plan, in units: open orders and imposed arrivals."""

    given: Material
    first_delivery: int
    """The first period for which the plan can order. It is after the horizon where the arrivals are imposed."""
    owed: list[float]
    """What each period needs on top of its runs, to make good a negative opening stock."""


def lot_for(quantity: float, min_lot: float, multiple: float | None) -> float:
    """The smallest run of at least `quantity` that a minimum lot and a multiple allow."""
    least = max(quantity, min_lot, SMALLEST_RUN)
    return least if multiple is None else multiple * max(1, math.ceil(least / multiple - 1e-9))


def lots_of(stock: float | list[StockLot]) -> list[StockLot]:
    return stock if isinstance(stock, list) else [StockLot.model_construct(quantity=stock)]


def owed(stock: float | list[StockLot]) -> float:
    """The units of negative stock."""
    return sum(-lot.quantity for lot in lots_of(stock) if lot.quantity < 0)


def _common(given: Item | Material, timeline: Timeline) -> dict[str, Any]:
    last_usable, opening = timeline.after(given.shelf_life), []
    for lot in lots_of(given.initial_stock):
        last = None if lot.usable_until is None else timeline.last_usable(lot.usable_until)
        if lot.quantity > 0 and last != -1:
            opening.append((last_usable[0] if last is None else last, lot.quantity))
    return {
        "id": given.id,
        "given": given,
        "opening": sorted(opening),
        "receipts": timeline.series(given.receipts),
        "last_usable": last_usable,
        "holding_cost": timeline.series(given.holding_cost),
        "shortfall_cost": timeline.series(given.shortfall_cost),
        "waste_cost": given.waste_cost,
        "depletion_cost": 0.0,
    }


def item_arrays(
    item: Item, timeline: Timeline, demand: Demand, materials: Container[str], whole_units: bool
) -> ItemArrays:
    series = timeline.series
    stated_cap = None if item.max_stock is None else series(item.max_stock)
    return ItemArrays(
        **_common(item, timeline),
        demand=[demand.by_period[0] + owed(item.initial_stock), *demand.by_period[1:]],
        target=series(item.safety_stock or 0.0) if item.safety_cover is None else demand.cover(item.safety_cover),
        cap=stated_cap if item.max_cover is None else demand.cover(item.max_cover),
        usable_from=timeline.after(item.lead_time),
        output_last_usable=timeline.after(item.shelf_life, first=item.lead_time),
        last_served=timeline.after(0 if item.backlog_cost is None else item.max_backlog_periods),
        lost_sale_cost=None if item.lost_sale_cost is None else series(item.lost_sale_cost),
        backlog_cost=series(item.backlog_cost or 0.0),
        min_lot=item.min_lot,
        max_lot=item.max_lot,
        lot_multiple=item.lot_multiple or (1.0 if whole_units else None),
        materials={name: each for name, each in item.recipe.items() if name in materials},
        components={name: each for name, each in item.recipe.items() if name not in materials and each},
    )


def material_arrays(material: Material, timeline: Timeline) -> MaterialArrays:
    fields, first_delivery = _common(material, timeline), timeline.first_starting_after(material.lead_time)
    if material.arrivals is not None:
        first_delivery, size = timeline.count, material.lot_size or 1.0
        arrivals = zip(fields["receipts"], timeline.series(material.arrivals), strict=True)
        fields["receipts"] = [units + lots * size for units, lots in arrivals]
    repaid = timeline.series(0.0)
    if debt := owed(material.initial_stock):
        first, *later = fields["receipts"]
        repaid = _repaid(debt, [first + sum(units for _, units in fields["opening"]), *later], first_delivery)
    return MaterialArrays(
        **fields, target=timeline.series(material.safety_stock), first_delivery=first_delivery, owed=repaid
    )


def _repaid(debt: float, supply: list[float], first_delivery: int) -> list[float]:
    """A debt takes what comes anyway until an order can arrive, and is then due in full."""
    repaid = []
    for t, units in enumerate(supply):
        repaid.append(min(debt, units) if t < first_delivery else debt)
        debt -= repaid[-1]
    return repaid
