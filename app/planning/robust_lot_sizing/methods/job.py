"""What the methods share: solving a master, finding a plan's worst case, and offering both to the search."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from app.planning.core.documents import per_period
from app.planning.core.result import Evaluation
from app.planning.core.search import Search
from app.planning.robust_lot_sizing.evaluation import subject
from app.planning.robust_lot_sizing.instance import build_instance
from app.planning.robust_lot_sizing.methods.adversary import WorstScenario, worst_by_graph, worst_by_model
from app.planning.robust_lot_sizing.methods.budget_graph import build_graph
from app.planning.robust_lot_sizing.methods.master import Master
from app.planning.robust_lot_sizing.report import RobustRound
from app.planning.robust_lot_sizing.schema import RobustPlan, RobustSolution
from app.planning.solvers import mip
from app.planning.solvers.choice import solver_for
from app.planning.uncertainty.demand_set import Floats
from app.planning.uncertainty.evidence import WorstDemand

RobustSearch = Search[RobustPlan, RobustSolution]

GAP_SHARE = 0.9
"""Masters get this share of the job's gap, so that round-off cannot leave a finished search just outside it."""


class MasterSolution(NamedTuple):
    production: Floats
    cost: float
    """The master's own figure, in the plan's money."""


class RobustJob:
    """Plans and scenarios are in the instance's units here, and in the plan's once they reach the search."""

    def __init__(self, search: RobustSearch) -> None:
        self.search = search
        self.instance = build_instance(search.plan)
        self.graph = build_graph(self.instance.demand)
        self.rounds: list[RobustRound] = []
        self.latest = Evaluation()
        """The evaluation of the plan that was last offered."""

    @property
    def best(self) -> Floats:
        """The best plan so far."""
        best = self.search.best
        return self.instance.least if best is None else np.array(best.solution.production) / self.instance.unit

    def master(self) -> Master:
        return Master(self.instance, self.search.should_stop)

    def plan(
        self, master: Master, *, share: float = 0.9, gap: float = 0.0, bounds: bool = True
    ) -> MasterSolution | None:
        """Solve a master within a share of the time left. `bounds` says that it holds only true scenarios."""
        search, options = self.search, self.search.options
        solver = solver_for(search, "highs")
        settings = mip.Settings(
            solver, share * search.remaining, max(gap, GAP_SHARE * options.gap), search.threads, options.seed
        )
        outcome = mip.solve(master, replace(settings, brief=True, warn=search.warn), should_stop=search.should_stop)
        if bounds and outcome.bound is not None:
            search.offer_bound(outcome.bound * self.instance.money)
        if outcome.values is None or outcome.objective is None:
            return None
        return MasterSolution(master.production(outcome.values), outcome.objective * self.instance.money)

    def worst(self, production: Floats, share: float) -> WorstScenario:
        if self.graph.exact:
            return worst_by_graph(self.instance, self.graph, production)
        search = self.search
        solver = solver_for(search, "highs")
        return worst_by_model(self.instance, production, solver, share * search.remaining, search.should_stop)

    def with_evidence(self, production: list[float], worst: WorstScenario) -> RobustSolution:
        scenario = [float(f"{level:.13g}") for level in worst.scenario * self.instance.unit]
        about = subject(self.search.plan, production)
        evidence = WorstDemand.sealed(about, scenario, worst.bound * self.instance.money)
        return RobustSolution.model_construct(production=production, evidence=evidence)

    def offer(self, production: Floats, share: float = 0.5) -> WorstScenario:
        """Find the plan's worst case within a share of the time left, and offer the two."""
        worst, plan = self.worst(production, share), self.search.plan
        least = per_period(plan.min_production, len(production))
        most = per_period(math.inf if plan.capacity is None else plan.capacity, len(production))
        units = np.clip([float(f"{made:.12g}") for made in production * self.instance.unit], least, most)
        self.latest = self.search.offer(self.with_evidence(units.tolist(), worst))
        return worst

    def separate(self, production: Floats) -> WorstScenario:
        """Find the worst scenario of a master's plan, offer the two, and add the round to the history."""
        worst, search = self.offer(production), self.search
        number, cost, seconds = len(self.rounds) + 1, self.latest.objective, round(search.elapsed, 3)
        self.rounds.append(RobustRound(round=number, worst_cost=cost, bound=search.bound, seconds=seconds))
        return worst
