"""Plays a solution's evidence through every scenario: who is at work when, and what it costs."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from scipy import sparse

from app.planning.core.documents import per_period
from app.planning.shifts.arrays import Floats
from app.planning.shifts.demand import scenarios_of, uncovered_prices
from app.planning.shifts.horizon import Horizon
from app.planning.shifts.pay import pay_of
from app.planning.shifts.schema import Action, Evidence, Shift, ShiftsPlan

PAID_PARTS = ("regular", "overtime", "part_time")


def head_counts(shifts: Iterable[Shift]) -> dict[tuple[str, int], int]:
    """People by type and start, for the pairs in use."""
    return {key: count for key, count in stated_counts(shifts).items() if count}


def stated_counts(shifts: Iterable[Shift]) -> dict[tuple[str, int], int]:
    """The same with the pairs that are listed with nobody."""
    counts: Counter[tuple[str, int]] = Counter()
    for shift in shifts:
        counts[shift.type, shift.start_minute] += shift.count
    return dict(counts)


def regular_cost(plan: ShiftsPlan, shifts: Iterable[Shift]) -> float:
    types, pay = {shift.id: shift for shift in plan.shift_types}, pay_of(plan)
    return sum(pay.wage(types[name], start) * n for (name, start), n in head_counts(shifts).items() if name in types)


def rostered(plan: ShiftsPlan, horizon: Horizon, shifts: Iterable[Shift]) -> Floats:
    """People on regular shifts in each period, breaks included."""
    types, people = {shift.id: shift for shift in plan.shift_types}, np.zeros(horizon.periods)
    for (name, start), count in head_counts(shifts).items():
        if name in types and horizon.objection(types[name], start) is None:
            np.add.at(people, horizon.span(start, horizon.length(types[name], start)), count)
    return people


def counts_taken(evidence: Evidence) -> Any:
    """A sparse table of people, scenarios by actions."""
    days = evidence.scenarios
    ends = np.cumsum([0, *(len(day.actions) for day in days)])
    actions = np.fromiter(chain.from_iterable(day.actions for day in days), np.int64)
    counts = np.fromiter(chain.from_iterable(day.counts for day in days), np.float64)
    return sparse.csr_array((counts, actions, ends), shape=(len(days), len(evidence.actions)))


def sparse_table(entries: Sequence[tuple[int, int, float]], shape: tuple[int, int]) -> Any:
    """From (row, column, value) entries, which add up where they meet."""
    rows, columns, values = np.array(entries, dtype=np.float64).reshape(-1, 3).T
    return sparse.csr_array((values, (rows.astype(np.int32), columns.astype(np.int32))), shape=shape)


class Replay:
    """Needs evidence whose actions all exist. Every array has a row for each scenario."""

    def __init__(self, plan: ShiftsPlan, shifts: Sequence[Shift], evidence: Evidence) -> None:
        self.plan, self.shifts, self.actions = plan, shifts, evidence.actions
        self.horizon, self.scenarios = Horizon.of(plan), scenarios_of(plan)
        self.types = {shift.id: shift for shift in (*plan.shift_types, *plan.part_time_types)}
        self._regular = {shift.id for shift in plan.shift_types}
        self.taken = counts_taken(evidence)
        effects = [(a, t, sign) for a, action in enumerate(self.actions) for t, sign in self._effect(action)]
        change = self.taken @ sparse_table(effects, (len(self.actions), self.horizon.periods))
        self.at_work: Floats = rostered(plan, self.horizon, shifts) + change.toarray()
        self.missing = np.maximum(0.0, self.scenarios.people - self.at_work)
        self.wages = np.array([self._wage(action) for action in self.actions])
        """What each action costs for one person."""
        hours, parts = np.array([self._hours(a) for a in self.actions]), np.array([self._part(a) for a in self.actions])
        self.costs = {name: self.taken @ np.where(parts == name, self.wages, 0.0) for name in PAID_PARTS}
        self.costs["regular"] += regular_cost(plan, shifts)
        self.hours = {name: self.taken @ np.where(parts == name, hours, 0.0) for name in PAID_PARTS[1:]}
        period_hours = plan.period_minutes / 60
        self.hours["uncovered"] = self.missing.sum(axis=1) * period_hours
        prices = np.array(per_period(uncovered_prices(plan) or 0.0, self.horizon.periods))
        self.costs["uncovered"] = self.missing @ prices * period_hours
        self.totals: Floats = np.sum(list(self.costs.values()), axis=0)

    def _effect(self, action: Action) -> list[tuple[int, float]]:
        shift, start = self.types[action.type], action.start_minute
        if action.action == "break":
            return [(t, -1.0) for t in self.horizon.span(start + action.offset, shift.breaks[action.option].minutes)]
        length = self.horizon.length(shift, start)
        if action.action == "overtime":
            return [(t, 1.0) for t in self.horizon.span(start + length, shift.overtime[action.option].minutes)]
        return [(t, 1.0) for t in self.horizon.span(start, length)]

    def _part(self, action: Action) -> str:
        """The part of the costs to which it belongs."""
        if action.action != "break":
            return action.action
        return "regular" if action.type in self._regular else "part_time"

    def _hours(self, action: Action) -> float:
        shift = self.types[action.type]
        if action.action == "overtime":
            return shift.overtime[action.option].minutes / 60
        return self.horizon.paid_hours(shift, action.start_minute) if action.action == "part_time" else 0.0

    def _wage(self, action: Action) -> float:
        shift, start, pay = self.types[action.type], action.start_minute, pay_of(self.plan)
        if action.action == "break":
            return pay.break_extra(shift, start, action.option, action.offset)
        return pay.overtime(shift, start, action.option) if action.action == "overtime" else pay.wage(shift, start)
