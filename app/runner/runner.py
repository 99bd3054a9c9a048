"""The supervisor: it hands a plan to a solve process, and returns the best result whatever that process does."""

import json
import math
import signal
import time
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

from app.planning.core.faults import Fault
from app.planning.core.result import Result
from app.planning.kinds import KINDS, kind_of, parse_plan
from app.runner.child import Request
from app.runner.warm_process import WarmProcess
from app.runner.watch import Watch

CLOSING_SECONDS = 0.8
"""Of the 2 s by which a job may overrun, this much is kept for killing the search and storing a small result."""

FAULT_SIGNALS = {-signal.SIGSEGV, -signal.SIGBUS, -signal.SIGABRT, -signal.SIGFPE, -signal.SIGILL}
"""Exit codes of a crash in compiled code. HiGHS runs inside the solve process, and takes it along."""
TRIED_CBC = Fault(code="solver_failed", message="The search crashed, and went on from its best plan with CBC.")


@dataclass(frozen=True)
class Outcome:
    result: Result
    """The search's answer; after a kill or a crash, its best so far."""
    peak_memory: int
    """Resident bytes of the solve process and its solvers together, sampled five times a second."""
    failure: Fault | None = None
    """Set, and among the result's warnings, when the search crashed or passed its memory limit."""


class Runner:
    """Runs solves one after another, each forked from one warm process, which loads the kinds that it is asked for."""

    def __init__(self, memory_limit: int | None = None, warm_module: str | None = "app.runner.warm") -> None:
        """With no `warm_module` the warm process is a fork of the caller, which must then have no other thread."""
        self._memory_limit = memory_limit
        self._warm_module = warm_module
        self._warm = WarmProcess(warm_module)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._warm.close()

    @property
    def loaded(self) -> Collection[str]:
        """The kinds whose solvers are ready."""
        return self._warm.loaded

    def wait_ready(self, timeout: float | None = None, kinds: Collection[str] = KINDS) -> bool:
        """Whether these kinds' solvers are loaded, waiting at most `timeout` for each. Replaces a dead warm process."""
        if not self._warm.alive:
            self._warm.close()
            self._warm = WarmProcess(self._warm_module)
        return all(self._warm.load(kind, timeout) for kind in kinds)

    def run(
        self,
        plan: dict[str, Any],
        options: dict[str, Any],
        on_progress: Callable[[Result], None] = lambda _: None,
        should_stop: Callable[[], bool] = lambda: False,
        started: float | None = None,
        storing_rate: float = math.inf,
    ) -> Outcome:
        """Solve a valid raw plan within its time limit plus 10% plus 2 s, counted from `started` (monotonic) or now.

        Both callbacks run in the calling thread, and must be quick. `on_progress` gets the best result so far. That
        lacks its report, and so does the outcome's result if the search was killed: see `with_report`.
        A caller that stores the result gives its `storing_rate` in bytes a second, and time is kept for that too.
        """
        kind = kind_of(plan)
        self.wait_ready(kinds=[kind.name])
        started = time.monotonic() if started is None else started
        settings = kind.parse_options({**options, "task": "solve", "solution": None})
        method = "evaluate" if options.get("task") == "evaluate" else settings.method
        blank = Result(kind=kind.name, method=method, solver=None, seconds=0, status="unknown", stop_reason=None)
        deadline = started + 1.1 * settings.time_limit + 2 - CLOSING_SECONDS
        watch = Watch(blank, deadline, self._memory_limit, storing_rate)
        request = json.dumps(Request(plan=plan, options=options, started=started)).encode() + b"\n"
        with self._warm.fork() as fork:
            watch.follow(fork, request, on_progress, should_stop)
        if watch.final:
            return Outcome(_with_advice(watch.latest, settings.time_limit), watch.peak_memory)
        failure = watch.failure(fork.exit_code)
        may_use_cbc = method != "evaluate" and settings.solver != "cbc" and "cbc" in kind.solvers
        in_time = time.monotonic() < started + settings.time_limit and not should_stop()
        if fork.exit_code in FAULT_SIGNALS and may_use_cbc and in_time:
            again = options | {"solver": "cbc", "solution": watch.latest.solution or options.get("solution")}
            progress = partial(_unless_worse, on_progress, watch.latest)
            second = self.run(plan, again, progress, should_stop, started, storing_rate)
            if second.result.solution is not None or watch.latest.solution is None:
                warnings = [*second.result.warnings, TRIED_CBC]
                return replace(second, result=second.result.model_copy(update={"warnings": warnings}))
        ending = {
            "stop_reason": watch.stop_reason(),
            "seconds": round(time.monotonic() - started, 3),
            "warnings": [*watch.latest.warnings, *([failure] if failure else [])],
        }
        result = _with_advice(watch.latest.model_copy(update=ending), settings.time_limit)
        return Outcome(result, watch.peak_memory, failure)


def _unless_worse(on_progress: Callable[[Result], None], before: Result, draft: Result) -> None:
    """A second search reports that it has no solution before it has checked its start."""
    if draft.solution is not None or before.solution is None:
        on_progress(draft)


def _with_advice(result: Result, time_limit: float) -> Result:
    """An evaluation that ran out of time says nothing about its solution, which `unknown` alone does not make plain."""
    if (result.method, result.status, result.stop_reason) != ("evaluate", "unknown", "time_limit"):
        return result
    message = (
        f"The time limit of {time_limit:g} s ended before the solution was costed. That is no verdict on it. "
        "Evaluate it again with a much longer time_limit: an evaluation ends as soon as it is done."
    )
    advice = Fault(code="time_limit_too_short", message=message, path="time_limit")
    return result.model_copy(update={"warnings": [*result.warnings, advice]})


def lacks_report(result: Result) -> bool:
    return result.solution is not None and not result.report


def with_report(result: Result, plan: dict[str, Any]) -> Result:
    """Complete a result that was taken from a running search. This needs no solver."""
    if not lacks_report(result):
        return result
    kind, parsed = parse_plan(plan)
    solution = kind.parse_solution(result.solution)
    result = result.model_copy(update={"worst_case": result.worst_case or kind.rough_worst_case(parsed, solution)})
    return kind.with_report(result, parsed, solution)


def solve(
    plan: dict[str, Any],
    options: dict[str, Any] | None = None,
    on_progress: Callable[[Result], None] = lambda _: None,
    memory_limit: int | None = None,
) -> Outcome:
    """Validate and solve one raw plan, with its report. Loading the solvers is outside the time limit."""
    kind, parsed = parse_plan(plan)
    checked = kind.parse_options(options or {})
    kind.require_method(parsed, checked.task, checked.method, checked.work_limit)
    with Runner(memory_limit) as runner:
        outcome = runner.run(plan, options or {}, on_progress)
    return replace(outcome, result=with_report(outcome.result, plan))
