"""One thread's annealing: its starting plans, its temperatures, and the weights of its penalties."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.methods.instance import Floats, Instance, Ints, Lot
from app.planning.lot_sizing.methods.multilevel.data import NO_LINE, Data
from app.planning.lot_sizing.methods.multilevel.moves import anneal, load
from app.planning.lot_sizing.methods.multilevel.state import (
    BROKEN,
    FIRST,
    NEXT,
    NONE,
    OFFSET,
    OPEN,
    QUANTITY,
    USED,
    new_state,
)
from app.planning.lot_sizing.methods.problem_data import FREE, records
from app.planning.lot_sizing.schema import TOLERANCE, LotSizingSolution

WORK_PER_CALL, WORK_PER_MOVE_AND_PERIOD = 3e-4, 3e-7
"""About the seconds that they take on one core."""


@dataclass(frozen=True)
class AnnealingParameters:
    shares: tuple[float, ...] = (0.18, 0.1, 0.2, 0.08, 0.07, 0.22, 0.15, 0.1)
    """Of the kinds of move: open, close, shift, shift a group, swap, resize, reorder, and relieve an overload."""
    repair_shares: tuple[float, ...] = (0.1, 0.05, 0.1, 0.03, 0.02, 0.15, 0.05, 0.5)
    """The same while a plan is being made valid."""
    repair_moves: int = 60
    """In each round of that, for each broken limit. Fewer reach a valid plan sooner, and a dearer one."""
    follow_ups: int = 3
    """The most further steps that may rescue a move. More find more in a full plant, but make each move slower."""
    haste: float = 6.0
    """The higher, the sooner a move that looks bad is given up before its components are netted."""
    purchase_share: float = 0.3
    """How often a material is moved, against an item."""
    hottest: float = 3.0
    """The first temperature, against the typical cost of a setup. A higher one forgets more of the starting plan."""
    coldest: float = 0.02
    """The last temperature, on the same scale."""
    growth: float = 1.15
    """The factor on a penalty's weight after each sweep that ends with its limit broken."""
    decay: float = 0.98
    """The factor after any other sweep. The nearer to 1, the less time the search spends among invalid plans."""
    sweep: float = 2.0
    """Moves between changes of the weights, for each item and period."""


