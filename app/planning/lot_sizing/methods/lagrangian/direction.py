"""The direction in which a group of multipliers moves: mean(g) / sqrt(mean(g**2)) over recent subgradients g.

These are the moving averages of Adam (Kingma and Ba, 2015). They let every multiplier move at a like pace.
"""

import numpy as np

from app.planning.lot_sizing.methods.instance import Floats


class Direction:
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
