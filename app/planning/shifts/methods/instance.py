"""A plan as the arrays of one scenario's model: choose whole `y >= 0` with `matrix @ y >= rhs` at least cost.

Columns are regular shifts, then part-time shifts, then breaks and overtime. Breaks take Aykin's implicit form: a count
for each shift and break start. Rows are the periods, then links between a shift and its breaks or overtime, then the
daily limits on staff. Money is in units of `unit`, so that solvers' tolerances mean the same in any currency.
"""

from collections import defaultdict
from typing import Any, Literal

import numpy as np
from scipy import sparse

from app.planning.core.documents import per_period
from app.planning.shifts.arrays import Floats, Indices
from app.planning.shifts.demand import scenarios_of
from app.planning.shifts.horizon import Horizon
from app.planning.shifts.schema import Action, Shift, ShiftsPlan, ShiftType

PENALTY_FACTOR = 20
"""Where demand must be covered, a missing person-period is priced at this many times the dearest shift."""


class Instance:
    def __init__(self, plan: ShiftsPlan) -> None:
        self.plan, self.horizon, scenarios = plan, Horizon.of(plan), scenarios_of(plan)
        self.periods, self.probability = self.horizon.periods, scenarios.probability
        self.mandatory = plan.uncovered_hourly_cost is None
        self.demand = self.to_cover(scenarios.people)
        self.risk = plan.risk if plan.risk is not None and plan.risk.weight > 0 and plan.risk.tail < 1 else None
        regular, part_time = (
            [(shift, start) for shift in types for start in self.horizon.starts(shift)]
            for types in (plan.shift_types, plan.part_time_types)
        )
        self.slots, self.regular = regular + part_time, len(regular)
        self.position = {(shift.id, start): j for j, (shift, start) in enumerate(regular)}
        model = _Model(self.horizon, self.slots)
        self.matrix, self.owner = model.matrix(), np.array(model.owner, dtype=np.int64)
        self.rhs, self.equal = np.array(model.rhs), np.array(model.equal, dtype=np.bool_)
        self.link_row = np.array(model.link_row, dtype=np.int64)
        """For each break and overtime column, the row that ties it to its shift."""
        self.limits = [(np.array(slots), most) for slots, most in model.limits]
        """The shifts of one type and day, and their `max_staff`."""
        self.cover = self.matrix[: self.periods].tocsc()
        self._choices = model.choices
        self._set_prices(np.array(model.cost))
        self._set_bounds()

    def _set_prices(self, cost: Floats) -> None:
        plan = self.plan
        shortage = np.array(per_period(plan.uncovered_hourly_cost or 0.0, self.periods)) * plan.period_minutes / 60
        rates = [c * plan.period_minutes / shift.minutes for c, (shift, _) in zip(cost, self.slots, strict=False) if c]
        self.unit = float(np.median(rates) if rates else max(cost.max(initial=0), shortage.max())) or 1.0
        self.cost: Floats = cost / self.unit
        penalty = np.full(self.periods, PENALTY_FACTOR * max(1.0, self.cost.max(initial=0)))
        self.shortage_cost: Floats = penalty if self.mandatory else shortage / self.unit

    def _set_bounds(self) -> None:
        """More people than the peak within a shift's reach never help; with breaks, more than two teams that size."""
        reach = sparse.csc_array(abs(self.cover).multiply(np.ceil(self.demand.max(axis=0))[:, None]))
        peak = np.zeros(len(self.slots))
        np.maximum.at(peak, self.owner[np.repeat(np.arange(len(self.owner)), np.diff(reach.indptr))], reach.data)
        useful = peak * [2 if shift.breaks else 1 for shift, _ in self.slots]
        for slots, most in self.limits:
            useful[slots] = np.minimum(useful[slots], most)
        self.lower = np.zeros(len(self.owner))
        self.lower[: self.regular] = self.counts(self.plan.fixed_shifts)
        self.upper: Floats = np.maximum(useful, self.lower[: len(useful)])[self.owner]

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
            and all(counts[slots].sum() <= most for slots, most in self.regular_limits())
        )

    def regular_limits(self) -> list[tuple[Indices, int]]:
        return [(slots, most) for slots, most in self.limits if slots[0] < self.regular]


