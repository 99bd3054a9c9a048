"""From fractional shifts to whole ones."""

import numpy as np

from app.planning.shifts.arrays import Floats
from app.planning.shifts.methods.columns import SharedLimit
from app.planning.shifts.methods.instance import Instance


def running_sum(instance: Instance, shifts: Floats, threshold: float = 0.5) -> Floats:
    """Round the number of people who have started so far, type by type, so that coverage is never far off.

    Each count, and each day's total, goes to a whole number next to it, which keeps minimum counts and `max_staff`.
    """
    counts, names = np.zeros(len(shifts)), np.array([shift.id for shift, _ in instance.slots[: len(shifts)]])
    for shift in instance.plan.shift_types:
        own = names == shift.id
        counts[own] = np.diff(np.floor(np.cumsum(shifts[own]) + threshold), prepend=0.0)
    counts = np.clip(counts, instance.lower[: len(counts)], instance.pinned)
    daily = [SharedLimit(slots, np.ones(len(slots)), most) for slots, most in instance.regular_limits()]
    for slots, weights, most in daily + instance.shared_limits:  # an estimate may be over the limit
        while weights @ counts[slots] > most + 1e-7 and len(spare := slots[counts[slots] > instance.lower[slots]]):
            counts[spare[np.argmax((counts - shifts)[spare])]] -= 1
    return counts


def trimmed(instance: Instance, shifts: Floats) -> Floats:
    """Whole shifts that keep every rule on regular shifts. Beyond `max_distinct_shifts`, the smallest are dropped."""
    counts = running_sum(instance, shifts)
    if (most := instance.plan.max_distinct_shifts) is not None:
        counts[np.lexsort((-counts, instance.lower[: instance.regular] == 0))[most:]] = 0.0
    return counts


def roundings(instance: Instance, shifts: Floats) -> list[Floats]:
    """Several different ones. Where demand must be covered, rounding everything up is among them."""
    candidates = [running_sum(instance, shifts, threshold) for threshold in (0.5, 0.3, 0.7, 0.1, 0.9, 0.4, 0.6)]
    if instance.mandatory:
        candidates.append(np.ceil(shifts - 1e-6) + 0.0)
    return [
        counts for counts in {counts.tobytes(): counts for counts in candidates}.values() if instance.allows(counts)
    ]
