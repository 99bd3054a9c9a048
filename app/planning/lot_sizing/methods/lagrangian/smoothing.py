"""A Gaussian filter along the periods. Importing SciPy's would take longer than solving a small plan."""

import functools

import numpy as np
from numpy.typing import NDArray


def smoothed(rows: NDArray[np.float64], deviation: int) -> NDArray[np.float64]:
    """Each value becomes the mean of those within four deviations, with Gaussian weights. The ends are mirrored."""
    neighbours, weights = _windows(rows.shape[1], deviation)
    return rows[:, neighbours] @ weights


@functools.lru_cache(maxsize=4)
def _windows(periods: int, deviation: int) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    reach = 4 * deviation
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / deviation) ** 2)
    mirrored = np.pad(np.arange(periods), reach, mode="symmetric")
    return np.lib.stride_tricks.sliding_window_view(mirrored, len(weights)), weights / weights.sum()
