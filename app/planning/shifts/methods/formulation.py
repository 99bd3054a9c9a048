"""The mixed-integer models: every scenario at once, one scenario alone, and the master in whole numbers."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from app.planning.core.search import Search
from app.planning.shifts.arrays import Floats
from app.planning.shifts.evaluation.risk import tail_limits
from app.planning.shifts.methods.instance import Instance
from app.planning.shifts.methods.l_shaped.master import Master
from app.planning.shifts.methods.recourse.day_model import DayModel
from app.planning.solvers import mip
from app.planning.solvers.choice import solver_for
from app.planning.solvers.mip_model import Abandoned, Linear, Model, Variable, total, weighted

AUTO_SOLVER = "cbc"
"""HiGHS is not faster on these models: the benchmark races the two."""


def settings(search: Search[Any, Any], seconds: float, gap: float, threads: int = 1) -> mip.Settings:
    """Also notes on the result that a mixed-integer solver was needed."""
    return mip.Settings(solver_for(search, AUTO_SOLVER), seconds, gap, threads, search.options.seed, warn=search.warn)


def whole_values(values: mip.Values, variables: Sequence[Variable]) -> Floats:
    return np.array([round(values(variable)) for variable in variables], dtype=np.float64)


class Extensive:
    """The regular shifts, and a copy of the recourse for each scenario."""

    def __init__(self, instance: Instance, should_stop: Callable[[], bool], one_copy: bool = False) -> None:
        """With `one_copy`, for demand that must be covered without recourse, all scenarios share their rows."""
        self.instance, self.model, regular = instance, Model(should_stop), instance.regular
        self.shifts = _people(self.model, instance.lower[:regular], instance.upper[:regular])
        self.days: list[list[Variable]] = []
        self.at_work: list[list[Linear]] = []
        """By copy and period."""
        rules = _rows(instance.matrix)
        self.model.pay(1, weighted(zip(instance.cost, self.shifts, strict=False)))
        limit_distinct_shifts(self.model, instance, self.shifts)
        if one_copy:
            self._add_scenario(rules, instance.demand.max(axis=0))
        else:
            self._pay_for_recourse([self._add_scenario(rules, demand) for demand in instance.demand])

    def _add_scenario(self, rules: list[list[tuple[float, int]]], demand: Floats) -> Linear:
        instance, model, periods = self.instance, self.model, self.instance.periods
        day = _people(model, instance.lower[instance.regular :], instance.upper[instance.regular :])
        self.days.append(day)
        sides = _sides(rules, self.shifts + day)
        self.at_work.append(sides[:periods])
        require_rules(model, sides[periods:], instance.rhs[periods:], instance.equal[periods:])
        shortage = cover_demand(model, sides[:periods], demand, None if instance.mandatory else instance.shortage_cost)
        return shortage + weighted(zip(instance.cost[instance.regular :], day, strict=True))

    def _pay_for_recourse(self, costs: list[Linear]) -> None:
        """The mean, and with `risk` the value at risk plus each scenario's excess over it."""
        model, risk, probability = self.model, self.instance.risk, self.instance.probability
        for chance, cost in zip(probability, costs, strict=True):
            model.pay(chance * (1 if risk is None else 1 - risk.weight), cost)
        if risk is not None:
            model.pay(risk.weight, value_at_risk := model.variable())
            for share, cost in zip(tail_limits(probability, risk.tail), costs, strict=True):
                model.pay(risk.weight * share, excess := model.variable())
                model.require(excess + value_at_risk >= cost)


def cover_demand(model: Model, at_work: list[Linear], demand: Floats, prices: Floats | None) -> Linear:
    """Demand is covered, or where it has `prices` paid for. Returns that payment."""
    payments = []
    for t, (people, needed) in enumerate(zip(at_work, demand.tolist(), strict=True)):
        if prices is not None and needed > 0:
            missing = model.variable(math.floor(needed), whole=True)
            last_fraction = model.variable(math.ceil(needed % 1), whole=True)
            payments += [(prices[t], missing), (prices[t] * (needed % 1), last_fraction)]
            people = people + missing + last_fraction
        model.require(people >= math.ceil(needed))
    return weighted(payments)


def require_rules(model: Model, sides: list[Linear], rhs: Floats, equal: Any) -> None:
    """Everyone takes each break once, overtime needs a person, and staff is limited each day."""
    for side, limit, exact in zip(sides, rhs.tolist(), equal, strict=True):
        model.require(side == limit if exact else side >= limit)


def limit_distinct_shifts(model: Model, instance: Instance, shifts: list[Variable]) -> None:
    """Only so many pairs of type and start have people."""
    if (most := instance.plan.max_distinct_shifts) is not None and most < len(shifts):
        used = [model.variable(1, whole=True) for _ in shifts]
        for people, in_use, ceiling in zip(shifts, used, instance.upper.tolist(), strict=False):
            model.require(people <= ceiling * in_use)
        model.require(total(used) <= most)


def solve_day_exactly(
    search: Search[Any, Any],
    instance: Instance,
    day: DayModel,
    demand: Floats,
    expired: Callable[[], bool],
    covered: bool,
    gap: float,
) -> tuple[Floats | None, float]:
    """Values for the day's columns, and a bound that is infinite when there are none."""
    model, periods, count = Model(expired), day.periods, len(day.columns)
    try:
        people = _people(model, day.lower[:count], day.upper[:count])
        sides = _sides(_rows(day.matrix[:, :count]), people)
        require_rules(model, sides[periods:], day.rhs[periods:], day.equal[periods:])
        at_work = [side - rostered for side, rostered in zip(sides, day.rhs[:periods].tolist(), strict=False)]
        model.pay(1, cover_demand(model, at_work, demand, None if covered else day.shortage_cost))
        model.pay(1, weighted(zip(day.cost, people, strict=False)))
        if count and day.columns[0] < instance.regular:
            limit_distinct_shifts(model, instance, people[: instance.regular])
    except Abandoned:
        return None, 0.0
    outcome = mip.solve(model, settings(search, search.remaining, gap), should_stop=expired)
    if outcome.values is None:
        return None, math.inf if outcome.status == "infeasible" else outcome.bound or 0.0
    return whole_values(outcome.values, people), outcome.bound or 0.0


def whole_master(master: Master, should_stop: Callable[[], bool]) -> tuple[Model, list[Variable]]:
    model = Model(should_stop)
    shifts = _people(model, *master.box)
    columns = shifts + [model.variable() for _ in master.cost[master.shifts :]]
    for side, limit in zip(_sides(_rows(sparse.csr_array(master.rows)), columns), master.rhs.tolist(), strict=True):
        model.require(side >= limit)
    limit_distinct_shifts(model, master.instance, shifts)
    model.pay(1, weighted(zip(master.cost, columns, strict=True)))
    return model, shifts


def _people(model: Model, lower: Floats, upper: Floats) -> list[Variable]:
    return [model.variable(most, lower=least, whole=True) for least, most in zip(lower, upper, strict=True)]


def _rows(matrix: Any) -> list[list[tuple[float, int]]]:
    entries = list(zip(matrix.data.tolist(), matrix.indices.tolist(), strict=True))
    return [entries[matrix.indptr[i] : matrix.indptr[i + 1]] for i in range(matrix.shape[0])]


def _sides(rows: list[list[tuple[float, int]]], variables: list[Variable]) -> list[Linear]:
    return [weighted((factor, variables[j]) for factor, j in row) for row in rows]
