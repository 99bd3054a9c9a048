"""The worst case of a whole solution. Its runs are given, so each uncertain item has an adversary of its own."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from app.planning.lot_sizing.evaluation.item_scenarios import Worst, with_worst_demand
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.scenarios import uncertain_items
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch
from app.planning.lot_sizing.methods.robust.adversary import ItemAdversary
from app.planning.lot_sizing.schema import LotSizingSolution
from app.planning.solvers.choice import solver_for

PATIENCE = 3
"""An item may take this many times its even share of the time, before the others have had their turn."""

SECONDS_PER_CELL, SECONDS_PER_PERISHABLE_CELL = 0.0025, 0.015
"""Generous guesses at the time for one item and period. Stock that can expire makes the proof much harder."""

Key = tuple[str, tuple[float, ...], tuple[float, ...]]
"""An item, what is made of it, and what other items' runs need of it."""


def likely_seconds(search: LotSearch) -> float:
    items = uncertain_items(search.plan)
    perishable = sum(item.last_usable[0] < len(item.demand) for item in items)
    per_period = SECONDS_PER_PERISHABLE_CELL * perishable + SECONDS_PER_CELL * (len(items) - perishable)
    return 0.2 + per_period * Outcome(search.plan, ()).count


class StressTest:
    """Remembers what it has proved, since a search changes only some items from one solution to the next."""

    def __init__(self, search: LotSearch) -> None:
        self._search = search
        self._known: dict[Key, Worst] = {}

    def run(self, solution: LotSizingSolution, remaining: Callable[[], float] | None = None) -> LotSizingSolution:
        """The solution with its evidence. Items for which no time is left get a guess and a wide bound.

        With `remaining`, it takes one core for those seconds. Otherwise it takes the search's cores and time.
        """
        search = self._search
        outcome = Outcome(search.plan, solution.runs, solution.deliveries)
        items = uncertain_items(outcome.plan)
        keys = [(item.id, tuple(outcome.made[item.id]), tuple(outcome.needed.get(item.id, ()))) for item in items]
        adversaries = {}
        for item, key in zip(items, keys, strict=True):
            if key not in self._known or not self._known[key].proved:
                adversaries[key] = ItemAdversary(item, key[1], key[2])
                self._known[key] = self._known.get(key) or adversaries[key].guess()
        for _ in range(2):  # the second pass gives the hard items the time that the easy ones left
            self._improve(
                keys, adversaries, remaining or (lambda: search.remaining), 1 if remaining else search.threads
            )
        return with_worst_demand(outcome, solution, [self._known[key] for key in keys])

    def _improve(
        self, keys: list[Key], adversaries: dict[Key, ItemAdversary], remaining: Callable[[], float], threads: int
    ) -> None:
        known = self._known
        queue = sorted((key for key in keys if self._matters(key, keys)), key=lambda k: known[k].cost - known[k].bound)

        def improve(turn: int) -> None:
            if (left := remaining()) > 0 and self._matters(key := queue[turn], keys):
                seconds = left * min(1.0, PATIENCE * threads / (len(queue) - turn))
                solver = solver_for(self._search, "highs")
                known[key] = adversaries[key].improve(known[key], solver, seconds, lambda: remaining() <= 0)

        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(improve, range(len(queue))))

    def _matters(self, key: Key, keys: list[Key]) -> bool:
        """An item needs no proof once `max_items_at_risk` others are known to add more than it possibly can."""
        worst, most = self._known[key], self._search.plan.max_items_at_risk
        if worst.proved or most is None:
            return not worst.proved
        added = (self._known[other].cost - self._known[other].forecast_cost for other in keys)
        return sum(extra > worst.bound - worst.forecast_cost for extra in added) < most
