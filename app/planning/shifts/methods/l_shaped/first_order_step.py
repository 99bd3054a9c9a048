"""One step of the first-order method for many scenarios, compiled.

Scenarios come in blocks. A block's arrays have a column for each, so that every loop is a vector operation.
"""

from typing import Any, NamedTuple

import numpy as np

from app.planning.core.compiled import inlined, kernel

ZERO, ONE = np.float32(0), np.float32(1)


class Rows(NamedTuple):
    """A sparse matrix, row by row."""

    start: Any
    column: Any
    value: Any


class DayRules(NamedTuple):
    """One scenario's model, with each variable's step length folded in."""

    pull: Rows
    """The transposed matrix, which turns prices into a step of the recourse."""
    push: Rows
    """The matrix, which turns the recourse into a step of the prices."""
    cost: Any
    price_step: Any
    lowest_price: Any
    highest_price: Any


class Blocks(NamedTuple):
    """The blocks of one thread. The last three fields have the shape of a single block."""

    rhs: Any
    fraction_cost: Any
    """Up to this price, a row's demand counts as rounded up."""
    weights: Any
    day: Any
    day_anchor: Any
    prices: Any
    price_anchor: Any
    weighted_prices: Any
    reflected: Any
    sums: Any


@inlined
def _product(rows: Rows, i: int, table: Any, sums: Any) -> None:
    """Row i times `table`. Taking four entries at once saves most loads and stores of `sums`."""
    for b in range(len(sums)):
        sums[b] = ZERO
    e, end, at, value = rows.start[i], rows.start[i + 1], rows.column, rows.value
    while e + 3 < end:
        p, q, r, s = table[at[e]], table[at[e + 1]], table[at[e + 2]], table[at[e + 3]]
        u, v, w, x = value[e], value[e + 1], value[e + 2], value[e + 3]
        for b in range(len(sums)):
            sums[b] += (u * p[b] + v * q[b]) + (w * r[b] + x * s[b])
        e += 4
    for rest in range(e, end):
        p, u = table[at[rest]], value[rest]
        for b in range(len(sums)):
            sums[b] += u * p[b]


@kernel
def step(rules: DayRules, blocks: Blocks, rostered: Any, keep: np.float32, reach: np.float32) -> None:
    """Move the recourse and then the prices: `reach` times the plain step, and back to the anchor by 1 - `keep`."""
    sums = blocks.sums
    for n in range(len(blocks.day)):
        for j in range(len(rules.cost)):
            _product(rules.pull, j, blocks.prices[n], sums)
            day, anchor, reflected, cost = blocks.day[n, j], blocks.day_anchor[n, j], blocks.reflected[j], rules.cost[j]
            for b in range(len(sums)):
                change = max(sums[b] - cost, -day[b])
                reflected[b] = day[b] + change + change
                day[b] = keep * (day[b] + reach * change) + (ONE - keep) * anchor[b]
        for i in range(len(rostered)):
            _product(rules.push, i, blocks.reflected, sums)
            prices, anchor, rhs = blocks.prices[n, i], blocks.price_anchor[n, i], blocks.rhs[n, i]
            fraction_cost, weighted, weights = blocks.fraction_cost[n, i], blocks.weighted_prices[i], blocks.weights[n]
            given, length, low, high = rostered[i], rules.price_step[i], rules.lowest_price[i], rules.highest_price[i]
            for b in range(len(sums)):
                price = prices[b] + rhs[b] - sums[b] - given
                sums[b] = max(low, min(high, max(price, min(fraction_cost[b], price + length))))
            for b in range(len(sums)):
                prices[b] = keep * (prices[b] + reach * (sums[b] - prices[b])) + (ONE - keep) * anchor[b]
                weighted[b] += weights[b] * prices[b]
