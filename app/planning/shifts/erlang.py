"""Erlang C: how many people a stream of arrivals needs."""

import numpy as np
from scipy import special

from app.planning.shifts.arrays import Floats
from app.planning.shifts.schema import Queue


def answered_in_time(agents: Floats, load: Floats, queue: Queue) -> Floats:
    """The service level, for more agents than the load (the mean number busy).

    Erlang B is a Poisson probability over its cumulative sum. In logarithms, neither overflows at any size.
    """
    exactly = np.exp(special.xlogy(agents, load) - load - special.gammaln(agents + 1))
    blocked = exactly / special.pdtr(agents, load)
    waiting = agents * blocked / (agents - load * (1 - blocked))
    late = waiting * np.exp(-(agents - load) * queue.answer_within_seconds / queue.handling_seconds)
    return np.asarray(1 - late)


def people_needed(arrivals: Floats, queue: Queue, period_minutes: int) -> Floats:
    """The fewest people who meet the service level, for each count of arrivals in a period."""
    distinct, position = np.unique(arrivals, return_inverse=True)
    load = distinct * queue.handling_seconds / (60 * period_minutes)
    too_few = np.floor(load)
    enough = too_few + np.ceil(10 * np.sqrt(load)) + 30  # ten standard deviations: nobody waits
    while (enough - too_few > 1).any():
        middle = np.ceil((too_few + enough) / 2)
        meets = answered_in_time(middle, load, queue) >= queue.service_level
        too_few, enough = np.where(meets, too_few, middle), np.where(meets, middle, enough)
    people = np.where(distinct > 0, np.ceil(enough / (1 - queue.shrinkage) - 1e-9), 0.0)
    return people[position].reshape(arrivals.shape)
