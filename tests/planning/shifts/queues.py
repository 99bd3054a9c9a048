"""The queue by other means than the product's: its birth-and-death chain, and a simulation of every caller."""

import functools
import heapq
import math

import numpy as np
from scipy import stats


@functools.cache
def by_the_chain(agents, load, handling, wait, patience=None):
    """The shares answered in time and abandoned, from the chain's steady state, summed over the queue's length."""
    if not load:
        return 1.0, 0.0
    if agents <= (0 if patience else load):
        return 0.0, float(patience is not None)
    arrival, service, leaving = load / handling, agents / handling, 1 / patience if patience else 0.0
    longest = 300 + int(
        12 * math.sqrt(arrival / leaving) + 2 * arrival / leaving if patience else 50 * agents / (agents - load)
    )
    states = np.arange(1, agents + longest)
    deaths = np.minimum(states, agents) / handling + np.maximum(states - agents, 0) * leaving
    logs = np.append(0.0, np.cumsum(np.log(arrival / deaths)))
    chances = np.exp(logs - logs.max())
    chances /= chances.sum()
    ahead = np.arange(longest)
    if patience:  # a caller who stays passes stages at the rates service + k * leaving, for k = 1 to ahead + 1
        stays = service / (service + (ahead + 1) * leaving)
        soon = stats.beta.cdf(-math.expm1(-leaving * wait), ahead + 1, service / leaving + 1)
    else:
        stays, soon = np.ones(longest), stats.gamma.cdf(wait * service, ahead + 1)
    return chances[:agents].sum() + chances[agents:] @ (stays * soon), chances[agents:] @ (1 - stays)


def by_simulation(agents, load, handling, wait, patience, callers, seed):
    """The same two shares and the occupancy, first come, first served. The first twentieth is left out."""
    random = np.random.RandomState(seed)
    arrivals = np.cumsum(random.exponential(handling / load, callers)).tolist()
    lengths = random.exponential(handling, callers).tolist()
    limits = random.exponential(patience, callers).tolist() if patience else [math.inf] * callers
    free, outcomes = [0.0] * agents, []
    for arrival, length, limit in zip(arrivals, lengths, limits, strict=True):
        waited = max(0.0, free[0] - arrival)
        if waited <= limit:
            heapq.heapreplace(free, arrival + waited + length)
        outcomes.append((waited <= min(wait, limit), waited > limit, length * (waited <= limit)))
    in_time, abandoned, work = np.mean(outcomes[callers // 20 :], axis=0)
    return in_time, abandoned, work * load / handling / agents
