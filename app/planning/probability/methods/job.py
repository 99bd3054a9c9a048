"""What the methods of one job share: its programme, and the running of models whose solutions go to the search."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Generic

import numpy as np

from app.planning.core.kind import PlanT, SolutionT
from app.planning.core.search import Search
from app.planning.probability.evaluation.programme import Programme
from app.planning.probability.evaluation.terms import Floats
from app.planning.probability.methods.formulation import Formulation, is_open_ended
from app.planning.probability.methods.ranges import Ranges
from app.planning.probability.report import ChanceReport
from app.planning.solvers import mip
from app.planning.solvers.choice import solver_for
from app.planning.solvers.mip_model import Status

DEFAULT_SOLVER = "highs"
SAME_COST = 1.5e-9
"""Neither solver tells costs apart by 1e-9. At a cost of 0, that would be a gap of 100%."""

FAR = 1e9
"""Stands in for a missing limit where a model would otherwise have no best plan."""


@dataclass(frozen=True)
class Translation(Generic[PlanT, SolutionT]):
    """How a kind's documents map to a programme."""

    programme: Callable[[PlanT], Programme]
    solution: Callable[[PlanT, Floats], SolutionT]
    point: Callable[[PlanT, SolutionT], Floats]
    at_level: Callable[[PlanT, float], PlanT]
    explain: Callable[[Search[PlanT, SolutionT]], ChanceReport]
    """The report of a plan that is proved infeasible."""


@dataclass
class ModelResult:
    status: Status = "unknown"
    point: Floats | None = None
    bound: float | None = None
    valid: bool = False
    rejected: list[Floats] = field(default_factory=list)
    """The solver's plans that failed their check, the best last."""
    boxed: bool = False
    """The model had no best plan, and was solved within `FAR`. It then proves nothing."""
    doubted: bool = False
    """Its figures differ too widely for a proof."""


class ChanceJob(Generic[PlanT, SolutionT]):
    def __init__(self, search: Search[PlanT, SolutionT], translation: Translation[PlanT, SolutionT]) -> None:
        self.search, self.translation = search, translation
        self.programme = translation.programme(search.plan).rescaled()
        self.precise = self.infeasible = False
        self._solver = solver_for(search, DEFAULT_SOLVER)

    @property
    def best(self) -> Floats | None:
        best = self.search.best
        return None if best is None else self.translation.point(self.search.plan, best.solution)

    @property
    def cost_to_beat(self) -> float:
        """The best solution's cost, in the programme's unit, as all costs here are."""
        return self.search.sign * self.search.objective / self.programme.unit

    def offer(self, point: Floats) -> bool:
        """Whether the plan is valid."""
        return not self.search.offer(self.translation.solution(self.search.plan, point)).violations

    def offer_bound(self, cost: float) -> None:
        """A model may leave out plans that are no better than the best, so its bound counts only up to that."""
        best = self.cost_to_beat
        self.search.offer_bound(self.search.sign * (best if cost >= best - SAME_COST else cost) * self.programme.unit)

    def run(
        self,
        programme: Programme,
        add_rules: Callable[[Formulation], None],
        seconds: float,
        gap: float,
        *,
        proves: bool = False,
        patience: float | None = None,
        for_comparison: bool = False,
    ) -> ModelResult:
        """Solve one model. After `patience` seconds it is given up as soon as its best plan is not a valid one."""
        search, found, began = self.search, ModelResult(), time.monotonic()

        def ended() -> bool:
            return search.remaining <= 0 if for_comparison else search.should_stop()

        def should_stop() -> bool:
            misled = patience is not None and found.point is not None and not found.valid
            return ended() or (misled and time.monotonic() - began > (patience or 0.0))

        def note(values: mip.Values) -> None:
            found.point = point = model.point(values)
            far = found.boxed and np.abs(point).max() > FAR / 1000
            if far:
                found.valid = not search.kind.check(
                    search.plan, self.translation.solution(search.plan, point)
                ).violations
            else:
                found.valid = self.offer(point)
            if not found.valid:
                found.rejected.append(point)

        add_rules(model := Formulation(programme, ended))
        if self._is_unbounded(model):
            lower, upper = np.where(np.isinf(programme.lower), -FAR, programme.lower), programme.upper
            found.boxed, boxed = True, replace(programme, lower=lower, upper=np.where(np.isinf(upper), FAR, upper))
            add_rules(model := Formulation(boxed, ended))
        best = self.best if proves or for_comparison else None
        seconds = min(seconds, search.remaining)
        settings = mip.Settings(self._solver, seconds, gap, search.threads, search.options.seed, self.precise)
        outcome = mip.solve(
            model,
            replace(settings, warn=search.warn),
            start=None if best is None else dict(zip(model.x, best.tolist(), strict=True)),
            should_stop=should_stop,
            on_solution=note,
            on_bound=self.offer_bound if proves and not found.boxed else lambda _: None,
        )
        found.status, found.bound, found.doubted = outcome.status, outcome.bound, outcome.doubted
        return found

    def _is_unbounded(self, model: Formulation) -> bool:
        if not is_open_ended(model.programme):
            return False
        ranges = Ranges(model, lambda: self.search.remaining)
        return ranges.most(-model.programme.cost, np.arange(len(model.x))) == np.inf and not ranges.infeasible


AnyJob = ChanceJob[Any, Any]
