"""A hub-sizing plan as arrays. Sites and hubs both go by the site's place in the plan."""

from dataclasses import dataclass, replace

import numpy as np

from app.planning.hub_sizing.schema import LOWEST_LEVEL, HubCard, HubSizingPlan
from app.planning.probability.evaluation.terms import Floats, Indices
from app.planning.probability.laws import Law

Group = tuple[int, ...]
"""The sites of one hub, in rising order."""


@dataclass(frozen=True)
class Network:
    mean: Floats
    """Traffic by origin and destination."""
    variance: Floats
    link: Floats
    """Cost by site and hub, infinite where there is no link. A site's own entry is its cost of being a hub."""
    transport: Floats
    access: HubCard
    core: HubCard
    level: float

    @property
    def candidates(self) -> Indices:
        return np.flatnonzero(np.isfinite(self.link.diagonal()))

    def certain(self, deviations: float) -> "Network":
        """The network whose traffic is sure to be this many standard deviations above its mean."""
        return replace(self, mean=self.mean + deviations * np.sqrt(self.variance), variance=np.zeros_like(self.mean))


def network_of(plan: HubSizingPlan) -> Network:
    places, count = {site.id: i for i, site in enumerate(plan.sites)}, len(plan.sites)
    mean, variance, transport = np.zeros((3, count, count))
    for flow in plan.traffic:
        pair, law = (places[flow.origin], places[flow.destination]), flow.volume
        if isinstance(law, Law):
            mean[pair], variance[pair] = law.mean or 0.0, (law.standard_deviation or 0.0) ** 2
        else:
            mean[pair] = law
    for price in plan.transport:
        transport[places[price.origin], places[price.destination]] = price.cost
    link = np.full((count, count), np.inf)
    for way in plan.links:
        link[places[way.site], places[way.hub]] = way.cost
    np.fill_diagonal(link, [site.hub_cost if site.can_be_hub else np.inf for site in plan.sites])
    return Network(mean, variance, link, transport, plan.access_card, plan.core_card, plan.probability or LOWEST_LEVEL)


def groups_of(hub_of: Indices) -> dict[int, Group]:
    groups: dict[int, list[int]] = {}
    for site, hub in enumerate(hub_of.tolist()):
        groups.setdefault(hub, []).append(site)
    return {hub: tuple(groups[hub]) for hub in sorted(groups)}
