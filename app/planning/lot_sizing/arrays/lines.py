"""Lines and resources by period."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from app.planning.lot_sizing.arrays.timeline import Timeline
from app.planning.lot_sizing.schema import Item, Line, Product, Resource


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


def line_arrays(line: Line, timeline: Timeline, working_time: Mapping[str, list[float]]) -> LineArrays:
    """`working_time` holds each calendar's time by period."""
    capacity = timeline.series(line.capacity or 0.0) if line.calendar is None else working_time[line.calendar]
    carry_over = line.carry_over if isinstance(line.carry_over, list) else [bool(line.carry_over)] * timeline.count
    return LineArrays(**_capacity(line, capacity, timeline), given=line, carry_over=carry_over)


def resource_arrays(resource: Resource, timeline: Timeline, working_time: Mapping[str, list[float]]) -> Capacity:
    capacity = timeline.series(resource.capacity or 0.0)
    if resource.calendar is not None:
        counts = timeline.series(1.0 if resource.count is None else resource.count)
        capacity = [count * time for count, time in zip(counts, working_time[resource.calendar], strict=True)]
    return Capacity(**_capacity(resource, capacity, timeline))


def _capacity(given: Line | Resource, capacity: list[float], timeline: Timeline) -> dict[str, Any]:
    """Overtime extends a window, so a period in which a calendar has none has no overtime."""
    overtime = zip(capacity, timeline.series(given.max_overtime), strict=True)
    return {
        "id": given.id,
        "capacity": capacity,
        "limit": [time + extra if time or given.calendar is None else 0.0 for time, extra in overtime],
        "time_cost": timeline.series(given.time_cost),
        "overtime_cost": timeline.series(given.overtime_cost),
    }
