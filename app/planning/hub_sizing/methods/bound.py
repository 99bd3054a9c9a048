"""A lower bound for networks whose groups are too many to list: the linear relaxation of a facility location model.

    minimise    link costs @ attached + card prices @ cards
    subject to  each site has one hub;  attached[site, hub] <= attached[hub, hub];  cards[hub] >= loads @ attached

The loads are lower estimates of what each site needs, and transport is left out.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.sparse import csgraph

from app.planning.hub_sizing.evaluation.ports import whole
from app.planning.hub_sizing.evaluation.sizing import Sizing
from app.planning.probability.evaluation.terms import Floats
from app.planning.solvers.lp import LpBuilder


def lower_bound(sizing: Sizing, remaining: Callable[[], float]) -> float:
    """The lesser of the best network with one hub, and a bound on those with several."""
    network, hubs = sizing.network, sizing.network.candidates
    link, builder = network.link[:, hubs], LpBuilder()
    sites, places = np.nonzero(np.isfinite(link))
    attached = builder.columns(link[sites, places], 1.0)
    opened = np.empty(len(hubs), dtype=np.int64)
    opened[places[sites == hubs[places]]] = attached[sites == hubs[places]]
    builder.add(builder.rows(np.ones(len(link)), 1.0)[sites], attached, 1.0)
    clients = sites != hubs[places]
    needs_open_hub = builder.rows(np.zeros(clients.sum()), np.inf)
    builder.add(needs_open_hub, opened[places[clients]], 1.0)
    builder.add(needs_open_hub, attached[clients], -1.0)

    def buy(price: float, *loads: Floats, least: Floats) -> None:
        """Each hub has cards for each of these loads, which are by link, and if it is open at least so many."""
        cards = builder.columns(np.full(len(hubs), price))
        needs = [(attached, places, load) for load in loads] + [(opened, np.arange(len(hubs)), least)]
        for columns, hub_places, load in needs:
            rows = builder.rows(np.zeros(len(hubs)), np.inf)
            builder.add(rows, cards, 1.0)
            builder.add(rows[hub_places], columns, -load)

    sure, likely = sizing.ports.least / network.access.ports, _likely_ports(sizing) / network.access.ports
    buy(network.access.cost, sure[sites], likely[sites], least=whole(sure[hubs]).astype(np.float64))
    card, unreachable = network.core.ports * network.core.port_capacity, np.isinf(link)
    crossing = ((mean @ unreachable)[sites, places] / card for mean in (network.mean, network.mean.T))
    connected = csgraph.connected_components(network.mean > 1e-6 * card, directed=False)[0] == 1
    buy(network.core.cost, *crossing, least=np.full(len(hubs), float(connected)))
    alone = link.sum(axis=0).min() + sizing.price(sizing.fewest_cards(tuple(range(len(link)))))
    lp = builder.build()
    return min(lp.objective * (1 - 1e-7), float(alone)) if lp.solve(remaining) else -math.inf


def _likely_ports(sizing: Sizing) -> Floats:
    """A hub needs at least the sum of these over its sites, however they depend on each other (Cantelli)."""
    likely: Floats = sizing.ports.least.astype(np.float64)
    for site, law in enumerate(sizing.ports.chances):
        extra = np.arange(len(law))
        deviation = math.sqrt(law @ (extra - law @ extra) ** 2)
        likely[site] += law @ extra - deviation * math.sqrt((1 - sizing.level) / sizing.level)
    return likely
