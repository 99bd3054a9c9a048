"""The sheets that a roll reads: what really happened, and the solution in a result's workbook."""

import math
from typing import Any

from pydantic import Field

from app.planning.core.documents import Amount, Document, Id, Label
from app.planning.core.rolling import NextPlan, Rolling, SolutionSheets
from app.planning.core.sheets import Sheet
from app.planning.lot_sizing.presentation.aliases import ALIASES
from app.planning.lot_sizing.rolling import roll
from app.planning.lot_sizing.schema import Delivery, LotSizingPlan, LotSizingSolution
from app.planning.lot_sizing.schema.actuals import LISTS, Actuals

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


class _ProductionOrder(Document):
    line: Id
    period: Label
    item: Id
    quantity: Amount
    sequence: float | None = None


class _ResultSheets(Document):
    runs: list[_ProductionOrder] = Field(default_factory=list)
    deliveries: list[Delivery] = Field(default_factory=list)


def _solution(sheets: _ResultSheets) -> dict[str, Any]:
    """A row without a sequence comes last on its line, and one with a quantity of 0 is struck out."""
    cells = {cell: n for n, cell in enumerate(dict.fromkeys((run.line, run.period) for run in sheets.runs))}
    runs = sorted(sheets.runs, key=lambda r: (cells[r.line, r.period], math.inf if r.sequence is None else r.sequence))
    return {
        "runs": [run.model_dump(exclude={"sequence"}) for run in runs if run.quantity],
        "deliveries": [delivery.model_dump() for delivery in sheets.deliveries],
    }


ROLLING = Rolling(
    _next_plan,
    Actuals,
    [Sheet(name.title(), f"{name}[]") for name in LISTS],
    _ALIASES,
    SolutionSheets(
        _ResultSheets, [Sheet("Production orders", "runs[]"), Sheet("Deliveries", "deliveries[]")], _solution
    ),
)
