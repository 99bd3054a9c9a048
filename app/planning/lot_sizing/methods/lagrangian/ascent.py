"""Subgradient ascent (Held, Wolfe and Crowder, 1974) on the Lagrangian dual. Its value is a proof at every step.

price = projection of (price + length * scale * direction),  length = first length * (1 - progress)**2
"""

import math

import numpy as np
from scipy import sparse

from app.planning.lot_sizing.methods import LAGRANGIAN
from app.planning.lot_sizing.methods.instance import Floats, Instance
from app.planning.lot_sizing.methods.lagrangian.direction import Direction
from app.planning.lot_sizing.methods.lagrangian.item_levels import can_age, item_problems
from app.planning.lot_sizing.methods.lagrangian.item_multipliers import ItemMultipliers
from app.planning.lot_sizing.methods.lagrangian.item_programme import solve_items
from app.planning.lot_sizing.methods.lagrangian.relaxation import Relaxation, shared_cost
from app.planning.lot_sizing.methods.lagrangian.routes import MOST_CLASSES, Routes, classes_of, tabulate
from app.planning.lot_sizing.methods.lagrangian.smoothing import smoothed
from app.planning.lot_sizing.methods.lagrangian.stock_ages import AgedItem
from app.planning.lot_sizing.methods.mip.model_runs import LotSearch
from app.planning.lot_sizing.methods.multipliers import MaterialPrices, time_price_scale
from app.planning.lot_sizing.methods.problem_data import BARRED, FIXED, FREE, ProblemData, records
from app.planning.lot_sizing.schema import TOLERANCE

WORK_OF_STEP, WORK_OF_LEVEL = 6e-4, 1e-8
"""Counted for each step, and for each level of each possible run in it."""

WORK_OF_AGES = 1e-3
"""Counted for each period of an item that is solved with the age of its stock."""

_DEAREST = 1e7  # times the usual price; on a plan with no solution, prices would rise until they overflow


