"""The annealer's inner loop. Hubs go by their place among the candidates.

It sizes hubs from running sums and never simulates, so its costs guide the search and are not reported.
"""

import math
from typing import NamedTuple

import numpy as np

from app.planning.core.compiled import any_int, inner, kernel
from app.planning.probability.evaluation.terms import Floats, Indices

WIDEST = 64
"""A hub whose ports can take more values than this is sized by the normal law."""

MOST_DOUBT = 0.005
"""The most that is taken off a probability for the dependence between sites."""

SENT, RECEIVED, SENT_VARIANCE, RECEIVED_VARIANCE, LEAST, WIDTH, EXTRA, EXTRA_VARIANCE = range(8)
INSIDE, INSIDE_VARIANCE, DOUBT = range(8, 11)
TOUCHED, LOGGED = range(2)
TOTAL, BEST = range(2)


class Data(NamedTuple):
    link: Floats
    nearest: Indices  # each site's hubs by rising cost
    clients: Indices  # each hub's sites by rising cost
    site_of: Indices
    own: Floats  # by site: SENT to EXTRA_VARIANCE, with traffic in core cards
    pair: Floats  # by pair of sites: INSIDE to DOUBT
    chances: Floats  # by site and extra port
    mean: Floats
    transport: Floats
    carried: bool
    ports: float
    access_cost: float
    core_cost: float
    level: float
    factor: float


class State(NamedTuple):
    hub_of: Indices
    best: Indices
    members: Indices
    size: Indices
    place: Indices
    sums: Floats
    cost: Floats
    trial: Floats
    touched: Indices
    log: Indices  # the site and the former hub of each step of the move on trial
    lengths: Indices
    totals: Floats
    law: Floats


@inner
def _cards_cost(data: Data, state: State, hub: int) -> float:
    if state.size[hub] == 0:
        return 0.0
    sums = state.sums[hub]
    sent = sums[SENT] + data.factor * math.sqrt(max(sums[SENT_VARIANCE] - sums[INSIDE_VARIANCE] - 1e-12, 0.0))
    received = sums[RECEIVED]
    received += data.factor * math.sqrt(max(sums[RECEIVED_VARIANCE] - sums[INSIDE_VARIANCE] - 1e-12, 0.0))
    core = max(np.ceil(max(sent, received) - sums[INSIDE] - 1e-9), 0.0)
    extra = sums[WIDTH]
    if extra >= WIDEST:
        extra = np.ceil(sums[EXTRA] + data.factor * math.sqrt(max(sums[EXTRA_VARIANCE], 0.0)) - 0.5)
    elif np.ceil(sums[LEAST] / data.ports) < np.ceil((sums[LEAST] + extra) / data.ports):
        law, top = state.law, 0
        law[0] = 1.0
        for m in range(state.size[hub]):
            site = state.members[hub, m]
            width = int(data.own[site, WIDTH])
            if width:
                for k in range(top + width, -1, -1):
                    chance = 0.0
                    for more in range(max(0, k - top), min(width, k) + 1):
                        chance += law[k - more] * data.chances[site, more]
                    law[k] = chance
                top += width
        held = -min(sums[DOUBT], MOST_DOUBT)
        for k in range(top):
            held += law[k]
            if held >= data.level:
                extra = k
                break
    return float(np.ceil((sums[LEAST] + extra) / data.ports) * data.access_cost + core * data.core_cost)


@inner
def _count_in(data: Data, state: State, site: int, hub: int, sign: float) -> None:
    sums = state.sums[hub]
    for figure in range(INSIDE):
        sums[figure] += sign * data.own[site, figure]
    for m in range(state.size[hub]):
        for figure in range(3):
            sums[INSIDE + figure] += sign * data.pair[site, state.members[hub, m], figure]


@inner
def _join(data: Data, state: State, site: int, hub: int) -> None:
    _count_in(data, state, site, hub, 1.0)
    state.members[hub, state.size[hub]], state.place[site], state.hub_of[site] = site, state.size[hub], hub
    state.size[hub] += 1


@inner
def _leave(data: Data, state: State, site: int) -> None:
    hub = state.hub_of[site]
    state.size[hub] -= 1
    last = state.members[hub, state.size[hub]]
    state.members[hub, state.place[site]], state.place[last] = last, state.place[site]
    _count_in(data, state, site, hub, -1.0)


@inner
def _step(data: Data, state: State, site: int, hub: int) -> float:
    """Attach a site elsewhere, on trial. Returns the change in all costs but those of cards."""
    if hub < 0 or data.link[site, hub] == np.inf:
        return np.inf
    former = state.hub_of[site]
    change = data.link[site, hub] - data.link[site, former]
    if data.carried:
        for other in range(len(state.hub_of)):
            far = state.hub_of[other]
            change += data.mean[site, other] * (data.transport[hub, far] - data.transport[former, far])
            change += data.mean[other, site] * (data.transport[far, hub] - data.transport[far, former])
    _leave(data, state, site)
    _join(data, state, site, hub)
    state.log[state.lengths[LOGGED], 0], state.log[state.lengths[LOGGED], 1] = site, former
    state.lengths[LOGGED] += 1
    for each in (former, hub):
        if state.trial[each] < 0:
            state.trial[each], state.touched[state.lengths[TOUCHED]] = 0.0, each
            state.lengths[TOUCHED] += 1
    return float(change)


