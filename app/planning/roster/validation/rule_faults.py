"""Faults in one rule: a field that its kind does not take, or a limit that it cannot have."""

from collections.abc import Iterator

from app.planning.core.faults import Fault, fault
from app.planning.core.raw import Path, Raw, number, whole
from app.planning.roster.arrays.rules import IN_HOURS, RESTS

_TAKES = {
    "paid_hours": ("min", "max", "per", "shifts"),
    "shifts": ("min", "max", "per", "shifts"),
    "weekends": ("min", "max", "per"),
    "rest_hours": ("min", "shifts"),
    "rest_hours_after_run": ("min", "shifts"),
    "weekly_rest_hours": ("min",),
    "consecutive_days": ("min", "max", "shifts"),
    "consecutive_days_off": ("min", "max"),
    "whole_weekends": (),
}
_LONGEST_REST = {"rest_hours": 168, "rest_hours_after_run": 168, "weekly_rest_hours": 96}


def rule_faults(rule: Raw, path: Path, unclocked: int | None) -> Iterator[Fault]:
    """`unclocked` is the position of a shift that has no clock times, if the plan has one."""
    if not isinstance(name := rule.get("rule"), str) or name not in _TAKES:
        return
    given = [field for field in ("min", "max", "per", "shifts") if rule.get(field) not in (None, [], "horizon")]
    for field in given:
        if field not in _TAKES[name]:
            yield fault("not_applicable", f"The rule {name} takes no {field}.", *path, field)
    if (limits := [field for field in ("min", "max") if field in _TAKES[name]]) and not set(limits) & set(given):
        yield fault("missing_field", f"The rule {name} needs {' or '.join(limits)}.", *path, "min")
    least, most = number(rule.get("min")), number(rule.get("max"))
    if least is not None and most is not None and least > most:
        yield fault("out_of_range", f"The min, {least:g}, is above the max, {most:g}.", *path, "min")
    for field, limit in (("min", least), ("max", most)):
        if limit is not None and name not in IN_HOURS and not limit.is_integer():
            yield fault("wrong_type", f"The rule {name} counts in whole numbers; got {limit:g}.", *path, field)
    if name in RESTS:
        if least is not None and least > _LONGEST_REST[name]:
            yield fault("out_of_range", f"Give at most {_LONGEST_REST[name]} hours; got {least:g}.", *path, "min")
        if unclocked is not None:
            message = f"Hours of rest need the clock times of every shift, and shifts[{unclocked}] has no starts_at."
            yield fault("missing_field", message, *path, "rule")
    yield from _window_faults(rule, name, path)


def _window_faults(rule: Raw, name: str, path: Path) -> Iterator[Fault]:
    if rule.get("per") == "window" and rule.get("window_days") is None:
        yield fault("missing_field", "A rule per window needs window_days.", *path, "window_days")
    elif rule.get("per") != "window" and rule.get("window_days") is not None:
        yield fault("not_applicable", 'Only a rule with "per": "window" takes window_days.', *path, "window_days")
    elif name == "weekends" and (days := whole(rule.get("window_days"))) and days % 7:
        yield fault("out_of_range", f"Weekends are counted in whole weeks; got {days} days.", *path, "window_days")
