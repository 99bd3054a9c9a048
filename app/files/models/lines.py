"""Work centres and routings as a plan's lines and resources.

A run has one line, so that is the work centre of the routing's longest step. Its other work centres are resources, each
held for its share of the run's time. A work centre that plays both parts is a line that holds its own resource.
"""

import itertools
import math
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from app.files.models.notes import Notes
from app.files.models.plant import Centre, Plant, Product, ReleasedOrder, Routing, Step
from app.files.models.working_time import calendar_of
from app.planning.lot_sizing.arrays import Timeline

NO_CENTRE, KITS, PURCHASING = "No work centre", "Kits", "Purchasing"
"""Lines that stand for no work centre. The runs of the last two are no manufacturing orders."""

TOKEN_MINUTES = 0.01
"""A run that takes no time at all could fall on a closed day."""


@dataclass(frozen=True)
class Placed:
    """A routing on its line."""

    routing: Routing
    line: Step
    shares: dict[str, float]
    """Of the run's time, by each other work centre."""

    def loads(self, quantity: float) -> dict[str, float]:
        minutes = self.line.setup_minutes + quantity * self.line.unit_minutes
        return {self.line.centre: minutes} | {centre: share * minutes for centre, share in self.shares.items()}


def placed_routings(plant: Plant, product: Product, notes: Notes) -> list[Placed]:
    """At most one on each line, the preferred one first."""
    found: dict[str, Placed] = {}
    for routing in product.routings:
        line = plant.longest(routing)
        if line.centre in found:
            if routing != found[line.centre].routing:
                notes.leave_out("further ways to make a product at the same work centre", product.id)
            continue
        shares = {}
        for step in (step for step in routing.steps if step is not line):
            if step.state and plant.centres[step.centre].changeover:
                notes.leave_out("changeovers at other work centres than that of a run's longest step", step.centre)
            if line.unit_minutes:
                shares[step.centre] = step.unit_minutes / line.unit_minutes
            else:
                shares[step.centre] = step.setup_minutes / line.setup_minutes if line.setup_minutes else 0
            if abs(shares[step.centre] * line.setup_minutes - step.setup_minutes) > 0.01:
                notes.assume(
                    "A run has one setup, that of its longest step. The other work centres spend their share of it, in"
                    " place of their own setup times.",
                    product.id,
                )
        if not line.unit_minutes and not line.setup_minutes:
            line = replace(line, setup_minutes=TOKEN_MINUTES)
        found[line.centre] = Placed(routing, line, {centre: share for centre, share in shares.items() if share})
    return list(found.values())


def routing_of(order: ReleasedOrder, placed: dict[str, list[Placed]]) -> Placed:
    own = placed[order.product]
    return next((each for each in own if each.routing.operation.get("name") == order.operation), own[0])


class Capacities:
    """The lines, resources and calendars of a plan."""

    def __init__(self, plant: Plant, timeline: Timeline) -> None:
        self.plant, self.timeline = plant, timeline
        self.days = range(timeline.days[0], timeline.days[-1])
        self.calendars: list[dict[str, Any]] = []
        self.minutes = cache(self._minutes)

    def _minutes(self, centre_id: str) -> list[float]:
        """By period."""
        centre = self.plant.centres[centre_id]
        daily = {day: centre.minutes(day) for day in self.days}
        periods = itertools.pairwise(self.timeline.days)
        return [round(sum(daily[day] for day in range(first, after)), 6) for first, after in periods]

    def fields(self, placed: dict[str, list[Placed]], notes: Notes) -> dict[str, Any]:
        products: dict[str, list[dict[str, Any]]] = {}
        steps: dict[str, dict[str, Step]] = {}
        for id_, each in ((id_, each) for id_, routings in placed.items() for each in routings):
            figures = {
                "unit_time": _rounded_down(each.line.unit_minutes),
                "setup_time": round(each.line.setup_minutes, 6),
                "unit_cost": round(each.routing.unit_cost, 9),
                "setup_cost": self.plant.products[id_].setup_cost,
                "uses": {centre: _rounded_down(share) for centre, share in each.shares.items()},
            }
            steps.setdefault(each.line.centre, {})[id_] = each.line
            products.setdefault(each.line.centre, []).append({"item": id_} | stated(figures))
        shared = {centre for routings in placed.values() for each in routings for centre in each.shares}
        lines, resources = [], []
        for id_, centre in self.plant.centres.items():
            cost = stated({"time_cost": round((centre.cost_per_hour or 0) / 60, 9)})
            if id_ in shared:
                resources.append({"id": id_} | self._capacity(centre, may_count=True) | cost)
            if id_ in products:
                own = {"uses": {id_: 1}} if id_ in shared else cost
                own |= self._changeovers(centre, steps[id_], notes)
                lines.append({"id": id_} | self._capacity(centre, may_count=False) | own | {"products": products[id_]})
        return {"lines": lines} | stated({"resources": resources, "calendars": self.calendars})

    def _changeovers(self, centre: Centre, steps: dict[str, Step], notes: Notes) -> dict[str, Any]:
        """A run that goes on from the period before has no setup and no minimum lot, which an order always has."""
        states = {id_: step.state for id_, step in steps.items() if step.state}
        if centre.changeover is None or len(set(states.values())) < 2:
            return {}
        times, costs = dict[str, dict[str, float]](), dict[str, dict[str, float]]()
        for (before, old), (after, new) in itertools.permutations(states.items(), 2):
            for figures, figure in zip((times, costs), centre.changeover(old, new), strict=True) if old != new else ():
                if figure:
                    figures.setdefault(before, {})[after] = round(figure, 6)
        carries = not any(
            each.setup_minutes or (self.plant.products[id_].min_lot or 0) > 1 for id_, each in steps.items()
        )
        if not carries:
            sentence = "Where runs have a fixed duration or a minimum, a period's first run needs no changeover."
            notes.assume(sentence, centre.id)
        return stated({"changeovers": times, "changeover_costs": costs, "carry_over": carries})

    def _capacity(self, centre: Centre, *, may_count: bool) -> dict[str, Any]:
        """A line's calendar is that of one machine, so a line that stands for several has minutes by period."""
        hours = centre.hours or (lambda _: ())
        sizes = {round(centre.size(day), 6) for day in self.days if hours(day)} or {1}
        if len(sizes) > 1 or (sizes != {1} and not may_count):
            return {"capacity": self.minutes(centre.id)}
        calendar = calendar_of(hours, range(self.days.start, max(self.days.stop, self.days.start + 28)))
        known = next((each for each in self.calendars if each == {"id": each["id"]} | calendar), None)
        if known is None:
            self.calendars.append(known := {"id": f"Working hours {len(self.calendars) + 1}"} | calendar)
        return {"calendar": known["id"]} | ({"count": sizes.pop()} if may_count else {})


def _rounded_down(figure: float) -> float:
    """With 10 seconds rounded up to 0.166666667 minutes, a day of 480 minutes would not hold its last unit."""
    return math.floor(round(figure * 1e9, 3)) / 1e9


def stated(fields: dict[str, Any]) -> dict[str, Any]:
    """Without the fields that are absent, empty or 0."""
    return {name: value for name, value in fields.items() if value}
