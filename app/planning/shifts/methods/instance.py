"""A plan as the arrays of one scenario's model: choose whole `y >= 0` with `matrix @ y >= rhs` at least cost.

Columns are regular shifts, then part-time shifts, then breaks and overtime. Breaks take Aykin's implicit form: a count
for each shift and break start. Rows are the periods, then links between a shift and its breaks or overtime, then the
limits on staff. Money is in units of `unit`, so that solvers' tolerances mean the same in any currency.
"""

import numpy as np
from scipy import sparse

from app.planning.core.documents import per_period
from app.planning.shifts.arrays import Floats, Indices
from app.planning.shifts.demand import meets_service_level, scenarios_of, uncovered_prices
from app.planning.shifts.erlang import ample_agents, people_for
from app.planning.shifts.evaluation.replay import stated_counts
from app.planning.shifts.horizon import Horizon
from app.planning.shifts.methods.columns import Columns
from app.planning.shifts.schema import Action, Shift, ShiftsPlan

PENALTY_FACTOR = 20
"""Where demand must be covered, a missing person-period is priced at this many times the dearest shift."""


class Instance:
    def __init__(self, plan: ShiftsPlan) -> None:
        self.plan, self.horizon, scenarios = plan, Horizon.of(plan), scenarios_of(plan)
        self.periods, self.probability = self.horizon.periods, scenarios.probability
        self.mandatory = uncovered_prices(plan) is None
        self.demand = self.to_cover(scenarios.to_cover)
        self.risk = plan.risk if plan.risk is not None and plan.risk.weight > 0 and plan.risk.tail < 1 else None
        regular, part_time = (
            [(shift, start) for shift in types for start in self.horizon.starts(shift)]
            for types in (plan.shift_types, plan.part_time_types)
        )
        self.slots, self.regular = regular + part_time, len(regular)
        self.position = {(shift.id, start): j for j, (shift, start) in enumerate(regular)}
        model = Columns(plan, self.slots, self.regular)
        self.matrix, self.owner = model.matrix(), np.array(model.owner, dtype=np.int64)
        self.rhs, self.equal = np.array(model.rhs), np.array(model.equal, dtype=np.bool_)
        self.link_row = np.array(model.link_row, dtype=np.int64)
        """For each break and overtime column, the row that ties it to its shift."""
        self.limits = [(np.array(slots), most) for slots, most in model.limits]
        """The shifts of one type and day, and their `max_staff`."""
        self.shared_limits = model.shared_limits
        self.stretches = np.array(model.stretches, dtype=np.int64).reshape(-1, 3)
        """For each column: its first period, its number of periods, and the people that it adds there, 1 or -1."""
        self.cover = self.matrix[: self.periods].tocsc()
        self._choices = model.choices
        self._set_prices(np.array(model.cost))
        self._set_bounds()

    def _set_prices(self, cost: Floats) -> None:
        plan = self.plan
        shortage = np.array(per_period(uncovered_prices(plan) or 0.0, self.periods)) * plan.period_minutes / 60
        rates = [c / periods for c, periods in zip(cost[: len(self.slots)], self.stretches[:, 1], strict=False) if c]
        self.unit = float(np.median(rates) if rates else max(cost.max(initial=0), shortage.max())) or 1.0
        self.cost: Floats = cost / self.unit
        penalty = np.full(self.periods, PENALTY_FACTOR * max(1.0, self.cost.max(initial=0)))
        self.shortage_cost: Floats = penalty if self.mandatory else shortage / self.unit

    def _set_bounds(self) -> None:
        """More people than the peak within a shift's reach never help; with breaks, more than two teams that size."""
        reach = sparse.csc_array(abs(self.cover).multiply(self._most_needed()[:, None]))
        peak = np.zeros(len(self.slots))
        np.maximum.at(peak, self.owner[np.repeat(np.arange(len(self.owner)), np.diff(reach.indptr))], reach.data)
        useful = peak * [2 if shift.breaks else 1 for shift, _ in self.slots]
        for slots, most in self.limits:
            useful[slots] = np.minimum(useful[slots], most)
        for slots, weights, limit in self.shared_limits:
            useful[slots] = np.minimum(useful[slots], np.floor(limit / weights + 1e-9))
        self.lower = np.zeros(len(self.owner))
        self.lower[: self.regular] = self.counts(self.plan.fixed_shifts)
        self.pinned = np.full(self.regular, np.inf)
        """The count of each regular shift that is pinned; infinite for the others."""
        for key, count in stated_counts(self.plan.pinned_shifts).items():
            j = self.position[key]
            self.pinned[j] = self.lower[j] = useful[j] = count
        self.upper: Floats = np.maximum(useful, self.lower[: len(useful)])[self.owner]

    def _most_needed(self) -> Floats:
        """By period. Towards a service level, people beyond those needed in a period still answer more in time."""
        most = np.ceil(self.demand.max(axis=0))
        if meets_service_level(self.plan) and (calls := scenarios_of(self.plan).calls):
            load = calls.traffic.load[calls.traffic.position].max(axis=0)
            most = np.maximum(most, people_for(ample_agents(load), calls.shrinkage))
        return np.asarray(most)

    @property
    def has_recourse(self) -> bool:
        return len(self.cost) > self.regular

    def to_cover(self, people: Floats) -> Floats:
        return np.ceil(people.round(9)) if self.mandatory else people

    def counts(self, shifts: list[Shift]) -> Floats:
        """People on each regular shift. Shifts that the plan does not allow are dropped."""
        counts = np.zeros(self.regular)
        for shift in shifts:
            if (j := self.position.get((shift.type, shift.start_minute))) is not None:
                counts[j] += shift.count
        return counts

    def shifts(self, counts: Floats) -> list[Shift]:
        used = sorted(np.flatnonzero(counts).tolist(), key=lambda j: self.slots[j][1])
        return [Shift(type=self.slots[j][0].id, start_minute=self.slots[j][1], count=round(counts[j])) for j in used]

    def action(self, column: int) -> Action:
        (shift, start), (action, option, offset) = self.slots[self.owner[column]], self._choices[column]
        return Action(action=action, type=shift.id, start_minute=start, option=option, offset=offset)

    def allows(self, counts: Floats) -> bool:
        """Whether whole `counts` keep the rules on regular shifts."""
        most = self.plan.max_distinct_shifts
        return bool(
            (counts >= self.lower[: self.regular]).all()
            and (most is None or np.count_nonzero(counts) <= most)
            and (counts <= self.pinned).all()
            and self.within_limits(counts)
        )

    def within_limits(self, counts: Floats) -> bool:
        """Whether `counts`, which may be fractional, keep the limits on people and hours."""
        return all(counts[slots].sum() <= most + 1e-7 for slots, most in self.regular_limits()) and all(
            weights @ counts[slots] <= most + 1e-7 for slots, weights, most in self.shared_limits
        )

    def regular_limits(self) -> list[tuple[Indices, int]]:
        return [(slots, most) for slots, most in self.limits if slots[0] < self.regular]
