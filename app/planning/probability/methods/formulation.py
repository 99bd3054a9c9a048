"""The decisions and the rows that are linear as they stand: certain ones, and those protected by a budget.

A budget G takes the form of Bertsimas and Sim (2004), with z >= 0 and e[j] >= 0:

    best load(x) + G * z + sum of e[j] <= limit,    z + e[j] >= the worst less the best load of term j
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from app.planning.probability.evaluation.programme import Programme, Row
from app.planning.probability.evaluation.terms import Floats, Indices
from app.planning.solvers.mip import Values
from app.planning.solvers.mip_model import Linear, Model, total, weighted


class Formulation(Model):
    """A model with a variable in `x` for each decision."""

    def __init__(self, programme: Programme, should_stop: Callable[[], bool]) -> None:
        super().__init__(should_stop)
        self.programme = programme
        limits = zip(programme.lower, programme.upper, programme.whole, strict=True)
        self.x = [self.variable(upper, lower=lower, whole=bool(whole)) for lower, upper, whole in limits]
        self.cost = self.dot(programme.cost, np.arange(len(self.x)))
        self.pay(1.0, self.cost)
        self._moves: dict[tuple[int, float, bool], Linear] = {}

    def dot(self, factors: Floats, columns: Indices) -> Linear:
        return weighted(zip(factors.tolist(), (self.x[column] for column in columns.tolist()), strict=True))

    def mean_load(self, row: Row) -> Linear:
        return self.dot(row.factors, row.columns)

    def sum_of(self, row: Row, figure: Callable[[Floats], Floats]) -> Linear:
        """The sum over a row's terms of a figure that is proportional to their weights."""
        constant, factors = row.linear(figure)
        return self.dot(factors, row.holders) + float(constant.sum())

    def moved(self, column: int, value: float, up: bool) -> Linear:
        """Can be 1 only if a whole decision is above, or below, this value. It must have a limit on the other side."""
        lower, upper, x = float(self.programme.lower[column]), float(self.programme.upper[column]), self.x[column]
        if value >= upper if up else value <= lower:
            return 0.0
        if value <= lower if up else value >= upper:
            return x - value if up else value - x
        if (column, value, up) not in self._moves:
            self._moves[column, value, up] = moved = self.variable(1, whole=True)
            self.require(x >= lower + (value + 1 - lower) * moved if up else x <= upper - (upper - value + 1) * moved)
        return self._moves[column, value, up]

    def point(self, values: Values) -> Floats:
        """Whole decisions are rounded, and the others lose the solver's noise."""
        raw = np.array([values(x) for x in self.x])
        tidy = np.array([float(f"{value:.12g}") if abs(value) > 1e-11 else 0.0 for value in raw])
        rounded = np.where(self.programme.whole, np.rint(raw), tidy)
        point: Floats = np.clip(rounded, self.programme.lower, self.programme.upper) + 0.0
        return point


def keep_linear_rows(model: Formulation) -> None:
    for row in model.programme.rows:
        if not row.terms:
            model.require(model.mean_load(row) == row.limit if row.equal else model.mean_load(row) <= row.limit)
        elif row.budget is not None:
            survive_budget(model, row, row.budget)


def survive_budget(model: Formulation, row: Row, budget: float) -> None:
    """The row holds when any `budget` terms are at their worst and the rest at their best (Bertsimas and Sim)."""
    terms, threshold = row.terms, model.variable()
    constants, factors = row.linear(lambda weights: terms.worst(weights) + terms.worst(-weights))
    excesses = [model.variable() for _ in range(len(terms))]
    for excess, constant, factor, holder in zip(excesses, constants, factors, row.holders, strict=True):
        model.require(threshold + excess >= float(constant) + float(factor) * model.x[holder])
    best_load = model.mean_load(row) - model.sum_of(row, lambda weights: terms.worst(-weights))
    model.require(best_load + min(budget, len(terms)) * threshold + total(excesses) <= row.limit)


def keep_rows_with(model: Formulation, deviation: Callable[[Row, Floats], Floats]) -> None:
    """Every row holds at one stated deviation of its terms, such as none or the worst."""
    for row in model.programme.rows:
        load = model.mean_load(row) + model.sum_of(row, partial(deviation, row))
        model.require(load == row.limit if row.equal else load <= row.limit)


def reach(factors: Floats, lower: Floats, upper: Floats) -> Floats:
    """The most that `factors @ x` can be between these limits, along the last axis."""
    ends = np.where(factors > 0, upper, np.where(factors < 0, lower, 0.0))
    most: Floats = (factors * ends).sum(axis=-1)
    return most


def is_binary(programme: Programme, columns: Indices) -> bool:
    return bool(np.all((programme.whole & (programme.lower >= 0) & (programme.upper <= 1))[columns]))


def is_open_ended(programme: Programme) -> bool:
    """Whether the limits of the decisions alone leave the cost without a floor."""
    return not math.isfinite(reach(-programme.cost, programme.lower, programme.upper))
