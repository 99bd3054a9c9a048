"""How far the law of a sum can be from the normal law, whichever terms are chosen, given only its variance."""

import numpy as np

from app.planning.probability.evaluation.terms import DISCRETE, NORMAL, Floats, Terms

BERRY_ESSEEN = 0.56
"""The Berry-Esseen constant for independent terms with different laws (Shevtsova 2010)."""

_FREQUENCIES = 400
_QUADRATURE = 1.03
"""Covers the error of the numerical integral."""


class NormalError:
    """Each term has one of the `choices` of weight.

    For laws with a density the limit comes from the inversion formula. A sum's characteristic function differs from
    the normal one by no more than if all its variance came from the least normal term.
    """

    def __init__(self, terms: Terms, choices: tuple[Floats, Floats]) -> None:
        weights = np.concatenate(choices)
        chosen = np.tile(np.arange(len(terms)), 2)
        kept = (terms.variance[chosen] * weights**2 > 1e-200) & (terms.family[chosen] != NORMAL)
        chosen, weights = chosen[kept], weights[kept]
        self._skew = max((_skew(terms, i) * abs(w) for i, w in zip(chosen, weights, strict=True)), default=0.0)
        self._smooth = self._skew > 0 and DISCRETE not in terms.family
        if not self._smooth:
            return
        variance = (terms.variance[chosen] * weights**2)[:, None]
        most = terms.variance @ np.maximum(choices[0] ** 2, choices[1] ** 2)
        self._frequencies = np.geomspace(1e-3 / np.sqrt(most), 300 / np.sqrt(variance.max()), _FREQUENCIES)
        square = variance * self._frequencies**2
        waves = terms.waves(chosen, np.outer(weights, self._frequencies))
        drift = np.abs(np.log(np.where(waves == 0, 1e-300, waves)) + square / 2)
        self._drift = (np.where(square < 1e-6, 0.1 * square**1.5, drift) / variance).max(axis=0)
        decay = (terms.decay[chosen] * weights**2)[:, None] * self._frequencies**2
        self._fall = (np.log1p(decay) / (2 * variance)).min(axis=0)
        self._last_power = float((decay[:, -1:] / (1 + decay[:, -1:]) / variance).min())

    def at(self, variances: Floats) -> Floats:
        """The greatest difference between the two distribution functions."""
        variances = np.maximum(variances, 1e-100)
        error: Floats = BERRY_ESSEEN * self._skew / np.sqrt(variances)
        if not self._smooth:
            return error
        column = variances[:, None]
        normal, drift = column * self._frequencies**2 / 2, column * self._drift
        near = np.exp(np.minimum(drift - normal, 1.0)) * -np.expm1(-drift)
        far = np.exp(-column * self._fall) + np.exp(-normal)
        apart = np.minimum(near, far)
        ends = apart[:, 0] + far[:, -1] / (variances * self._last_power)
        integral = np.trapezoid(apart, np.log(self._frequencies), axis=1) + ends
        least: Floats = np.minimum(error, _QUADRATURE * integral / np.pi)
        return least


def _skew(terms: Terms, i: int) -> float:
    """An upper limit on the third absolute moment over the variance."""
    term = terms.each[i]
    if term.atoms is not None:
        return float(np.abs(term.atoms[0]) ** 3 @ term.atoms[1]) / term.variance
    return float(np.sqrt(2.4 * term.variance))  # by Cauchy and Schwarz: the kurtosis is 1.8 or 2.4
