"""HiGHS, in a thread of its own, so that the caller keeps its deadline whatever the solver is doing."""

import math
import threading
import time
from typing import Any

import highspy
import numpy as np

from app.planning.solvers.mip_model import Answer, Attempt, Floats, SolverFailed

POLL_SECONDS = 0.05
GRACE_SECONDS = 1.0
"""HiGHS hears no interrupt in presolve or within an LP. After this long it is left to end by itself."""


class _Progress:
    """The solver's thread writes here and the caller's reads, so that no caller's code runs inside HiGHS."""

    def __init__(self) -> None:
        self.point: Floats | None = None
        self.bound = -math.inf
        self.interrupted = False

    def note_point(self, event: Any) -> None:
        self.point = np.array(event.data_out.mip_solution, dtype=np.float64)

    def note_bound(self, event: Any) -> None:
        if math.isfinite(bound := event.data_out.mip_dual_bound):
            self.bound = max(self.bound, bound)
        event.interrupt(self.interrupted)

    def relay_interrupt(self, event: Any) -> None:
        event.interrupt(self.interrupted)


def run(attempt: Attempt) -> Answer:
    highs, progress = _configured(attempt), _Progress()
    highs.cbMipImprovingSolution.subscribe(progress.note_point)
    highs.cbMipInterrupt.subscribe(progress.note_bound)
    if not attempt.matrix.whole.any():
        highs.cbSimplexInterrupt.subscribe(progress.relay_interrupt)
    # Not a daemon: the interpreter aborts if it exits while HiGHS is calling back.
    thread = threading.Thread(target=highs.run, name="highs", daemon=False)
    thread.start()
    try:
        _follow(thread, progress, attempt)
    finally:
        progress.interrupted = True
        thread.join(GRACE_SECONDS)
    if thread.is_alive():
        return Answer("unknown" if progress.point is None else "feasible", progress.point, progress.bound)
    return _answer(highs, attempt)


def _configured(attempt: Attempt) -> Any:
    highs = attempt.matrix.load()
    options = {
        "threads": 1,  # the scheduler is shared with other users of HiGHS, and refuses a second size
        "time_limit": max(attempt.deadline - time.monotonic(), 0.0),
        "mip_rel_gap": attempt.gap,
        "mip_abs_gap": 1e-9,
        "mip_feasibility_tolerance": 1e-9 if attempt.precise else 1e-6,
        "random_seed": attempt.seed,
    }
    if attempt.brief:
        heuristics = ("feasibility_jump", "rins", "rens", "root_reduced_cost")
        options |= {f"mip_heuristic_run_{name}": False for name in heuristics} | {"mip_allow_restart": False}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    if attempt.start is not None:
        start = highspy.HighsSolution()
        start.col_value = attempt.start
        highs.setSolution(start)
    return highs


def _follow(thread: threading.Thread, progress: _Progress, attempt: Attempt) -> None:
    point, bound = None, -math.inf
    while time.monotonic() < attempt.deadline and not attempt.should_stop():
        thread.join(POLL_SECONDS)
        if not thread.is_alive():
            return
        if (latest := progress.point) is not None and latest is not point:
            attempt.on_point(point := latest)
        if progress.bound > bound:
            attempt.on_bound(bound := progress.bound)


def _answer(highs: Any, attempt: Attempt) -> Answer:
    status, info, known = highs.getModelStatus(), highs.getInfo(), highspy.HighsModelStatus
    matrix = attempt.matrix
    bounded = np.isfinite(np.where(matrix.cost > 0, matrix.lower, matrix.upper)[matrix.cost != 0]).all()
    if status == known.kInfeasible or (status == known.kUnboundedOrInfeasible and bounded):
        return Answer("infeasible")
    if status in (known.kUnbounded, known.kUnboundedOrInfeasible):
        return Answer("unknown")
    if status not in (known.kOptimal, known.kTimeLimit, known.kInterrupt):
        raise SolverFailed(f"broke off ({highs.modelStatusToString(status)})")
    if matrix.whole.any():
        bound = info.mip_dual_bound if info.mip_node_count >= 0 else -math.inf
    else:
        bound = info.objective_function_value if status == known.kOptimal else -math.inf
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return Answer("unknown", bound=bound)
    point = np.array(highs.getSolution().col_value, dtype=np.float64)
    return Answer("optimal" if status == known.kOptimal else "feasible", point, bound)
