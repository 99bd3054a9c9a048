"""Builds the columns and rows of one scenario's model, a rule at a time. `instance.py` describes their order."""

from collections import defaultdict
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy import sparse

from app.planning.shifts.arrays import Floats, Indices
from app.planning.shifts.horizon import Horizon
from app.planning.shifts.pay import pay_of
from app.planning.shifts.schema import ShiftsPlan, ShiftType


class SharedLimit(NamedTuple):
    """A limit on all regular types together: `weights @ counts[slots] <= most`."""

    slots: Indices
    weights: Floats
    most: float


class Columns:
    """Collects the columns and rows."""

    def __init__(self, plan: ShiftsPlan, slots: list[tuple[ShiftType, int]], regular: int) -> None:
        self.horizon = horizon = Horizon.of(plan)
        self.pay = pay_of(plan)
        self.stretches: list[tuple[int, int, int]] = []
        self.shared_limits: list[SharedLimit] = []
        self.cost: list[float] = []
        self.owner: list[int] = []
        self.link_row: list[int] = []
        self.choices: list[tuple[Literal["part_time", "break", "overtime"], int, int]] = []
        self.limits: list[tuple[list[int], int]] = []
        self.rhs, self.equal = [0.0] * horizon.periods, [False] * horizon.periods
        self._entries: tuple[list[int], list[int], list[float]] = [], [], []
        for j, (shift, start) in enumerate(slots):
            self._column(j, self.pay.wage(shift, start), start, horizon.length(shift, start), 1)
            self.choices.append(("part_time", 0, 0))
        for j, (shift, start) in enumerate(slots):
            self._everyone_takes_each_break(j, shift, start)
            self._overtime_needs_a_person(j, shift, start)
        self._staff_is_limited_each_day(slots)
        self._people_are_limited_each_day(slots[:regular], plan.max_people_per_day)
        self._paid_hours_are_limited(slots[:regular], plan.max_paid_hours)

    def _everyone_takes_each_break(self, j: int, shift: ShiftType, start: int) -> None:
        for option, rest in enumerate(shift.breaks):
            row = self._row([j], 1, equal=True)
            for offset in self.horizon.break_offsets(shift, start, option):
                extra = self.pay.break_extra(shift, start, option, offset)
                self._link(row, self._column(j, extra, start + offset, rest.minutes, -1))
                self.choices.append(("break", option, offset))

    def _overtime_needs_a_person(self, j: int, shift: ShiftType, start: int) -> None:
        end, row = start + self.horizon.length(shift, start), None
        for option, block in enumerate(shift.overtime):
            if self.horizon.allows_overtime(shift, start, option):
                row = self._row([j], 1) if row is None else row
                self._link(row, self._column(j, self.pay.overtime(shift, start, option), end, block.minutes, 1))
                self.choices.append(("overtime", option, 0))

    def _staff_is_limited_each_day(self, slots: list[tuple[ShiftType, int]]) -> None:
        days = defaultdict(list)
        for j, (shift, start) in enumerate(slots):
            if shift.max_staff is not None:
                days[shift.id, self.horizon.day(start), shift.max_staff].append(j)
        for (_, _, most), members in days.items():
            self._row(members, -1, rhs=-most)
            self.limits.append((members, most))

    def _people_are_limited_each_day(self, regular: list[tuple[ShiftType, int]], most: int | None) -> None:
        if most is not None:
            days = np.array([self.horizon.day(start) for _, start in regular])
            for day in np.unique(days):
                members = np.flatnonzero(days == day)
                self._share_limit(SharedLimit(members, np.ones(len(members)), most))

    def _paid_hours_are_limited(self, regular: list[tuple[ShiftType, int]], most: float | None) -> None:
        if most is not None:
            hours = np.array([self.horizon.paid_hours(shift, start) for shift, start in regular])
            if len(paid := np.flatnonzero(hours)):
                self._share_limit(SharedLimit(paid, hours[paid], most))

    def _share_limit(self, limit: SharedLimit) -> None:
        """The row is scaled so that its factors, like all others, are at most 1."""
        scale = float(limit.weights.max())
        row = self._row([], -1, rhs=-limit.most / scale)
        for column, weight in zip(limit.slots.tolist(), limit.weights.tolist(), strict=True):
            self._add([row], [column], -weight / scale)
        self.shared_limits.append(limit)

    def _column(self, owner: int, cost: float, start: int, minutes: int, sign: int) -> int:
        periods = self.horizon.span(start, minutes)
        self._add(periods, [len(self.cost)] * len(periods), sign)
        self.stretches.append((periods[0], len(periods), sign))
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

    def _add(self, rows: list[int], columns: list[int], factor: float) -> None:
        self._entries[0].extend(rows)
        self._entries[1].extend(columns)
        self._entries[2].extend([float(factor)] * len(rows))

    def matrix(self) -> Any:
        rows, columns, values = self._entries
        places = np.array(rows, dtype=np.int32), np.array(columns, dtype=np.int32)
        return sparse.csr_array((np.array(values), places), shape=(len(self.rhs), len(self.cost)))
