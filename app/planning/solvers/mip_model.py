"""A mixed-integer model in PuLP that can be abandoned half built, and the same model as arrays."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import highspy
import numpy as np
import pulp
from numpy.typing import NDArray

Variable: TypeAlias = Any
Linear: TypeAlias = Any
"""A PuLP variable or expression, or a number."""

Floats = NDArray[np.float64]
Status = Literal["optimal", "feasible", "infeasible", "unknown"]

_STEPS_BETWEEN_POLLS = 500


class Abandoned(Exception):
    """The search wanted to stop while a model was being built."""


class SolverFailed(Exception):
    """A solver crashed, or gave an answer that cannot be true. The text completes a sentence that names it."""


def is_variable(term: Linear) -> bool:
    return isinstance(term, pulp.LpVariable)


def total(terms: Iterable[Linear]) -> Linear:
    return pulp.lpSum(terms)


def weighted(terms: Iterable[tuple[float, Linear]]) -> Linear:
    """The sum of factor times term."""
    result = pulp.LpAffineExpression()
    for factor, term in terms:
        if factor and isinstance(term, pulp.LpVariable):
            result.addterm(term, float(factor))
        elif factor:
            result.addInPlace(term * float(factor))
    return result


class Model:
    """A cost to minimise. Adding to it raises `Abandoned` soon after `should_stop` turns true."""

    def __init__(self, should_stop: Callable[[], bool] = lambda: False) -> None:
        self.problem = pulp.LpProblem("model", pulp.LpMinimize)
        self.problem.setObjective(pulp.LpAffineExpression())
        self.columns: dict[Variable, int] = {}
        self._rows: list[Any] = []
        self._should_stop = should_stop
        self._steps = 0

    def variable(self, upper: float = math.inf, *, lower: float = 0.0, whole: bool = False) -> Variable:
        self._poll()
        limits = (float(limit) if math.isfinite(limit) else None for limit in (lower, upper))
        category = pulp.LpInteger if whole else pulp.LpContinuous
        variable = self.problem.add_variable(f"c{len(self.columns)}", *limits, category)
        self.columns[variable] = len(self.columns)
        return variable

    def require(self, constraint: Any) -> None:
        self._poll()
        self.problem.addConstraint(constraint)
        self._rows.append(constraint)

    def pay(self, price: float, amount: Linear) -> None:
        if price:
            self.problem.objective.addInPlace(amount * float(price))

    def _poll(self) -> None:
        if self._steps % _STEPS_BETWEEN_POLLS == 0 and self._should_stop():
            raise Abandoned
        self._steps += 1

    def matrix(self) -> "Matrix":
        starts, columns, factors, limits = [0], [], [], []
        for row in self._rows:
            self._poll()
            for variable, factor in row.items():
                if factor:
                    columns.append(self.columns[variable])
                    factors.append(factor)
            starts.append(len(columns))
            limits.append((row.getLb(), row.getUb()))
        return Matrix(
            cost=np.array([self.problem.objective.get(variable, 0.0) for variable in self.columns], dtype=np.float64),
            constant=float(self.problem.objective.constant),
            lower=_limits((variable.lowBound for variable in self.columns), -math.inf),
            upper=_limits((variable.upBound for variable in self.columns), math.inf),
            whole=np.array([variable.cat == pulp.LpInteger for variable in self.columns], dtype=np.bool_),
            row_lower=_limits((lower for lower, _ in limits), -math.inf),
            row_upper=_limits((upper for _, upper in limits), math.inf),
            starts=np.array(starts, dtype=np.int32),
            columns=np.array(columns, dtype=np.int32),
            factors=np.array(factors, dtype=np.float64),
        )


def _limits(values: Iterable[float | None], absent: float) -> Floats:
    return np.array([absent if value is None else value for value in values], dtype=np.float64)


@dataclass(frozen=True)
class Matrix:
    """A model row by row, which is how it reaches either solver."""

    cost: Floats
    constant: float
    lower: Floats
    upper: Floats
    whole: NDArray[np.bool_]
    row_lower: Floats
    row_upper: Floats
    starts: NDArray[np.int32]
    columns: NDArray[np.int32]
    factors: Floats

    @property
    def rows(self) -> NDArray[np.int32]:
        """The row of each factor."""
        return np.repeat(np.arange(len(self.row_lower), dtype=np.int32), np.diff(self.starts))

    @property
    def binary(self) -> NDArray[np.bool_]:
        return self.whole & (self.lower >= 0) & (self.upper <= 1)

    def activity(self, point: Floats) -> tuple[Floats, Floats]:
        """Each row's sum, and the sum of the sizes of its terms."""
        rows, terms, count = self.rows, self.factors * point[self.columns], len(self.row_lower)
        sums, sizes = (np.bincount(rows, each, count).astype(np.float64) for each in (terms, np.abs(terms)))
        return sums, sizes

    def objective(self, point: Floats) -> float:
        return float(self.cost @ point) + self.constant

    def allows(self, point: Floats, tolerance: float = 1e-5) -> bool:
        """Whether `point` is a solution, each row being judged against the size of its terms."""
        activity, size = self.activity(point)
        slack = tolerance * (1 + size)
        return bool(
            np.all((activity >= self.row_lower - slack) & (activity <= self.row_upper + slack))
            and np.all(np.abs(point - np.clip(point, self.lower, self.upper)) <= tolerance * (1 + np.abs(point)))
            and np.all(np.abs(point - np.round(point))[self.whole] <= tolerance)
        )

    def load(self) -> Any:
        """A silent `highspy.Highs` that holds the model. Raises `SolverFailed` if it refuses."""
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        status = highs.passModel(
            *(len(self.cost), len(self.row_lower), len(self.factors)),
            *(int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), self.constant),
            *(self.cost, self.lower, self.upper, self.row_lower, self.row_upper),
            *(self.starts, self.columns, self.factors, self.whole.astype(np.int32)),
        )
        if status == highspy.HighsStatus.kError:
            raise SolverFailed("could not take figures of this size")
        return highs


@dataclass(frozen=True)
class Attempt:
    """One call of a solver."""

    matrix: Matrix
    deadline: float  # on the clock of `time.monotonic`
    gap: float
    threads: int
    seed: int
    precise: bool
    should_stop: Callable[[], bool]
    brief: bool = False
    start: Floats | None = None
    on_point: Callable[[Floats], None] = field(default=lambda point: None)
    on_bound: Callable[[float], None] = field(default=lambda bound: None)


@dataclass(frozen=True)
class Answer:
    """What the solver said."""

    status: Status
    point: Floats | None = None
    bound: float = -math.inf
