"""A whole plan in numbers. A *roster* here is an array with the duty of each person on each day."""

import numpy as np

from app.planning.core.kind import once_per_plan
from app.planning.roster.arrays.people import Person, Staff
from app.planning.roster.arrays.places import Places
from app.planning.roster.arrays.timetable import Ints, Timetable
from app.planning.roster.arrays.totals import Measures, Total, fair_shares, totals_of
from app.planning.roster.schema import RosterPlan, RosterSolution


class Instance:
    """It keeps no reference to the plan, which `instance_of` relies on to forget it."""

    def __init__(self, plan: RosterPlan) -> None:
        self.days, self.change_cost = plan.days, plan.change_cost
        self.times = Timetable(plan)
        self.places = Places(plan, self.times)
        self.measures = Measures(self.times)
        self.people = list(map(Staff(plan, self.times, self.places).person, range(len(plan.employees))))
        self.shares = list(fair_shares(plan.fairness, self.people, self.times, self.places)) if plan.fairness else []
        self.totals = [self._totals(person) for person in self.people]

    def _totals(self, person: Person) -> list[Total]:
        fair = (total for share in self.shares for total in share.totals(person.index, self.days))
        return [*totals_of(person, self.times, self.measures), *fair]

    def solution(self, roster: Ints) -> RosterSolution:
        names, dates, duties = self.times.names, self.times.dates, self.places.duties
        ids, (who, when) = [person.employee.id for person in self.people], np.nonzero(roster)
        assignments = [
            {"employee": ids[e], "date": dates[day], "shift": names[duties[duty][0]], "skill": duties[duty][1]}
            for e, day, duty in zip(who.tolist(), when.tolist(), roster[who, when].tolist(), strict=True)
        ]
        return RosterSolution.model_validate({"assignments": assignments})


@once_per_plan
def instance_of(plan: RosterPlan) -> Instance:
    return Instance(plan)
