"""The documents of lot-sizing."""

from app.planning.lot_sizing.schema.fields import SMALLEST_RUN, SMALLEST_STEP, TOLERANCE, Days, PerDay, StockLot
from app.planning.lot_sizing.schema.items import DemandForecast, Item, Material, Order
from app.planning.lot_sizing.schema.lines import FamilySetup, Line, Product, Resource
from app.planning.lot_sizing.schema.plan import (
    Delivery,
    Horizon,
    LotSizingPlan,
    LotSizingScenario,
    LotSizingSolution,
    Resampling,
    Run,
)

__all__ = [
    "SMALLEST_RUN",
    "SMALLEST_STEP",
    "TOLERANCE",
    "Days",
    "Delivery",
    "DemandForecast",
    "FamilySetup",
    "Horizon",
    "Item",
    "Line",
    "LotSizingPlan",
    "LotSizingScenario",
    "LotSizingSolution",
    "Material",
    "Order",
    "PerDay",
    "Product",
    "Resampling",
    "Resource",
    "Run",
    "StockLot",
]