class _Model:
    """Collects the columns and rows."""

    def __init__(self, horizon: Horizon, slots: list[tuple[ShiftType, int]]) -> None:
        self.horizon = horizon
        self.cost: list[float] = []
        self.owner: list[int] = []
        self.link_row: list[int] = []
        self.choices: list[tuple[Literal["part_time", "break", "overtime"], int, int]] = []
        self.limits: list[tuple[list[int], int]] = []
        self.rhs, self.equal = [0.0] * horizon.periods, [False] * horizon.periods
        self._entries: tuple[list[int], list[int], list[float]] = [], [], []
        for j, (shift, start) in enumerate(slots):
            paid = shift.minutes - sum(rest.minutes for rest in shift.breaks if not rest.paid)
            self._column(j, shift.hourly_cost * paid / 60, start, shift.minutes, 1)
            self.choices.append(("part_time", 0, 0))
        for j, (shift, start) in enumerate(slots):
            self._everyone_takes_each_break(j, shift, start)
            self._overtime_needs_a_person(j, shift, start)
        self._staff_is_limited_each_day(slots)

    def _everyone_takes_each_break(self, j: int, shift: ShiftType, start: int) -> None:
        for option, rest in enumerate(shift.breaks):
            row = self._row([j], 1, equal=True)
            for offset in range(rest.earliest_offset, rest.latest_offset + 1, self.horizon.period_minutes):
                self._link(row, self._column(j, 0.0, start + offset, rest.minutes, -1))
                self.choices.append(("break", option, offset))

    def _overtime_needs_a_person(self, j: int, shift: ShiftType, start: int) -> None:
        end, row = start + shift.minutes, None
        for option, block in enumerate(shift.overtime):
            if self.horizon.holds(end + block.minutes):
                row = self._row([j], 1) if row is None else row
                self._link(row, self._column(j, block.hourly_cost * block.minutes / 60, end, block.minutes, 1))
                self.choices.append(("overtime", option, 0))

    def _staff_is_limited_each_day(self, slots: list[tuple[ShiftType, int]]) -> None:
        days = defaultdict(list)
        for j, (shift, start) in enumerate(slots):
            if shift.max_staff is not None:
                days[shift.id, self.horizon.day(start), shift.max_staff].append(j)
        for (_, _, most), members in days.items():
            self._row(members, -1, rhs=-most)
            self.limits.append((members, most))

    def _column(self, owner: int, cost: float, start: int, minutes: int, sign: int) -> int:
        periods = self.horizon.span(start, minutes)
        self._add(periods, [len(self.cost)] * len(periods), sign)
        self.cost.append(cost)
        self.owner.append(owner)
        return len(self.cost) - 1

    def _row(self, columns: list[int], sign: int, rhs: float = 0.0, equal: bool = False) -> int:
        self._add([len(self.rhs)] * len(columns), columns, sign)
        self.rhs.append(rhs)
        self.equal.append(equal)
        return len(self.rhs) - 1

    def _link(self, row: int, column: int) -> None:
        self._add([row], [column], -1)
        self.link_row.append(row)

    def _add(self, rows: list[int], columns: list[int], sign: int) -> None:
        self._entries[0].extend(rows)
        self._entries[1].extend(columns)
        self._entries[2].extend([float(sign)] * len(rows))

    def matrix(self) -> Any:
        rows, columns, values = self._entries
        places = np.array(rows, dtype=np.int32), np.array(columns, dtype=np.int32)
        return sparse.csr_array((np.array(values), places), shape=(len(self.rhs), len(self.cost)))
