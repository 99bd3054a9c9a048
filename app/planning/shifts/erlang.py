"""The steady queue of one period: Erlang C (M/M/n) and, where callers hang up, Erlang A (M/M/n+M).

With n agents, a load of a erlangs, a handling time h and a longest good wait w, let E = 1 / B(n - 1, a), where B is
Erlang's loss formula. Each formula weighs the callers who find an agent free, E, against those who do not.

    Erlang C    waiting = a / (n - a)         in time = waiting * (1 - exp(-(n - a) * w / h))

With a mean patience p, let x = n * p / h, y = a * p / h, q = exp(-w / p), and A(x, y) = 1F1(1; x + 1; y). Then

    Erlang A    waiting = y / x * A(x, y)     answered after waiting = A(x, y) - 1
                in time = A(x, y) - 1 - (A(x, q * y) - 1) * q ** x * exp((1 - q) * y)

The service level is (E + in time) / (E + waiting). E and A are kept as logarithms, so neither overflows at any size.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from app.planning.shifts.arrays import Floats, Indices
from app.planning.shifts.schema import Queue

FAR, TERMS = 4.0, 40
"""This many standard deviations into a tail, an incomplete gamma function is taken from so many terms of its continued
fraction. SciPy's underflows there, and loses digits for millions."""

ROUND_OFF = 1e-9


class Performance(NamedTuple):
    """Shares of the arrivals."""

    in_time: Floats
    abandoned: Floats


