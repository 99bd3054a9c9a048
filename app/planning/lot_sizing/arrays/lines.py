"""Lines and resources by period."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from app.planning.lot_sizing.arrays.timeline import Timeline
from app.planning.lot_sizing.schema import Item, Line, Product, Resource


class CalendarTime(NamedTuple):
    """By period, in the plan's unit of time."""

    windows: list[float]
    room: list[float]
    """The most by which overtime can extend the days' last windows."""


@dataclass(frozen=True, kw_only=True)
class Capacity:
    """The time of a line or a resource, and its price. Lists go by period."""

    id: str
    capacity: list[float]
    limit: list[float]
    """Capacity plus the most overtime, before fixed runs raise it."""
    time_cost: list[float]
    overtime_cost: list[float]


@dataclass(frozen=True, kw_only=True)
class LineArrays(Capacity):
    given: Line
    """The line as the plan states it, for all that does not go by period."""
    carry_over: list[bool]

    def changeover_time(self, before: Item, after: Item) -> float:
        """The time between a run of `before` and a run of `after` straight behind it."""
        if (row := self.given.changeovers.get(before.id)) and after.id in row:
            return row[after.id]
        longest = 0.0
        for attribute, rule in self.given.changeover_rules.items():
            if row := rule.get(before.attributes.get(attribute, "")):
                time = row.get(after.attributes.get(attribute, ""), 0.0)
                if time > longest:
                    longest = time
        return longest

    def uses(self, product: Product) -> dict[str, float]:
        """How many of each resource a run of the product holds."""
        return self.given.uses | product.uses


def line_arrays(line: Line, timeline: Timeline, calendars: Mapping[str, CalendarTime]) -> LineArrays:
    carry_over = line.carry_over if isinstance(line.carry_over, list) else [bool(line.carry_over)] * timeline.count
    return LineArrays(**_capacity(line, 1.0, timeline, calendars), given=line, carry_over=carry_over)


def resource_arrays(resource: Resource, timeline: Timeline, calendars: Mapping[str, CalendarTime]) -> Capacity:
    return Capacity(**_capacity(resource, 1.0 if resource.count is None else resource.count, timeline, calendars))


def _capacity(
    given: Line | Resource, count: float | list[float], timeline: Timeline, calendars: Mapping[str, CalendarTime]
) -> dict[str, Any]:
    """On a calendar, overtime extends a window, and at most until the next one opens."""
    capacity, overtime = timeline.series(given.capacity or 0.0), timeline.series(given.max_overtime)
    if given.calendar is not None:
        counts, (windows, room) = timeline.series(count), calendars[given.calendar]
        capacity = [n * time for n, time in zip(counts, windows, strict=True)]
        overtime = [min(most, n * free) if n else 0.0 for most, n, free in zip(overtime, counts, room, strict=True)]
    return {
        "id": given.id,
        "capacity": capacity,
        "limit": [time + extra for time, extra in zip(capacity, overtime, strict=True)],
        "time_cost": timeline.series(given.time_cost),
        "overtime_cost": timeline.series(given.overtime_cost),
    }
