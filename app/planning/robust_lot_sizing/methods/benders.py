"""The four methods. Each goes on from the first round: the plan for the forecast alone, and its worst scenario."""

import math

from app.planning.robust_lot_sizing.methods.budget_graph import Arc, LongestPaths
from app.planning.robust_lot_sizing.methods.job import Attempt
from app.planning.robust_lot_sizing.methods.master import Master
from app.planning.robust_lot_sizing.methods.scenario_families import (
    add_equal_shifts,
    add_paths,
    add_priced_budget,
    add_sure_loss,
)
from app.planning.uncertainty.demand_set import Floats

PLAIN_ROUNDS = 5
"""A budget that is small beside the deviations seldom needs more."""

SMALL_GAP = 0.01
MOST_CORNERS = 60_000
"""Levels of demand, over all periods, in the model with a priced budget."""

STEP = 0.4
"""How far from the best plan towards the master's the adversary is asked. The master's own plans swing widely."""


def benders(attempt: Attempt, master: Master, production: Floats) -> None:
    while _plain_round(attempt, master):
        pass


def extended_benders(attempt: Attempt, master: Master, production: Floats) -> None:
    graph, threshold = attempt.graph, attempt.search.options.threshold or 0.0
    arcs = {Arc(t, 0, 0) for t in range(attempt.instance.periods)}
    found: Floats | None = production
    while found is not None and not attempt.search.should_stop():
        if not (new := LongestPaths(graph, attempt.instance, found).subgraph(threshold) - arcs):
            return
        found = _plan_on_paths(attempt, arcs := arcs | new)


def compact(attempt: Attempt, master: Master, production: Floats) -> None:
    _plan_on_paths(attempt, set(attempt.graph.arcs()))


def auto(attempt: Attempt, master: Master, production: Floats) -> None:
    """Plain rounds while they promise a quick end. Then a plan from the priced budget, and steadied rounds."""
    search, before = attempt.search, math.inf
    while len(attempt.rounds) < PLAIN_ROUNDS:
        gap = search.gap or 0.0
        if gap > SMALL_GAP and not (attempt.graph.exact and gap < before / 3):
            break
        before = gap
        if not _plain_round(attempt, master):
            return
    _price_the_budget(attempt)
    add_sure_loss(master)
    add_equal_shifts(master)
    while not search.should_stop():
        _gather_scenarios(attempt, master)
        if not (_plain_round(attempt, master, gap=(search.gap or 0.0) / 4) or _plain_round(attempt, master)):
            return


def _plain_round(attempt: Attempt, master: Master, share: float = 0.9, gap: float = 0.0) -> bool:
    """Whether another round could tell more."""
    if attempt.search.should_stop() or (planned := attempt.plan(master, share=share, gap=gap)) is None:
        return False
    return master.add_scenario(attempt.play_round(planned.production).scenario)


def _plan_on_paths(attempt: Attempt, arcs: set[Arc]) -> Floats | None:
    master = attempt.master()
    add_paths(master, attempt.graph, arcs)
    if (planned := attempt.plan(master, bounds=attempt.graph.sound)) is None:
        return None
    attempt.play_round(planned.production)
    return planned.production


def _price_the_budget(attempt: Attempt) -> None:
    """The price loses nothing if the budget cannot run out, or counts periods that do not hold each other back."""
    demand = attempt.instance.demand
    if sum(map(len, demand.corners())) > MOST_CORNERS:
        return
    exact = not demand.budget_binds or (demand.counts_periods and not demand.overlaps)
    master = attempt.master()
    add_sure_loss(master)
    add_priced_budget(master)
    if planned := attempt.plan(master, share=0.8 if exact else 0.2, gap=0.0 if exact else 0.002, bounds=exact):
        attempt.play_round(planned.production)


def _gather_scenarios(attempt: Attempt, master: Master) -> None:
    """Rounds that keep the best plan's setups, which makes them quick, until they have closed most of the gap."""
    search, step = attempt.search, STEP
    enough = max((search.gap or 0.0) / 4, search.options.gap / 2)
    with search.within(search.remaining / 3), master.setups_of(attempt.best):
        while not search.should_stop() and (planned := attempt.plan(master, bounds=False)):
            if search.objective - planned.cost <= enough * abs(search.objective):
                return
            worst = attempt.play_round(attempt.best + step * (planned.production - attempt.best))
            known = not master.add_scenario(worst.scenario)
            if known and step == 1:
                return
            step = 1 if known else STEP