class SubgradientAscent:
    """`best` is the highest bound so far, and `best_prices` the prices of time that gave it."""

    def __init__(self, search: LotSearch, instance: Instance, data: ProblemData) -> None:
        self.search, self.instance, self.data = search, instance, data
        self.relaxed = build_relaxation(instance, data, self._routes(1))
        self.best, self.best_prices = -math.inf, self.relaxed.cell["price"].copy()
        product, cell = data.product, data.cell
        self._constant = sum(product["setup_cost"][p] + product["unit_cost"][p] * q for p, _, q in instance.fixed)
        self._constant += _least_change_cost(instance, data)
        self._price_scale = time_price_scale(data)
        self._overload, self._trend, self._overuse = Direction(1e-12), Direction(1e-12), Direction(1e-12)
        self._unrouted = Direction(1e-3)
        self._materials = MaterialPrices(data)
        self.relaxed.material["price"] = self._materials.first
        self.problems, self._items = item_problems(data), ItemMultipliers(data)

        self._slot = cell["slot_length"][product["line"], :1]
        pairs = np.stack([product["line"], data.item["family"][product["item"]]], axis=1)
        booking = np.unique(pairs, axis=0, return_inverse=True)[1]
        member = sparse.csr_array((self._slot[:, 0] > 0, (np.arange(len(booking)), booking)), dtype=np.float64)
        self._same_slots = member @ member.T
        books_time = (product["unit_time"] > 0) | (product["setup_time"] > TOLERANCE)
        slotted = (self._slot > 0) & books_time[:, None] & (self.relaxed.cell["fixed_time"][product["line"]] == 0)
        typical = np.array([times.mean() if len(times) else 0.0 for times in instance.changeovers])
        scale = np.where(slotted, self._slot / 8, typical[product["line"], None])
        self._share_scale = np.where(data.status == FREE, scale, 0.0)

    def _routes(self, classes: int) -> list[Routes]:
        return [tabulate(times, classes_of(times, classes)) for times in self.instance.changeovers]

    def refine(self, classes: int) -> None:
        """Tell this many classes apart on each line from now on. The tables take time and memory in 2**classes."""
        coarse, self.relaxed = self.relaxed, build_relaxation(self.instance, self.data, self._routes(classes))
        self.relaxed.cell["price"], self.relaxed.material["price"] = coarse.cell["price"], coarse.material["price"]
        self.relaxed.run[...] = coarse.run

    def keep_lot_rules(self, most_levels: int) -> None:
        """Solve the items under their lot rules from now on, each with the model of expiry that costs it more."""
        self.problems = item_problems(self.data, most_levels)
        discarding, able = self._item_costs(), can_age(self.data)
        self.problems.item["ages"] = able
        self.problems.item["ages"] = able & (self._item_costs() >= discarding - 1e-9 * abs(discarding))

    def _item_costs(self) -> Floats:
        """Solve the items at the present prices."""
        data, relaxed, run = self.data, self.relaxed, self.problems.run
        product, line = data.product[:, None], data.product["line"]
        price = relaxed.cell["price"][line]
        rate, surcharge = (
            price * relaxed.run["rate"],
            (data.cell["changeover_cost"] * (data.cell["slot_length"] == 0))[line, :1],
        )
        making = product["unit_cost"] + product["unit_time"] * rate
        if len(data.material):
            making += data.recipe[data.product["item"]] @ relaxed.material["price"]
        changeover = relaxed.product["entry"][:, None] + relaxed.run["share"]
        setup = product["setup_cost"] + product["setup_time"] * rate + changeover * (price + surcharge)
        setup += data.change_cost
        run["unit"], run["setup"] = making, np.maximum(setup, 0)
        self._run_costs = run.copy()
        self._charges = self._items.charge(self.problems, making)
        # A published run whose setup costs less than dropping it earns the difference, whatever it makes.
        earned = (np.minimum(setup, 0) * (data.status == FREE)).sum(axis=1)
        constant = self._charges + np.bincount(data.product["item"], earned, len(data.item))
        solve_items(data, self.problems)
        relaxed.run["quantity"] = run["quantity"]
        costs: Floats = constant + self.problems.item["cost"]
        return costs

    def climb(self, length: float, steps: int, allowance: float) -> None:
        """Take ever shorter steps, from `length` down to nothing, and offer the bounds to the search.

        It ends after `steps`, or after `allowance` on the search's clock.
        """
        search, pace, levels = self.search, self.search.pace, self.problems.item["size"][self.data.product["item"]]
        work = WORK_OF_STEP + WORK_OF_LEVEL * int(levels.sum()) * self.instance.periods
        started = reported = pace.spent
        for step in range(steps):
            progress = max(step / steps, (pace.spent - started) / max(allowance, 1e-9))
            if step and (progress >= 1 or search.left <= 0):
                break
            self._step(length * (1 - progress) ** 2)
            pace.count(work)
            if pace.spent > reported + 0.25:
                search.offer_bound(max(self.best, 0.0), LAGRANGIAN)
                reported = pace.spent
        search.offer_bound(max(self.best, 0.0), LAGRANGIAN)

    def count_ages(self, allowance: float) -> None:
        """At the present prices, solve the items in whole multiples with the age of their stock, for `allowance`."""
        search, data, deadline = self.search, self.data, self.search.pace.spent + allowance
        bound = self._constant + self._item_costs().sum() + shared_cost(data, self.relaxed)
        relaxed, problems = self._charges + self.problems.item["cost"], self.problems._replace(run=self._run_costs)
        for i in np.flatnonzero(problems.item["whole"] & can_age(data) & (problems.item["most_target"] > 0)):
            if search.pace.spent > deadline or search.left <= 0:
                break
            bound += max(AgedItem(data, problems, int(i)).bound() - relaxed[i], 0.0)
            search.pace.count(WORK_OF_AGES * self.instance.periods)
        self.best = max(self.best, bound)
        search.offer_bound(max(self.best, 0.0), LAGRANGIAN)

    def _step(self, length: float) -> None:
        data, relaxed = self.data, self.relaxed
        price, run = relaxed.cell["price"], relaxed.run
        bound = self._constant + self._item_costs().sum() + shared_cost(data, relaxed)
        if bound > self.best:
            self.best, self.best_prices = bound, price.copy()

        # Stock ties the prices of nearby periods together, so they move far more easily as one than apart.
        cost, overload = data.cell["time_cost"], relaxed.cell["overload"]
        scarce = price > cost
        trend = smoothed(np.where(scarce | (overload > 0), overload, 0), 3)
        direction = 0.1 * self._overload.follow(overload) + 0.5 * scarce * self._trend.follow(trend)
        moved = price + length * (price + self._price_scale) * direction
        price[...] = np.clip(moved, cost, cost + _DEAREST * self._price_scale)

        unrouted = run["unrouted"]
        if self._same_slots.nnz:
            product, slot = data.product, np.where(self._slot > 0, self._slot, 1)
            times = run["quantity"] * product["unit_time"][:, None] + unrouted * product["setup_time"][:, None]
            unrouted = unrouted - np.minimum(self._same_slots @ times / slot, 2)
        run["share"] = np.maximum(0, run["share"] + 0.3 * length * self._share_scale * self._unrouted.follow(unrouted))
        if self._same_slots.nnz:
            borne = self._same_slots @ run["share"] / slot
            run["share"] /= np.maximum(borne, 1)
            run["rate"] = 1 - np.minimum(borne, 1)

        if len(data.material):
            direction = self._overuse.follow(relaxed.material["overuse"])
            relaxed.material["price"] = self._materials.moved(relaxed.material["price"], 0.3 * length * direction)
        self._items.move(self.problems, 0.3 * length)


