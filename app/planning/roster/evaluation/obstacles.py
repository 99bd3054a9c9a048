"""Why each qualified person does not fill a place that is left open."""

from collections.abc import Iterator, Sequence

import numpy as np

from app.planning.roster.arrays.instance import Instance
from app.planning.roster.arrays.rules import TOTALS
from app.planning.roster.arrays.timetable import OFF, Floats, Ints
from app.planning.roster.evaluation.breaches import Breach, Schedule
from app.planning.roster.report import Obstacle, UnfilledPlace

MOST_OBSTACLES = 100_000
MOST_STEPS = 30_000_000
"""People explained, times the days and totals that each explanation may have to look at."""


class Obstacles:
    def __init__(self, instance: Instance, roster: Ints, schedules: Sequence[Schedule]) -> None:
        self._instance, self._roster, self._schedules = instance, roster, schedules
        self._shift_costs: dict[int, Floats] = {}

    def unfilled(self, assigned: Ints) -> Iterator[UnfilledPlace]:
        """In order of date. Once there are too many explanations, later places have none."""
        instance, short = self._instance, self._instance.places.wanted - assigned
        left = min(MOST_OBSTACLES, MOST_STEPS // (instance.days + max(map(len, instance.totals))))
        for day, duty in np.argwhere(short > 0).tolist():
            shift, skill = instance.places.duties[duty]
            people = None
            if left > 0:
                others = (s for s, own in zip(self._schedules, self._roster[:, day], strict=True) if own != duty)
                qualified = (s for s in others if skill is None or skill in s.person.employee.skills)
                people = [self._obstacle(schedule, day, duty) for schedule in qualified]
                left -= len(people)
            date, name = instance.times.dates[day], instance.times.names[shift]
            yield UnfilledPlace(date=date, shift=name, skill=skill, short=int(short[day, duty]), people=people)

    def _obstacle(self, schedule: Schedule, day: int, duty: int) -> Obstacle:
        code, message, path = self._cause(schedule, day, duty)
        return Obstacle(employee=schedule.person.employee.id, code=code, message=message, path=path)

    def _cause(self, schedule: Schedule, day: int, duty: int) -> tuple[str, str, str]:
        instance, person = self._instance, schedule.person
        if restriction := person.barring(day, duty):
            return restriction.code, f"Is {restriction.text}.", restriction.path
        if schedule.row[day] != OFF:
            own, skill = instance.places.duties[self._roster[person.index, day]]
            return "other_shift", f"Works {instance.times.names[own]}{f' as {skill}' if skill else ''} that day.", ""
        shift = instance.places.duties[duty][0]
        before, after = schedule.if_also(day, shift)
        new = _one_for_each_rule(before, after)
        hard = [breach for breach in new if breach.rule.cost is None]
        if hard:
            text = "; and ".join(schedule.describe(breach, (day, shift)) for breach in hard)
            return hard[0].rule.name, f"Would have {text}.", hard[0].rule.path
        if person.index not in self._shift_costs:
            self._shift_costs[person.index] = person.shift_costs(instance.times, instance.change_cost)
        costs = self._shift_costs[person.index][day]
        extra = costs[shift] - costs[OFF] + sum(each.cost for each in after) - sum(each.cost for each in before)
        saving = instance.places.under_cost[day, duty]
        if extra < saving * (1 - 1e-9):
            return "available", f"Could take it, which would save {saving - extra:,.2f}.", ""
        message = f"Could take it for {extra:,.2f} in wages, wishes, rules, fairness and changes."
        return "costs_more", f"{message} Leaving it open costs {saving:,.2f}.", new[0].rule.path if new else ""


def _one_for_each_rule(before: list[Breach], after: list[Breach]) -> list[Breach]:
    """The first new breach of each rule, except of a minimum total, to which a shift can only add."""
    old, found = set(before), dict[object, Breach]()
    for breach in after:
        if breach not in old and (breach.rule.is_max or breach.rule.name not in TOTALS):
            found.setdefault(breach.rule, breach)
    return list(found.values())
