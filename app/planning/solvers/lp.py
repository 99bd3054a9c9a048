"""Linear programmes that are changed and solved again many times, on HiGHS with warm starts."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from app.planning.solvers.mip_model import Floats, Matrix, SolverFailed
from app.planning.solvers.scaling import ORDINARY_FIGURES, Units, is_ordinary, money_unit, units_for

Indices = NDArray[np.int64]


class LpBuilder:
    """Collects blocks of columns, rows and coefficients. Each block is an array of indices, of any shape."""

    def __init__(self) -> None:
        self._columns: list[Floats] = []
        self._rows: list[Floats] = []
        self._entries: list[Floats] = []

    def columns(self, cost: ArrayLike, upper: ArrayLike = np.inf, lower: ArrayLike = 0.0) -> Indices:
        return _append(self._columns, cost, lower, upper)

    def rows(self, lower: ArrayLike, upper: ArrayLike) -> Indices:
        return _append(self._rows, lower, upper)

    def add(self, rows: ArrayLike, columns: ArrayLike, coefficients: ArrayLike) -> None:
        _append(self._entries, rows, columns, coefficients)

    def build(self) -> "Lp":
        columns, rows, entries = np.hstack(self._columns), np.hstack(self._rows), np.hstack(self._entries)
        shape = rows.shape[1], columns.shape[1]
        factors = sparse.csr_array((entries[2], entries[:2].astype(np.int32)), shape=shape)
        factors.eliminate_zeros()
        cost, lower, upper = columns
        whole = np.zeros(shape[1], dtype=np.bool_)
        return Lp(
            Matrix(cost, 0.0, lower, upper, whole, rows[0], rows[1], factors.indptr, factors.indices, factors.data)
        )


def _append(blocks: list[Floats], *fields: ArrayLike) -> Indices:
    arrays = np.broadcast_arrays(*fields)
    first = sum(block.shape[1] for block in blocks)
    blocks.append(np.array([array.ravel() for array in arrays], dtype=np.float64))
    return first + np.arange(arrays[0].size).reshape(arrays[0].shape)


class Lp:
    """A minimisation in any units. Each solve starts from the basis of the one before.

    The solver's units are chosen at the first solve, when the bounds and costs that a caller sets are known.
    """

    def __init__(self, model: Matrix) -> None:
        self._model = model
        self._loaded: Any = None
        self._units = Units(np.ones(len(model.cost)), np.ones(len(model.row_lower)), 1.0)
        self._own_units = True

    @property
    def _highs(self) -> Any:
        if self._loaded is None:
            self._units, self._own_units = units_for(self._model), is_ordinary(self._model)
            try:
                self._loaded = self._units.restate(self._model).load()
            except SolverFailed:
                self._loaded = highspy.Highs()  # empty, so that every solve finds no optimum
            for option, value in (("output_flag", False), ("threads", 1), ("simplex_dual_edge_weight_strategy", 1)):
                self._loaded.setOptionValue(option, value)
        return self._loaded

    def set_costs(self, columns: Indices, costs: ArrayLike) -> None:
        self._model.cost[columns] = costs
        if self._loaded is None:
            return
        units = self._units
        if (money := money_unit(self._model.cost * units.columns, units.money)) != units.money:
            self._units, columns = replace(units, money=money), np.arange(len(units.columns))
        self._loaded.changeColsCost(*_flat(columns, money / units.columns[columns], self._model.cost[columns]))

    def set_bounds(self, columns: Indices, lower: ArrayLike, upper: ArrayLike) -> None:
        if self._loaded is None:
            self._model.lower[columns], self._model.upper[columns] = lower, upper
        else:
            self._loaded.changeColsBounds(*_flat(columns, self._units.columns[columns], lower, upper))

    def set_row_bounds(self, rows: Indices, lower: ArrayLike, upper: ArrayLike) -> None:
        if self._loaded is None:
            self._model.row_lower[rows], self._model.row_upper[rows] = lower, upper
        else:
            self._loaded.changeRowsBounds(*_flat(rows, self._units.rows[rows], lower, upper))

    def add_rows(self, matrix: Any, lower: ArrayLike) -> None:
        """Append `matrix @ columns >= lower`. The basis is kept."""
        highs, rows = self._highs, sparse.csr_array(matrix)
        count, factors = rows.shape[0], rows.data * self._units.columns[rows.indices]
        owners, largest = np.repeat(np.arange(count), np.diff(rows.indptr)), np.zeros(count)
        np.maximum.at(largest, owners, np.abs(factors))
        units = np.exp2(np.frexp(largest)[1].astype(np.float64))
        if self._own_units:
            units[(largest >= ORDINARY_FIGURES[0]) & (largest <= ORDINARY_FIGURES[1])] = 1.0
        limits = np.asarray(lower, dtype=np.float64) / units, np.full(count, np.inf)
        highs.addRows(count, *limits, rows.nnz, rows.indptr[:-1], rows.indices, factors / units[owners])
        self._units = replace(self._units, rows=np.concatenate([self._units.rows, units]))

    def delete_rows(self, rows: Indices) -> None:
        """Later rows move up. The basis is kept if none of these rows was binding."""
        self._highs.deleteRows(rows.size, rows.ravel().astype(np.int32))
        self._units = replace(self._units, rows=np.delete(self._units.rows, rows))

    @property
    def infeasible(self) -> bool:
        """Whether the last solve proved that there is no solution."""
        return bool(self._highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible)

    def forget_basis(self) -> None:
        """After a large change, presolve and a cold start are quicker."""
        self._highs.clearSolver()

    def solve(self, remaining: Callable[[], float]) -> bool:
        """Whether an optimum was found. `remaining` gives the seconds left."""
        while (seconds := remaining()) > 0:
            self._highs.setOptionValue("time_limit", self._highs.getRunTime() + min(seconds, 1e6))
            self._highs.run()
            if self._highs.getModelStatus() != highspy.HighsModelStatus.kTimeLimit:
                return bool(self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)
        return False

    def try_bounds(
        self, columns: Indices, bounds: tuple[Floats, Floats], cutoff: float, remaining: Callable[[], float]
    ) -> bool:
        """Give columns these bounds if the optimum is then at most `cutoff`. Else restore them and the basis."""
        highs, indices = self._highs, columns.astype(np.int32)
        basis, (_, _, _, lower, upper, _) = highs.getBasis(), highs.getCols(len(order := np.sort(indices)), order)
        self.set_bounds(columns, *bounds)
        highs.setOptionValue("objective_bound", cutoff / self._units.money)
        kept = self.solve(remaining) and self.objective <= cutoff
        highs.setOptionValue("objective_bound", np.inf)
        if not kept:
            highs.changeColsBounds(len(order), order, lower, upper)
            highs.setBasis(basis)
        return kept

    @property
    def objective(self) -> float:
        return float(self._highs.getObjectiveValue()) * self._units.money

    def values(self) -> Floats:
        return np.asarray(self._highs.getSolution().col_value * self._units.columns, dtype=np.float64)

    def column_prices(self) -> Floats:
        """How the objective changes with each column's bound."""
        return np.asarray(
            self._highs.getSolution().col_dual * (self._units.money / self._units.columns), dtype=np.float64
        )

    def row_prices(self) -> Floats:
        """How the objective changes with each row's bound."""
        return np.asarray(self._highs.getSolution().row_dual * (self._units.money / self._units.rows), dtype=np.float64)


def _flat(indices: Indices, units: Floats, *fields: ArrayLike) -> tuple[Any, ...]:
    values = ((np.asarray(field, dtype=np.float64) / units).ravel() for field in fields)
    return indices.size, indices.ravel().astype(np.int32), *values
