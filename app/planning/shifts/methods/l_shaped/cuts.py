"""Turns prices of demand into cuts: linear functions of the regular shifts that never exceed a scenario's recourse.

This is the Lagrangian relaxation of the cover rows. It is valid for any prices, exact or not, and it values every
regular shift, also those that nobody worked when the prices were found. For whole demand, and prices
between 0 and the cost of a missing person:

    recourse >= prices @ demand - the most that part-timers earn at these prices - worth_of_shifts @ shifts
"""

import numpy as np

from app.planning.shifts.arrays import Floats
from app.planning.shifts.methods.instance import Instance


def cuts_from(instance: Instance, demand: Floats, prices: Floats, shortage_only: bool = False) -> tuple[Floats, Floats]:
    """Constants and slopes, with a row for each scenario: recourse >= constant - slope @ shifts.

    With `shortage_only`, the same for the least number of person-periods missing, whatever it costs.
    """
    shortage_cost = np.ones(instance.periods) if shortage_only else instance.shortage_cost
    prices = np.clip(prices, 0.0, shortage_cost)
    constant = (prices * np.floor(demand) + np.minimum(prices, demand % 1 * shortage_cost)).sum(axis=1)
    worth = worth_of_shifts(instance, prices, shortage_only)
    profit = np.maximum(worth, 0.0)
    unlimited = np.arange(len(instance.slots)) >= instance.regular
    for slots, most in instance.limits:
        if unlimited[slots[0]]:
            constant -= most * profit[slots].max(axis=0)
            unlimited[slots] = False
    constant -= instance.upper[: len(unlimited)][unlimited] @ profit[unlimited]
    return constant, worth[: instance.regular].T


def worth_of_shifts(instance: Instance, prices: Floats, shortage_only: bool = False) -> Floats:
    """What one more person earns at these prices with the best breaks and overtime, less what is paid on the day."""
    gain = instance.cover.T @ prices.T
    if not shortage_only:
        gain[instance.regular :] -= instance.cost[instance.regular :, None]
    slots = len(instance.slots)
    worth: Floats = gain[:slots]
    rows, first, sizes = np.unique(instance.link_row, return_index=True, return_counts=True)
    best = gain[slots + first]
    for k in range(1, sizes.max(initial=0)):
        best = np.maximum(best, gain[slots + first + np.minimum(k, sizes - 1)])
    best = np.where(instance.equal[rows, None], best, np.maximum(best, 0.0))
    worth += instance.matrix[rows][:, :slots].T @ best
    return worth
