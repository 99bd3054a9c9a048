"""Holds the methods that find solutions and prove bounds."""

from functools import partial

from app.planning.core.method import Method, by_name, fields
from app.planning.shifts.schema import (
    Break,
    Forecast,
    OpeningHours,
    Overtime,
    Premium,
    Queue,
    Risk,
    Scenario,
    Shift,
    ShiftsPlan,
    ShiftType,
)

BASIC_RULES = (
    fields(ShiftsPlan, "period_minutes start timezone cyclic shift_types part_time_types uncovered_hourly_cost")
    | fields(ShiftsPlan, "scenarios forecast queue risk fixed_shifts max_distinct_shifts")
    | fields(ShiftType, "minutes hourly_cost breaks overtime start_every earliest_start latest_start max_staff")
    | fields(ShiftsPlan, "opening_hours premiums pinned_shifts max_people_per_day max_paid_hours")
    | fields(ShiftType, "ends_at weekdays")
    | fields(OpeningHours, "week closed exceptions")
    | fields(Premium, "factor weekdays dates start_time end_time")
    | fields(Break, "minutes earliest_offset latest_offset paid")
    | fields(Overtime, "minutes hourly_cost")
    | fields(Scenario, "demand probability handling_seconds")
    | fields(Forecast, "demand spread correlation count seed")
    | fields(Queue, "handling_seconds answer_within_seconds service_level shrinkage patience_seconds")
    | fields(Risk, "weight tail")
    | fields(Shift, "type start_minute count")
)
ALL_RULES = BASIC_RULES | fields(Queue, "meet_service_level min_period_service_level")

_HERE = "app.planning.shifts"
_basic = partial(Method, solves=BASIC_RULES, bounds=BASIC_RULES)
_complete = partial(Method, solves=ALL_RULES, bounds=ALL_RULES)

RECOURSE = Method(
    "the recourse model", "Plans the breaks, overtime and part-time shifts of each scenario.", solves=ALL_RULES
)
SERVICE_BOUND = Method(
    "the Lagrangian bound on service", "Prices the service level and the people at work.", bounds=ALL_RULES
)

AUTO = _complete(
    "auto",
    "`l_shaped`, or a local search to meet a service level; then `extensive` where the plan is small.",
    f"{_HERE}.solve:auto",
)
L_SHAPED = _basic(
    "l_shaped",
    "Stabilised cuts from every scenario, then rounding and a search among whole numbers.",
    f"{_HERE}.solve:l_shaped",
)
FIX_AND_BRANCH = _basic(
    "fix_and_branch",
    "Pacqueau's method: cuts, rounding up of nearly whole shifts, then an integer master.",
    f"{_HERE}.methods.fix_and_branch:fix_and_branch",
)
EXTENSIVE = _complete(
    "extensive",
    "The exact mixed-integer model of every scenario at once.",
    f"{_HERE}.methods.extensive:solve_extensive",
)
METHODS = by_name(AUTO, L_SHAPED, FIX_AND_BRANCH, EXTENSIVE)
