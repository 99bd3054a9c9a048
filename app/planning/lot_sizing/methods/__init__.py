"""Holds the methods that find solutions and prove bounds."""

from app.planning.core.method import Method, by_name, fields
from app.planning.lot_sizing.features import (
    ALL_RULES,
    BASIC_RULES,
    CARRY_OVER,
    CHANGEOVER_COSTS,
    PLANT_RULES,
    RESOURCES,
    UNCERTAINTY,
)
from app.planning.lot_sizing.schema import LotSizingPlan

_HERE = "app.planning.lot_sizing"

GREEDY = Method("the greedy start", "Adds runs until demand is met, and repairs a given start.", solves=BASIC_RULES)
ANNEALING = Method(
    "annealing", "Simulated annealing within a large neighbourhood search.", solves=BASIC_RULES, needs=[GREEDY]
)
MULTILEVEL = Method("multi-level annealing", "Simulated annealing of runs, which netting sizes.", solves=PLANT_RULES)
FIX_AND_OPTIMISE = Method("fix-and-optimise", "The exact model over one part of a plan at a time.", solves=ALL_RULES)
LAGRANGIAN = Method("the Lagrangian relaxation", "Prices line time, and plans each item alone.", bounds=BASIC_RULES)
FAMILIES = Method(
    "the relaxation by families", "Prices line time, and plans each family in whole slots.", bounds=BASIC_RULES
)
RELAXATION = Method("the linear relaxation", "The exact model with fractions, and cutting planes.", bounds=ALL_RULES)
SHORTFALLS = Method(
    "the search for shortfalls",
    "Finds the least that an infeasible plan lacks.",
    solves=ALL_RULES,
    bounds=ALL_RULES,
)
WORST_CASE = Method(
    "the worst-case analysis", "Finds the dearest demand, and plans against it.", solves=ALL_RULES, bounds=ALL_RULES
)

AUTO = Method(
    "auto",
    "Annealing with a proved bound, at any size. Small plans end with the exact model.",
    solves=ALL_RULES,
    bounds=ALL_RULES,
    repeats=PLANT_RULES - UNCERTAINTY,
    function=f"{_HERE}.methods.auto:solve",
)
MIP = Method(
    "mip",
    "The exact mixed-integer model of the whole plan.",
    solves=ALL_RULES,
    bounds=ALL_RULES,
    function=f"{_HERE}.methods.mip.exact:solve_exactly",
)
_BASELINE_RULES = PLANT_RULES - CARRY_OVER - CHANGEOVER_COSTS - RESOURCES
"""These baselines estimate changeovers, as time on one line in one period."""

RELAX_AND_FIX = Method(
    "relax_and_fix",
    "The model solved a few periods at a time, then improved window by window.",
    solves=_BASELINE_RULES,
    bounds=_BASELINE_RULES,
    function=f"{_HERE}.methods.baselines.relax_and_fix:solve",
)
CLUSTERED = Method(
    "clustered",
    "Relax-and-fix on groups of items with like changeovers, then sequenced with the true times.",
    solves=_BASELINE_RULES,
    bounds=_BASELINE_RULES,
    function=f"{_HERE}.methods.baselines.clustered:solve",
)
THREE_PHASE = Method(
    "three_phase",
    "Assigns runs with estimated changeovers, sequences them, sizes them, and repeats.",
    solves=_BASELINE_RULES,
    bounds=_BASELINE_RULES,
    function=f"{_HERE}.methods.baselines.three_phase:solve",
)
GENETIC = Method(
    "genetic",
    "A genetic algorithm on quantities and sequences. It proves no bound.",
    solves=BASIC_RULES,
    repeats=BASIC_RULES - UNCERTAINTY,
    needs=[GREEDY],
    function=f"{_HERE}.methods.genetic:solve",
)
_MRP_RULES = PLANT_RULES - fields(LotSizingPlan, "minimize=worst_case")
MRP = Method(
    "mrp",
    "Netting level by level with finite loading, as a well-tuned ERP plans. It proves no bound.",
    solves=_MRP_RULES,
    repeats=_MRP_RULES - UNCERTAINTY,
    takes_start=False,
    function=f"{_HERE}.methods.mrp.job:solve",
)
METHODS = by_name(AUTO, MIP, MRP, RELAX_AND_FIX, CLUSTERED, THREE_PHASE, GENETIC)
