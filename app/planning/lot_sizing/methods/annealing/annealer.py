"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) of a schedule, with line capacity as a soft limit.

Annealing settles which runs exist and their order. A linear programme then finds their quantities, and a last descent
at true costs mends what the programme cannot see. *Hotness* places the temperature between its cold value, at 0, and
its hot value, at 1.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.planning.lot_sizing.methods.annealing.cooling import Cooling
from app.planning.lot_sizing.methods.annealing.lot_for_lot import load_lot_for_lot
from app.planning.lot_sizing.methods.annealing.moves import anneal, refresh, replan_all, seed_moves
from app.planning.lot_sizing.methods.annealing.schedule import Prices, Schedule, new_scratch
from app.planning.lot_sizing.methods.annealing.sizing import SizingModel, resize
from app.planning.lot_sizing.methods.instance import Floats, Instance, Ints
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch
from app.planning.lot_sizing.methods.problem_data import FREE, ProblemData

FEWEST_MOVES, MOST_MOVES = 40, 2000
"""The moves between two updates of the multipliers and the temperature."""

WORK_OF_MOVE, WORK_OF_PERIOD, WORK_OF_SIZING, WORK_OF_REPLANNING = 3e-5, 8e-7, 4e-5, 4e-6
"""Counted for each move, for each period of the plan in a move, and for each possible run in the last two."""

BUCKETS_AT_ONCE = 5000
"""The items times periods that the greedy plan takes on between two looks at the clock."""


class RepairParameters(NamedTuple):
    """For clearing the overload that annealing leaves, where lot rules keep a linear programme from doing so."""

    rounds: int = 40  # after these, any overload is left to the sizing and the descent
    penalty_per_multiplier: float = 1.5  # a unit of overload first costs a unit of time, and this times its multiplier
    growth: float = 1.25  # the factor on that for each round in which a cell stays overloaded; a lower one is gentler


