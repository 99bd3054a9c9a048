"""Relax-and-fix, then fix-and-optimise, over windows of periods (§4.1 of the VIF thesis)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from app.planning.lot_sizing.methods.instance import Instance, Lot
from app.planning.lot_sizing.methods.mip.formulation.model import Cell, Form, LotModel, Sequencer, Sequencing
from app.planning.lot_sizing.methods.mip.formulation.routes import sequence
from app.planning.lot_sizing.methods.mip.formulation.schedules import schedule_of
from app.planning.lot_sizing.methods.mip.formulation.sequences import times_between, with_estimates
from app.planning.lot_sizing.methods.mip.model_runs import Found, LotSearch, run_model

GAP = 0.01
"""The relative gap at which a baseline's subproblem counts as solved."""

FORM = Form(strong=False, serve_first=False)


@dataclass(frozen=True)
class WindowParameters:
    width: int = 2
    """Periods whose runs are decided together. Wider windows see further, and take far longer."""
    overlap: int = 1
    """Periods that the next window decides again."""
    building_share: float = 0.7
    """The share of the time for relax-and-fix. Fix-and-optimise has the rest."""
    seconds_for_overlap: float = 4.0
    """With less time than this for each window, the windows do not overlap, so that there are half as many."""


@dataclass(frozen=True)
class Windows:
    search: LotSearch
    instance: Instance
    sequencer: Sequencer
    """For the periods in the window."""
    parameters: WindowParameters = WindowParameters()

    def solve(self) -> None:
        if (plan := self._relax_and_fix()) is not None:
            self._fix_and_optimise(plan)

    def _spans(self, seconds: float) -> list[range]:
        count = self.instance.periods
        overlap = self.parameters.overlap if seconds >= self.parameters.seconds_for_overlap * count else 0
        firsts = range(min(self.instance.frozen, count - 1), max(count - overlap, 1), self.parameters.width - overlap)
        return [range(first, min(first + self.parameters.width, count)) for first in firsts] or [
            range(count - 1, count)
        ]

    def _relax_and_fix(self) -> Found | None:
        """A window that has no solution is merged with the one before it, whose choices may be the cause."""
        search, instance = self.search, self.instance
        reserve = (1 - self.parameters.building_share) * search.remaining
        spans = self._spans(search.remaining - reserve)
        lots: list[Lot] = list(instance.fixed)
        for done, span in enumerate(spans):
            seconds = max(search.remaining - reserve, search.remaining / 2) / (len(spans) - done)
            found = self._window(lots, span, seconds)
            while found.lots is None and not search.should_stop():
                if found.status != "infeasible":
                    seconds *= 2
                elif span.start > 0:
                    span = range(span.start - 1, span.stop)
                else:
                    return None
                found = self._window(lots, span, seconds)
            if found.lots is None:
                return None
            lots = found.lots
        return size_and_offer(search, instance, lots)

    def _window(self, lots: list[Lot], span: range, seconds: float) -> Found:
        """`lots` are settled before the window. Within it they are the last relaxation's, and give the start."""

        def sequencer(model: LotModel, cell: Cell) -> Sequencing:
            return (self.sequencer if cell.period in span else _shortest_ways_in)(model, cell)

        schedule = sequence(self.instance, [lot for lot in lots if lot.period < span.stop])
        settled = {key: runs for key, runs in schedule.items() if key[1] < span.start}
        start = {key: runs for key, runs in schedule.items() if key[1] in span}
        form = replace(FORM, relaxed_from=span.stop, settled=settled, sequencer=sequencer)
        return run_model(self.search, self.instance, form, seconds, gap=GAP, start=start)

    def _fix_and_optimise(self, plan: Found) -> None:
        search, instance = self.search, self.instance
        before = math.inf
        while plan.cost < before * (1 - 1e-6) and not search.should_stop():
            before, spans = plan.cost, self._spans(search.remaining)
            for done, span in enumerate(spans):
                schedule = schedule_of(instance, plan.lots or ())
                start = {key: schedule.pop(key) for key in list(schedule) if key[1] in span}
                form = replace(FORM, settled=schedule, sequencer=self.sequencer)
                seconds = max(search.remaining / (len(spans) - done), min(search.remaining / 2, 1.0))
                found = run_model(search, instance, form, seconds, start=start, offer=True)
                if found.lots is not None:
                    plan = min(plan, size_and_offer(search, instance, found.lots), key=lambda each: each.cost)


def _shortest_ways_in(model: LotModel, cell: Cell) -> Sequencing:
    """For relaxed periods. Fractional arcs come to about this, and are too many for these solvers' LPs."""
    times = times_between(model.instance, cell) + np.diag([np.inf] * len(cell.runs))
    return with_estimates(model, cell, (times.min(axis=0) * (1 - 1 / len(cell.runs))).tolist())


def size_and_offer(search: LotSearch, instance: Instance, lots: list[Lot]) -> Found:
    """Sequence the runs with their true changeovers, then choose their quantities."""
    form = replace(FORM, settled=sequence(instance, lots))
    return run_model(search, instance, form, search.remaining / 2, gap=GAP, offer=True)
