"""A solution in; broken rules, cards, costs and probabilities out. No solver is needed."""

from collections.abc import Iterator

import numpy as np

from app.planning.core.faults import Fault, fault, quoted
from app.planning.core.result import Evaluation, total_of
from app.planning.hub_sizing.evaluation.network import groups_of
from app.planning.hub_sizing.evaluation.sizing import Standing, all_together, sizing_of
from app.planning.hub_sizing.report import HubSizingReport, SizedHub
from app.planning.hub_sizing.schema import HubSizingPlan, HubSizingSolution
from app.planning.probability.evaluation.sums import least_accepted
from app.planning.probability.evaluation.terms import Indices
from app.planning.probability.validation import names_of


def check(plan: HubSizingPlan, solution: HubSizingSolution) -> Evaluation:
    """An attachment that breaks a rule has no cost, since some of its links have no price."""
    if violations := [*_attachment_faults(plan, solution), *certainty_faults(plan)]:
        return Evaluation(violations=violations)
    costs = sizing_of(plan).costs(attachment_of(plan, solution))
    return Evaluation(objective=total_of(costs), costs=costs)


def report(plan: HubSizingPlan, solution: HubSizingSolution) -> HubSizingReport:
    if next(_attachment_faults(plan, solution), None):
        return HubSizingReport(hubs=[])
    sizing, hubs, every = sizing_of(plan), [], list[Standing]()
    for hub, group in groups_of(attachment_of(plan, solution)).items():
        cards = sizing.cards(group)
        standings, (sent, received) = sizing.standings(group, cards), sizing.crossing(group)
        every += standings.values()
        hubs.append(
            SizedHub(
                id=plan.sites[hub].id,
                sites=[plan.sites[site].id for site in group],
                access_cards=cards.access,
                core_cards=cards.core,
                mean_core_out=round(sent[0], 9),
                mean_core_in=round(received[0], 9),
                **{name: standing.described() for name, standing in standings.items()},
            )
        )
    return HubSizingReport(
        **all_together(every).described(),
        lowest_probability=min(standing.chance.stated for standing in every),
        required=plan.probability,
        assumption="The traffic of every origin and destination is drawn independently of the others.",
        hubs=hubs,
    )


def attachment_of(plan: HubSizingPlan, solution: HubSizingSolution) -> Indices:
    """The hub of each site, or -1 where the solution names none that the plan has."""
    places = {site.id: i for i, site in enumerate(plan.sites)}
    return np.array([places.get(solution.hubs.get(site.id, ""), -1) for site in plan.sites], dtype=np.int64)


def solution_of(plan: HubSizingPlan, hub_of: Indices) -> HubSizingSolution:
    return HubSizingSolution(hubs={site.id: plan.sites[hub].id for site, hub in zip(plan.sites, hub_of, strict=True)})


def certainty_faults(plan: HubSizingPlan) -> Iterator[Fault]:
    """A sweep may ask for a level that a plan itself cannot state."""
    if least_accepted((network := sizing_of(plan).network).level) == 1 and network.variance.any():
        yield fault("probability_too_low", "No number of cards is certain to carry normal traffic.", "probability")


def _attachment_faults(plan: HubSizingPlan, solution: HubSizingSolution) -> Iterator[Fault]:
    names, link = names_of("site", {site.id for site in plan.sites}), sizing_of(plan).network.link
    for name, hub_name in solution.hubs.items():
        for each in dict.fromkeys((name, hub_name)):
            yield from names.faults(each, "hubs", name)
    hub_of = attachment_of(plan, solution).tolist()
    for i, (site, hub) in enumerate(zip(plan.sites, hub_of, strict=True)):
        if site.id not in solution.hubs:
            code, words = "site_not_attached", "has no hub"
        elif hub < 0 or (np.isfinite(link[i, hub]) and hub_of[hub] == hub):
            continue
        elif hub == i:
            code, words = "not_a_candidate", "cannot be a hub"
        elif hub_of[hub] != hub:
            code, words = "not_a_hub", f"is attached to {quoted(plan.sites[hub].id)}, which is not attached to itself"
        else:
            code, words = "no_link", f"has no link to {quoted(plan.sites[hub].id)}"
        yield fault(code, f"The site {quoted(site.id)} {words}.", "hubs", site.id)
