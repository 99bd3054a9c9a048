"""Lowers the worst cost by column-and-constraint generation (Zeng and Zhao 2013), from a plan for the forecast.

The master problem minimises the cost of the runs plus, for each uncertain item, a variable w with w >= the item's cost
in each known scenario. The adversary finds the dearest scenario of the master's solution, which joins the known ones.
With `max_items_at_risk` = k it also pays k z, and w + z >= the cost in each scenario but the forecast. That is the dual
of choosing the k items that add most (Bertsimas and Sim 2004).
"""

import math
from collections.abc import Callable
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace

import numpy as np

from app.planning.core.result import WorstCase
from app.planning.lot_sizing.arrays import ItemArrays
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.scenarios import demand_set, has_deviations, largest_total
from app.planning.lot_sizing.methods import WORST_CASE
from app.planning.lot_sizing.methods.instance import Floats, Instance, build_instance
from app.planning.lot_sizing.methods.mip.formulation import estimated_size
from app.planning.lot_sizing.methods.mip.formulation.model import Form
from app.planning.lot_sizing.methods.mip.formulation.schedules import read_solution, schedule_of, start_from
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch, settings_for
from app.planning.lot_sizing.methods.robust.master import WorstCaseModel
from app.planning.lot_sizing.methods.robust.progress import testing_progress
from app.planning.lot_sizing.methods.robust.stress_test import StressTest, likely_seconds
from app.planning.lot_sizing.schema import TOLERANCE, Item, LotSizingPlan, LotSizingSolution
from app.planning.solvers import mip
from app.planning.solvers.mip_model import Abandoned
from app.planning.uncertainty.protection import both_costs

SolveForForecast = Callable[[LotSearch], None]


@dataclass(frozen=True)
class WorstCaseParameters:
    first_share: float = 0.25
    """The share of the time for the first plan, which is made for the forecast."""
    tests_for_two_plans: float = 8
    """With time for fewer stress tests than this, one plan gets most of it and is then only resized."""
    worth_buffers: float = 0.005
    """If resizing saves less than this share, stock protects little, and a better plan for the forecast saves more."""
    buffers: tuple[float, ...] = (0.5, 1.0, 0.25)
    """Shares of the deviation by which targets are raised, after the shares that resizing suggests have been tried."""
    most_variables_to_prove: int = 3000
    """Up to this size the master problem may also change the runs, and its bound is then a proof."""
    least_gain: float = 1e-4
    """Resizing ends when its model promises less than this share of the cost."""


PARAMETERS = WorstCaseParameters()


def minimize_worst_case(search: LotSearch, solve: SolveForForecast) -> None:
    """`solve` is the job's method, which knows nothing of uncertainty."""
    minimizer = Minimizer(search, solve)
    if search.start is not None and not search.kind.check(search.plan, search.start).violations:
        with search.within(search.remaining / 4):
            minimizer.offer(search.start)
    test = likely_seconds(search)
    hurried = not minimizer.small and search.remaining < PARAMETERS.tests_for_two_plans * test
    seconds = (
        max(search.remaining - 3 * test, 0.65 * search.remaining)
        if hurried
        else PARAMETERS.first_share * search.remaining
    )
    first = minimizer.plan_for_forecast(seconds, search.start)
    if first is None and not search.should_stop():
        first = minimizer.plan_for_forecast(0.9 * search.remaining, search.start)
    if first is not None:
        (minimizer.resize if hurried else minimizer.improve)(first)
        search.add_findings(forecast_plan=both_costs(minimizer.forecast_plan))


def adapt_to_budget(search: LotSearch, solve: SolveForForecast) -> None:
    """From a start that was planned for another budget."""
    if search.start is not None:
        minimizer = Minimizer(search, solve)
        minimizer.improve(minimizer.offer(search.start))


