"""Adversarial Benders decomposition and its variants (the PER4MANCE paper, which `docs/sources.md` describes).

    min over production x of max over scenarios D of cost(x, D)

A master takes the maximum over the scenarios so far, which gives a lower bound. The adversary finds the worst scenario
of the master's plan, which gives an upper bound and joins the master. Each method here goes on from the first round:
the plan for the forecast alone, and its worst scenario.
"""

import math
from typing import NamedTuple

from app.planning.robust_lot_sizing.methods.budget_graph import Arc, LongestPaths
from app.planning.robust_lot_sizing.methods.job import RobustJob
from app.planning.robust_lot_sizing.methods.master import Master
from app.planning.robust_lot_sizing.methods.scenario_families import (
    add_equal_shifts,
    add_paths,
    add_priced_budget,
    add_sure_loss,
)
from app.planning.uncertainty.demand_set import Floats


class AutoParameters(NamedTuple):
    plain_rounds: int = 5  # tried first; a budget that is small beside the deviations seldom needs more
    small_gap: float = 0.01  # within this, plain rounds go on however slowly they gain
    most_corners: int = 60_000  # levels of demand, over all periods, in the model with a priced budget
    step: float = 0.4  # how far from the best plan towards the master's the adversary is asked; at 1 the plans swing


PARAMETERS = AutoParameters()


def benders(job: RobustJob, master: Master, production: Floats) -> None:
    while _plain_round(job, master):
        pass


def extended_benders(job: RobustJob, master: Master, production: Floats) -> None:
    graph, threshold = job.graph, job.search.options.threshold or 0.0
    arcs = {Arc(t, 0, 0) for t in range(job.instance.periods)}
    found: Floats | None = production
    while found is not None and not job.search.should_stop():
        if not (new := LongestPaths(graph, job.instance, found).subgraph(threshold) - arcs):
            return
        found = _plan_on_paths(job, arcs := arcs | new)


def compact(job: RobustJob, master: Master, production: Floats) -> None:
    _plan_on_paths(job, set(job.graph.arcs()))


def auto(job: RobustJob, master: Master, production: Floats) -> None:
    """Plain rounds while they promise a quick end. Then a plan from the priced budget, and stabilised rounds."""
    search, before = job.search, math.inf
    while len(job.rounds) < PARAMETERS.plain_rounds:
        gap = search.gap or 0.0
        if gap > PARAMETERS.small_gap and not (job.graph.exact and gap < before / 3):
            break
        before = gap
        if not _plain_round(job, master):
            return
    _price_the_budget(job)
    add_sure_loss(master)
    add_equal_shifts(master)
    while not search.should_stop():
        _gather_scenarios(job, master)
        if not (_plain_round(job, master, gap=(search.gap or 0.0) / 4) or _plain_round(job, master)):
            return


def _plain_round(job: RobustJob, master: Master, share: float = 0.9, gap: float = 0.0) -> bool:
    """Whether another round could tell more."""
    if job.search.should_stop() or (planned := job.plan(master, share=share, gap=gap)) is None:
        return False
    return master.add_scenario(job.separate(planned.production).scenario)


def _plan_on_paths(job: RobustJob, arcs: set[Arc]) -> Floats | None:
    master = job.master()
    add_paths(master, job.graph, arcs)
    if (planned := job.plan(master, bounds=job.graph.sound)) is None:
        return None
    job.separate(planned.production)
    return planned.production


def _price_the_budget(job: RobustJob) -> None:
    """The price loses nothing if the budget cannot run out, or counts periods that do not hold each other back."""
    demand = job.instance.demand
    if sum(map(len, demand.corners())) > PARAMETERS.most_corners:
        return
    exact = not demand.budget_binds or (demand.counts_periods and not demand.overlaps)
    master = job.master()
    add_sure_loss(master)
    add_priced_budget(master)
    if planned := job.plan(master, share=0.8 if exact else 0.2, gap=0.0 if exact else 0.002, bounds=exact):
        job.separate(planned.production)


def _gather_scenarios(job: RobustJob, master: Master) -> None:
    """Rounds that keep the best plan's setups, which makes them quick, until they have closed most of the gap."""
    search, step = job.search, PARAMETERS.step
    enough = max((search.gap or 0.0) / 4, search.options.gap / 2)
    with search.within(search.remaining / 3), master.setups_of(job.best):
        while not search.should_stop() and (planned := job.plan(master, bounds=False)):
            if search.objective - planned.cost <= enough * abs(search.objective):
                return
            worst = job.separate(job.best + step * (planned.production - job.best))
            known = not master.add_scenario(worst.scenario)
            if known and step == 1:
                return
            step = 1 if known else PARAMETERS.step
