"""The days of an interval report as a plan's forecast or scenarios."""

from collections.abc import Sequence
from typing import Any

from app.planning.core.intervals import Clock, Course, Intervals
from app.planning.shifts.horizon import Horizon
from app.planning.shifts.schema import ShiftsPlan


def _clock(plan: ShiftsPlan) -> Clock:
    horizon, handling = Horizon.of(plan), plan.queue.handling_seconds if plan.queue else None
    by_period = [handling] * horizon.periods if isinstance(handling, int | float) else handling
    return Clock(plan.period_minutes, horizon.clock, horizon.start, by_period)


def _with_courses(plan: dict[str, Any], courses: Sequence[Course]) -> tuple[dict[str, Any], str | None]:
    if plan.get("forecast") and len(courses) == 1:
        _, demand, handling = courses[0]
        queue = {"queue": plan["queue"] | {"handling_seconds": handling}} if handling else {}
        return plan | {"forecast": plan["forecast"] | {"demand": demand}} | queue, None
    scenarios = [{field: value for field, value in course._asdict().items() if value} for course in courses]
    rest = {field: value for field, value in plan.items() if field != "forecast"}
    note = f"The report gives {len(courses):,} scenarios, which replace the plan's forecast and its spread."
    return rest | {"scenarios": scenarios}, note if plan.get("forecast") else None


INTERVALS = Intervals(_clock, _with_courses)
