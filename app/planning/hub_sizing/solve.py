"""Sequences a hub-sizing job: the best attachment, the two plans to compare with, then other service levels."""

import numpy as np

from app.planning.core.faults import path_of, quoted
from app.planning.hub_sizing.evaluation.check import attachment_of, certainty_faults, solution_of
from app.planning.hub_sizing.evaluation.network import Network, groups_of
from app.planning.hub_sizing.evaluation.sizing import Sizing, all_together, sizing_of
from app.planning.hub_sizing.methods import AUTO
from app.planning.hub_sizing.methods.annealer import Annealer, data_of
from app.planning.hub_sizing.methods.attachment_search import AttachmentSearch, HubSearch
from app.planning.hub_sizing.report import HubSizingReport
from app.planning.hub_sizing.schema import LOWEST_LEVEL, HubCard, HubSizingPlan
from app.planning.probability.evaluation.comparison import compared
from app.planning.probability.evaluation.terms import NORMAL_REACH, Indices
from app.planning.probability.methods.sweep import sweep, time_for_own_level
from app.planning.probability.report import SimplerPlan, UnmetLimit

COMPARISON_SHARE = 0.08
SIMPLE_PLANS = {"worst_case": NORMAL_REACH, "means": 0.0}


def solve(search: HubSearch) -> None:
    network, simple = sizing_of(search.plan).network, dict[str, tuple[Sizing, AttachmentSearch]]()
    with time_for_own_level(search):
        compares = network.variance.any() and search.method is AUTO
        share = COMPARISON_SHARE * search.remaining if compares else 0.0
        with search.within(search.remaining - 2 * share):
            _solve(search)
        for name, deviations in SIMPLE_PLANS.items():
            if compares and search.best is not None and search.remaining > 0:
                clock = search.aside(search.plan, share, search.options.gap)
                searcher = AttachmentSearch(clock, sizing := Sizing(network.certain(deviations)))
                searcher.offer(attachment_of(search.plan, search.best.solution))
                searcher.improve(with_bound=False)
                search.offer(solution_of(search.plan, searcher.best))
                simple[name] = sizing, searcher
    if search.best is not None:
        if (points := sweep(search, _solve, _at_level, LOWEST_LEVEL)) is not None:
            search.add_findings(service_levels=points)
        if simple:
            search.add_findings(comparison={name: _described(search, *each) for name, each in simple.items()})


def warm_up() -> None:
    card, traffic = HubCard(ports=1, port_capacity=1, cost=1), 1 - np.eye(2)
    data = data_of(Sizing(Network(traffic, traffic, traffic, traffic, card, card, 0.9)))
    list(Annealer(data, (0, 0), lambda: False).cool(np.arange(2), 1.0, 1))


def _solve(search: HubSearch) -> None:
    plan, sizing = search.plan, sizing_of(search.plan)
    if shortfalls := _shortfalls(plan, sizing.network):
        search.prove_infeasible(HubSizingReport(shortfalls=shortfalls))
        return
    searcher = AttachmentSearch(
        search, sizing, lambda hub_of: search.offer(solution_of(plan, hub_of)), search.offer_bound
    )
    for start in (search.start, search.best.solution if search.best else None):
        if start is not None:
            searcher.offer(_repaired(sizing.network, attachment_of(plan, start)))
    search.dispatch(searcher)
    if searcher.cost == 0:
        search.offer_bound(0.0)


def _shortfalls(plan: HubSizingPlan, network: Network) -> list[UnmetLimit]:
    lonely = [(i, plan.sites[i].id) for i in np.flatnonzero(np.isinf(network.link).all(axis=1)).tolist()]
    missing = [(path_of("sites", i), f"The site {quoted(name)} cannot be a hub and has no link.") for i, name in lonely]
    missing += [(fault.path, fault.message) for fault in certainty_faults(plan)]
    return [UnmetLimit(path=path, amount=1, message=message) for path, message in missing]


def _repaired(network: Network, wanted: Indices) -> Indices:
    """Sites keep their hub where they can. The others take the cheapest that is open, or else open one."""
    sites = np.arange(len(wanted))
    is_hub = (wanted == sites) & np.isfinite(network.link.diagonal())
    for site in sites:
        if not np.isfinite(network.link[site, is_hub]).any():
            is_hub[network.link[site].argmin()] = True
    kept = (wanted >= 0) & is_hub[wanted] & np.isfinite(network.link[sites, wanted])
    return np.where(is_hub, sites, np.where(kept, wanted, np.where(is_hub, network.link, np.inf).argmin(axis=1)))


def _at_level(plan: HubSizingPlan, level: float) -> HubSizingPlan:
    return plan.model_copy(update={"probability": level})


def _described(search: HubSearch, simple: Sizing, searcher: AttachmentSearch) -> SimplerPlan:
    """The simple plan keeps its own cards, and meets the true traffic with them."""
    true, groups = sizing_of(search.plan), groups_of(searcher.best).values()
    standings = [standing for group in groups for standing in true.standings(group, simple.cards(group)).values()]
    solution = solution_of(search.plan, searcher.best)
    return compared(
        search, "optimal" if searcher.proved else "feasible", searcher.cost, all_together(standings), solution
    )
