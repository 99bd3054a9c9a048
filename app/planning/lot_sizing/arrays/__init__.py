"""Turns dates, calendars, orders and durations into arrays by period. Evaluation and methods see only those."""

from app.planning.lot_sizing.arrays.lines import Capacity, LineArrays
from app.planning.lot_sizing.arrays.plan import PlanArrays, arrays_of
from app.planning.lot_sizing.arrays.stocks import ItemArrays, MaterialArrays, StockArrays, lot_for
from app.planning.lot_sizing.arrays.timeline import Timeline

__all__ = [
    "Capacity",
    "ItemArrays",
    "LineArrays",
    "MaterialArrays",
    "PlanArrays",
    "StockArrays",
    "Timeline",
    "arrays_of",
    "lot_for",
]
