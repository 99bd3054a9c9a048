"""Runs a PuLP model on CBC or HiGHS, and claims no more than the solver proved."""

import logging
import math
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pulp

from app.planning.solvers import mip_cbc, mip_highs
from app.planning.solvers.mip_model import (
    Abandoned,
    Answer,
    Attempt,
    Floats,
    Linear,
    Model,
    SolverFailed,
    Status,
    Variable,
)
from app.planning.solvers.refinement import refined
from app.planning.solvers.scaling import Scaled, is_ordinary, scale

SOLVERS: dict[str, Callable[[Attempt], Answer]] = {"cbc": mip_cbc.run, "highs": mip_highs.run}

START_SHARE = 0.5
"""The most of its time that a call spends on completing the start."""

REFINING_SECONDS = 0.5
"""A solution that comes at the deadline still gets this long to be made exact."""

REFUTED = 1e-4
"""A bound that lies this share above a solution is false, and not round-off."""

_TOO_WIDE = (
    "The plan's figures differ too widely for a solver's proof to be trusted, whatever their units. Any plan returned "
    "is checked, but the mixed-integer model could not prove it best. Look for a figure that is far larger or smaller "
    "than the others of its kind."
)

log = logging.getLogger(__name__)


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
    warn: Callable[[str, str], object] = lambda code, message: None
    """Hears of a solver that failed, and of a model that can prove nothing. A job passes `Search.warn`."""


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
    doubted: bool = False
    """The model's figures differ too widely for a proof, so solving it again would give none either."""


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
    The model may be in any units, and all that comes back is in those units.
    """
    deadline = time.monotonic() + settings.seconds
    try:
        scaled = scale(model.matrix())
    except Abandoned:
        return Outcome("unknown")
    best = _Best(model, scaled, deadline, on_solution, on_bound)
    attempt = Attempt(
        scaled.matrix, deadline, settings.gap, settings.threads, settings.seed, settings.precise, should_stop
    )
    attempt = replace(attempt, brief=settings.brief)
    if start:
        fixed = {(k := model.columns[variable]): x / scaled.units.columns[k] for variable, x in start.items()}
        with suppress(SolverFailed):
            best.keep_point(_run(settings.solver, _with_fixed(attempt, fixed)).point)
    status = _run_either(settings, attempt, best)
    best.doubt_if_costs_were_overlooked()
    if best.doubted:
        settings.warn("range_too_wide", _TOO_WIDE)
    return best.outcome(status)


class _Best:
    """The best solution and bound of one call. Solvers speak in their own units, and callers in the model's."""

    def __init__(
        self,
        model: Model,
        scaled: Scaled,
        deadline: float,
        on_solution: Callable[[Values], object],
        on_bound: Callable[[float], object],
    ) -> None:
        self._model, self._scaled, self._deadline = model, scaled, deadline
        self._on_solution, self._on_bound = on_solution, on_bound
        self._own_units = is_ordinary(scaled.original)
        self.doubted, self._overlooked = scaled.too_wide, scaled.overlooked
        self.found: Floats | None = None
        """The best solution as the solver gave it."""
        self._point: Floats | None = None
        self._rank = (True, math.inf)  # whether refining it failed, and its cost
        self._bound = -math.inf

    def keep_point(self, found: Floats | None) -> None:
        scaled = self._scaled
        if found is None or (False, scaled.matrix.objective(found) * scaled.units.money) >= self._rank:
            return
        seconds = max(self._deadline - time.monotonic(), REFINING_SECONDS)
        exact = found if self._own_units else refined(scaled, found, seconds)
        point = found * scaled.units.columns if exact is None else exact
        if (rank := (exact is None, scaled.original.objective(point))) < self._rank:
            self.found, self._point, self._rank = found, point, rank
            self._on_solution(Values(self._model, point))

    def keep_bound(self, proved: float) -> None:
        proved = min((proved - self._overlooked) * self._scaled.units.money, self._rank[1])
        if not self.doubted and math.isfinite(proved) and proved > self._bound:
            self._bound = proved
            self._on_bound(proved)

    def refutes(self, answer: Answer) -> bool:
        """Whether the solution in hand shows a solver's claim to be false."""
        if self.found is None or self._rank[0] or self.doubted:
            return False
        cost = self._rank[1] / self._scaled.units.money
        return answer.status == "infeasible" or answer.bound - self._overlooked > cost + REFUTED * max(abs(cost), 1.0)

    def doubt_if_costs_were_overlooked(self) -> None:
        """Beside a far dearer cost that the solution avoids, the solver cannot see those that make up its objective."""
        self.doubted |= self._overlooked * self._scaled.units.money > REFUTED * abs(self._rank[1])

    def outcome(self, status: Status) -> Outcome:
        bound, doubted = self._bound if math.isfinite(self._bound) else None, self.doubted
        if self._point is None:
            proved = status == "infeasible" and not doubted
            return Outcome("infeasible") if proved else Outcome("unknown", bound=bound, doubted=doubted)
        objective, values = self._rank[1], Values(self._model, self._point)
        status = "optimal" if status == "optimal" and not doubted else "feasible"
        return Outcome(status, values, objective, None if bound is None else min(bound, objective), doubted)


def _run_either(settings: Settings, attempt: Attempt, best: _Best) -> Status:
    """If the chosen solver fails, the other has the time that is left."""
    attempt = replace(attempt, on_point=best.keep_point, on_bound=best.keep_bound)
    for solver in sorted(SOLVERS, key=lambda name: name != settings.solver):
        try:
            answer = _run(solver, replace(attempt, start=best.found))
            best.keep_point(answer.point)
            if best.refutes(answer):
                raise SolverFailed("ruled out a solution that exists")
        except SolverFailed as failure:
            then = "so the other solver was tried" if solver == settings.solver else "after the other had failed"
            message = f"The solver {solver} {failure} on one model, {then}."
            log.warning(message)
            settings.warn("solver_failed", message)
        else:
            best.keep_bound(answer.bound)
            return answer.status
    return "unknown"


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
