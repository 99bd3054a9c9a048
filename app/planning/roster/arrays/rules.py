"""The rules that hold for one person, each with a single limit."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from app.planning.core.calendars import DAY
from app.planning.core.faults import path_of
from app.planning.roster.arrays.timetable import Timetable
from app.planning.roster.schema import RosterRule

TOTALS = ("paid_hours", "shifts", "weekends")
RESTS = ("rest_hours", "rest_hours_after_run", "weekly_rest_hours")
RUNS = ("consecutive_days", "consecutive_days_off")
IN_HOURS = ("paid_hours", *RESTS)

_NOUNS = {
    "paid_hours": "paid hour{s}",
    "shifts": "shift{s}",
    "weekends": "weekend{s}",
    "rest_hours": "hour{s} of rest",
    "rest_hours_after_run": "hour{s} of rest",
    "weekly_rest_hours": "hour{s} of unbroken rest",
    "consecutive_days": "working day{s} in a row",
    "consecutive_days_off": "day{s} off in a row",
}


class Rule(NamedTuple):
    """Hours are held as whole minutes."""

    name: str
    limit: int
    is_max: bool
    shifts: frozenset[int]
    cost: float | None
    """For each minute, shift, weekend or day beyond the limit. None for a hard rule."""
    per: str = "horizon"
    window_days: int = 0
    path: str = ""
    named: str = ""
    """Its shifts as the plan names them."""

    @property
    def subject(self) -> tuple[object, ...]:
        """An employee's rule replaces those of the contract that have the same subject."""
        return self.name, self.is_max, self.shifts, self.cost is None, self.per, self.window_days

    @property
    def overhang(self) -> int:
        """The minutes of a weekly rest that may lie outside its week: all but 24 hours."""
        return max(0, self.limit - DAY)

    def figure(self, amount: int) -> str:
        """An amount with its unit, such as `7.5 paid hours`."""
        value = round(amount / 60, 2) if self.name in IN_HOURS else amount
        return f"{value:,.10g} {_NOUNS[self.name].format(s='' if value == 1 else 's')}"

    def __str__(self) -> str:
        if self.name == "whole_weekends":
            return "both days of a weekend or neither"
        text = f"at {'most' if self.is_max else 'least'} {self.figure(self.limit)}"
        if self.name == "rest_hours":
            return f"{text} after {self.named or 'a shift'}"
        if self.name == "rest_hours_after_run":
            return f"{text} after a run of {self.named or 'shifts'}"
        text += f" on {self.named}" if self.named else ""
        if self.per == "window":
            return f"{text} in any {self.window_days} days"
        if self.per == "week" or self.name == "weekly_rest_hours":
            return f"{text} a week"
        return f"{text} in all" if self.name in TOTALS else text


def rules_of(stated: Sequence[RosterRule], times: Timetable, *path: str | int) -> Iterator[Rule]:
    """Those in the list `rules` of the entry at `path`."""
    for k, rule in enumerate(stated):
        scale = 60 if rule.rule in IN_HOURS else 1
        shifts = times.named(rule.shifts) if rule.shifts else times.working
        cost = None if rule.cost is None else rule.cost / scale
        rest = rule.per, rule.window_days or 0, path_of(*path, "rules", k), " or ".join(rule.shifts)
        limits: list[tuple[float | None, bool]] = [(rule.min, False), (rule.max, True)]
        for limit, is_max in [(0, True)] if rule.rule == "whole_weekends" else limits:
            if limit is not None:
                yield Rule(rule.rule, round(limit * scale), is_max, shifts, cost, *rest)


def combined(contract: Sequence[Rule], own: Sequence[Rule]) -> list[Rule]:
    """The rules that hold. Those that cannot matter have by then replaced the contract's, and are left out."""
    replaced = {rule.subject for rule in own}
    kept = (*(rule for rule in contract if rule.subject not in replaced), *own)
    return [rule for rule in kept if rule.cost != 0 and (rule.is_max or rule.limit > 0)]
