"""Set partitioning: the best way to divide the sites among listed groups. With every group listed, it is exact.

minimise sum of cost[g] * used[g] + transport,    with each site in exactly one group g that is used
"""

import itertools
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator

import numpy as np

from app.planning.hub_sizing.evaluation.network import Group, Network
from app.planning.hub_sizing.evaluation.sizing import Sizing
from app.planning.probability.evaluation.terms import Indices
from app.planning.solvers import mip
from app.planning.solvers.mip_model import Linear, Model, total, weighted

MOST_GROUPS = 5_000
"""Up to this many possible groups, all are listed and the optimum is proved."""

MOST_FLOWS = 20_000
"""Sites times pairs of hubs. With more, a model that prices transport is too slow, and is left out."""

Column = tuple[int, Group]
"""A hub and its sites."""


def every_column(network: Network) -> list[Column] | None:
    """Every possible group with its hub; None if there are too many."""
    hubs = network.candidates.tolist()
    clients = [
        [site for site in np.flatnonzero(np.isfinite(network.link[:, hub])).tolist() if site != hub] for hub in hubs
    ]
    if sum(2 ** len(sites) for sites in clients) > MOST_GROUPS or not can_price_transport(network):
        return None
    return [
        (hub, tuple(sorted((hub, *some)))) for hub, sites in zip(hubs, clients, strict=True) for some in _subsets(sites)
    ]


def _subsets(sites: list[int]) -> Iterator[tuple[int, ...]]:
    return itertools.chain.from_iterable(itertools.combinations(sites, size) for size in range(len(sites) + 1))


def can_price_transport(network: Network) -> bool:
    return not network.transport.any() or len(network.link) * len(network.candidates) ** 2 <= MOST_FLOWS


class Partition(Model):
    """A group is priced at the fewest cards that may do, until a check has sized it. Costs count in `unit`."""

    def __init__(
        self, sizing: Sizing, columns: Collection[Column], should_stop: Callable[[], bool], unit: float = 1.0
    ) -> None:
        super().__init__(should_stop)
        self._network = network = sizing.network
        self.used = {column: self.variable(1, whole=True) for column in columns}
        self._attached: dict[int, dict[int, list[Linear]]] = defaultdict(lambda: defaultdict(list))
        for (hub, group), used in self.used.items():
            self._poll()
            self.pay((network.link[list(group), hub].sum() + sizing.price(sizing.fewest_cards(group))) / unit, used)
            for site in group:
                self._attached[site][hub].append(used)
        for hubs in self._attached.values():
            self.require(total(itertools.chain.from_iterable(hubs.values())) == 1)
        if network.transport.any():
            self._pay_for_transport(unit)

    def _pay_for_transport(self, unit: float) -> None:
        """Each site's traffic flows from its own hub to the hubs of the sites that receive it.

        Flows are shares of what the site sends, so that the unit of traffic does not matter to the solver.
        """
        network, shares = self._network, dict[tuple[int, int], Linear]()
        for site, choices in self._attached.items():
            for hub, columns in choices.items():
                shares[site, hub] = self.variable(1)
                self.require(shares[site, hub] == total(columns))
        hubs = sorted({hub for _, hub in shares})
        for site, choices in self._attached.items():
            if (sent := float(network.mean[site].sum())) == 0:
                continue
            parts = network.mean[site] / sent
            flows = {pair: self.variable() for pair in itertools.product(choices, hubs)}
            for pair, flow in flows.items():
                self.pay(network.transport[pair] * sent / unit, flow)
            for hub in choices:
                self.require(total(flows[hub, far] for far in hubs) == shares[site, hub])
            for far in hubs:
                arriving = weighted((parts[other], x) for (other, hub), x in shares.items() if hub == far)
                self.require(total(flows[hub, far] for hub in choices) == arriving)

    def attachment(self, values: mip.Values) -> Indices:
        hub_of = np.zeros(len(self._network.link), dtype=np.int64)
        for (hub, group), used in self.used.items():
            if values(used) > 0.5:
                hub_of[list(group)] = hub
        return hub_of