class MultilevelAnnealer:
    def __init__(
        self, instance: Instance, data: Data, seed: Sequence[int], count_work: Callable[[float], None] = lambda _: None
    ) -> None:
        self.instance, self.data, self.parameters = instance, data, AnnealingParameters()
        self._count_work = count_work
        self.random = np.random.default_rng(seed)
        self.state = new_state(data)
        self.sweeps = 0
        movable = np.unique(data.product["item"][(data.status == FREE).any(axis=1)])
        times = np.where(movable < len(instance.items.demand), 10, round(10 * self.parameters.purchase_share))
        self._items = np.repeat(movable, times)
        self.sweep = int(
            np.clip(self.parameters.sweep * len(movable) * instance.periods, 200, 1_000_000 / instance.periods)
        )
        self._scale, self._time_weight, self._stock_weight = _scales(instance, data)
        self.reset_weights()

    @property
    def can_move(self) -> bool:
        return len(self._items) > 0

    def reset_weights(self, on_time: float = 1.0) -> None:
        """`on_time` is a factor on the first weights of overloads."""
        self.state.time_weight[:] = on_time * self._time_weight
        self.state.stock_weight[:] = self._stock_weight

    def start_from(self, solution: LotSizingSolution | None, *, open_all: bool = False) -> None:
        """Hold a solution's runs and deliveries, or else the fixed runs alone.
        With `open_all`, every item may also run in every period on its first line, which is lot-for-lot netting."""
        instance, data, plan = self.instance, self.data, self.state.plan
        plan[:] = 0
        plan[FIRST, : len(data.line)] = NONE
        lots = (
            instance.fixed
            if solution is None
            else [*self._with_fixed(instance.lots(solution.runs)), *self._purchases(solution)]
        )
        runs = np.array([lot[:2] for lot in lots], dtype=np.int64).reshape(-1, 2)
        always = (data.product["line"] == NO_LINE) & (data.product["setup_cost"] == 0)
        if open_all:
            always[self._first_makers] = True
        plan[OPEN, : len(always)][always[:, None] & (data.status == FREE)] = 1
        quantities = np.array([lot.quantity for lot in lots], dtype=np.float64)
        load(data, self.state, runs, quantities, np.argsort(data.item["rank"]))

    def net_again(self, known: int | None) -> None:
        """Keep the places of the runs and deliveries, and size them for today's demand. After the first `known`
        periods, every item may also run as with `open_all`."""
        data, plan = self.data, self.state.plan
        plan[OFFSET] = 0
        if known is not None:
            first = self._first_makers
            plan[OPEN, first, known:] = np.maximum(plan[OPEN, first, known:], data.status[first, known:] == FREE)
        load(data, self.state, np.empty((0, 2), np.int64), np.empty(0), np.argsort(data.item["rank"]))

    @property
    def _first_makers(self) -> Ints:
        item = self.data.item
        return np.asarray(self.data.makers[item["first_maker"][item["first_maker"] < item["last_maker"]]])

    def _with_fixed(self, lots: list[Lot]) -> list[Lot]:
        """A solution from before a change of the plan may lack fixed runs, or have runs that are no longer allowed."""
        status, fixed = self.data.status, {lot[:2]: lot for lot in self.instance.fixed}
        kept = [lot for lot in lots if lot[:2] in fixed or (status[lot[:2]] == FREE and lot.quantity > 0)]
        in_order = sorted(fixed, key=lambda place: (self.data.product["line"][place[0]], place[1]))
        if [lot[:2] for lot in kept if lot[:2] in fixed] == in_order:
            return [fixed.get(lot[:2], lot) for lot in kept]
        return [*fixed.values(), *(lot for lot in kept if lot[:2] not in fixed)]

    def _purchases(self, solution: LotSizingSolution) -> list[Lot]:
        outcome = Outcome(self.instance.plan, (), solution.deliveries)
        first = len(self.instance.products.item)
        orders = (
            (first + k, t, units) for k, row in enumerate(outcome.ordered.values()) for t, units in enumerate(row)
        )
        return [Lot(p, t, units) for p, t, units in orders if units and self.data.status[p, t] == FREE]

    def _overloaded(self) -> NDArray[np.bool_]:
        capacity = self.data.capacity
        return np.asarray(self.state.plan[USED, : len(capacity)] > capacity["limit"] + TOLERANCE / 10)

    def _broken(self) -> NDArray[np.bool_]:
        return np.asarray(self.state.plan[BROKEN, : len(self.data.item), 0] > 0)

    @property
    def is_valid(self) -> bool:
        return not (self._overloaded().any() or self._broken().any())

    def solution(self) -> LotSizingSolution:
        plan, lots, products = self.state.plan, [], len(self.instance.products.item)
        following, quantity = plan[NEXT, :products].astype(np.int64).T.tolist(), plan[QUANTITY, :products].T.tolist()
        for firsts in plan[FIRST, : len(self.data.line)].astype(np.int64).tolist():
            for t, p in enumerate(firsts):
                while p != NONE:
                    lots.append(Lot(p, t, quantity[t][p]))
                    p = following[t][p]
        return self.instance.solution(lots, plan[QUANTITY, products : len(self.data.product)])

    def step(self, temperature: float, growth: float, decay: float) -> None:
        """One sweep at a temperature that is given against the typical cost of a setup."""
        self._move(temperature, self._items, self.parameters.shares, self.sweep)
        self.sweeps += 1
        self._reweigh(growth, decay)

    def _move(self, temperature: float, items: Ints, shares: Sequence[float], moves: int) -> None:
        self._mark_strained()
        settings = records(
            temperature=np.array([temperature * self._scale]),
            seed=self.random.integers(2**31),
            moves=moves,
            haste=self.parameters.haste,
            follow_ups=self.parameters.follow_ups,
        )
        running_sums = np.append(np.cumsum(shares)[:-1] / sum(shares), 1.0)
        anneal(self.data, self.state, items, running_sums, settings[0])
        self._count_work(WORK_PER_CALL + WORK_PER_MOVE_AND_PERIOD * moves * self.instance.periods)

    def _reweigh(self, growth: float, decay: float) -> None:
        for weights, broken, least in (
            (self.state.time_weight, self._overloaded(), 0.1 * self._time_weight),
            (self.state.stock_weight, self._broken(), self._stock_weight),
        ):
            np.clip(weights * np.where(broken, growth, decay), least, 1e6 * least, out=weights)

    def _mark_strained(self) -> None:
        """A move may pay by relieving a limit far down the bill, so it is not given up before it gets there."""
        data, strained, lines = self.data, self.state.strained, len(self.data.line)
        full = np.count_nonzero(self._overloaded(), axis=1) > 0
        made = data.product[: len(self.instance.products.item)]
        strained[:] = self._broken()
        strained[made["item"][full[made["line"]] | (data.uses[: len(made)] @ full[lines:] > 0)]] = True
        component = np.repeat(np.arange(len(strained)), data.item["last_user"] - data.item["first_user"])
        while len(users := data.user["item"][strained[component] & ~strained[data.user["item"]]]):
            strained[users] = True

    def cool(self, progress: Callable[[], float], hottest: float | None = None) -> None:
        """Anneal from the hottest temperature to the coldest, while `progress` rises from 0 to 1."""
        given, hottest = self.parameters, hottest or self.parameters.hottest
        while (done := progress()) < 1:
            self.step(hottest * (given.coldest / hottest) ** done, given.growth, given.decay)

    def quench(self, patience: int, should_stop: Callable[[], bool]) -> bool:
        """Descend with rising penalties until the plan is valid, or `patience` rounds bring no progress. A round moves
        only the items that have to do with a broken limit, so its work is in proportion to what is broken."""
        given, fewest, waited = self.parameters, math.inf, 0
        while self.can_move and waited < patience:
            faults = int(self._overloaded().sum() + self._broken().sum())
            if not faults or should_stop():
                break
            fewest, waited = min(fewest, faults), 0 if faults < fewest else waited + 1
            self._mark_strained()
            items = self._items[self.state.strained[self._items]]
            moves = min(given.repair_moves * (faults + 5), self.sweep)
            self._move(given.coldest / 10, items if len(items) else self._items, given.repair_shares, moves)
            self._reweigh(2.0, 1.0)
        return self.is_valid


