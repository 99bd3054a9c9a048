"""The worst case of a whole solution. Its runs are given, so each uncertain item has an adversary of its own."""

from concurrent.futures import ThreadPoolExecutor

from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.scenarios import subject, uncertain_items
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch
from app.planning.lot_sizing.methods.robust.adversary import ItemAdversary, Worst
from app.planning.lot_sizing.schema import LotSizingSolution
from app.planning.solvers.choice import solver_for
from app.planning.uncertainty.evidence import WorstDemand

PATIENCE = 3
"""An item may take this many times its even share of the time, before the others have had their turn."""

SECONDS_PER_CELL = 0.0025
"""A generous guess at the time for one item and period."""


def likely_seconds(search: LotSearch) -> float:
    return 0.2 + SECONDS_PER_CELL * len(uncertain_items(search.plan)) * Outcome(search.plan, ()).count


class StressTest:
    """Remembers what it has proved, since a search changes only some items from one solution to the next."""

    def __init__(self, search: LotSearch) -> None:
        self._search = search
        self._known: dict[tuple[str, tuple[float, ...]], Worst] = {}

    def run(self, solution: LotSizingSolution) -> LotSizingSolution:
        """The solution with its evidence. Items that the search has no time left for get a guess and a wide bound."""
        outcome = Outcome(self._search.plan, solution.runs, solution.deliveries)
        items = uncertain_items(outcome.plan)
        keys = [(item.id, tuple(outcome.made[item.id])) for item in items]
        adversaries = {}
        for item, key in zip(items, keys, strict=True):
            if key not in self._known or not self._known[key].proved:
                adversaries[key] = ItemAdversary(item, key[1])
                self._known[key] = self._known.get(key) or adversaries[key].guess()
        for _ in range(2):  # the second pass gives the hard items the time that the easy ones left
            self._improve({key: adversary for key, adversary in adversaries.items() if not self._known[key].proved})
        evidence = {
            item.id: WorstDemand.sealed(subject(outcome, item), worst.cumulative_demand.tolist(), worst.bound)
            for item, worst in zip(items, map(self._known.__getitem__, keys), strict=True)
        }
        return solution.model_copy(update={"evidence": evidence})

    def _improve(self, adversaries: dict[tuple[str, tuple[float, ...]], ItemAdversary]) -> None:
        search, known = self._search, self._known
        queue = sorted(adversaries, key=lambda key: known[key].cost - known[key].bound)

        def improve(turn: int) -> None:
            if (left := search.remaining) > 0:
                key, seconds = queue[turn], left * min(1.0, PATIENCE * search.threads / (len(queue) - turn))
                solver = solver_for(search, "highs")
                known[key] = adversaries[key].improve(known[key], solver, seconds, lambda: search.remaining <= 0)

        with ThreadPoolExecutor(search.threads) as pool:
            list(pool.map(improve, range(len(queue))))
