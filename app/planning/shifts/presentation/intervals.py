"""The days of an interval report as a plan's forecast or scenarios."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from app.planning.core.calendars import DAY
from app.planning.core.intervals import Clock, Course, Intervals, Outline
from app.planning.shifts.horizon import Horizon
from app.planning.shifts.schema import ShiftsPlan

_USUAL_PERIODS = (15, 30, 60)
_USUAL_QUEUE = {"handling_seconds": 180, "service_level": 0.8, "answer_within_seconds": 20}
_LENGTHS = ("minutes", "start_every", "earliest_offset", "latest_offset")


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


def _complete(plan: dict[str, Any], outline_on: Callable[[Clock], Outline]) -> list[str]:
    queue, start, assumed = dict(plan.get("queue") or {}), None, dict[str, Any]()
    with suppress(ValueError, KeyError, OSError):  # the plan's checks name a bad start or time zone
        start = datetime.fromisoformat(str(plan["start"]))
        start = start.replace(tzinfo=ZoneInfo(str(plan["timezone"])))
    own = queue.get("handling_seconds")
    report = outline_on(Clock(_USUAL_PERIODS[1], [0], start, [own] if isinstance(own, int | float) else None))
    usual = next((each for each in _USUAL_PERIODS if each % report.interval_minutes == 0), report.interval_minutes)
    assumed["period_minutes"] = math.gcd(usual, *_lengths([plan.get("shift_types"), plan.get("part_time_types")]))
    step = given if isinstance(given := plan.get("period_minutes"), int) and given > 0 else assumed["period_minutes"]
    first = 60 * start.hour + start.minute if start else report.first_minute // step * step if report.day else 0
    if report.day:
        assumed["start"] = f"{report.day}T{first // 60:02}:{first % 60:02}"
    assumed = {name: value for name, value in assumed.items() if name not in plan}
    plan |= assumed
    if queue or report.are_arrivals:
        handling = {"handling_seconds": round(report.handling_seconds, 1)} if report.handling_seconds else {}
        plan["queue"] = _USUAL_QUEUE | handling | queue
        assumed |= {f"queue.{name}": value for name, value in plan["queue"].items() if name not in queue}
    minutes = report.end_minute - first if first <= report.first_minute or report.end_minute < DAY else DAY
    plan["scenarios"] = [{"demand": [0] * math.ceil((minutes if minutes > 0 else DAY) / step)}]
    listed = ", ".join(f"{name.replace('_', ' ')} {value}" for name, value in assumed.items())
    notes = [f"These settings are assumed, and a sheet Plan can give others: {listed}."] if assumed else []
    if "queue.handling_seconds" in assumed and not report.handling_seconds:
        notes.append("The report has no handling time. The people needed rise with it, so give your own.")
    return notes


def _lengths(value: object) -> Iterator[int]:
    """Of shifts, breaks and overtime, each of which is a whole number of periods."""
    if isinstance(value, dict):
        yield from (each for name, each in value.items() if name in _LENGTHS and isinstance(each, int))
        value = [value.get("breaks"), value.get("overtime")]
    for each in value if isinstance(value, list) else ():
        yield from _lengths(each)


INTERVALS = Intervals(_clock, _with_courses, _complete)
