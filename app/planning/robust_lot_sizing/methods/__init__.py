"""Holds the methods that find solutions and prove bounds."""

from functools import partial

from app.planning.core.method import Method, by_name, fields
from app.planning.robust_lot_sizing.schema import RobustPlan

BASIC_RULES = fields(
    RobustPlan,
    "periods demand cumulative_deviation budget budget_type=periods capacity min_production initial_stock "
    "holding_cost backlog_cost setup_cost price",
)

_HERE = "app.planning.robust_lot_sizing"
_basic = partial(Method, solves=BASIC_RULES, bounds=BASIC_RULES)

ADVERSARY = Method("the adversary", "Finds the dearest demand for a plan.", solves=BASIC_RULES)
FIRST_PLAN = Method("the first plan", "Follows the forecast as closely as the limits allow.", solves=BASIC_RULES)

BENDERS = _basic(
    "benders",
    "Plans for the scenarios so far, adds that plan's worst one, and repeats. Exact for all data.",
    f"{_HERE}.methods.benders:benders",
    needs=[FIRST_PLAN],
)
EXTENDED_BENDERS = _basic(
    "extended_benders",
    "The same with a growing part of the budget graph. Exact where that graph is.",
    f"{_HERE}.methods.benders:extended_benders",
    needs=[FIRST_PLAN],
)
COMPACT = _basic(
    "compact",
    "The whole budget graph in one model. Exact where that graph is.",
    f"{_HERE}.methods.benders:compact",
    needs=[FIRST_PLAN],
)
AUTO = _basic(
    "auto",
    "The quickest route that is exact for the plan's data.",
    f"{_HERE}.methods.benders:auto",
    needs=[FIRST_PLAN, BENDERS],
)
METHODS = by_name(AUTO, BENDERS, EXTENDED_BENDERS, COMPACT)
