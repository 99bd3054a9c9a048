"""The variables of the shop model. Machines and orders are chosen once; the times have a layer for each case."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from ortools.sat.python.cp_model import BoundedLinearExpression, CpModel, IntVar, LiteralT

from app.planning.shop.methods.bounds import Choices, reach_of
from app.planning.shop.methods.construction import by_priority, in_sequence
from app.planning.shop.methods.instance import Placement, Schedule, Shop
from app.planning.solvers.cp_sat import Values

Late = frozenset[int]
"""A scenario, as the options that run late if they are chosen."""


class OutOfTime(Exception):
    """The job ended while a model was being built."""


@dataclass
class Layer:
    """The times in one scenario, or the latest times in one state of the budgets."""

    late: Late
    state: int | None
    start: list[IntVar]
    end: list[IntVar]
    work_start: list[IntVar]
    """In the working time of the operation's machine, like `work_end`. Without downtime, the same as `start`."""
    work_end: list[IntVar]


class Assignment:
    """A model that chooses a machine for each operation."""

    def __init__(self, shop: Shop, choices: Choices, should_stop: Callable[[], bool]) -> None:
        self.shop, self.choices, self.cp = shop, choices, CpModel()
        self._should_stop, self._rows = should_stop, 0
        self.chosen = {o: self.flag() for own in choices if len(own) > 1 for o in own}
        self.machine: list[int] = shop.tables.machine.tolist()
        self.duration: list[int] = shop.tables.duration.tolist()
        self.deviation: list[int] = shop.tables.deviation.tolist()
        self.queues: list[list[tuple[int, int]]] = [[] for _ in shop.calendars]
        """For each machine, the operations that it may do, each with that option."""
        for v, own in enumerate(choices):
            for o in own:
                self.queues[self.machine[o]].append((v, o))

    def flag(self) -> IntVar:
        return self.cp.new_bool_var("")

    def number(self, least: int, most: int) -> IntVar:
        return self.cp.new_int_var(int(least), int(max(least, most)), "")

    def if_chosen(self, *options: int) -> list[LiteralT]:
        return [self.chosen[o] for o in options if o in self.chosen]

    def require(self, rule: BoundedLinearExpression | bool, when: Sequence[LiteralT] = ()) -> None:
        self._rows += 1
        if not self._rows % 1000 and self._should_stop():
            raise OutOfTime
        row = self.cp.add(rule)
        if when:
            row.only_enforce_if(when)

    def options_in(self, values: Values) -> list[int]:
        return [next(o for o in own if len(own) == 1 or values(self.chosen[o])) for own in self.choices]


class ShopModel(Assignment):
    """Without `scenarios` it is the compact model, which has a layer for each state of the budgets."""

    def __init__(
        self, shop: Shop, choices: Choices, scenarios: Iterable[Late] | None, horizon: int, stop: Callable[[], bool]
    ) -> None:
        super().__init__(shop, choices, stop)
        self.horizon, self._reach = horizon, reach_of(shop, choices)
        self.layers = [self._layer(late, None) for late in scenarios or ()]
        self.layers = self.layers or [self._layer(Late(), state) for state in range(shop.states)]
        self.first: dict[tuple[int, int], IntVar] = {}
        """Whether the first of two operations comes first; in a permutation flow shop, of two jobs."""
        self.place = (
            [] if all(self.duration) or shop.tables.preemptive else [self.number(0, shop.size) for _ in choices]
        )
        """Each operation's place in one list, where times alone cannot tell since some operations take none."""

    def _layer(self, late: Late, state: int | None) -> Layer:
        start = [self.number(head, self.horizon) for head in np.maximum(self._reach.head, self.shop.tables.release)]
        end = [self.number(least, self.horizon) for least in self._reach.end]
        work_start, work_end = list(start), list(end)
        for v, own in enumerate(self.choices):
            if any(self.shop.calendars[self.machine[o]].stops for o in own):
                work_start[v], work_end[v] = self.number(0, self.horizon), self.number(0, self.horizon)
        return Layer(late, state, start, end, work_start, work_end)

    def work(self, layer: Layer, option: int) -> int:
        return self.duration[option] + (self.deviation[option] if option in layer.late else 0)

    def pauses_for_resources(self, option: int) -> bool:
        """It may then hold its machine for more working time than its duration."""
        return bool(self.shop.calendar_of[option] != self.machine[option])

    def comes_first(self, u: int, v: int) -> LiteralT:
        shop = self.shop
        a, b = (int(shop.job[u]), int(shop.job[v])) if shop.tables.route else (u, v)
        if (pair := (min(a, b), max(a, b))) not in self.first:
            self.first[pair] = self.flag()
        return self.first[pair] if a < b else ~self.first[pair]

    def schedule_in(self, values: Values) -> Schedule:
        schedule, layer, fixed = self._orders_in(values), self.layers[0], self.shop.tables.fixed
        if not self.shop.placed:
            return schedule
        start, end = (np.array([values(time) for time in times]) for times in (layer.start, layer.end))
        return schedule._replace(placement=Placement(start, end, np.where(fixed < 0, 0, start - fixed)))

    def _orders_in(self, values: Values) -> Schedule:
        shop, layer = self.shop, self.layers[0]
        if shop.tables.route:
            behind = np.zeros(len(shop.chains))
            for (a, b), flag in self.first.items():
                behind[b if values(flag) else a] += 1
            return in_sequence(shop, np.argsort(behind).tolist())
        keys = [[values(time) for time in times] for times in (self.place, layer.start, layer.end) if times]
        return by_priority(shop, np.argsort(np.lexsort(keys)), np.array(self.options_in(values)))