def _least_change_cost(instance: Instance, data: ProblemData) -> float:
    """Apart from the free runs. The search bars runs that are valid but useless, so a barred one may still be kept."""
    may_be_kept = (data.status == BARRED) & (data.change_cost < 0) & (np.arange(instance.periods) >= instance.frozen)
    return instance.cost_of_dropping_all + float(data.change_cost[(data.status == FIXED) | may_be_kept].sum())


def build_relaxation(instance: Instance, data: ProblemData, routes: list[Routes]) -> Relaxation:
    product, periods = data.product, instance.periods
    group = np.concatenate([np.zeros(0, dtype=np.int64), *(line.group for line in routes)])
    entry = np.concatenate([np.zeros(0), *(line.entry for line in routes)])
    sizes = np.array([len(line.shortest) for line in routes], dtype=np.int64)
    cell = records(
        price=data.cell["time_cost"],
        fixed_time=0.0,
        fixed_changeover=0.0,
        overload=0.0,
        needed=0,
        route=0,
        routed=data.cell["sequenced"] & (np.arange(periods) >= instance.frozen),
    )
    material = records(price=np.zeros(data.supply.shape), fixed_usage=0.0, overuse=0.0)
    previous: dict[tuple[int, int], int] = {}
    for p, t, quantity in instance.fixed:
        line = product["line"][p]
        state = cell[line, t]
        state["fixed_time"] += product["setup_time"][p] + product["unit_time"][p] * quantity
        material["fixed_usage"][:, t] += data.recipe[product["item"][p]] * quantity
        if state["routed"]:
            state["needed"] |= 1 << group[p]
            state["fixed_changeover"] += entry[p]
        elif (line, t) in previous:
            state["fixed_changeover"] += data.changeover[previous[line, t], product["column"][p]]
        previous[line, t] = p
    cell["fixed_time"] = np.minimum(cell["fixed_time"], data.cell["limit"])  # slots forgive round-off
    stack = MOST_CLASSES * MOST_CLASSES
    return Relaxation(
        cell=cell,
        run=records(share=np.zeros(data.status.shape), rate=1.0, quantity=0.0, unrouted=0.0),
        product=records(group=group, entry=entry),
        line=records(first=np.cumsum(sizes) - sizes, classes=np.log2(sizes).round().astype(np.int64)),
        shortest=np.concatenate([np.zeros(0, dtype=np.float32), *(line.shortest for line in routes)]),
        material=material,
        work=np.zeros((3, stack), dtype=np.int64),
        sums=np.zeros((3, stack)),
    )