class Minimizer:
    def __init__(self, search: LotSearch, solve: SolveForForecast) -> None:
        self.search, self.solve = search, solve
        self.instance = build_instance(search.plan)
        self.small = estimated_size(self.instance) <= PARAMETERS.most_variables_to_prove
        self.forecast_plan: WorstCase | None = None
        """The worst case of the solution with the lowest forecast cost so far."""
        self._least_forecast_cost = math.inf
        self._stress_test = StressTest(search)

    def offer(self, solution: LotSizingSolution) -> LotSizingSolution:
        """Stress-test a solution and offer it. It comes back with its evidence."""
        evaluation = self.search.offer(tested := self._stress_test.run(solution))
        worst = None if evaluation.violations else evaluation.worst_case
        if worst and worst.forecast_cost is not None and worst.forecast_cost < self._least_forecast_cost * (1 - 1e-9):
            self.forecast_plan, self._least_forecast_cost = worst, worst.forecast_cost
        return tested

    def plan_for_forecast(self, seconds: float, start: LotSizingSolution | None) -> LotSizingSolution | None:
        """The forecast is one of the scenarios, so its bound holds for the worst cost, and so does infeasibility."""
        search = self.search
        forecast = self._aside(search.plan, seconds, start)
        search.warnings += [warning for warning in forecast.warnings if warning not in search.warnings]
        if forecast.bound is not None and search.can_bound(WORST_CASE):
            search.offer_bound(forecast.bound + _unavoidable_loss(self.instance), "the bound for the forecast")
        if forecast.best is None and forecast.proved:
            search.prove_infeasible(forecast.result().report)
        return None if forecast.best is None else self.offer(forecast.best.solution)

    def improve(self, first: LotSizingSolution) -> None:
        """`first` has been offered."""
        search, began, before = self.search, self.search.elapsed, self.search.objective
        with search.within(search.remaining * 0.3):
            self.resize(self._best(first))
        finishing = min(1.5 * (search.elapsed - began) + 0.2, search.remaining / 3)
        if self.small:
            self._prove()
        elif search.objective > (1 - PARAMETERS.worth_buffers) * before:
            if not search.should_stop() and (found := self.plan_for_forecast(search.remaining - finishing, first)):
                self.resize(found)
        else:
            self._replan_with_buffers(first, finishing)

    def _replan_with_buffers(self, first: LotSizingSolution, finishing: float) -> None:
        """Resizing cannot add or move a run. The job's own method can, if the targets ask for more stock."""
        search, plan = self.search, self.search.plan
        for buffers in (
            self._suggested_buffers(first),
            *(np.full(len(plan.items), share) for share in PARAMETERS.buffers),
        ):
            if search.should_stop() or (seconds := search.remaining - finishing) < finishing / 2:
                return
            items = [_buffered(item, b) for item, b in zip(self.instance.arrays.items.values(), buffers, strict=True)]
            seconds = seconds / 2 if seconds > 4 * finishing else seconds
            if found := self._aside(plan.model_copy(update={"items": items}), seconds, self._best(first)).best:
                self.resize(self.offer(found.solution))

    def _suggested_buffers(self, first: LotSizingSolution) -> Floats:
        """For each item, the stock that resizing added, as a share of its deviation."""
        plan = self.search.plan
        before, after = (Outcome(plan, solution.runs).stocks for solution in (first, self._best(first)))
        added = np.array([sum(after[item.id].closing) - sum(before[item.id].closing) for item in plan.items])
        rises = np.array([demand_set(item).rise.sum() for item in self.instance.arrays.items.values()])
        shares: Floats = np.clip(added / np.where(rises > 0, rises, np.inf), 0.0, 1.0)
        return shares

    def _best(self, otherwise: LotSizingSolution) -> LotSizingSolution:
        return otherwise if self.search.best is None else self.search.best.solution

    def _aside(self, plan: LotSizingPlan, seconds: float, start: LotSizingSolution | None) -> LotSearch:
        search = self.search
        inner = search.aside(plan.model_copy(update={"minimize": "forecast"}), seconds, search.options.gap)
        if start is not None:
            inner.start = start.model_copy(update={"evidence": None})
            inner.offer(inner.start)
        with testing_progress(inner, search, self._stress_test) if search.best is None else nullcontext():
            self.solve(inner)
        search.solver = inner.solver or search.solver
        return inner

    def resize(self, solution: LotSizingSolution) -> None:
        """Keep the runs and their order, and choose their quantities against ever more scenarios."""
        search, instance = self.search, self.instance
        form = Form(strong=False, serve_first=False, settled=schedule_of(instance, instance.lots(solution.runs)))
        with suppress(Abandoned):
            model = WorstCaseModel(instance, form, search.should_stop)
            model.add_surges()
            while not search.should_stop():
                before, news = search.objective, self._add_scenarios(model, solution)
                model.discourage_withholding(solution)
                settings = settings_for(search, instance, search.remaining / 2)
                outcome = mip.solve(model, replace(settings, gap=PARAMETERS.least_gain), should_stop=search.should_stop)
                if (
                    outcome.values is None
                    or outcome.objective is None
                    or outcome.objective > (1 - PARAMETERS.least_gain) * before
                ):
                    return
                solution = self.offer(read_solution(model, outcome.values))
                if not news and search.objective >= before:
                    return

    def _prove(self) -> None:
        """The exact model with some of the scenarios is a relaxation, so its bounds hold."""
        search, instance = self.search, self.instance
        with suppress(Abandoned):
            model = WorstCaseModel(instance, Form(), search.should_stop)
            solution = None if search.best is None else search.best.solution
            first = True
            while solution is not None and not search.should_stop() and (self._add_scenarios(model, solution) or first):
                first = False
                outcome = mip.solve(
                    model,
                    settings_for(search, instance, 0.8 * search.remaining),
                    start=start_from(model, schedule_of(instance, instance.lots(self._best(solution).runs))),
                    should_stop=search.should_stop,
                    on_bound=lambda bound: search.offer_bound(max(bound, 0.0), WORST_CASE),
                )
                solution = None if outcome.values is None else self.offer(read_solution(model, outcome.values))

    def _add_scenarios(self, model: WorstCaseModel, tested: LotSizingSolution) -> bool:
        evidence = tested.evidence or {}
        items = ((i, item.id) for i, item in enumerate(self.search.plan.items) if item.id in evidence)
        return sum(model.add_scenario(i, evidence[item].cumulative_demand) for i, item in items) > 0


