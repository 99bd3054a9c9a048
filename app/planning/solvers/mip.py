"""Runs a PuLP model on CBC or HiGHS, and claims no more than the solver proved."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pulp

from app.planning.solvers import mip_cbc, mip_highs
from app.planning.solvers.mip_model import Abandoned, Answer, Attempt, Floats, Linear, Model, Status, Variable

SOLVERS: dict[str, Callable[[Attempt], Answer]] = {"cbc": mip_cbc.run, "highs": mip_highs.run}

START_SHARE = 0.5
"""The most of its time that a call spends on completing the start."""


@dataclass(frozen=True)
class Settings:
    solver: str
    seconds: float
    """The call returns within this, plus a second for a solver that does not listen."""
    gap: float = 0.0
    threads: int = 1
    """For CBC. HiGHS always uses one."""
    seed: int = 0
    precise: bool = False
    """Tighter tolerances, for a model in which a large factor lets a nearly-zero integer through."""
    brief: bool = False
    """For one of many small models, where HiGHS's restarts and sub-model heuristics take longer than branching."""


class Values:
    """A solution. Call it with a variable or an expression."""

    def __init__(self, model: Model, point: Floats) -> None:
        self._columns, self._point = model.columns, point.tolist()

    def __call__(self, term: Linear) -> float:
        if isinstance(term, pulp.LpVariable):
            return float(self._point[self._columns[term]])
        if isinstance(term, pulp.LpAffineExpression):
            return float(term.constant + sum(factor * self._point[self._columns[v]] for v, factor in term.items()))
        return float(term)


@dataclass(frozen=True)
class Outcome:
    status: Status
    """`optimal` is within the gap and `infeasible` is proved. `unknown` has no solution, but may have a bound."""
    values: Values | None = None
    objective: float | None = None
    bound: float | None = None


def solve(
    model: Model,
    settings: Settings,
    *,
    start: Mapping[Variable, float] | None = None,
    should_stop: Callable[[], bool] = lambda: False,
    on_solution: Callable[[Values], object] = lambda values: None,
    on_bound: Callable[[float], object] = lambda bound: None,
) -> Outcome:
    """Minimise. `start` may name only some variables; one that cannot be completed is ignored.

    The callbacks run in the calling thread: with HiGHS as the search goes, with CBC for the start and at the end.
    """
    deadline = time.monotonic() + settings.seconds
    try:
        matrix = model.matrix()
    except Abandoned:
        return Outcome("unknown")
    best: Floats | None = None
    bound = -math.inf

    def keep_point(point: Floats | None) -> None:
        nonlocal best
        if point is not None and (best is None or matrix.objective(point) < matrix.objective(best)):
            best = point
            on_solution(Values(model, point))

    def keep_bound(proved: float) -> None:
        nonlocal bound
        if best is not None:
            proved = min(proved, matrix.objective(best))
        if math.isfinite(proved) and proved > bound:
            bound = proved
            on_bound(proved)

    attempt = Attempt(matrix, deadline, settings.gap, settings.threads, settings.seed, settings.precise, should_stop)
    attempt = replace(attempt, brief=settings.brief)
    if start:
        keep_point(_run(settings.solver, _with_fixed(attempt, {model.columns[v]: x for v, x in start.items()})).point)
    answer = _run(settings.solver, replace(attempt, start=best, on_point=keep_point, on_bound=keep_bound))
    keep_point(answer.point)
    keep_bound(answer.bound)
    proved = bound if math.isfinite(bound) else None
    if best is None:
        return Outcome("infeasible") if answer.status == "infeasible" else Outcome("unknown", bound=proved)
    objective = matrix.objective(best)
    status: Status = "optimal" if answer.status == "optimal" else "feasible"
    return Outcome(status, Values(model, best), objective, None if proved is None else min(proved, objective))


def _with_fixed(attempt: Attempt, values: Mapping[int, float]) -> Attempt:
    """The attempt that completes a start. HiGHS can do that itself, but then reports this narrower model's bounds."""
    matrix, columns, now = attempt.matrix, list(values), time.monotonic()
    lower, upper = matrix.lower.copy(), matrix.upper.copy()
    lower[columns] = upper[columns] = np.clip(list(values.values()), lower[columns], upper[columns])
    deadline = now + START_SHARE * (attempt.deadline - now)
    return replace(attempt, matrix=replace(matrix, lower=lower, upper=upper), deadline=deadline)


def _run(solver: str, attempt: Attempt) -> Answer:
    matrix = attempt.matrix
    if time.monotonic() >= attempt.deadline or attempt.should_stop():
        return Answer("unknown")
    if len(matrix.cost) == 0:
        nothing = np.zeros(0)
        return Answer("optimal", nothing, matrix.constant) if matrix.allows(nothing, 1e-7) else Answer("infeasible")
    return SOLVERS[solver](attempt)
