"""The characteristic function of a sum of discrete terms, which after a few terms is nearly 0 at most frequencies."""

import itertools
import math

import numpy as np
from numpy.typing import NDArray

from app.planning.probability.evaluation.terms import Floats, Laws

Waves = NDArray[np.complex128]

MOST_WORK, BATCH = 2**27, 2**20
"""Waves times values: in all, and between two looks for waves that have died out."""


def multiplied(waves: Waves, frequency: float, laws: Laws, tolerance: float) -> tuple[Waves, float] | None:
    """Add these laws to one whose waves at 1, 2, ... times `frequency` are given. None if that is too much work.

    The last waves are cut off once they count for less than `tolerance`. The second result is the most by which all
    the cuts together can move a probability.
    """
    cut, work = 0.0, 0
    for length, group in itertools.groupby(sorted(laws, key=lambda law: -len(law[0])), lambda law: len(law[0])):
        left = np.array(list(group))
        while len(left):
            each = len(waves) * (length + 4)
            batch, left = np.split(left, [max(1, BATCH // each)])
            if (work := work + each * len(batch)) > MOST_WORK:
                return None
            waves = waves * _product(frequency * batch[:, 0], batch[:, 1], len(waves))
            tails = np.append(np.cumsum((2 * np.abs(waves) / np.arange(1, len(waves) + 1))[::-1])[::-1], 0.0)
            kept = max(1, int(np.argmax(tails <= tolerance)))
            waves, cut = waves[:kept], cut + float(tails[kept])
    return waves, cut


def _product(angles: Floats, chances: Floats, count: int) -> Waves:
    """Each order is a long step plus a short one, so a product of matrices takes the place of most exponentials."""
    side = math.isqrt(count - 1) + 1
    short = np.cumprod(np.repeat(np.exp(1j * angles)[:, :, None], side, axis=2), axis=2)
    long = np.repeat(short[:, None, :, -1], side, axis=1)
    long[:, 0] = chances
    waves: Waves = (np.cumprod(long, axis=1) @ short).prod(axis=0).ravel()[:count]
    return waves
