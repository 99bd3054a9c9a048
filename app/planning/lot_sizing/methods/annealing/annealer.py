"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) of a schedule, with line capacity as a soft limit.

Annealing settles which runs exist and their order. A linear programme then finds their quantities, and a last descent
at true costs mends what the programme cannot see. *Hotness* places the temperature between its cold value, at 0, and
its hot value, at 1.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.planning.lot_sizing.methods.annealing.cooling import Cooling
from app.planning.lot_sizing.methods.annealing.lot_for_lot import load_lot_for_lot
from app.planning.lot_sizing.methods.annealing.moves import anneal, refresh, replan_all, seed_moves
from app.planning.lot_sizing.methods.annealing.schedule import Schedule, new_scratch
from app.planning.lot_sizing.methods.annealing.sizing import SizingModel, resize
from app.planning.lot_sizing.methods.instance import Floats, Instance, Ints
from app.planning.lot_sizing.methods.problem_data import FREE, ProblemData

FEWEST_MOVES, MOST_MOVES = 40, 2000
"""The moves between two updates of the multipliers and the temperature."""

BUCKETS_AT_ONCE = 5000
"""The items times periods that the greedy plan takes on between two looks at the clock."""


@dataclass(frozen=True)
class Candidate:
    """A schedule at its true cost, penalties included, with the prices under which it was found."""

    schedule: Schedule
    cost: float
    multiplier: Floats  # (lines, periods): what a unit of time is worth beyond its cost
    material_prices: Floats  # (materials, periods)

    def beats(self, other: "Candidate") -> bool:
        return self.cost < other.cost - 1e-9 * abs(self.cost)


class Annealer:
    """One thread's search. Create it in that thread, whose random generator it seeds."""

    def __init__(self, instance: Instance, data: ProblemData, seed: list[int], remaining: Callable[[], float]) -> None:
        self.data, self.remaining = data, remaining
        self.random = np.random.default_rng(seed)
        seed_moves(int(self.random.integers(2**31)))
        self.free = np.flatnonzero(data.status == FREE)
        self._scratch = new_scratch(data)
        self.cooling = Cooling(instance, data)
        self._strict = self.cooling.strict()

    @cached_property
    def sizing(self) -> SizingModel:
        return SizingModel(self.data)

    def cost(self, schedule: Schedule) -> float:
        """The true cost, with penalties. It also brings the schedule's loads up to date."""
        return refresh(self.data, schedule, self._strict, self._scratch, True)

    def lot_for_lot(self, schedule: Schedule) -> Candidate:
        """The plan that takes linear time to build, from a schedule of the fixed runs."""
        self.cost(schedule)
        load_lot_for_lot(self.data, schedule)
        return self._costed(schedule)

    def complete(self, schedule: Schedule) -> Candidate:
        """The greedy plan, and the repair of a start: each item in turn takes its best runs in the room left."""
        self.cost(schedule)
        bucket, trial = self.data.bucket, schedule.clone()
        urgent_first = np.argsort(-bucket["lost_sale_cost"].mean(axis=1), kind="stable")
        for done, items in enumerate(np.array_split(urgent_first, 1 + bucket.size // BUCKETS_AT_ONCE)):
            if done == 0 or self.remaining() > 0:
                replan_all(self.data, trial, schedule, self._strict, self._scratch, items, True)
        return self._costed(schedule)

    def _costed(self, schedule: Schedule) -> Candidate:
        return Candidate(schedule, self.cost(schedule), np.zeros(self.data.cell.shape), self._strict.material)

    def cool(
        self,
        start: Candidate,
        region: Ints,
        sweeps: float,
        hotness: float,
        seconds: float,
        on_draft: Callable[[float, Candidate], None] = lambda hotness, draft: None,
    ) -> Candidate:
        """Anneal the runs in `region` from `hotness`, which is 1 to forget the start. The draft needs `finish`.

        A sweep is one move for each possible run. `on_draft` sees the live schedule as it cools.
        """
        kept, prices = start.schedule.clone(), self.cooling.soft(start.multiplier, start.material_prices)
        refresh(self.data, kept, prices, self._scratch, False)
        trial, draft = kept.clone(), Candidate(kept, np.inf, prices.cell["multiplier"], prices.material)
        batch = min(max(len(region) // 4, FEWEST_MOVES), MOST_MOVES)
        batches, left = max(10, int(sweeps * len(region) / batch)), self.remaining()
        for done in range(batches):
            progress = max(done / batches, (left - self.remaining()) / max(seconds, 1e-9))
            if progress >= 1 or self.remaining() <= 0:
                break
            self.cooling.follow(
                prices, kept, hotness * (1 - progress), 0 if start.multiplier.any() else 1 - 5 * progress
            )
            anneal(self.data, trial, kept, prices, self._scratch, region, batch, False)
            on_draft(hotness * (1 - progress), draft)
        return draft

    def finish(self, draft: Candidate, region: Ints, *, keep_slots: bool = False) -> Candidate:
        """Make a plan of a draft. With no `region` it is only sized."""
        schedule = draft.schedule.clone()
        self._size(schedule, keep_slots)
        cost = self._descend(schedule, region)
        return Candidate(schedule, cost, draft.multiplier.copy(), draft.material_prices.copy())

    def _size(self, schedule: Schedule, keep_slots: bool) -> None:
        """Give the schedule's runs their best quantities."""
        self.cost(schedule)
        model, quantity = self.sizing, schedule.quantity.copy()
        model.take_runs(schedule, hold_multiples=True)
        if keep_slots:
            model.hold_slots(model.booked(schedule))
        if not model.solve_serving_first(quantity, self.remaining):
            return
        if model.slots.size and not keep_slots and model.round_slots(self.remaining):
            model.solve(quantity, self.remaining)
        model.keep_lot_rules(quantity, self.remaining)
        resize(schedule, self.data, quantity)

    def _descend(self, schedule: Schedule, region: Ints) -> float:
        """One sweep at true costs and hard limits, after clearing any overload that sizing left. Returns the cost."""
        self.cost(schedule)
        trial, overloaded = schedule.clone(), schedule.cell["load"] > self._strict.cell["threshold"]
        if len(region) and overloaded.any():
            running = (overloaded[self.data.product["line"]] & (schedule.quantity > 0)).any(axis=1)
            items = self.random.permutation(np.unique(self.data.product["item"][running]))
            replan_all(self.data, trial, schedule, self._strict, self._scratch, items, True)
        for done in range(0, len(region), MOST_MOVES):
            if self.remaining() > 0:
                moves = min(MOST_MOVES, len(region) - done)
                anneal(self.data, trial, schedule, self._strict, self._scratch, region, moves, True)
        return self.cost(schedule)
