"""The cards that a hub needs for its sites, and how surely they are enough."""

import math
from typing import NamedTuple

import numpy as np
from scipy import special

from app.planning.core.kind import once_per_plan
from app.planning.core.result import rounded_costs
from app.planning.hub_sizing.evaluation.network import Group, Network, groups_of, network_of
from app.planning.hub_sizing.evaluation.ports import ROUND_OFF, Ports, whole
from app.planning.hub_sizing.report import HubLimit
from app.planning.hub_sizing.schema import HubSizingPlan
from app.planning.probability.evaluation.distribution import Normal
from app.planning.probability.evaluation.sums import Chance, least_accepted
from app.planning.probability.evaluation.terms import Indices

WIDE_LIMITS = 0.001
"""A report gives a simulation's figure where the convolution's error may be greater than this."""


class Cards(NamedTuple):
    access: int
    core: int


class Standing(NamedTuple):
    chance: Chance
    overrun: float

    def described(self) -> HubLimit:
        return HubLimit(**self.chance.described(), expected_overrun=round(self.overrun, 9))


class Sizing:
    def __init__(self, network: Network) -> None:
        self.network, self.ports = network, Ports(network)
        self.level = min(least_accepted(network.level), 1 - 1e-10)
        self.factor = max(float(special.ndtri(self.level)), 0.0)
        self._ranges: dict[Group, tuple[int, int, int]] = {}

    def crossing(self, group: Group) -> list[tuple[float, float]]:
        """The mean and standard deviation of what leaves the group, and of what enters it."""
        sites, outside = list(group), np.ones(len(self.network.mean))
        outside[sites] = 0.0
        mean, variance = self.network.mean, self.network.variance
        ways = ((mean[sites], variance[sites]), (mean[:, sites].T, variance[:, sites].T))
        return [(float((means @ outside).sum()), math.sqrt((variances @ outside).sum())) for means, variances in ways]

    def _range(self, group: Group) -> tuple[int, int, int]:
        """The access cards that may be enough and those that surely are, and the core cards."""
        if group not in self._ranges:
            count, access, core = self.ports.convolution(group), self.network.access, self.network.core
            hopeful, sure = (-(-count.fewest(side, self.level) // access.ports) for side in (count.upper, count.lower))
            traffic = max(mean + self.factor * deviation for mean, deviation in self.crossing(group))
            self._ranges[group] = hopeful, sure, int(whole(traffic / (core.ports * core.port_capacity)))
        return self._ranges[group]

    def fewest_cards(self, group: Group) -> Cards:
        """No more than `cards`, and quicker to find."""
        hopeful, _, core = self._range(group)
        return Cards(hopeful, core)

    def cards(self, group: Group) -> Cards:
        """The fewest that are shown to be enough. Where the convolution cannot decide, a simulation does."""
        hopeful, sure, core = self._range(group)
        if hopeful < sure:
            count = self.ports.simulation(group)
            sure = min(sure, max(hopeful, -(-count.fewest(count.lower, self.level) // self.network.access.ports)))
            self._ranges[group] = sure, sure, core
        return Cards(sure, core)

    def price(self, cards: Cards) -> float:
        return cards.access * self.network.access.cost + cards.core * self.network.core.cost

    def costs(self, hub_of: Indices) -> dict[str, float]:
        network, cards = self.network, [self.cards(group) for group in groups_of(hub_of).values()]
        sites = np.arange(len(hub_of))
        paid = network.link[sites, hub_of]
        costs = {
            "links": math.fsum(paid[hub_of != sites]),
            "hubs": math.fsum(paid[hub_of == sites]),
            "access_cards": network.access.cost * sum(each.access for each in cards),
            "core_cards": network.core.cost * sum(each.core for each in cards),
            "transport": float((network.mean * network.transport[np.ix_(hub_of, hub_of)]).sum()),
        }
        return rounded_costs(costs)

    def standings(self, group: Group, cards: Cards) -> dict[str, Standing]:
        """The overrun is in ports for access, and in traffic for the core."""
        count, ports = self.ports.convolution(group), cards.access * self.network.access.ports
        chance = count.at_most(ports)
        if chance.upper - chance.lower > 2 * WIDE_LIMITS or chance.lower < self.level <= chance.upper:
            count = self.ports.simulation(group)
            if count.at_most(ports).lower >= min(chance.lower, self.level):
                chance = count.at_most(ports)
        found, core = {"access": Standing(chance, count.overrun(ports))}, self.network.core
        for name, (mean, deviation) in zip(("core_out", "core_in"), self.crossing(group), strict=True):
            spare = (cards.core + ROUND_OFF) * core.ports * core.port_capacity - mean
            if deviation == 0:
                found[name] = Standing(Chance(float(spare >= 0), float(spare >= 0)), max(-spare, 0.0))
            else:
                holds = min(Normal(deviation).at_most(spare)[0], 1 - 1e-13)
                found[name] = Standing(Chance(holds, holds), Normal(deviation).overrun(spare))
        return found


def all_together(standings: list[Standing]) -> Chance:
    """More traffic never helps a limit, so they hold together at least as often as independent ones would (Harris)."""
    return Chance(math.prod(s.chance.lower for s in standings), min(s.chance.upper for s in standings))


@once_per_plan
def sizing_of(plan: HubSizingPlan) -> Sizing:
    return Sizing(network_of(plan))