REPAIR = RepairParameters()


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

    def __init__(self, search: LotSearch, instance: Instance, data: ProblemData, number: int) -> None:
        self.search, self.data = search, data
        self.random = np.random.default_rng([search.options.seed, number])
        seed_moves(int(self.random.integers(2**31)))
        self.free = np.flatnonzero(data.status == FREE)
        self._scratch = new_scratch(data)
        self.cooling = Cooling(instance, data)
        self._strict = self.cooling.strict()
        self.work_of_move = WORK_OF_MOVE + WORK_OF_PERIOD * data.cell.shape[1]

    def remaining(self) -> float:
        """The seconds that a linear programme may take."""
        return 0.0 if self.search.proved else self.search.remaining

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

    def complete(self, schedule: Schedule, *, shuffled: bool = False) -> Candidate:
        """The greedy plan, and the repair of a start: each item in turn takes its best runs in the room left.

        The items with the dearest lost sales go first, unless they are `shuffled`.
        """
        self.cost(schedule)
        bucket, trial = self.data.bucket, schedule.clone()
        urgent_first = np.argsort(-bucket["lost_sale_cost"].mean(axis=1), kind="stable")
        order = self.random.permutation(urgent_first) if shuffled else urgent_first
        self.search.pace.count(WORK_OF_REPLANNING * (100 + schedule.quantity.size))
        for done, items in enumerate(np.array_split(order, 1 + bucket.size // BUCKETS_AT_ONCE)):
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
        allowance: float,
        on_draft: Callable[[float, Candidate], None] = lambda hotness, draft: None,
    ) -> Candidate:
        """Anneal the runs in `region` from `hotness`, which is 1 to forget the start. The draft needs `finish`.

        A sweep is one move for each possible run. It cools faster where it would take more than `allowance` on the
        search's clock. `on_draft` sees the live schedule as it cools.
        """
        kept, prices = start.schedule.clone(), self.cooling.soft(start.multiplier, start.material_prices)
        refresh(self.data, kept, prices, self._scratch, False)
        trial, draft = kept.clone(), Candidate(kept, np.inf, prices.cell["multiplier"], prices.material)
        batch, pace = min(max(len(region) // 4, FEWEST_MOVES), MOST_MOVES), self.search.pace
        batches, began = max(10, int(sweeps * len(region) / batch)), pace.spent
        if self.cooling.rigid:
            region = np.repeat(region, self.importance(start)[region].round().astype(np.int64))
        for done in range(batches):
            progress = max(done / batches, (pace.spent - began) / max(allowance, 1e-9))
            if progress >= 1 or self.search.left <= 0:
                break
            self.cooling.follow(
                prices, kept, hotness * (1 - progress), 0 if start.multiplier.any() else 1 - 5 * progress
            )
            self._move(trial, kept, prices, region, batch)
            on_draft(hotness * (1 - progress), draft)
        return draft

    def importance(self, candidate: Candidate) -> Floats:
        """By the number of a run, from 1 to 20: it grows with the price of time in and beside the run's cell."""
        price = _most_nearby(self.data.cell["time_cost"] + candidate.multiplier)
        price += self.cooling.price_scale
        weights: Floats = np.minimum((price / price.min()) ** 0.7, 20)[self.data.product["line"]].ravel()
        return weights

    def _move(self, trial: Schedule, kept: Schedule, prices: Prices, region: Ints, moves: int) -> None:
        anneal(self.data, trial, kept, prices, self._scratch, region, moves, prices is self._strict)
        self.search.pace.count(moves * self.work_of_move)

    def finish(self, draft: Candidate, region: Ints, *, keep_slots: bool = False) -> Candidate:
        """Make a plan of a draft. With no `region` it is only sized."""
        schedule = draft.schedule.clone()
        if self.cooling.rigid:
            self._clear_overload(schedule, draft)
        self._size(schedule, keep_slots)
        cost = self._descend(schedule, region)
        return Candidate(schedule, cost, draft.multiplier.copy(), draft.material_prices.copy())

    def descend(self, start: Candidate, region: Ints) -> Candidate:
        """Improve a plan with no linear programme: each item takes its best runs again, and one sweep follows."""
        schedule = self.complete(start.schedule.clone(), shuffled=True).schedule
        return replace(start, schedule=schedule, cost=self._descend(schedule, region))

    def _clear_overload(self, schedule: Schedule, draft: Candidate) -> None:
        """Anneal, cold, around the overloaded cells, whose overload costs more in each round."""
        data, limit = self.data, self._strict.cell["threshold"]
        prices = self.cooling.soft(draft.multiplier, draft.material_prices)
        self.cooling.follow(prices, schedule, 0, 0)
        cell = prices.cell
        cell["threshold"], cell["quadratic"] = limit, 0.0
        usual = data.cell["time_cost"] + self.cooling.price_scale
        cell["linear"] = usual + REPAIR.penalty_per_multiplier * draft.multiplier
        refresh(data, schedule, prices, self._scratch, False)
        trial = schedule.clone()
        for _ in range(REPAIR.rounds):
            overloaded = (schedule.cell["load"] > limit) & (data.cell["slot_length"] == 0)
            near = _most_nearby(overloaded)[data.product["line"]]
            region = np.flatnonzero(near & (data.status == FREE))
            if not len(region) or self.remaining() <= 0:
                return
            self._move(trial, schedule, prices, region, min(len(region), MOST_MOVES))
            cell["linear"] *= np.where(schedule.cell["load"] > limit, REPAIR.growth, 1)

    def _size(self, schedule: Schedule, keep_slots: bool) -> None:
        """Give the schedule's runs their best quantities."""
        self.cost(schedule)
        self.search.pace.count(WORK_OF_SIZING * (25 + schedule.quantity.size))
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
                self._move(trial, schedule, self._strict, region, moves)
        return self.cost(schedule)


def _most_nearby(table: NDArray[Any]) -> NDArray[Any]:
    """By line and period, the largest of the entry and those of the periods before and after it."""
    padded = np.pad(table, ((0, 0), (1, 1)), mode="edge")
    return np.asarray(np.maximum.reduce([padded[:, :-2], table, padded[:, 2:]]))
