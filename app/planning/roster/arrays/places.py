"""What a person can do on a day, and how many are wanted for each.

A *duty* is a shift together with the skill of the place. Duty 0 is a day off, and duty s is shift s with no skill.
"""

import numpy as np

from app.planning.roster.arrays.timetable import Floats, Ints, Timetable
from app.planning.roster.schema import CoverNeed, FixedAssignment, RosterPlan


class Places:
    """Its arrays go by day of the horizon and by duty."""

    def __init__(self, plan: RosterPlan, times: Timetable) -> None:
        entries: list[CoverNeed | FixedAssignment] = [*plan.cover, *plan.fixed_assignments]
        skilled = {(times.number[e.shift], e.skill): None for e in entries if e.skill and e.shift}
        self.duties: list[tuple[int, str | None]] = [*((s, None) for s in range(len(times.names))), *skilled]
        self.number = {duty: k for k, duty in enumerate(self.duties)}
        self.shift: Ints = np.array([shift for shift, _ in self.duties])
        shape = plan.days, len(self.duties)
        self.listed = np.zeros(shape, np.bool_)
        """Whether cover has an entry. A day off needs none."""
        self.listed[:, 0] = True
        self.wanted: Ints = np.zeros(shape, np.int64)
        self.under_cost: Floats = np.zeros(shape)
        self.over_cost: Floats = np.zeros(shape)
        for need in sorted(plan.cover, key=lambda need: (need.date is not None, bool(need.weekdays))):
            for day in times.matching(need.date, need.weekdays):
                at = day, self.number[times.number[need.shift], need.skill]
                self.listed[at], self.wanted[at] = True, need.people
                self.under_cost[at], self.over_cost[at] = need.under_cost, need.over_cost

    def assigned(self, roster: Ints) -> Ints:
        """The people on each duty, of a roster that holds a duty for each person and day."""
        width, days = len(self.duties), roster.shape[1]
        return np.bincount((roster + width * np.arange(days)).ravel(), minlength=days * width).reshape(days, width)

    def costs(self, assigned: Ints) -> tuple[float, float]:
        """Of too few people, and of too many."""
        short = self.wanted - assigned
        return float(np.vdot(self.under_cost, short.clip(0))), float(np.vdot(self.over_cost, (-short).clip(0)))
