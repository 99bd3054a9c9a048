"""The features of a lot-sizing plan, in the sets by which `methods/__init__.py` states what each method covers.

A new rule gets a set of its own here. Until a method lists that set, it neither runs on a plan that uses the rule nor
bounds it. A field that changes no cost and no limit, such as a label, joins `BASIC_RULES`.
"""

from app.planning.core.calendars import Calendar
from app.planning.core.faults import path_of
from app.planning.core.method import Features, fields, fields_used
from app.planning.lot_sizing.arrays import arrays_of
from app.planning.lot_sizing.schema.fields import Days, PerDay, StockLot
from app.planning.lot_sizing.schema.items import DemandForecast, Item, Material, Order
from app.planning.lot_sizing.schema.lines import FamilySetup, Line, Product, Resource
from app.planning.lot_sizing.schema.plan import Delivery, Horizon, LotSizingPlan, Resampling, Run

DATES = (
    fields(LotSizingPlan, "end horizon time_unit=second|minute|hour timezone calendars orders forecasts weekday_shares")
    | fields(Horizon, "start days weeks months")
    | fields(Calendar, "week closed exceptions")
    | fields(Line, "calendar")
    | fields(Order, "item due quantity customer priority")
    | fields(DemandForecast, "item first_day to quantity")
    | fields(Days, "days")
    | fields(PerDay, "per_day")
)
"""These become arrays by period before any method sees the plan."""

LIKELY_RANGE = (
    fields(Item, "forecast_errors")
    | fields(LotSizingPlan, "resampling")
    | fields(Resampling, "paths seed days last_day")
)
"""Only the report reads these."""

UNCERTAINTY = fields(Item, "cumulative_deviation budget period_deviation") | fields(
    LotSizingPlan, "minimize=worst_case max_items_at_risk"
)
"""Only the worst-case analysis reads these. It runs around the job's method, which plans for a forecast."""

CHANGES = fields(LotSizingPlan, "published_runs published_deliveries published_periods change_cost") | fields(
    Delivery, "material period lots"
)
"""They add a cost that is never negative, and no limit, so a bound that leaves them out still holds."""

BASIC_RULES = (
    DATES
    | CHANGES
    | UNCERTAINTY
    | LIKELY_RANGE
    | fields(LotSizingPlan, "periods items lines materials fixed_runs frozen_periods whole_units")
    | fields(Item, "unit demand demand_after initial_stock receipts safety_stock safety_cover max_stock max_cover")
    | fields(Item, "shelf_life waste_cost holding_cost shortfall_cost lost_sale_cost backlog_cost max_backlog_periods")
    | fields(Item, "min_lot max_lot lot_multiple lead_time attributes family recipe")
    | fields(StockLot, "quantity usable_until")
    | fields(Line, "capacity max_overtime time_cost overtime_cost products")
    | fields(Line, "changeover_rules changeovers changeover_cost slot_length")
    | fields(Product, "item unit_time unit_cost setup_time setup_cost")
    | fields(Material, "unit supplier lot_size arrivals initial_stock shelf_life unit_cost waste_cost")
    | fields(Run, "line period item quantity")
)
"""One level of production, in periods that each start without a setup."""

COMPONENTS = frozenset({"components"})
CARRY_OVER = fields(Line, "carry_over last_item")
FAMILY_SETUPS = fields(Line, "family_setups") | fields(FamilySetup, "time cost")
CHANGEOVER_COSTS = fields(Line, "changeover_costs")
RESOURCES = (
    fields(LotSizingPlan, "resources")
    | fields(Resource, "capacity calendar count max_overtime time_cost overtime_cost")
    | fields(Line, "uses")
    | fields(Product, "uses")
)
PURCHASING = fields(Material, "lead_time receipts min_order order_cost safety_stock holding_cost shortfall_cost")
CLOSING_STOCK = fields(LotSizingPlan, "keep_closing_stock")
UNEVEN_DURATIONS = frozenset({"uneven_durations"})
"""A duration in days that spans more periods in one part of the horizon than in another."""
OWED_MATERIAL = frozenset({"owed_material"})
PLANT_RULES = BASIC_RULES.union(
    UNEVEN_DURATIONS,
    OWED_MATERIAL,
    COMPONENTS,
    CARRY_OVER,
    FAMILY_SETUPS,
    CHANGEOVER_COSTS,
    RESOURCES,
    PURCHASING,
    CLOSING_STOCK,
)
"""Those of a real plant, which multi-level annealing covers."""

ALL_RULES = PLANT_RULES
"""Those of the exact model, which is the first to learn a new rule."""


def features(plan: LotSizingPlan) -> Features:
    """Those of its fields, and those that no single field shows."""
    used, materials = fields_used(plan), {material.id for material in plan.materials}
    parts = ((i, name) for i, item in enumerate(plan.items) for name in item.recipe if name not in materials)
    if (first := next(parts, None)) is not None:
        used["components"] = path_of("items", first[0], "recipe", first[1])
    arrays = arrays_of(plan)
    for i, item in enumerate(arrays.items.values()):
        if not _are_even(item.usable_from, item.output_last_usable, item.last_usable, item.last_served):
            used.setdefault("uneven_durations", path_of("items", i))
    for k, material in enumerate(arrays.materials.values()):
        if not _are_even(material.last_usable):
            used.setdefault("uneven_durations", path_of("materials", k))
        if any(material.owed):
            used.setdefault("owed_material", path_of("materials", k, "initial_stock"))
    return used


def _are_even(*durations: list[int]) -> bool:
    """Each lists the period that is reached from every period."""
    return all(reached == [*range(reached[0], len(reached)), *[len(reached)] * reached[0]] for reached in durations)
