"""The direction in which a group of prices moves."""

import numpy as np

from app.planning.lot_sizing.methods.instance import Floats


class Direction:
    """A running mean of subgradients over their running size, so that every price moves at a like pace."""

    def __init__(self, noise: float) -> None:
        self._mean: Floats | float = 0.0
        self._square: Floats | float = 0.0
        self._weight, self._noise = 0.0, noise

    def follow(self, subgradient: Floats) -> Floats:
        self._mean = 0.7 * self._mean + 0.3 * subgradient
        self._square = 0.97 * self._square + 0.03 * subgradient**2
        self._weight = 0.97 * self._weight + 0.03
        direction: Floats = self._mean / np.sqrt(self._square / self._weight + self._noise)
        return direction
