"""The best quantities for runs that are already chosen and sequenced, as a linear programme.

Its rows are the stock balance, stock <= arrivals within the shelf life, line time, slots and the material balance.
It is a heuristic's model: every rule is elastic, waste and orders are continuous, and the caller re-costs the answer.
"""

from collections.abc import Callable

import numpy as np

from app.planning.lot_sizing.methods.annealing.cells import SLOT_ROUND_OFF
from app.planning.lot_sizing.methods.annealing.schedule import Schedule
from app.planning.lot_sizing.methods.instance import Floats, Ints
from app.planning.lot_sizing.methods.problem_data import FIXED, FREE, ProblemData, still_usable
from app.planning.lot_sizing.methods.stock_kernels import trace_stock
from app.planning.solvers.lp import LpBuilder

ROUNDING_STEPS = 15
SPARE_SLOT_SHARE = 0.25
"""A family that would use no more than this of one more slot does without it."""


class SizingModel:
    """Sizes the runs of `items`, which must be whole families. Other items keep their runs."""

    def __init__(self, data: ProblemData, items: Ints | None = None) -> None:
        self.data = data
        self.items = np.arange(len(data.item)) if items is None else items
        self.products = np.flatnonzero(np.isin(data.product["item"], self.items))
        self._item, self._bucket = data.item[self.items], data.bucket[self.items]
        self._product = data.product[self.products]
        self._owner = np.searchsorted(self.items, self._product["item"])
        self._periods = data.bucket.shape[1]
        self._status = data.status[self.products]
        sequenced = data.cell["sequenced"][self._product["line"], 0]
        costless = (self._product["setup_time"] == 0) & (self._product["setup_cost"] == 0) & ~sequenced
        costless &= ~data.change_cost[self.products].any(axis=1)
        self._optional = costless[:, None] & (self._status == FREE)  # the programme may open and close these itself
        bucket = self._bucket
        tempting = (
            bucket["target"] * bucket["shortfall_cost"],
            np.diff(bucket["lost_sale_cost"]),
            self._item["perishable"],
        )
        self._may_withhold = any(each.any() for each in tempting)
        builder = LpBuilder()
        self.quantity = builder.columns(np.repeat(self._product["unit_cost"][:, None], self._periods, axis=1))
        self._balance_stock(builder)
        self._expire_stock(builder)
        self._limit_time(builder)
        self._supply_materials(builder)
        self.lp = builder.build()

    def _arriving(self, builder: LpBuilder, rows: Ints, among: Ints, age: int, sign: float) -> None:
        """Enter what arrived `age` periods ago into `rows`, which are by item and period, for products `among`."""
        due = np.arange(self._periods) + self._item["lead_time"][self._owner[among], None] + age
        product, period = np.nonzero(due < self._periods)
        builder.add(
            rows[self._owner[among[product]], due[product, period]], self.quantity[among[product], period], sign
        )

    def _balance_stock(self, builder: LpBuilder) -> None:
        """Closing stock is target + above - below, which makes both of its costs linear."""
        item, bucket = self._item, self._bucket
        self._goal = goal = np.minimum(bucket["target"], bucket["cap"])
        penalty = item["penalty"][:, None]
        self._above = builder.columns(bucket["holding_cost"], bucket["cap"] - goal)
        self._below = builder.columns(bucket["shortfall_cost"], goal)
        self._lost = builder.columns(bucket["loss_price"])
        self._backlog = builder.columns(
            bucket["backlog_cost"], np.maximum(bucket["required"] - bucket["loss_level"], 0)
        )
        excess = builder.columns(np.where(np.isfinite(bucket["cap"]), penalty, 2 * penalty))
        needed = bucket["demand"] - bucket["receipts"] + np.diff(goal, axis=1, prepend=0)
        needed[:, 0] -= item["lasting"] + bucket["expiring"].sum(axis=1)
        self._balance = rows = builder.rows(needed, needed)
        for columns, sign in ((self._above, 1), (self._below, -1), (self._backlog, -1)):
            builder.add(rows, columns, -sign)
            builder.add(rows[:, 1:], columns[:, :-1], sign)
        builder.add(rows, self._lost, 1)
        builder.add(rows, excess, -1)
        self._arriving(builder, rows, np.arange(len(self.products)), 0, 1)

    def _expire_stock(self, builder: LpBuilder) -> None:
        """Closing stock is no more than what arrived recently enough to keep."""
        perishable = np.flatnonzero(self._item["perishable"])
        item, bucket = self._item[perishable], self._bucket[perishable]
        self._waste = waste = builder.columns(
            np.repeat(item["waste_cost"][:, None], self._periods, axis=1), lower=bucket["forced_waste"]
        )
        builder.add(self._balance[perishable], waste, -1)
        keeping = still_usable(item["lasting"], bucket["expiring"], bucket["receipts"], item["shelf_life"])
        rows = np.zeros_like(self._balance)
        rows[perishable] = builder.rows(-np.inf, keeping - self._goal[perishable])
        builder.add(rows[perishable], self._above[perishable], 1)
        builder.add(rows[perishable], self._below[perishable], -1)
        for age in range(item["shelf_life"].max(initial=0)):
            keeps = self._item["perishable"] & (self._item["shelf_life"] > age)
            self._arriving(builder, rows, np.flatnonzero(keeps[self._owner]), age, -1)

    def _limit_time(self, builder: LpBuilder) -> None:
        self.lines, line = np.unique(self._product["line"], return_inverse=True)
        self._line = line
        cell, unit_time = self.data.cell[self.lines], self._product["unit_time"][:, None]
        self.time_rows = builder.rows(-np.inf, np.zeros(cell.shape))
        regular = np.minimum(cell["capacity"], cell["limit"])
        overload = 2 * self._item["penalty"].max() / unit_time[unit_time > 0].min(initial=1.0)
        self._overload_cost, self._overload = overload, builder.columns(np.full(cell.shape, overload))
        overtime = builder.columns(cell["time_cost"] + cell["overtime_cost"], cell["limit"] - regular)
        for columns in (builder.columns(cell["time_cost"], regular), overtime, self._overload):
            builder.add(self.time_rows, columns, -1)
        slot = cell["slot_length"][:, 0]
        self._slotted = slotted = slot[line] > 0
        builder.add(self.time_rows[line[~slotted]], self.quantity[~slotted], unit_time[~slotted])
        pairs = np.stack([line, self._item["family"][self._owner]], axis=1)[slotted]
        bookings, self._booking = np.unique(pairs, axis=0, return_inverse=True)
        self.slot_line = self.lines[bookings[:, 0]]
        self.slots = builder.columns(np.zeros((len(bookings), self._periods)))
        self.slot_rows = builder.rows(-np.inf, np.zeros(self.slots.shape))
        builder.add(self.slot_rows[self._booking], self.quantity[slotted], unit_time[slotted])
        builder.add(self.slot_rows, self.slots, -slot[bookings[:, :1]])
        self._spill = builder.columns(np.full(self.slots.shape, overload))
        builder.add(self.slot_rows, self._spill, -1)
        builder.add(self.time_rows[bookings[:, 0]], self.slots, slot[bookings[:, :1]])

    def _supply_materials(self, builder: LpBuilder) -> None:
        self._materials = np.flatnonzero(self.data.recipe[self.items].any(axis=0))
        material, supply = self.data.material[self._materials], self.data.supply[self._materials]
        each = np.ones(supply.shape)
        self.material_rows = rows = builder.rows(0 * each, 0)
        stock = builder.columns(0 * each)
        orders = builder.columns(
            material["unit_cost"][:, None] * each, np.where(material["ordered"], np.inf, 0)[:, None]
        )
        builder.add(rows, stock, 1)
        builder.add(rows[:, 1:], stock[:, :-1], -1)
        builder.add(rows, orders, -1)
        builder.add(rows, builder.columns(material["waste_cost"][:, None] * each), 1)
        builder.add(rows, builder.columns(material["penalty"][:, None] * each), -1)
        recipe = self.data.recipe[self._product["item"]][:, self._materials]
        product, k = np.nonzero(recipe)
        builder.add(rows[k], self.quantity[product], recipe[product, k, None])
        keeping = still_usable(material["lasting"], supply["expiring"], supply["arrivals"], material["shelf_life"])
        fresh = builder.rows(-np.inf, keeping)
        builder.add(fresh, stock, 1)
        for age in range(material["shelf_life"].max(initial=0)):
            keeps = material["shelf_life"] > age
            builder.add(fresh[keeps, age:], orders[keeps, : self._periods - age], -1)

    def take_runs(self, schedule: Schedule, *, hold_multiples: bool) -> None:
        """Open the schedule's runs, and set aside the time and material that are not this model's to use.

        Annealing chooses multiples better than rounding does, so its choice can be held.
        """
        data, quantity = self.data, schedule.quantity[self.products]
        item, product, running = self._item[self._owner], self._product, quantity > 0
        fixed, chosen = self._status == FIXED, running & ~self._optional
        fixed |= hold_multiples & (item["multiple"][:, None] > 0)
        self.lower = np.where(fixed, quantity, np.where(chosen, item["min_lot"][:, None], 0))
        self.upper = np.where(fixed, quantity, np.where(chosen | self._optional, item["max_lot"][:, None], 0))
        self.lp.set_bounds(self.quantity, self.lower, self.upper)
        self.lp.set_bounds(self.slots, 0, np.inf)

        setups = running * product["setup_time"][:, None]
        own = np.zeros(data.cell.shape)
        np.add.at(own, product["line"][~self._slotted], (quantity * product["unit_time"][:, None])[~self._slotted])
        np.add.at(own, self.slot_line, self.booked(schedule) * data.cell["slot_length"][self.slot_line])
        self.lp.set_row_bounds(self.time_rows, -np.inf, (own - schedule.cell["load"])[self.lines])
        self.lp.set_row_bounds(self.slot_rows, -np.inf, -self._by_booking(setups))

        material, supply = data.material[self._materials], data.supply[self._materials]
        others = (schedule.usage - data.recipe[product["item"]].T @ quantity)[self._materials]
        given = supply["arrivals"] - others
        given[:, 0] += material["lasting"] + supply["expiring"].sum(axis=1)
        self.lp.set_row_bounds(self.material_rows, given, given)

    def _by_booking(self, times: Floats) -> Floats:
        total = np.zeros(self.slots.shape)
        np.add.at(total, self._booking, times[self._slotted])
        return total

    def booked(self, schedule: Schedule) -> Floats:
        """The whole slots that the schedule's runs take, by family on a line, and period."""
        quantity, product = schedule.quantity[self.products], self._product
        times = self._by_booking(
            (quantity > 0) * product["setup_time"][:, None] + quantity * product["unit_time"][:, None]
        )
        slots: Floats = np.ceil(np.maximum(times - SLOT_ROUND_OFF, 0) / self.data.cell["slot_length"][self.slot_line])
        return slots

    def hold_slots(self, slots: Floats) -> None:
        self.lp.set_bounds(self.slots, slots, slots)

    def penalise_overload(self, penalty: Floats | None) -> None:
        """Sell time beyond a cell's limit at its cost plus `penalty`; with None, only as a last resort."""
        cell = self.data.cell[self.lines]
        cost = (
            self._overload_cost if penalty is None else cell["time_cost"] + cell["overtime_cost"] + penalty[self.lines]
        )
        self.lp.set_costs(self._overload, np.where(cell["slot_length"] > 0, cost, self._overload_cost))

    def round_slots(self, remaining: Callable[[], float]) -> bool:
        """Make the slots whole, a few periods at a time so that later ones make up for it. Needs a solved model."""
        cell = self.data.cell[self.slot_line]
        room = np.round(cell["limit"] / cell["slot_length"])
        for periods in np.array_split(np.arange(self._periods), min(self._periods, ROUNDING_STEPS)):
            wanted = self.lp.values()[self.slots[:, periods]]
            whole = np.ceil(wanted - SPARE_SLOT_SHARE).clip(min=0)
            for line in np.unique(self.slot_line):
                own = np.flatnonzero(self.slot_line == line)
                for k, t in enumerate(periods):
                    for _ in range(int(whole[own, k].sum() - room[own[0], t])):
                        whole[own[np.argmax(np.where(whole[own, k] > 0, (whole - wanted)[own, k], -np.inf))], k] -= 1
            self.lp.set_bounds(self.slots[:, periods], whole, whole)
            if not self.lp.solve(remaining):
                return False
        return True

    def solve_serving_first(self, quantity: Floats, remaining: Callable[[], float]) -> bool:
        """Like `solve`, but stock is not withheld: the periods without stock move only a little from `quantity`'s."""
        if not self._may_withhold:
            return self.solve(quantity, remaining)
        value = np.inf
        for turn in range(6):
            self._follow_stockouts(quantity, lenient=turn % 2 == 0)
            if not self.solve(quantity, remaining):
                return turn > 0
            value, before = self.lp.objective, value
            if before - value < 1e-7 * abs(value) and turn > 1:
                break
        return True

    def _follow_stockouts(self, quantity: Floats, lenient: bool) -> None:
        """Keep the programme from withholding stock, by letting an item run out only where `quantity` has it do so.

        Where stock just reaches zero, `lenient` says which side to allow.
        """
        bucket, (net, lost, waste) = self._bucket, stock_traces(self.data, quantity)[self.items].transpose(1, 0, 2)
        margin = 1e-6 if lenient else -1e-6
        losing = net - lost < bucket["loss_level"] - bucket["required"] + margin
        empty = net - lost < margin
        gain = np.cumsum((bucket["shortfall_cost"] + bucket["backlog_cost"])[:, ::-1], axis=1)[:, ::-1]
        dearest = bucket["lost_sale_cost"].max(axis=1, keepdims=True)
        self.lp.set_costs(self._lost, np.where(losing, bucket["loss_price"], dearest + gain))
        early = (waste < 1e-6) * (dearest + gain)  # nor may it throw away stock that has not expired
        self.lp.set_costs(self._waste, (self._item["waste_cost"][:, None] + early)[self._item["perishable"]])
        self.lp.set_costs(self._backlog, bucket["backlog_cost"] + ~empty * bucket["shortfall_cost"])
        self.lp.set_bounds(self._below, empty * self._goal, self._goal)
        self.lp.set_bounds(self._above, 0, bucket["cap"] - ~empty * self._goal)

    def solve(self, quantity: Floats, remaining: Callable[[], float]) -> bool:
        """Write the best quantities into `quantity`, which is for all products."""
        if not self.lp.solve(remaining):
            return False
        sized = self.lp.values()[self.quantity]
        quantity[self.products] = np.where(sized > 1e-7, np.clip(sized, self.lower, self.upper), self.lower)
        return True

    def keep_lot_rules(self, quantity: Floats, remaining: Callable[[], float]) -> None:
        """Round the runs that break one, and let the others make up for it. Needs a solved model."""
        if self._release_multiples():
            self.solve(quantity, remaining)
        for _ in range(3):
            if not (self._round_lots(quantity) and self.solve(quantity, remaining)):
                return
        self._round_lots(quantity)

    def _release_multiples(self) -> bool:
        """Let held runs shrink where they do not fit. Returns whether there were any."""
        item = self._item[self._owner]
        if not item["multiple"].any():
            return False
        values = self.lp.values()
        cramped = values[self._overload][self._line] > 1e-6
        cramped[self._slotted] |= values[self._spill][self._booking] > 1e-6
        released = cramped & (item["multiple"][:, None] > 0) & (self._status == FREE) & (self.lower > 0)
        self.lower = np.where(released, item["min_lot"][:, None] * ~self._optional, self.lower)
        self.lp.set_bounds(self.quantity, self.lower, self.upper)
        return bool(released.any())

    def _round_lots(self, quantity: Floats) -> bool:
        """Hold runs that break a lot rule to one that keeps it. Returns whether there were any."""
        item, sized = self._item[self._owner], quantity[self.products]
        least, step = item["min_lot"][:, None], item["multiple"]
        small = (self._status == FREE) & (sized > 0) & (sized < least - 1e-7)
        self.lower = np.where(small & (sized >= least / 2), least, self.lower)
        self.upper = np.where(small & (sized < least / 2), 0, self.upper)
        rounded = np.where(sized > 0, np.clip(sized, self.lower, self.upper), 0)
        stepped, carry = np.flatnonzero(step > 0), 0.0
        for t in range(self._periods if len(stepped) else 0):
            lots = (
                np.floor((sized[stepped, t] + carry) / step[stepped] + 1e-6) * step[stepped] * (sized[stepped, t] > 0)
            )
            lots = np.clip(lots * (lots >= least[stepped, 0]), self.lower[stepped, t], self.upper[stepped, t])
            carry = carry + sized[stepped, t] - lots
            rounded[stepped, t] = self.lower[stepped, t] = self.upper[stepped, t] = lots
        quantity[self.products] = rounded
        self.lp.set_bounds(self.quantity, self.lower, self.upper)
        return bool((abs(rounded - sized) > 1e-7).any())


def stock_traces(data: ProblemData, quantity: Floats) -> Floats:
    """For each item, three rows by period: its closing stock less its backlog, its lost sales and its waste."""
    traces = np.zeros((len(data.item), 3, quantity.shape[1]))
    trace_stock(data, quantity, np.zeros(quantity.shape[1] + 1), traces)
    return traces


def resize(schedule: Schedule, data: ProblemData, quantity: Floats) -> None:
    """Give the schedule new quantities. Only lines without changeovers may gain or lose runs."""
    schedule.quantity[...] = quantity
    for line in np.flatnonzero(~data.cell["sequenced"][:, 0]):
        first, last = data.cell["first_product"][line, 0], data.cell["last_product"][line, 0]
        for t in range(quantity.shape[1]):
            old = schedule.order[line, t, : schedule.cell["count"][line, t]].tolist()
            running = (first + np.flatnonzero(quantity[first:last, t])).tolist()
            order = [p for p in old if quantity[p, t] > 0] + sorted(set(running) - set(old))
            schedule.order[line, t, : len(order)] = order
            schedule.cell["count"][line, t] = len(order)
