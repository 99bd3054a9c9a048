"""A warm start: runs the first-order method while its bound rises, and offers its bounds and solutions."""

from collections.abc import Callable

import numpy as np

from app.planning.shifts.arrays import Floats
from app.planning.shifts.methods.instance import Instance
from app.planning.shifts.methods.job import ShiftsJob
from app.planning.shifts.methods.l_shaped.first_order import Estimate, approach
from app.planning.shifts.methods.l_shaped.master import Master
from app.planning.shifts.methods.rounding import running_sum

SAMPLE = 400
"""With over twice as many scenarios, a sample of this size gives the first solution."""

TRIALS = (3, 12, 48)
"""After these numbers of restarts the shifts are rounded and tried, which takes as long as about six restarts."""

MOST_VALUES = 30_000_000
"""The most values held at once: scenarios times rows and columns. Each takes about 10 bytes."""


def warm_start(
    job: ShiftsJob, master: Master, tolerance: float, most_restarts: int, left: Callable[[], float]
) -> Floats:
    """Good fractional shifts. The master gets the cut that proves how good."""
    instance, search = job.instance, job.search
    shifts, count = instance.lower[: instance.regular], len(instance.demand)
    fits = count * sum(instance.matrix.shape) <= MOST_VALUES
    sampled = count > 2 * SAMPLE or not fits

    def expired() -> bool:
        return left() <= 0 or search.proved

    if sampled:
        size = max(1, min(SAMPLE, MOST_VALUES // sum(instance.matrix.shape)))
        sample = instance.demand[np.random.default_rng(search.options.seed).choice(count, size, p=instance.probability)]
        for _, estimate in zip(
            range(4), approach(instance, sample, np.full(size, 1 / size), search.threads, expired), strict=False
        ):
            shifts = estimate.shifts
        job.try_shifts(running_sum(instance, shifts))
    estimates = approach(instance, instance.demand, instance.probability, search.threads, expired) if fits else iter(())
    best, bounds = None, [0.0]
    for restarts, estimate in zip(range(1, most_restarts + 1), estimates, strict=False):
        if (bound := _bound(instance, estimate)) > bounds[-1]:
            best = estimate
            job.offer_bound(bound)
        bounds.append(max(bound, bounds[-1]))
        if restarts >= (4 if sampled else 1):
            shifts = estimate.shifts
            if restarts in TRIALS and not search.proved:
                job.try_shifts(running_sum(instance, shifts))
        if restarts >= 4 and bounds[-1] - bounds[-3] <= tolerance * bounds[-1]:
            break
    if best is not None:
        master.add_optimality_cuts(best.shifts, best.constant, best.slopes)
        if search.best is None:
            job.try_shifts(running_sum(instance, shifts))
    return shifts


def _bound(instance: Instance, estimate: Estimate) -> float:
    """The least that any shifts can cost according to one cut."""
    lower, upper = instance.lower[: instance.regular], instance.upper[: instance.regular]
    net = instance.cost[: instance.regular] - estimate.weights @ estimate.slopes
    constant = float(estimate.weights @ estimate.constant)
    for slots, weights, limit in instance.shared_limits:
        # Any multiplier gives a bound. This is the worth of the last unit of the limit, given to the best shifts first.
        order = np.argsort(ratios := net[slots] / weights)
        beyond = np.cumsum((weights * (upper - lower)[slots])[order]) > limit - weights @ lower[slots]
        multiplier = max(0.0, -ratios[order[beyond.argmax()]]) if beyond.any() else 0.0
        net[slots] += multiplier * weights
        constant -= multiplier * limit
    gains = np.minimum(net, 0.0) * (upper - lower)
    for slots, most in instance.regular_limits():
        gains[slots] = max(gains[slots].sum(), min(net[slots].min(), 0.0) * (most - lower[slots].sum())) / len(slots)
    return float(constant + net @ lower + gains.sum())
