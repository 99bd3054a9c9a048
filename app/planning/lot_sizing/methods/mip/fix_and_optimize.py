"""Fix-and-optimise (Helber and Sahling 2010): improve the best plan by solving the exact model over a part of it.

A part is a window of periods, a line, or an item with its neighbours in the bill of components. Each kind of part
grows while its subproblems are solved without gain, and shrinks when they run out of time. Whole lots of materials,
and small lot multiples, make a subproblem hard. They are relaxed while the runs are chosen, and restored afterwards.
"""

import math
import time
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from app.planning.lot_sizing.methods import FIX_AND_OPTIMISE
from app.planning.lot_sizing.methods.instance import Instance
from app.planning.lot_sizing.methods.mip.formulation import build_model, estimated_size
from app.planning.lot_sizing.methods.mip.formulation.model import Cell, Form, LotModel, Neighbourhood, Sequencing
from app.planning.lot_sizing.methods.mip.formulation.schedules import (
    orders_of,
    read_lots,
    read_orders,
    read_solution,
    schedule_of,
    start_from,
)
from app.planning.lot_sizing.methods.mip.formulation.sequences import Arcs, ForwardArcs
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch, settings_for
from app.planning.lot_sizing.methods.mip.neighbourhoods import Neighbourhoods
from app.planning.solvers import mip
from app.planning.solvers.mip_model import Abandoned


@dataclass(frozen=True)
class FixAndOptimizeParameters:
    first_size: float = 30
    """Yes-or-no decisions in the first subproblem of each kind."""
    growth: float = 1.15
    """The factor by which a kind grows. It shrinks by the square of this."""
    subproblem_share: float = 0.04
    """Of the time, the most for one subproblem. More allows larger parts, and fewer of them."""
    least_seconds: float = 1.0
    """For one subproblem, however short the time."""
    gap: float = 1e-5
    """At which a subproblem is solved. Most of its cost cannot change, so its gains are far below the job's gap."""
    patience: int = 6
    """Subproblems without gain after which a large plan with whole lots is left to the annealing, which is quicker."""
    most_stocks_to_resize: int = 2500
    """Items times periods. Up to this, and without whole lots, every run's quantity is free in every subproblem."""
    small_model: int = 3000
    """Variables of the whole model. Up to this, subproblems are exact and may put a cell's runs in any order."""


def fix_and_optimize(
    search: LotSearch,
    instance: Instance,
    seconds: float,
    *,
    seed: int = 0,
    parameters: FixAndOptimizeParameters = FixAndOptimizeParameters(),
) -> None:
    """Each subproblem starts from the search's best plan, whoever found it. Threads need different seeds.

    Ends early when there is no plan to start from, once a part is the whole plan and has been solved, or when
    restoring whole lots keeps undoing its gains.
    """
    if search.can_run(FIX_AND_OPTIMISE):
        with suppress(Abandoned):
            _FixAndOptimize(search, instance, seconds, seed, parameters).run()


class _FixAndOptimize:
    def __init__(
        self, search: LotSearch, instance: Instance, seconds: float, seed: int, parameters: FixAndOptimizeParameters
    ) -> None:
        self.search, self.instance, self.parameters = search, instance, parameters
        self.deadline = time.monotonic() + seconds
        self.allowance = max(parameters.subproblem_share * seconds, parameters.least_seconds)
        self.random = np.random.default_rng([search.options.seed, seed])
        self.small = estimated_size(instance) <= parameters.small_model
        has_lots = bool(instance.items.multiple.any() or instance.materials.lot_size.any())
        few_stocks = instance.items.demand.size <= parameters.most_stocks_to_resize
        self.resize_all = self.small or (few_stocks and not has_lots)
        self.rounds = has_lots and not self.small

    def is_over(self) -> bool:
        return self.search.should_stop() or time.monotonic() >= self.deadline

    def run(self) -> None:
        search, instance, parameters = self.search, self.instance, self.parameters
        parts = Neighbourhoods(instance, self.random)
        sizes = [parameters.first_size] * len(parts.kinds)
        turn = last_gain = 0
        while parts.decisions and (best := search.best) is not None and not self.is_over():
            kind, turn = turn % len(sizes), turn + 1
            free = parts.kinds[kind](sizes[kind])
            schedule = schedule_of(instance, instance.lots(best.solution.runs))
            around = parts.around(schedule, orders_of(instance, best.solution), free, resize_all=self.resize_all)
            solved, cost = self.improve(around)
            if cost < best.objective * (1 - parameters.gap):
                last_gain = turn
            if not solved:
                sizes[kind] = max(sizes[kind] / parameters.growth**2, 1.0)
            elif free[:, instance.frozen :].all() or min(sizes) > 2 * parts.decisions:
                return
            elif last_gain < turn:
                sizes[kind] *= parameters.growth
            if self.rounds and turn - last_gain >= parameters.patience:
                return

    def improve(self, around: Neighbourhood) -> tuple[bool, float]:
        """Whether the subproblem was solved in its time, and the checked cost of the plan that it gave."""
        # With carry-over the (l,S) inequalities slow a subproblem's linear programmes more than they save.
        strong = not self.instance.lines.carry_over.any()
        form = Form(strong, serve_first=self.small, whole_lots=not self.rounds, around=around, sequencer=self.sequencer)
        model, outcome = self.solve(form, around)
        solved, values = outcome.status in ("optimal", "infeasible"), outcome.values
        if self.rounds and values is not None:
            schedule = schedule_of(self.instance, read_lots(model, values))
            chosen = replace(around, schedule=schedule, orders=read_orders(model, values), routes={})
            if _runs_and_orders(chosen) == _runs_and_orders(around):
                return solved, math.inf
            chosen = replace(chosen, free=around.free & False, reordered=around.reordered & False)
            model, outcome = self.solve(replace(form, strong=False, whole_lots=True, around=chosen), chosen)
        if outcome.values is None:
            return solved, math.inf
        checked = self.search.offer(read_solution(model, outcome.values))
        return solved, math.inf if checked.violations or checked.objective is None else checked.objective

    def solve(self, form: Form, around: Neighbourhood) -> tuple[LotModel, mip.Outcome]:
        model = build_model(self.instance, form, self.is_over)
        seconds = min(self.allowance, self.deadline - time.monotonic())
        settings = replace(settings_for(self.search, self.instance, seconds, threads=1), gap=self.parameters.gap)
        start = start_from(model, around.schedule, around.orders)
        return model, mip.solve(model, replace(settings, brief=True), start=start, should_stop=self.search.should_stop)

    def sequencer(self, model: LotModel, cell: Cell) -> Sequencing:
        return Arcs(model, cell) if self.small else ForwardArcs(model, cell)


def _runs_and_orders(plan: Neighbourhood) -> object:
    return [[lot.product for lot in lots] for lots in plan.schedule.values()], (plan.orders > 0).tolist()
