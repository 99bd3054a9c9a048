"""Runs OR-Tools CP-SAT on a model that minimises, within a time and until told to stop."""

import math
import threading
from collections.abc import Callable
from typing import NamedTuple

from ortools.sat.python import cp_model

Values = Callable[[cp_model.LinearExprT], int]

POLL_SECONDS = 0.02


class Settings(NamedTuple):
    seconds: float
    threads: int
    seed: int
    linear: bool = False
    """Use the linear relaxation, which helps with sums and only slows down a model of pure scheduling."""


class Outcome(NamedTuple):
    complete: bool
    """The last solution is the best, or there is none."""
    bound: float
    """No solution is below this. Infinite if there is none."""


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, on_solution: Callable[[Values], None]) -> None:
        super().__init__()
        self._on_solution = on_solution

    def on_solution_callback(self) -> None:
        self._on_solution(self.value)


def minimize(
    model: cp_model.CpModel,
    settings: Settings,
    should_stop: Callable[[], bool],
    on_solution: Callable[[Values], None],
    on_bound: Callable[[float], None] = lambda _: None,
) -> Outcome:
    """The callbacks run in other threads, none of which is left when this returns."""
    solver, ended = cp_model.CpSolver(), threading.Event()
    parameters = solver.parameters
    parameters.max_time_in_seconds = max(settings.seconds, 0.0)
    parameters.num_workers, parameters.random_seed = settings.threads, settings.seed
    parameters.catch_sigint_signal = False
    if settings.threads == 1 and not settings.linear:
        parameters.linearization_level = 0
    solver.best_bound_callback = on_bound

    def watch() -> None:
        while not ended.wait(POLL_SECONDS):
            if should_stop():
                solver.stop_search()

    watcher = threading.Thread(target=watch, name="cp-sat")
    watcher.start()
    try:
        status = solver.solve(model, _Listener(on_solution))
    finally:
        ended.set()
        watcher.join()
    if status == cp_model.MODEL_INVALID:
        raise ValueError(f"CP-SAT refused the model: {model.validate()}")
    if status == cp_model.INFEASIBLE:
        return Outcome(True, math.inf)
    # Without a solution the response may hold a bound of 0 that it never proved; `on_bound` has had the real ones.
    return Outcome(status == cp_model.OPTIMAL, -math.inf if status == cp_model.UNKNOWN else solver.best_objective_bound)
