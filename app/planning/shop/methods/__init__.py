"""Holds the methods that find solutions and prove bounds."""

from functools import partial

from app.planning.core.calendars import Calendar
from app.planning.core.method import Method, by_name, fields
from app.planning.shop.schema import (
    FixedPlace,
    MachineOption,
    ShopJob,
    ShopMachine,
    ShopOperation,
    ShopPlan,
    ShopResource,
)

BASIC_RULES = (
    fields(ShopPlan, "machines jobs budget preemptive permutation minimize=max_tardiness|weighted_tardiness")
    | fields(ShopMachine, "budget unavailable setups")
    | fields(ShopJob, "operations release due weight family")
    | fields(ShopOperation, "options fixed")
    | fields(MachineOption, "machine duration deviation")
    | fields(FixedPlace, "machine start remaining")
    | fields(ShopPlan, "now start time_unit=second|minute|hour timezone calendars")
    | fields(Calendar, "week closed exceptions")
    | fields(ShopMachine, "calendar last_family")
)
"""Those that the orders on the machines decide, one job's operations following each other."""

ALL_RULES = (
    BASIC_RULES
    | fields(ShopJob, "after")
    | fields(ShopOperation, "min_wait max_wait uses")
    | fields(ShopPlan, "resources")
    | fields(ShopResource, "count calendar held_in_pauses")
)

_HERE = "app.planning.shop"
_general = partial(Method, solves=ALL_RULES, bounds=ALL_RULES)

DISPATCHING = Method("dispatching", "Builds the first schedules by priority rules.", solves=ALL_RULES)
QUICK_BOUND = Method("the quick bound", "The longest job and the busiest machine or resource.", bounds=ALL_RULES)
LAGRANGIAN = Method("the Lagrangian relaxation", "Prices machine time, and schedules each job alone.", bounds=ALL_RULES)

LOCAL_SEARCH = _general(
    "local_search",
    "Tabu search, iterated greedy or annealing, with quick bounds only.",
    f"{_HERE}.methods.auto:local_search",
    needs=[DISPATCHING],
)
COMPACT = _general(
    "compact",
    "The whole plan in one model, with a copy of the times for each use of the budget. Exact.",
    f"{_HERE}.solve:compact",
    needs=[DISPATCHING],
)
BENDERS = _general(
    "benders",
    "Chooses the machines, screens the choice, schedules it, and repeats. Exact.",
    f"{_HERE}.solve:benders",
    needs=[DISPATCHING, LOCAL_SEARCH, COMPACT],
)
CCG = _general(
    "ccg",
    "Plans for the scenarios so far, adds that plan's worst one, and repeats. Exact.",
    f"{_HERE}.solve:ccg",
    needs=[DISPATCHING],
)
JOHNSON = Method(
    "johnson",
    "Johnson's rule for a permutation flow shop of two machines. Says when it is proved optimal.",
    f"{_HERE}.solve:apply_johnsons_rule",
    solves=BASIC_RULES,
    bounds=BASIC_RULES,
    needs=[DISPATCHING],
)
AUTO = _general(
    "auto",
    "Local search beside the bounds and exact models that suit the plan.",
    f"{_HERE}.methods.auto:auto",
    needs=[DISPATCHING, LOCAL_SEARCH],
)
METHODS = by_name(AUTO, LOCAL_SEARCH, COMPACT, BENDERS, CCG, JOHNSON)