def _scales(instance: Instance, data: Data) -> tuple[float, Floats, Floats]:
    """The typical cost of a setup, and the first weights of the penalties on time and on stock."""
    item, day, periods = data.item, data.day, instance.periods
    made = data.product[: len(instance.products.item)]
    per_period = item["volume"] / periods
    keeping = np.maximum(day["holding_cost"], 1e-3 * day["lost_sale_cost"]).mean(axis=1)
    changeover = data.changeover[np.arange(len(made))]
    on_line = np.diff(instance.lines.first_product)[made["line"]]
    time = made["setup_time"] + made["family_time"] / 2 + changeover["time"].sum(axis=1) / on_line / 2
    money = made["setup_cost"] + made["family_cost"] / 2 + changeover["cost"].sum(axis=1) / on_line / 2
    money += time * instance.lines.time_cost.mean(axis=1)[made["line"]]
    scale = _typical(np.maximum(money, (keeping * per_period)[made["item"]]))
    run_time = _typical(time + made["unit_time"] * np.maximum(per_period, item["min_lot"])[made["item"]])
    worth = item["price"] + day["lost_sale_cost"].max(axis=1) + day["backlog_cost"].max(axis=1) + 3 * keeping
    stock_weight = 2 * worth + 10 * scale / np.maximum(per_period, TOLERANCE)
    return scale, np.full(data.capacity.shape, 3 * scale / run_time), stock_weight


def _typical(values: Floats) -> float:
    return float(np.median(values[values > 0])) if (values > 0).any() else 1.0
