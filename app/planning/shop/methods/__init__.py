"""Holds the methods that find solutions and prove bounds."""

from functools import partial

from app.planning.core.method import Method, by_name, fields
from app.planning.shop.schema import FixedPlace, MachineOption, ShopJob, ShopMachine, ShopOperation, ShopPlan

BASIC_RULES = (
    fields(ShopPlan, "machines jobs budget preemptive permutation minimize=max_tardiness|weighted_tardiness")
    | fields(ShopMachine, "budget unavailable setups")
    | fields(ShopJob, "operations release due weight family")
    | fields(ShopOperation, "options fixed")
    | fields(MachineOption, "machine duration deviation")
    | fields(FixedPlace, "machine start")
)

_HERE = "app.planning.shop"
_basic = partial(Method, solves=BASIC_RULES, bounds=BASIC_RULES)

DISPATCHING = Method("dispatching", "Builds the first schedules by priority rules.", solves=BASIC_RULES)
QUICK_BOUND = Method("the quick bound", "The longest job and the busiest machine.", bounds=BASIC_RULES)
LAGRANGIAN = Method(
    "the Lagrangian relaxation", "Prices machine time, and schedules each job alone.", bounds=BASIC_RULES
)

LOCAL_SEARCH = _basic(
    "local_search",
    "Tabu search, iterated greedy or annealing, with quick bounds only.",
    f"{_HERE}.methods.auto:local_search",
    needs=[DISPATCHING],
)
COMPACT = _basic(
    "compact",
    "The whole plan in one model, with a copy of the times for each use of the budget. Exact.",
    f"{_HERE}.solve:compact",
    needs=[DISPATCHING],
)
BENDERS = _basic(
    "benders",
    "Chooses the machines, screens the choice, schedules it, and repeats. Exact.",
    f"{_HERE}.solve:benders",
    needs=[DISPATCHING, LOCAL_SEARCH, COMPACT],
)
CCG = _basic(
    "ccg",
    "Plans for the scenarios so far, adds that plan's worst one, and repeats. Exact.",
    f"{_HERE}.solve:ccg",
    needs=[DISPATCHING],
)
JOHNSON = _basic(
    "johnson",
    "Johnson's rule for a permutation flow shop of two machines. Says when it is proved optimal.",
    f"{_HERE}.solve:apply_johnsons_rule",
    needs=[DISPATCHING],
)
AUTO = _basic(
    "auto",
    "Local search beside the bounds and exact models that suit the plan.",
    f"{_HERE}.methods.auto:auto",
    needs=[DISPATCHING, LOCAL_SEARCH],
)
METHODS = by_name(AUTO, LOCAL_SEARCH, COMPACT, BENDERS, CCG, JOHNSON)
