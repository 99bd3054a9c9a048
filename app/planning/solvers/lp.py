"""Linear programmes that are changed and solved again many times, on HiGHS with warm starts."""

from collections.abc import Callable
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

Floats = NDArray[np.float64]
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
        matrix = sparse.csc_array((entries[2], entries[:2].astype(np.int32)), shape=shape)
        matrix.eliminate_zeros()
        model = highspy.HighsLp()
        model.num_row_, model.num_col_ = shape
        model.col_cost_, model.col_lower_, model.col_upper_ = columns
        model.row_lower_, model.row_upper_ = rows
        model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
        model.a_matrix_.value_ = matrix.data
        return Lp(model)


def _append(blocks: list[Floats], *fields: ArrayLike) -> Indices:
    arrays = np.broadcast_arrays(*fields)
    first = sum(block.shape[1] for block in blocks)
    blocks.append(np.array([array.ravel() for array in arrays], dtype=np.float64))
    return first + np.arange(arrays[0].size).reshape(arrays[0].shape)


class Lp:
    """A minimisation. Each solve starts from the basis of the one before."""

    def __init__(self, model: Any) -> None:
        self._highs = highspy.Highs()
        for option, value in (("output_flag", False), ("threads", 1), ("simplex_dual_edge_weight_strategy", 1)):
            self._highs.setOptionValue(option, value)
        self._highs.passModel(model)

    def set_costs(self, columns: Indices, costs: ArrayLike) -> None:
        self._highs.changeColsCost(*_flat(columns, costs))

    def set_bounds(self, columns: Indices, lower: ArrayLike, upper: ArrayLike) -> None:
        self._highs.changeColsBounds(*_flat(columns, lower, upper))

    def set_row_bounds(self, rows: Indices, lower: ArrayLike, upper: ArrayLike) -> None:
        self._highs.changeRowsBounds(*_flat(rows, lower, upper))

    def add_rows(self, matrix: Any, lower: ArrayLike) -> None:
        """Append `matrix @ columns >= lower`. The basis is kept."""
        rows = sparse.csr_array(matrix)
        count = rows.shape[0]
        limits = np.asarray(lower, dtype=np.float64), np.full(count, np.inf)
        self._highs.addRows(count, *limits, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)

    def delete_rows(self, rows: Indices) -> None:
        """Later rows move up. The basis is kept if none of these rows was binding."""
        self._highs.deleteRows(*_flat(rows))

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

    @property
    def objective(self) -> float:
        return float(self._highs.getObjectiveValue())

    def values(self) -> Floats:
        return np.array(self._highs.getSolution().col_value)

    def column_prices(self) -> Floats:
        """How the objective changes with each column's bound."""
        return np.array(self._highs.getSolution().col_dual)

    def row_prices(self) -> Floats:
        """How the objective changes with each row's bound."""
        return np.array(self._highs.getSolution().row_dual)


def _flat(indices: Indices, *fields: ArrayLike) -> tuple[Any, ...]:
    values = (np.broadcast_to(np.asarray(field, dtype=np.float64), indices.shape).ravel() for field in fields)
    return indices.size, indices.ravel().astype(np.int32), *values
