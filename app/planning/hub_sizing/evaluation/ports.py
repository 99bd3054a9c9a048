"""How many access ports a group of sites needs, as a probability law.

A site needs whole ports for the larger of what it sends and what it receives. Adding up those laws treats the sites as
independent, which they are not: what one sends, another receives. Plackett's identity limits the error that this makes.
"""

import numpy as np
from scipy import special

from app.planning.hub_sizing.evaluation.network import Group, Network
from app.planning.probability.evaluation.atoms import convolved
from app.planning.probability.evaluation.sums import Chance
from app.planning.probability.evaluation.terms import Floats, Indices

ROUND_OFF = 1e-9
"""A load that exceeds a whole number of ports or cards by no more than this still fits."""

DRAWS = 100_000
CONFIDENCE = 0.999

_REACH = 7.5  # standard deviations, beyond which lies a probability of 3e-14
_BATCH = 10_000


def whole(amount: Floats | float) -> Indices:
    """How many whole units hold this amount."""
    units: Indices = np.maximum(np.ceil(np.asarray(amount) - ROUND_OFF), 0).astype(np.int64)
    return units


class Ports:
    def __init__(self, network: Network) -> None:
        capacity = network.access.port_capacity
        self._variance = network.variance / capacity**2
        self._mean = np.array([network.mean.sum(axis=1), network.mean.sum(axis=0)]) / capacity  # sent, received
        self._deviation = np.sqrt([self._variance.sum(axis=1), self._variance.sum(axis=0)])
        self.least = whole(self._mean - _REACH * self._deviation).max(axis=0)
        self.most = whole(self._mean + _REACH * self._deviation).max(axis=0)
        self.uncertain = self._deviation.sum(axis=0) > 0
        divisor = np.maximum(self._deviation, 1e-100)
        correlation = np.minimum(self._variance / divisor[0][:, None] / divisor[1], 1.0)
        strongest = np.array([correlation.max(axis=1), correlation.max(axis=0)])
        self.chances: list[Floats] = []
        """For each site, the probability of each count from its least."""
        nearness = np.zeros(self._mean.shape)
        for site, (least, most) in enumerate(zip(self.least, self.most, strict=True)):
            steps = (np.arange(least, most) + ROUND_OFF - self._mean[:, site, None]) / divisor[:, site, None]
            self.chances.append(np.diff([0.0, *special.ndtr(steps).prod(axis=0), 1.0]))
            nearness[:, site] = np.exp(-(steps**2) / (2 + 2 * strongest[:, site, None])).sum(axis=1)
        coupling = np.arcsin(correlation) / (2 * np.pi) * np.outer(*nearness)
        self.coupling: Floats = coupling + coupling.T
        """What each pair of sites in a group can add to the error."""

    def convolution(self, group: Group) -> "Count":
        sites = list(group)
        chances = convolved([self.chances[site] for site in sites])
        error = float(self.coupling[np.ix_(sites, sites)].sum()) / 2 + 1e-12 * bool(self.uncertain[sites].any())
        return Count(int(self.least[sites].sum()), chances, error)

    def simulation(self, group: Group) -> "Count":
        """The same draws every time, so that a solution always has the same cost."""
        sites = [site for site in group if self.most[site] > self.least[site]]
        deviation = self._deviation[:, sites].ravel()
        divisor, correlation = np.maximum(deviation, 1e-100), np.eye(2 * len(sites)) * (1 + 1e-9)
        shared = self._variance[np.ix_(sites, sites)] / divisor[: len(sites), None] / divisor[len(sites) :]
        correlation[: len(sites), len(sites) :], correlation[len(sites) :, : len(sites)] = shared, shared.T
        mixing, random = np.linalg.cholesky(correlation).T * deviation, np.random.default_rng(0)
        least, most = self.least[sites], self.most[sites]
        counts = np.zeros((most - least).sum() + 1)
        mean = self._mean[:, sites]
        for _ in range(DRAWS // _BATCH):
            loads = mean + (random.standard_normal((_BATCH, len(mixing))) @ mixing).reshape(_BATCH, 2, -1)
            extra = np.clip(whole(loads.max(axis=1)), least, most) - least
            counts += np.bincount(extra.sum(axis=1), minlength=len(counts))
        return Count(int(self.least[list(group)].sum()), counts / DRAWS, None)


class Count:
    """The law of a count from `least` upwards: within `error`, or if that is None as simulated."""

    def __init__(self, least: int, chances: Floats, error: float | None) -> None:
        self.least, self.error, self._chances = least, error, chances
        self._running = running = np.minimum(np.cumsum(chances), 1.0)
        if error is None:  # the limits of Clopper and Pearson
            kept, tail = np.rint(running * DRAWS), (1 - CONFIDENCE) / 2
            self.lower = np.nan_to_num(special.betaincinv(kept, DRAWS - kept + 1, tail))
            self.upper = np.nan_to_num(special.betaincinv(kept + 1, DRAWS - kept, 1 - tail), nan=1.0)
        else:
            self.lower, self.upper = np.maximum(running - error, 0.0), np.minimum(running + error, 1.0)
            self.lower[-1], self.upper[-1] = 1 - min(error, 1e-10), 1.0

    def fewest(self, limits: Floats, level: float) -> int:
        """The least count at which these limits reach the level; failing that, the greatest that can occur."""
        return self.least + min(int(np.searchsorted(limits, level)), len(limits) - 1)

    def at_most(self, count: int) -> Chance:
        if count < self.least:
            return Chance(0.0, 0.0)
        place = min(count - self.least, len(self._running) - 1)
        estimate = float(self._running[place]) if self.error is None else None
        return Chance(float(self.lower[place]), float(self.upper[place]), estimate)

    def overrun(self, count: int) -> float:
        return float(np.maximum(self.least + np.arange(len(self._chances)) - count, 0) @ self._chances)
