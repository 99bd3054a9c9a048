"""The law of a sum as a Fourier series, with a proved limit on what the series leaves out.

The more terms the sum has, the sooner the series ends, so it is accurate where alternating sums are not. With
discrete terms it may never end. The law then lies between two polynomials of Vaaler (1985) in the first waves, which
are close together if no one value of the sum is likely.
"""

import math
from functools import cached_property

import numpy as np

from app.planning.probability.evaluation.atoms import Atoms, add_up
from app.planning.probability.evaluation.discrete_waves import Waves, multiplied
from app.planning.probability.evaluation.distribution import Distribution
from app.planning.probability.evaluation.terms import NORMAL, TRIANGULAR, UNIFORM, Floats, Laws, Terms

ACCURACY = 1e-12
MOST_WAVES = 2**15
MOST_WORK = 2**21
"""The most waves times terms that one series may take."""

DISCRETE_WAVES, DISCRETE_ACCURACY, LUMPY = 2**14, 1e-9, 1e-5
"""For discrete terms alone. The last is about the chance that two draws of a sum are equal."""

_REACH = 7.8
"""Beyond this many standard deviations of the proxy lies a probability of less than 1e-13."""


class Series(Distribution):
    """Making one only finds out how many waves it needs. `complete` then computes them."""

    def __init__(self, terms: Terms, weights: Floats) -> None:
        self._terms, self._weights = terms, weights
        reach = _REACH * math.sqrt(terms.proxy @ weights**2)
        self.low = -min(reach, float(terms.worst(-weights).sum()))
        self.high = min(reach, float(terms.worst(weights).sum()))
        self._period = self.high - self.low
        self._shaped = np.flatnonzero((terms.family <= TRIANGULAR) & (weights != 0))
        self._normal = np.where(terms.family == NORMAL, terms.variance * weights**2, 0.0)
        self._slip, self._mean, self._square = (0.0, 0.0), 0.0, float(terms.variance @ weights**2)
        self.count, self._error = 16, ACCURACY
        while (left_out := self._left_out()) > ACCURACY and self.count < MOST_WAVES:
            if self.count >= 128 and self.count * len(self._shaped) >= MOST_WORK:
                break
            self.count *= 2
        self._beyond = left_out

    def _left_out(self) -> float:
        """The waves lie under an envelope, which from here on falls at least as fast as one power of the frequency."""
        square = (2 * math.pi * self.count / self._period) ** 2
        each = square * (self._terms.decay * self._weights**2)[self._shaped]
        normal = square * float(self._normal.sum())
        height, power = math.exp(-(normal + np.log1p(each).sum()) / 2), normal + float((each / (1 + each)).sum())
        return height / max(math.pi * power, 1e-300)

    def _keep(self, count: int) -> None:
        self._orders = np.arange(1.0, count + 1)
        self._frequencies = 2 * np.pi * self._orders / self._period

    def complete(self) -> "Series":
        self._keep(self.count)
        shaped = self._terms.waves(self._shaped, np.outer(self._weights[self._shaped], self._frequencies))
        self._waves = shaped.prod(axis=0) * np.exp(-self._normal.sum() * self._frequencies**2 / 2)
        if (laws := self._terms.discrete(self._weights)) and not self._add(laws, ACCURACY / 10):
            self._waves = self._waves * self._waves_of(add_up(laws))
        return self

    def complete_unless_lumpy(self, laws: Laws) -> "Series | None":
        """For discrete terms alone, which have these laws."""
        self.count, self._waves = DISCRETE_WAVES, np.ones(DISCRETE_WAVES, dtype=np.complex128)
        if not self._add(laws, DISCRETE_ACCURACY):
            return None
        return self if 2 * np.square(np.abs(self._waves[self.count // 2 :])).sum() < LUMPY * self.count else None

    def _add(self, laws: Laws, tolerance: float) -> bool:
        if (found := multiplied(self._waves, 2 * np.pi / self._period, laws, tolerance)) is None:
            return False
        self._waves, self._error = found[0], self._error + found[1]
        self._keep(len(self._waves))
        return True

    def _waves_of(self, atoms: Atoms) -> Waves:
        values, self._slip = atoms.values, atoms.slip
        if len(values) * self.count <= MOST_WORK // 4:
            waves = np.exp(1j * np.outer(self._frequencies, values)) @ atoms.chances
        else:
            size = 8 * MOST_WAVES
            step = self._period / size
            cells = np.rint(values / step).astype(np.int64)
            values, self._slip = cells.astype(np.float64) * step, (atoms.slip[0] - step / 2, atoms.slip[1] + step / 2)
            waves = np.fft.rfft(np.bincount(cells % size, atoms.chances, size))[1 : self.count + 1].conj()
        self._mean = float(values @ atoms.chances)
        smooth = float(self._terms.variance @ np.where(self._terms.family <= NORMAL, self._weights, 0.0) ** 2)
        self._square = smooth + float(values**2 @ atoms.chances)
        return np.asarray(waves, dtype=np.complex128)

    def _turned(self, limit: float) -> Waves:
        turned: Waves = np.exp(1j * self._frequencies * limit) * self._waves.conj()
        return turned

    @cached_property
    def _vaaler(self) -> tuple[Floats, Floats]:
        """The weights of the waves in the middle of the two polynomials, and in their distance from it."""
        share = self._orders / (self.count + 1)
        damping = np.pi * share * (1 - share) / np.tan(np.pi * share) + share
        return damping / (np.pi * self._orders), (1 - share) / (self.count + 1)

    def _limits(self, limit: float) -> tuple[float, float]:
        turned, line = self._turned(limit), 0.5 + (limit - self._mean) / self._period
        value, error = line + float((turned.imag / self._orders).sum()) / np.pi, self._beyond
        if error > DISCRETE_ACCURACY:
            middle, distance = self._vaaler
            if (apart := 0.5 / (self.count + 1) + float(turned.real @ distance)) < error:
                value, error = line + float(turned.imag @ middle), apart
        return value - error - self._error, value + error + self._error

    def at_most(self, limit: float) -> tuple[float, float]:
        least, most = self._slip
        if not self.low + most - least < limit < self.high + least - most:  # too near an end for one period to do
            edge = min(max(limit, self.low + 1.01 * (most - least)), self.high + 1.01 * (least - most))
            return (0.0, self._limits(edge - least)[1]) if limit < 0 else (self._limits(edge - most)[0], 1.0)
        lower, upper = self._limits(limit - most)
        return lower, upper if least == most else self._limits(limit - least)[1]

    def overrun(self, limit: float) -> float:
        if not self.low < limit < self.high:
            return max(-limit, 0.0)
        period, limit = self._period, limit + self._mean
        square = limit**2 - 2 * limit * self._mean + self._square
        ripple = float((self._turned(limit).real / self._orders**2).sum())
        return (period / 6 + square / period - period * ripple / np.pi**2 - limit + self._mean) / 2

    def shares(self, quantile: float) -> Floats:
        """For bell-shaped terms: each one's mean share of the sum, given that the sum is at `quantile`.

        They are lowered by what the later half of the series still changes.
        """
        terms, shaped = self._terms, self._shaped
        boxes = np.where(terms.family[shaped] == UNIFORM, 1.0, 2.0)[:, None]  # a symmetric triangle is two uniforms
        angles = np.outer(
            np.abs(self._weights * np.where(terms.family == NORMAL, 0, terms.above))[shaped], self._frequencies
        )
        slopes = boxes * (1 - (angles / boxes) / np.tan(angles / boxes))
        pulls = self._turned(quantile).imag / self._orders
        found = []
        for count in (self.count, self.count // 2):
            parts = self._normal * (self._frequencies[:count] ** 2 @ pulls[:count])
            parts[shaped] = slopes[:, :count] @ pulls[:count]
            found.append(parts / parts.sum())
        shares: Floats = np.maximum(found[0] - (np.abs(found[0] - found[1]) if self.count > 256 else 0.0), 0.0)
        return shares
