"""A running search: its deadline, its stop flag, and the best solution and bound so far."""

import math
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic

from app.planning.core.faults import Fault
from app.planning.core.kind import Kind, PlanT, SolutionT
from app.planning.core.method import Features, Method
from app.planning.core.options import Options
from app.planning.core.pace import Pace
from app.planning.core.proofs import BOUND_SLACK, UNIT_TOO_LARGE, Proofs, contradicts, report_contradiction
from app.planning.core.report import Report, as_json
from app.planning.core.result import EVIDENCE, Evaluation, Result, Status, StopReason, relative_gap

ROUND_OFF = 1e-7
"""A relative gap below this is round-off, and counts as closed."""
CHECKS_TO_CLOSE = 12
"""Checking, reporting on and storing a large result takes about as long as this many checks of its solution."""


@dataclass(frozen=True)
class Incumbent(Generic[SolutionT]):
    solution: SolutionT
    objective: float
    evaluation: Evaluation
    findings: dict[str, Any] = field(default_factory=dict)
    """Parts of this solution's report that only a solver can give."""


class Search(Generic[PlanT, SolutionT]):
    """Methods offer solutions and bounds here, from any thread. Only what the kind's `check` accepts is kept.

    `on_progress` is called, in the offering thread, after each better solution or bound. Objectives and bounds are
    in the plan's own sense; times `sign`, less is better.
    """

    def __init__(
        self,
        kind: Kind[PlanT, SolutionT],
        plan: PlanT,
        options: Options,
        on_progress: Callable[["Search[PlanT, SolutionT]"], None] | None = None,
    ) -> None:
        self.kind, self.plan, self.options = kind, plan, options
        self.sign = -1.0 if kind.maximises(plan) else 1.0
        self.started = time.monotonic()
        self.pace = Pace(options.work_limit, options.stall_limit)
        self.start = kind.start(plan) if options.solution is None else kind.parse_solution(options.solution)
        self.threads = options.threads or min(2, os.cpu_count() or 1)
        self.solver: str | None = None
        self.best: Incumbent[SolutionT] | None = None
        self.warnings = kind.warnings(plan)
        self._proofs = Proofs()  # times `sign`, so that they rise
        self._infeasible_report: dict[str, Any] = {}
        self._provable = all(warning.code != UNIT_TOO_LARGE for warning in self.warnings)
        self._dearest = 0.0
        self._stopped = False
        self._outer: Search[Any, Any] | None = None
        self._held_back = 0.0
        self._quickest_check = math.inf
        self._cut_short = False
        self._on_progress = on_progress
        self._lock = threading.Lock()

    @cached_property
    def features(self) -> Features:
        return self.kind.features(self.plan)

    @property
    def method(self) -> Method:
        """The one that the job asks for."""
        return self.kind.methods[self.options.method]

    def can_run(self, step: Method) -> bool:
        """Whether it solves every feature of the plan. A step that a method can do without asks this first."""
        return not step.unsolved(self.features)

    def can_bound(self, source: Method) -> bool:
        """Whether its bounds are valid for the plan."""
        return source.bounds.issuperset(self.features)

    def dispatch(self, *arguments: object, method: Method | None = None) -> None:
        """Call the function of the job's method, or of the one given, if it covers the plan."""
        if self.can_run(method := method or self.method):
            method.load()(*arguments)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        """Seconds left to work in; 0 once stopped, stalled, or out of work with a solution."""
        ended = self._stopped or self.pace.stalled or (self.pace.out_of_work and self.best is not None)
        own = 0.0 if ended else self.options.time_limit - self._held_back - self.elapsed
        return max(0.0, own - self._kept_to_close if self._outer is None else min(own, self._outer.remaining))

    @property
    def _kept_to_close(self) -> float:
        """A result whose report comes after the deadline is slow to read, since each reading must make the report.

        So a search on a very large plan ends up to a tenth sooner, where half of a job's overrun would not do.
        """
        if self.best is None:
            return 0.0
        tenth = 0.1 * self.options.time_limit
        return min(max(CHECKS_TO_CLOSE * self._quickest_check - (tenth + 2) / 2, 0.0), tenth)

    @property
    def left(self) -> float:
        """What is left on the clock of `pace`; 0 once the search should stop."""
        if self.should_stop():
            return 0.0
        return self.remaining if self.pace.work_limit is None else max(0.0, self.pace.work_limit - self.pace.spent)

    @contextmanager
    def within(self, seconds: float) -> Iterator[None]:
        """Keep the rest of the time for later: inside, `remaining` counts down from `seconds`.

        What follows is then not ended for lack of progress, since it may only report on the best solution.
        """
        before = self._held_back
        self._held_back += max(0.0, self.remaining - seconds)
        try:
            yield
        finally:
            self.pace.ignore_stalls()
            self._cut_short |= self.remaining <= 0.1 * seconds
            self._held_back = before

    @property
    def objective(self) -> float:
        """The objective to beat; infinitely bad without a solution."""
        return self.sign * math.inf if self.best is None else self.best.objective

    @property
    def bound(self) -> float | None:
        """The best bound from a source that no checked solution has contradicted."""
        cost, bound = self.sign * self.objective, self._proofs.bound  # in this order: see `offer`
        return None if bound is None else self.sign * min(bound, cost) + 0.0

    @property
    def gap(self) -> float | None:
        bound = self.bound
        return None if self.best is None or bound is None else relative_gap(self.objective, bound)

    @property
    def proved(self) -> bool:
        """Nothing is left to find: the best solution is within the wanted gap, or there is provably none."""
        if self.best is None:
            return self._proofs.infeasible
        if _in_doubt(self.best.evaluation):
            return False
        return (gap := self.gap) is not None and gap <= max(self.options.gap, ROUND_OFF)

    def should_stop(self) -> bool:
        return self.remaining <= 0 or self.proved

    def stop(self) -> None:
        """Ask the methods to end soon. Safe in a signal handler."""
        self._stopped = True

    def aside(self, plan: PlanT, seconds: float, gap: float) -> "Search[PlanT, SolutionT]":
        """A search on a related plan, with the same solver and threads. It ends no later than this one."""
        changes = {"solution": None, "time_limit": seconds, "gap": gap}
        inner = Search(self.kind, plan, self.options.model_copy(update=changes))
        inner._outer, inner._proofs = self, Proofs(self._proofs.distrusted)
        return inner

    def offer(self, solution: SolutionT, *, wins_ties: bool = False) -> Evaluation:
        """Re-cost a solution, and keep it if it breaks no rule and beats the best."""
        began = time.thread_time()
        evaluation = self.kind.check(self.plan, solution)
        if evaluation.violations or evaluation.objective is None:
            return evaluation
        self._quickest_check = min(self._quickest_check, time.thread_time() - began)
        cost = evaluation.objective if evaluation.ceiling is None else evaluation.ceiling
        with self._lock:
            self._dearest = max(self._dearest, abs(cost))
            better = self.sign * cost < self.sign * self.objective or (wins_ties and cost == self.objective)
            if self.best is not None and _in_doubt(self.best.evaluation) and not _in_doubt(evaluation):
                better |= relative_gap(cost, self.objective) <= BOUND_SLACK
            if better:
                self._withdraw_bounds_above(self.sign * cost)  # first, so that no other thread sees a false proof
                self.best = Incumbent(solution, cost, evaluation)
        if better:
            self._announce()
        return evaluation

    def offer_bound(self, bound: float, source: Method | str = "the method") -> None:
        """Record a proved bound on the true problem, never an estimate: a lower one, unless the plan maximises.

        `source` is the step that proved it, or the name of a part of the job's method. The bound is dropped unless that
        step or method is valid for every feature of the plan. Once a checked solution contradicts a source, the result
        warns of it, and none of its bounds count.
        """
        if math.isfinite(bound) and self._record(source, self.sign * bound):
            self._announce()

    def prove_infeasible(
        self, report: Report | dict[str, Any], source: Method | str = "the test of feasibility"
    ) -> None:
        """Record a proof that no solution exists. The report's `shortfalls` say what is missing."""
        self._infeasible_report = as_json(report)
        self._record(source, math.inf)
        self._announce()

    def _record(self, source: Method | str, bound: float) -> bool:
        """Whether it changed the best bound."""
        if not (self._provable and self.can_bound(self.method if isinstance(source, str) else source)):
            return False
        source = str(source)
        with self._lock:
            before, proofs = self.bound, self._proofs
            if source not in proofs.distrusted and contradicts(self.sign * self.objective, bound, self._dearest):
                self._distrust(source, bound, self.sign * self.objective)
            proofs.add(source, bound)
            return self.bound != before

    def _withdraw_bounds_above(self, cost: float) -> None:
        for source, bound in self._proofs.trusted().items():
            if contradicts(cost, bound, self._dearest):
                self._distrust(source, bound, cost)

    def _distrust(self, source: str, bound: float, cost: float) -> None:
        self._proofs.distrusted.add(source)
        warning = report_contradiction(self.kind.name, source, self.sign * bound, self.sign * cost)
        search: Search[Any, Any] | None = self
        while search is not None:
            search.warnings.append(warning)
            search = search._outer

    def add_findings(self, **parts: Any) -> None:
        """Add to the report of the best solution. A better solution starts without them."""
        if self.best is not None:
            self.best.findings.update(as_json(parts))

    def warn(self, code: str, message: str, path: str = "") -> None:
        if (warning := Fault(code=code, message=message, path=path)) not in self.warnings:
            self.warnings.append(warning)

    def _announce(self) -> None:
        if self.best is not None:
            self.pace.note(self.sign * self.objective, None if (bound := self.bound) is None else self.sign * bound)
        if self._on_progress is not None:
            self._on_progress(self)

    def run(self, on_checked: Callable[[Result], None] = lambda _: None) -> Result:
        """Do the task in this process. The time limit is only as firm as the solver: `app.runner` enforces it.

        An evaluation gives `on_checked` its result before it adds the report, which is the costly part.
        """
        self.kind.require_method(self.plan, self.options.task, self.options.method, self.options.work_limit)
        if self.options.task == "evaluate" and self.start is not None:
            return self._evaluate(self.start, on_checked)
        if self.start is not None and self.method.takes_start:
            self.offer(self.start)
        self.kind.load_solver().solve(self)
        return self.result("finished" if self.proved else self._stop_reason())

    def _evaluate(self, solution: SolutionT, on_checked: Callable[[Result], None]) -> Result:
        reason: StopReason = "finished"
        if self.kind.needs_evidence(self.plan):
            solution = solution.model_copy(update={EVIDENCE: None})  # it may have been found for another plan
            if self.kind.evidence_when_invalid or not self.kind.check(self.plan, solution).violations:
                solution = self.kind.load_solver().with_evidence(self, solution) or solution
                reason = self._stop_reason()
        evaluation = self.kind.check(self.plan, solution)
        status: Status = (
            "invalid" if evaluation.violations else "unknown" if evaluation.objective is None else "feasible"
        )
        on_checked(checked := self._envelope(status, reason, solution=_dump(solution), **dict(evaluation)))
        reported = self.kind.with_report(checked, self.plan, solution)
        return reported.model_copy(update={"seconds": round(self.elapsed, 3)})

    def _stop_reason(self) -> StopReason:
        if self._stopped:
            return "stopped"
        if self.pace.out_of_work:
            return "work_limit"
        if self.pace.has_stalled:
            return "stalled"
        out_of_time = self.remaining <= 0.1 * self.options.time_limit  # solvers are told to end a little early
        return "time_limit" if out_of_time or self._cut_short else "finished"

    def result(self, stop_reason: StopReason | None = None, *, report: bool = True) -> Result:
        """The best so far. Its report is the costly part, and can be left for later."""
        with self._lock:
            best, bound, gap, proved = self.best, self.bound, self.gap, self.proved
        if best is None:
            if proved:
                return self._envelope("infeasible", stop_reason, report=self._infeasible_report)
            return self._envelope("unknown", stop_reason, bound=bound)
        result = self._envelope(
            "optimal" if proved else "feasible",
            stop_reason,
            objective=best.evaluation.objective,
            bound=bound,
            gap=gap,
            costs=best.evaluation.costs,
            solution=_dump(best.solution),
            report=dict(best.findings) if report else {},
            worst_case=best.evaluation.worst_case,
        )
        return self.kind.with_report(result, self.plan, best.solution) if report else result

    def _envelope(self, status: Status, stop_reason: StopReason | None, **fields: Any) -> Result:
        return Result(
            kind=self.kind.name,
            method="evaluate" if self.options.task == "evaluate" else self.options.method,
            solver=self.solver,
            seconds=round(self.elapsed, 3),
            status=status,
            stop_reason=stop_reason,
            warnings=[*self.warnings, *fields.pop("warnings", ())],
            **fields,
        )


def _in_doubt(evaluation: Evaluation) -> bool:
    """Whether its objective is a worst cost that is not proved worst."""
    return evaluation.ceiling is not None and evaluation.worst_case is not None and not evaluation.worst_case.proved


def _dump(solution: Any) -> dict[str, Any]:
    dumped: dict[str, Any] = solution.model_dump(mode="json", exclude_none=True)
    return dumped
