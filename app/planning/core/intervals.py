"""What a kind whose demand goes by the time of day gives to the reader of interval reports."""

from collections.abc import Callable, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple


class Clock(NamedTuple):
    period_minutes: int
    minutes: Sequence[int]
    """What the local clock shows as each period begins, in minutes after the first midnight."""
    start: datetime | None
    """With its time zone, if the plan has one."""
    handling_seconds: Sequence[float] | None
    """By period, where demand is arrivals. None where it is people."""


class Course(NamedTuple):
    """Demand over one horizon, such as a past day."""

    name: str | None
    demand: list[float]
    handling_seconds: list[float] | None


class Outline(NamedTuple):
    """What a report says about a plan that has no demand yet."""

    day: date | None
    """Its first."""
    first_minute: int
    end_minute: int
    interval_minutes: int
    are_arrivals: bool
    handling_seconds: float | None
    """The mean, if it gives any."""


class Intervals(NamedTuple):
    clock: Callable[[Any], Clock]
    """Of a parsed plan."""
    with_courses: Callable[[dict[str, Any], Sequence[Course]], tuple[dict[str, Any], str | None]]
    """A raw plan with that demand in place of its own, and a sentence on anything else that this changed."""
    complete: Callable[[dict[str, Any], Callable[[Clock], Outline]], list[str]]
    """Gives a raw plan, not yet checked, a horizon without demand and the settings that it lacks, and says which."""
