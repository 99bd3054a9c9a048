"""Which past periods each path of demand repeats: the stationary bootstrap (Politis and Romano 1994)."""

import numpy as np
from numpy.typing import NDArray


def resampled_periods(past: int, steps: int, paths: int, seed: int, cycle: int = 1, phase: int = 0) -> NDArray[np.intp]:
    """By path and step, an index into `past` periods.

    A path follows history from a random place, and jumps to another once in `steps` steps on average. Long stretches
    keep a forecast that was too low for weeks on end. With a `cycle`, step s repeats only periods at the place
    `phase + s` of that cycle, and the oldest periods that make no whole cycle are left out.
    """
    rng, step, spare = np.random.default_rng(seed), np.arange(steps), past % cycle
    jumps = rng.random((paths, steps)) < 1 / steps
    shifts = cycle * rng.integers(past // cycle, size=(paths, steps))
    last_jump = np.maximum.accumulate(np.where(jumps, step, 0), axis=1)
    places: NDArray[np.intp] = np.take_along_axis(shifts, last_jump, axis=1) + step + phase
    return spare + (places - spare) % (past - spare)
