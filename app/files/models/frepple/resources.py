"""frePPLe's resources as work centres."""

import statistics
from collections import defaultdict
from dataclasses import dataclass

from app.files.models.frepple.calendars import Calendar, hours_of, read_calendars
from app.files.models.frepple.records import Tables
from app.files.models.frepple.setups import SetupMatrices
from app.files.models.plant import Centre, Plant, Step
from app.files.models.sheets import Row
from app.files.models.working_time import Hours, minutes_in, weekly
from app.planning.core.calendars import DAY, ordinal
from app.planning.core.faults import quoted

_ALWAYS = weekly(range(7), ((0, DAY),))
_TYPES = ("default", "buckets", "buckets_day", "buckets_week", "buckets_month", "infinite")


@dataclass(frozen=True)
class Resource:
    row: Row
    centre: Centre | None
    """None if it has no limit."""
    minutes_for_one: float | None = None
    """Of a resource with buckets: the minutes that stand for one unit of its capacity."""


class Resources:
    def __init__(self, plant: Plant, tables: Tables) -> None:
        self.tables, self.calendars, self.locations = tables, read_calendars(tables), tables.named("locations")
        self.matrices = SetupMatrices(tables)
        self.all = {name: self._resource(row) for name, row in tables.named("resources").items()}
        members = defaultdict[str, list[Centre]](list)
        for each in self.all.values():
            if each.centre and (group := tables.find(each.row, "owner", self.all, "resource")) and group.centre:
                members[group.centre.id].append(each.centre)
        for each in self.all.values():
            if each.centre:
                plant.centres[each.centre.id] = each.centre
                if each.centre.id in members:
                    self._pool(each.centre, members[each.centre.id])

    def hours(self, row: Row) -> Hours | None:
        """Of a resource or an operation: when both its own calendar and its location's allow work."""
        location = self.tables.find(row, "location", self.locations) if self.locations else None
        return hours_of(self._calendar(each, "available") for each in (row, location) if each)

    def _calendar(self, row: Row, role: str) -> Calendar | None:
        return self.tables.find(row, role, self.calendars, "calendar")

    def _resource(self, row: Row) -> Resource:
        name, kind, notes = row["name"], (row["type"] or "default").lower(), self.tables.notes
        if kind not in _TYPES:
            message = f"There is no type {quoted(row['type'])}: choose from {', '.join(_TYPES)}."
            self.tables.sheets.fail(row.place("type"), "unknown_choice", message)
        if kind == "infinite" or row["constrained"] is False:
            notes.leave_out("resources without a limit", name, row.place())
            return Resource(row, None)
        centre = Centre(name, self.hours(row), cost_per_hour=row["cost"], is_budget=kind != "default")
        hours, sizes, minutes = centre.hours or _ALWAYS, self._calendar(row, "maximum_calendar"), None
        maximum = 1 if row["maximum"] is None else row["maximum"]
        centre.size = (lambda day: sizes.mean(day, hours(day))) if sizes else lambda _: maximum
        if kind == "buckets":
            minutes = self._count_in_time(centre, sizes or Calendar(0), hours)
        elif centre.is_budget:
            minutes = 1 / 60  # frePPLe counts the capacity of time buckets in seconds
        if centre.is_budget:
            notes.assume("The capacity of a resource's bucket is spread over the bucket's working time.", name)
        centre.changeover = self.matrices.changeover(row)
        centre.usual_size = max(map(centre.size, self._first_weeks()))
        return Resource(row, centre, minutes)

    def _first_weeks(self) -> range:
        return range(ordinal(self.tables.near), ordinal(self.tables.near) + 56)

    def _count_in_time(self, centre: Centre, units: Calendar, hours: Hours) -> float:
        """So many units in a bucket become the speed of one machine that works the bucket's hours."""
        rates: dict[int, float] = {}

        def rate(day: int) -> float:
            if day not in rates:
                value, days = units.budget(day)
                rates.update(dict.fromkeys(days, value / (sum(minutes_in(hours(each)) for each in days) or 1)))
            return rates[day]

        minutes = 1 / statistics.median_low([*filter(None, map(rate, self._first_weeks()))] or [1])
        centre.hours, centre.size = (lambda day: hours(day) if rate(day) else ()), lambda day: rate(day) * minutes
        centre.cost_per_hour = centre.cost_per_hour and centre.cost_per_hour * 60 / minutes
        return minutes

    def _pool(self, group: Centre, members: list[Centre]) -> None:
        """A group has the time of all its members together."""
        group.hours = group.hours or members[0].hours

        def minutes(centre: Centre, day: int) -> int:
            return minutes_in((centre.hours or _ALWAYS)(day))

        group.size = lambda day: (
            sum(each.size(day) * minutes(each, day) for each in members) / (minutes(group, day) or 1)
        )
        group.usual_size = sum(each.usual_size for each in members)
        self.tables.notes.assume("A group of resources is one work centre, with the time of all its members.", group.id)

    def steps(self, load: Row, duration: float, per_unit: float) -> list[Step]:
        """What an operation of that length takes of a resource, and of the resource's group."""
        resource = self.tables.find(load, "resource", self.all)
        if resource is None or resource.centre is None:
            return []
        held, slower = 1 if load["quantity"] is None else load["quantity"], 100 / (resource.row["efficiency"] or 100)
        unit, setup = held * per_unit, held * duration
        if resource.minutes_for_one is not None:
            unit, setup = held * resource.minutes_for_one, (load["quantity_fixed"] or 0) * resource.minutes_for_one
        group = self.all.get(resource.row["owner"])
        centres = [resource.centre, *([group.centre] if group and group.centre else [])]
        return [Step(centre.id, unit * slower, setup * slower, load["setup"]) for centre in centres]
