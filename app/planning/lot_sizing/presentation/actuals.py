"""The sheets in which a planner reports what really happened."""

from app.planning.core.rolling import NextPlan, Rolling
from app.planning.core.sheets import Sheet
from app.planning.lot_sizing.presentation.aliases import ALIASES
from app.planning.lot_sizing.rolling import roll
from app.planning.lot_sizing.schema import LotSizingPlan, LotSizingSolution
from app.planning.lot_sizing.schema.actuals import Actuals

_ALIASES = ALIASES | {
    "Made": ("Produced", "Production", "Output", "Fabriqué", "Fabrications"),
    "Sold": ("Sales", "Shipped", "Shipments", "Vendu", "Ventes", "Expéditions"),
    "Demand": ("Demande",),
    "Received": ("Receipts", "Goods received", "Reçu", "Réceptions"),
    "Counted": ("Count", "Stock", "Inventory", "Compté", "Inventaire"),
    "period": ("posting date", "date de mouvement"),
    "usable_until": ("expiry", "expiry date", "best before", "use by", *ALIASES["usable_until"]),
}


def _next_plan(
    plan: LotSizingPlan, solution: LotSizingSolution, to: str, actuals: Actuals, extend: bool | None
) -> NextPlan:
    rolled = roll(plan, solution, to, actuals, extend)
    return NextPlan(rolled.plan, rolled.warnings)


ROLLING = Rolling(_next_plan, Actuals, [Sheet(name.title(), f"{name}[]") for name in Actuals.model_fields], _ALIASES)