class Traffic(NamedTuple):
    """The different pairs of load and handling time in a table of arrivals. Most tables repeat few of them."""

    load: Floats
    """In erlangs: the mean number of agents that the arrivals would keep busy."""
    handling: Floats
    position: Indices
    """The pair of each entry of the table."""

    @classmethod
    def of(cls, arrivals: Floats, handling: Floats, period_minutes: int) -> "Traffic":
        counts, position = np.unique(arrivals, return_inverse=True)
        times, time_position = np.unique(handling, return_inverse=True)
        position = position.reshape(arrivals.shape)
        if len(times) > 1:
            pairs = position * len(times) + time_position.reshape(handling.shape)
            used, position = np.unique(pairs, return_inverse=True)
            counts, times = counts[used // len(times)], times[used % len(times)]
        load = counts * times / (60 * period_minutes)
        return cls(load, np.broadcast_to(times, load.shape), position.reshape(arrivals.shape))


def performance(agents: Floats, load: Floats, handling: Floats, queue: Queue) -> Performance:
    """For whole numbers of agents. Under Erlang C, no more agents than the load answer nobody in time."""
    agents, load, handling = np.broadcast_arrays(agents, load, handling)
    patience, wait = queue.patience_seconds, queue.answer_within_seconds
    in_time, abandoned = np.where(load > 0, 0.0, 1.0), np.where(load > 0, float(patience is not None), 0.0)
    steady = (load > 0) & (agents > (load if patience is None else 0))
    n, a, h = agents[steady], load[steady], handling[steady]
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        if patience is None:
            in_time[steady] = _erlang_c(n, a, wait / h)
        else:
            in_time[steady], abandoned[steady] = _erlang_a(n, a, np.minimum(patience / h, 1e100), wait / patience)
    return Performance(in_time.clip(0, 1), abandoned.clip(0, 1))


def _erlang_c(agents: Floats, load: Floats, wait_in_calls: Floats) -> Floats:
    waits = special.expit(np.log(load / (agents - load)) - _log_free(agents, load))
    return np.asarray(1 - waits * np.exp(-(agents - load) * wait_in_calls))


def _erlang_a(agents: Floats, load: Floats, patience_in_calls: Floats, wait_in_patiences: float) -> Performance:
    x, y = agents * patience_in_calls, load * patience_in_calls
    (now, gamma_now), (later, gamma_later) = _log_kummer(x, y), _log_kummer(x, y * np.exp(-wait_in_patiences))
    free = _log_free(agents, load) - now  # this and all that follows is divided by A(x, y)
    everyone = np.logaddexp(free, np.log(load / agents))
    served = np.exp(free - everyone) - np.expm1(-now) * np.exp(-everyone)
    # Two forms of one ratio. Each is taken where its terms are small, and so do not cancel.
    decay = later - now - x * wait_in_patiences - y * np.expm1(-wait_in_patiences)
    late = -np.expm1(-later) * np.exp(np.where(y > x, gamma_later - gamma_now, decay) - everyone)
    return Performance(served - late, 1 - served)


def _log_free(agents: Floats, load: Floats) -> Floats:
    """log E. In a deep overload it comes from Legendre's continued fraction for the upper incomplete gamma function."""
    result, far = np.empty(len(load)), load > agents + FAR * np.sqrt(agents)
    n, a = agents[~far], load[~far]
    result[~far] = np.log(special.pdtr(n - 1, a)) + _log_inverse_poisson(n - 1, a)
    n, a, rest = agents[far], load[far], np.zeros(far.sum())
    for k in range(TERMS if far.any() else 0, 0, -1):
        rest = k * np.maximum(n - k, 0) / (a - n + 2 * k + 1 + rest)
    result[far] = np.log(a / (a - n + 1 + rest))
    return result


def _log_kummer(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """log A(x, y) and log P(x, y), where P = A * y ** x * exp(-y) / x! is the regularised incomplete gamma function."""
    far, between = y <= np.maximum(x - FAR * np.sqrt(x), x / 100), _log_inverse_poisson(x, y)
    gamma = np.zeros(len(x))
    gamma[~far] = np.log(special.gammainc(x[~far], y[~far]))
    kummer, x, y, rest = gamma + between, x[far], y[far], np.zeros(far.sum())
    for k in range(TERMS if far.any() else 0, 0, -1):
        rest = k * y / (x - y + k + rest)
    kummer[far] = np.log(x / (x - y + rest))
    gamma[far] = kummer[far] - between[far]
    return kummer, gamma


def _log_inverse_poisson(count: Floats, mean: Floats) -> Floats:
    """log(count! * exp(mean) / mean ** count). For a large count, Stirling's series keeps the terms from cancelling."""
    result, large = special.gammaln(count + 1) + mean - special.xlogy(count, mean), count > 1e4
    n, excess = count[large], mean[large] / count[large] - 1
    result[large] = n * (excess - np.log1p(excess)) + 0.5 * np.log(2 * np.pi * n) + 1 / (12 * n)
    return np.asarray(result)


def agents_needed(traffic: Traffic, queue: Queue, level: float) -> Floats:
    """For each entry of the table, the fewest agents who answer the share `level` in time."""
    load = traffic.load
    too_few = np.floor(load) if queue.patience_seconds is None else np.zeros(len(load))
    enough = np.floor(load) + np.ceil(10 * np.sqrt(load)) + 30  # ten standard deviations: nobody waits
    while (enough - too_few > 1).any():
        middle = np.ceil((too_few + enough) / 2)
        meets = performance(middle, load, traffic.handling, queue).in_time >= level
        too_few, enough = np.where(meets, too_few, middle), np.where(meets, middle, enough)
    return np.where(load > 0, enough, 0.0)[traffic.position]


def ample_agents(load: Floats) -> Floats:
    """With six standard deviations to spare, hardly one caller in a billion waits."""
    return np.where(load > 0, np.ceil(load + 6 * np.sqrt(load)) + 8, 0.0)


def people_for(agents: Floats, shrinkage: Floats) -> Floats:
    """The fewest people on duty who leave this many agents."""
    return np.ceil(agents / (1 - shrinkage) - ROUND_OFF) + 0.0


def agents_among(people: Floats, shrinkage: Floats) -> Floats:
    """The whole agents that people on duty leave: the most for which `people_for` asks no more."""
    return np.floor((np.maximum(people, 0) + ROUND_OFF) * (1 - shrinkage))