def _buffered(item: ItemArrays, buffer: float) -> Item:
    """Missing the buffer costs at least a lost sale spread over the horizon, so that an item with no target has one."""
    if not has_deviations(item.given) or not buffer:
        return item.given
    targets = item.target + buffer * demand_set(item).rise
    prices = np.where(item.shortfall_cost, item.shortfall_cost, np.divide(item.lost_sale_cost or 0.0, len(targets)))
    changes = {"safety_stock": targets.tolist(), "safety_cover": None, "shortfall_cost": prices.tolist()}
    return item.given.model_copy(update=changes)


def _unavoidable_loss(instance: Instance) -> float:
    """What every plan loses on top of its forecast cost, if the last demand is more than the cap on stock can cover."""
    items, count, losses = instance.items, instance.periods, []
    for i, item in enumerate(instance.arrays.items.values()):
        room = items.cap[i, -1] + 2 * TOLERANCE
        keeps = items.last_usable[i, 0] >= count and not items.opening[i, count - 1]
        if has_deviations(item.given) and room < np.inf and keeps:
            demand = demand_set(item)
            unserved = min(demand.rise[-1], demand.steps[0][-1]) - room
            losses.append(max(items.lost_sale_cost[i, -1] * unserved - items.holding_cost[i, -1] * room, 0.0))
    return largest_total(losses, instance.plan.max_items_at_risk)
