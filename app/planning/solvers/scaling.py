"""Restates a model in units that suit a solver, whatever the units of the plan.

A solver's tolerances are absolute, about 1e-7, so it gives wrong answers when figures are near 1e9 or 1e-9. Here each
column, each row and the objective gets a unit that brings its typical value near 2 ** TYPICAL. Units are powers of
two, so restating loses no digit. Integer columns keep the unit 1.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from app.planning.solvers.magnitudes import column_sizes
from app.planning.solvers.mip_model import Floats, Matrix

TYPICAL = 7
ORDINARY_FIGURES = (2.0**-10, 2.0**17)
"""A model whose factors, limits and bounds all lie in this range keeps its units."""
ORDINARY_COSTS = (2.0**-10, 2.0**24)

NEGLIGIBLE = 2.0**-26
"""A term that can never be this share of its row's largest is below the solver's tolerance, and only misleads it."""
LARGEST_COUNT = 20
"""An integer whose typical value is above 2 ** this is solved as a fraction, and made whole afterwards."""
TRUSTED_FACTORS = (2.0**-27, 2.0**30)
"""A restated model with a factor outside this range proves nothing."""
SMALLEST_COST = 1e-6
"""A solver may take a restated cost below this for 0."""
LARGEST_COST = 33
"""Restated costs stay below 2 ** this, far from what a solver takes for infinite."""


@dataclass(frozen=True)
class Units:
    """One of the solver's units, in the model's own."""

    columns: Floats
    rows: Floats
    money: float

    def restate(self, matrix: Matrix) -> Matrix:
        return replace(
            matrix,
            cost=matrix.cost * self.columns / self.money,
            constant=matrix.constant / self.money,
            lower=matrix.lower / self.columns,
            upper=matrix.upper / self.columns,
            row_lower=matrix.row_lower / self.rows,
            row_upper=matrix.row_upper / self.rows,
            factors=matrix.factors * self.columns[matrix.columns] / self.rows[matrix.rows],
        )


@dataclass(frozen=True)
class Scaled:
    """A model, and the relaxation of it that a solver is given."""

    original: Matrix
    units: Units
    matrix: Matrix

    @property
    def too_wide(self) -> bool:
        """Whether its figures still differ too much for a proof."""
        return not _lie_within(self.matrix.factors, TRUSTED_FACTORS)

    @property
    def overlooked(self) -> float:
        """What the costs that are too small for the solver to see may add up to, in its unit of money."""
        costs = np.abs(self.matrix.cost)
        reach = np.minimum(self.matrix.upper - self.matrix.lower, 2.0 ** (TYPICAL + 7))
        return float((costs * reach)[costs < SMALLEST_COST].sum())


def scale(matrix: Matrix) -> Scaled:
    """For a mixed-integer model that is solved once."""
    if is_ordinary(matrix):
        units = _own_units(matrix)
        return Scaled(matrix, units, units.restate(matrix))
    sizes = column_sizes(matrix)
    relaxed = _without_negligible_terms(replace(matrix, whole=matrix.whole & (sizes <= LARGEST_COUNT)), sizes)
    units = _fitted_units(relaxed, sizes)
    return Scaled(matrix, units, units.restate(relaxed))


def units_for(matrix: Matrix) -> Units:
    """For a linear programme whose bounds will change, so that no term can be left out."""
    return _own_units(matrix) if is_ordinary(matrix) else _fitted_units(matrix, column_sizes(matrix))


def is_ordinary(matrix: Matrix) -> bool:
    figures = (matrix.factors, matrix.lower, matrix.upper, matrix.row_lower, matrix.row_upper)
    return all(_lie_within(each, ORDINARY_FIGURES) for each in figures)


def _lie_within(figures: Floats, limits: tuple[float, float]) -> bool:
    sizes = np.abs(figures)
    return bool(np.all((sizes == 0) | np.isinf(sizes) | ((sizes >= limits[0]) & (sizes <= limits[1]))))


def _own_units(matrix: Matrix) -> Units:
    return Units(np.ones(len(matrix.cost)), np.ones(len(matrix.row_lower)), money_unit(matrix.cost))


def _fitted_units(matrix: Matrix, sizes: Floats) -> Units:
    """A row is sized by its largest term. That of a yes-or-no column may be a big M, so it counts only when alone."""
    terms = np.log2(np.abs(matrix.factors)) + sizes[matrix.columns]
    amounts = _largest_by_row(matrix, np.where(matrix.binary[matrix.columns], -np.inf, terms))
    largest = np.where(np.isfinite(amounts), amounts, _largest_by_row(matrix, terms))
    counts_only = _largest_by_row(matrix, np.where(matrix.whole[matrix.columns], 0.0, 1.0)) < 1
    plain = _largest_by_row(matrix, np.abs(np.log2(np.abs(matrix.factors)))) <= TYPICAL
    rows = np.where(counts_only & plain, 1.0, unit_for(largest))  # whole factors help a solver to find cuts
    columns = np.where(matrix.whole, 1.0, unit_for(sizes))
    return Units(columns, rows, money_unit(matrix.cost * columns))


def unit_for(sizes: Floats) -> Floats:
    """The unit in which a value of 2 ** size is typical."""
    units: Floats = np.exp2(np.where(np.isfinite(sizes), np.round(sizes) - TYPICAL, 0.0).clip(-300, 300))
    return units


def money_unit(costs: Floats, present: float = 1.0) -> float:
    """It brings the cheaper costs near 1, since a solver overlooks small costs sooner than it trips over large ones."""
    if _lie_within(costs / present, ORDINARY_COSTS):
        return present
    sizes = np.log2(np.abs(costs[costs != 0]))
    cheap = min(np.median(sizes), max(sizes.min() + 10, np.median(sizes) - 20))
    unit = float(np.exp2(np.round(max(cheap, sizes.max() - LARGEST_COST, -900))))
    return present if 1 / 8 <= unit / present <= 8 else unit


def _largest_by_row(matrix: Matrix, values: Floats) -> Floats:
    largest = np.full(len(matrix.row_lower), -np.inf)
    filled: NDArray[np.bool_] = np.diff(matrix.starts) > 0
    largest[filled] = np.maximum.reduceat(values, matrix.starts[:-1][filled])
    return largest


def _without_negligible_terms(matrix: Matrix, sizes: Floats) -> Matrix:
    """Each row's limits give way by the most that those terms could add, so that no solution is lost."""
    rows, columns, count = matrix.rows, matrix.columns, len(matrix.row_lower)
    ends = matrix.factors * matrix.lower[columns], matrix.factors * matrix.upper[columns]
    least, most = np.minimum(*ends), np.maximum(*ends)
    largest = _largest_by_row(matrix, np.abs(matrix.factors) * np.exp2(sizes[columns]))
    gone = np.maximum(-least, most) < NEGLIGIBLE * largest[rows]
    return replace(
        matrix,
        row_lower=matrix.row_lower - np.bincount(rows[gone], most[gone], count),
        row_upper=matrix.row_upper - np.bincount(rows[gone], least[gone], count),
        starts=np.concatenate([[0], np.cumsum(np.bincount(rows[~gone], minlength=count))]).astype(np.int32),
        columns=columns[~gone],
        factors=matrix.factors[~gone],
    )
