"""One item's cheapest plan in whole multiples, with the age of the stock that is bound to expire.

`item_programme` credits such *surplus* for the safety stock that it meets as if nothing more were made, which is too
much. Here a label holds a level and the surplus that will be on the shelf in each of the next periods, so its cost is
true. That programme, solved backwards, bounds what is still to come:

    estimate = cost so far + credit for the surplus + cheapest cost to go from the level

Only the labels with the lowest estimates are extended, as in a restricted decision diagram (Bergman and others, 2016).
The least estimate of a dropped label limits the result, which is therefore a bound however few are kept.
"""

import math
from typing import NamedTuple

import numpy as np

from app.planning.lot_sizing.methods.instance import Floats, Ints
from app.planning.lot_sizing.methods.lagrangian.item_levels import ItemProblems
from app.planning.lot_sizing.methods.problem_data import FREE, ProblemData, Records
from app.planning.lot_sizing.methods.stock_kernels import TINY

MOST_LABELS = 1500
"""That are extended from one period. More give a higher bound, in time proportional to their number."""

MOST_ARCS, MOST_MULTIPLES = 30_000, 60
"""In one period. An item that needs more has multiples so small that they hardly matter."""


class _Arcs(NamedTuple):
    """By the level before a period, and the number of multiples that arrive in it."""

    head: Ints  # the place of the next level in `levels`
    cost: Floats  # of the runs, lost sales and waste; infinite where the quantity cannot be made
    stock: Floats  # at the close, without older surplus
    surplus: Floats
    levels: Floats


class AgedItem:
    """For an item that `can_age` and keeps its lot multiple. `problems` holds the costs of its runs."""

    def __init__(self, data: ProblemData, problems: ItemProblems, i: int) -> None:
        self._item, self._buckets, self._round_off = data.item[i], data.bucket[i], problems.item["round_off"][i]
        makers = data.makers[self._item["first_maker"] : self._item["last_maker"]]
        self._runs, self._free = problems.run[makers], data.status[makers] == FREE
        self._ahead = max(int(self._item["shelf_life"]) - 1, 0)

    def bound(self, most_labels: int = MOST_LABELS) -> float:
        """On its cost. Minus infinity if it has too many levels."""
        if (periods := self._network()) is None:
            return -math.inf
        place, cost, surplus, dropped = np.zeros(1, np.int64), np.zeros(1), np.zeros((1, self._ahead + 1)), math.inf
        mixer = np.random.default_rng(0).random(self._ahead + 1)
        for u, (arcs, to_go) in enumerate(zip(periods, self._costs_to_go(periods), strict=True)):
            label, lots = np.nonzero(np.isfinite(arcs.cost[place]))
            arc, older = (place[label], lots), surplus[label]
            cost = cost[label] + arcs.cost[arc] + self._closing_cost(self._buckets[u], arcs.stock[arc] + older[:, 0])
            place, surplus = arcs.head[arc], np.pad(older[:, 1:] + arcs.surplus[arc][:, None], ((0, 0), (0, 1)))
            estimate = cost + self._credit(u, arcs.levels[place], surplus[:, :-1]) + to_go[place]
            order = np.lexsort((estimate, surplus @ mixer, place))
            differs = (np.diff(place[order]) != 0) | np.diff(surplus[order], axis=0).any(axis=1)
            kept = order[np.append(True, differs)]
            kept = kept[np.argsort(estimate[kept])]
            dropped = min(dropped, estimate[kept[most_labels:]].min(initial=math.inf))
            place, cost, surplus = (each[kept[:most_labels]] for each in (place, cost, surplus))
        return float(min(dropped, cost.min()) + self._item["waste_cost"] * self._buckets["forced_waste"].sum())

    def _network(self) -> list[_Arcs] | None:
        """A run that leaves more than a lot beyond all that can be sold and the highest target is never needed."""
        item, levels, periods = self._item, np.zeros(1), []
        spare = self._buckets["target"].max() + item["min_lot"] + self._round_off
        for u, bucket in enumerate(self._buckets):
            top = min(bucket["waste_level"], self._buckets["required"].max()) + spare
            making = self._making(u - item["lead_time"], top - levels[0])
            if making is None or len(making) * len(levels) > MOST_ARCS:
                return None
            made = levels[:, None] + item["multiple"] * np.arange(len(making))
            cost = np.where((made <= top) | (made == levels[:, None]), making, np.inf)
            served = np.maximum(made, bucket["loss_level"])
            kept = np.minimum(np.where(np.isfinite(cost), served, served[:, :1]), bucket["waste_level"])
            cost += bucket["loss_price"] * (served - made) + item["waste_cost"] * (served - kept)
            _, first, head = np.unique(np.round(kept / self._round_off), return_index=True, return_inverse=True)
            levels = kept.ravel()[first]
            stock = (served if item["shelf_life"] else kept) - bucket["required"]
            periods.append(_Arcs(head.reshape(cost.shape), cost, stock, served - kept, levels))
        return periods

    def _making(self, t: int, most: float) -> Floats | None:
        """The least cost of each number of multiples, from all the item's lines together."""
        step, runs = self._item["multiple"], self._runs[self._free[:, t], t] if t >= 0 else self._runs[:0, 0]
        count = int(max(min(most, runs["most"].sum() + self._round_off), 0) / step) + 1
        if count > MOST_MULTIPLES:
            return None
        units, rest = step * np.arange(count), np.subtract.outer(np.arange(count), np.arange(count))
        least: Floats = np.where(units > 0, np.inf, 0.0)
        for run in runs:
            allowed = (units >= self._item["min_lot"] - self._round_off) & (units <= run["most"] + self._round_off)
            own = np.where(allowed, run["setup"] + run["unit"] * units, np.inf)
            least = np.minimum(least, np.where(rest >= 0, least[rest] + own, np.inf).min(axis=1))
        return least

    def _costs_to_go(self, periods: list[_Arcs]) -> list[Floats]:
        """From each level after each period."""
        to_go = [np.zeros(len(periods[-1].levels))]
        for u, arcs in reversed(list(enumerate(periods))[1:]):
            credit = self._credit(u, arcs.levels[arcs.head], arcs.surplus[..., None].repeat(self._ahead, axis=-1))
            cost = arcs.cost + self._closing_cost(self._buckets[u], arcs.stock) + credit + to_go[-1][arcs.head]
            to_go.append(cost.min(axis=1))
        return to_go[::-1]

    def _credit(self, u: int, level: Floats, surplus: Floats) -> Floats:
        """The least that the surplus can add to the closing costs after period `u`."""
        later = self._buckets[u + 1 : u + 1 + self._ahead]
        stock = level[..., None] - later["required"]
        added = self._closing_cost(later, stock + surplus[..., : len(later)]) - self._closing_cost(later, stock)
        return np.asarray(added.sum(axis=-1))

    def _closing_cost(self, bucket: Records, stock: Floats) -> Floats:
        """As `stock_kernels.closing_cost`, for arrays."""
        above = np.maximum(stock, 0) - bucket["target"]
        cost = np.maximum(bucket["holding_cost"] * above, -bucket["shortfall_cost"] * above)
        cost -= bucket["backlog_cost"] * np.minimum(stock, 0)
        return np.asarray(cost + self._item["penalty"] * np.maximum(stock - bucket["cap"] - TINY, 0))
