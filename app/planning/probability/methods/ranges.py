"""How far a linear figure can range in a model's linear relaxation."""

import math
from collections.abc import Callable

import numpy as np

from app.planning.probability.evaluation.terms import Floats, Indices
from app.planning.solvers.lp import LpBuilder
from app.planning.solvers.mip_model import Model


class Ranges:
    def __init__(self, model: Model, remaining: Callable[[], float]) -> None:
        matrix, builder = model.matrix(), LpBuilder()
        builder.columns(0.0, matrix.upper, matrix.lower)
        rows = builder.rows(matrix.row_lower, matrix.row_upper)
        builder.add(np.repeat(rows, np.diff(matrix.starts)), matrix.columns, matrix.factors)
        self._lp, self._remaining = builder.build(), remaining
        self.infeasible = False

    def most(self, factors: Floats, columns: Indices) -> float:
        """Infinite if the solver finds no limit in time."""
        self._lp.set_costs(columns, -factors)
        most = -self._lp.objective if self._lp.solve(self._remaining) else math.inf
        self.infeasible = self._lp.infeasible
        self._lp.set_costs(columns, 0.0)
        return most