@inner
def _below(count: int) -> int:
    return int(np.random.random() * count)


@inner
def _near_hub(data: Data, state: State, site: int, is_open: int, skip: float) -> int:
    """One of the cheapest other hubs that are open, or closed. Each is passed over with the probability `skip`."""
    for hub in data.nearest[site]:
        if data.link[site, hub] == np.inf:
            break
        if hub != state.hub_of[site] and min(state.size[hub], 1) == is_open and np.random.random() >= skip:
            return int(hub)
    return -1


@inner
def _is_tied(data: Data, state: State, site: int) -> bool:
    """A hub with clients cannot move by itself."""
    return bool(data.site_of[state.hub_of[site]] == site and state.size[state.hub_of[site]] > 1)


@inner
def _propose(data: Data, state: State, plain: bool) -> float:
    site, draw = _below(len(state.hub_of)), np.random.random()
    home, opened, closed = state.hub_of[site], any_int(1), any_int(0)
    if plain:  # Klopfenstein's only move
        hub = _below(len(state.size))
        if hub == home or _is_tied(data, state, site) or (state.size[hub] == 0 and data.site_of[hub] != site):
            return np.inf
        return _step(data, state, site, hub)
    if draw < 0.88:  # move a site, and perhaps others on from where it goes
        if _is_tied(data, state, site):
            return np.inf
        change, hub = 0.0, _near_hub(data, state, site, opened, 0.6)
        while True:
            change += _step(data, state, site, hub)
            if change == np.inf or state.lengths[LOGGED] == 4 or np.random.random() < 0.35:
                return change
            site = state.members[hub, _below(state.size[hub] - 1)]
            if _is_tied(data, state, site):
                return change
            back = state.size[home] > 0 and hub != home and np.random.random() < 0.5
            hub = home if back else _near_hub(data, state, site, opened, 0.5)
    if draw < 0.92:  # close a hub
        change = 0.0
        while state.size[home] and change < np.inf:
            site = state.members[home, state.size[home] - 1]
            change += _step(data, state, site, _near_hub(data, state, site, opened, 0.25))
        return change
    hub = _near_hub(data, state, site, closed, 0.5)
    if hub < 0:
        return np.inf
    change = _step(data, state, data.site_of[hub], hub)
    if draw < 0.97:  # open a hub in place of another
        while state.size[home] and change < np.inf:
            change += _step(data, state, state.members[home, state.size[home] - 1], hub)
        return change
    for client in data.clients[hub]:  # open a hub beside the others
        if data.link[client, hub] == np.inf or np.random.random() < 0.1:
            break
        if state.hub_of[client] != hub and not _is_tied(data, state, client):
            saves = data.link[client, hub] < data.link[client, state.hub_of[client]]
            if saves or np.random.random() < 0.25:
                change += _step(data, state, client, hub)
    return change


@kernel
def anneal(data: Data, state: State, temperature: float, moves: int, plain: bool, seed: int) -> float:
    """Go on from `state.hub_of`, adding each change of cost to `state.totals`. Returns the share of moves taken."""
    np.random.seed(seed)
    for hub in range(len(state.size)):  # the sums start afresh, so round-off does not gather
        state.size[hub], state.trial[hub] = 0, -1.0
        for figure in range(DOUBT + 1):
            state.sums[hub, figure] = 0.0
    for site in range(len(state.hub_of)):
        _join(data, state, site, state.hub_of[site])
    for hub in range(len(state.size)):
        state.cost[hub] = _cards_cost(data, state, hub)
    tried = taken = 0
    for _ in range(100 * moves):
        state.lengths[LOGGED] = state.lengths[TOUCHED] = 0
        change = _propose(data, state, plain)
        if change < np.inf or not plain:
            tried += 1
        if change < np.inf:
            for hub in state.touched[: state.lengths[TOUCHED]]:
                state.trial[hub] = _cards_cost(data, state, hub)
                change += state.trial[hub] - state.cost[hub]
        accepted = change <= -temperature * math.log(1 - np.random.random())
        for hub in state.touched[: state.lengths[TOUCHED]]:
            if accepted:
                state.cost[hub] = state.trial[hub]
            state.trial[hub] = -1.0
        if accepted:
            taken += 1
            state.totals[TOTAL] += change
            if state.totals[TOTAL] < state.totals[BEST] - 1e-9:
                state.totals[BEST] = state.totals[TOTAL]
                for site in range(len(state.hub_of)):
                    state.best[site] = state.hub_of[site]
        else:
            for k in range(state.lengths[LOGGED] - 1, -1, -1):
                _leave(data, state, state.log[k, 0])
                _join(data, state, state.log[k, 0], state.log[k, 1])
        if tried == moves:
            break
    return taken / max(tried, 1)
