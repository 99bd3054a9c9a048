"""Holds the methods that find rosters and prove bounds."""

from functools import partial

from app.planning.core.method import Method, by_name, fields
from app.planning.roster import schema

ALL_RULES = (
    fields(schema.RosterPlan, "start days timezone shifts cover employees contracts fairness")
    | fields(schema.RosterPlan, "fixed_assignments published_assignments change_cost replan_from")
    | fields(schema.RosterShift, "starts_at ends_at minutes paid_minutes tags not_followed_by")
    | fields(schema.CoverNeed, "shift date weekdays skill people under_cost over_cost")
    | fields(schema.RosterRule, "min max per=week|window window_days shifts cost")
    | fields(schema.RosterRule, "rule=paid_hours|shifts|weekends|whole_weekends|consecutive_days|consecutive_days_off")
    | fields(schema.RosterRule, "rule=rest_hours|rest_hours_after_run|weekly_rest_hours")
    | fields(schema.Contract, "fte rules")
    | fields(schema.Employee, "skills contract fte hourly_cost rules absences wishes previous_shifts")
    | fields(schema.Absence, "first_day last_day weekdays shifts paid_hours allows_night_before reason")
    | fields(schema.Wish, "date weekdays shift work weight")
    | fields(schema.PastShift, "date shift")
    | fields(schema.RosterAssignment, "employee date shift skill")
    | fields(schema.FixedAssignment, "employee date shift skill")
    | fields(schema.Fairness, "nights weekends hours")
)

_HERE = "app.planning.roster"
_complete = partial(Method, solves=ALL_RULES, bounds=ALL_RULES)

COLUMN_GENERATION = _complete(
    "column_generation",
    "Column generation over whole schedules, then diving and large-neighbourhood search.",
    f"{_HERE}.solve:column_generation",
    repeats=ALL_RULES,
)
MIP = _complete("mip", "The exact mixed-integer model, for small plans.", f"{_HERE}.methods.mip.compact:solve_compact")
AUTO = _complete(
    "auto",
    "`column_generation`, with `mip` beside it to close the gap where the plan is small.",
    f"{_HERE}.solve:auto",
    repeats=ALL_RULES,
)
METHODS = by_name(AUTO, COLUMN_GENERATION, MIP)
