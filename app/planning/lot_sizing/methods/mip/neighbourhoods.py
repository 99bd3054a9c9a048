"""The parts of a plan that fix-and-optimise sets free: some products over a window of periods."""

from collections.abc import Callable, Iterator

import numpy as np

from app.planning.lot_sizing.methods.instance import Floats, Instance, Ints
from app.planning.lot_sizing.methods.mip.formulation.carry_over import carried_products
from app.planning.lot_sizing.methods.mip.formulation.model import Flags, Neighbourhood, Schedule
from app.planning.lot_sizing.methods.mip.formulation.runs import without_own_setup
from app.planning.lot_sizing.methods.mip.formulation.sequences import has_changeovers

NARROWEST = 3
"""Periods. In a narrower window a run can hardly move."""


class Neighbourhoods:
    """Each kind gives flags by product and period that hold about `size` yes-or-no decisions."""

    def __init__(self, instance: Instance, random: np.random.Generator) -> None:
        self._instance, self._random = instance, random
        products = instance.products
        shared = products.family_time + products.family_cost > 0
        # Products that share a family setup have one number, and every other product has its own.
        keys = np.stack([products.line, np.where(shared, instance.items.family[products.item], -1 - products.item)])
        _, self._group, members = np.unique(keys, axis=1, return_inverse=True, return_counts=True)
        self._decisions: Floats = np.where(without_own_setup(instance), shared / members[self._group], 1.0)
        self._open = instance.periods - instance.frozen
        self.kinds: list[Callable[[float], Flags]] = [self.window, self.items]
        if len(set(products.line[self._decisions > 0].tolist())) > 1:
            self.kinds.append(self.line)

    @property
    def decisions(self) -> float:
        """Of the whole plan."""
        return float(self._decisions.sum() * self._open)

    def window(self, size: float) -> Flags:
        """As many products as possible, for a few periods."""
        return self._flags(self._related(), size, self._width(size, self._decisions.sum()))

    def items(self, size: float) -> Flags:
        """An item and its neighbours, for many periods."""
        return self._flags(self._related(), size, self._width(size, self._random.uniform(2, 6)))

    def line(self, size: float) -> Flags:
        """The products of one line."""
        related, line = np.fromiter(self._related(), dtype=np.int64), self._instance.products.line
        made = related[line[related] == line[related[0]]]
        return self._flags(iter(made.tolist()), size, self._width(size, self._decisions[made].sum()))

    def _width(self, size: float, per_period: float) -> int:
        return min(max(round(size / max(per_period, 1e-9)), NARROWEST), self._open)

    def _flags(self, products: Iterator[int], size: float, width: int) -> Flags:
        instance = self._instance
        # Drawn past both ends, so that the first and the last periods are free about as often as the others.
        first = int(self._random.integers(-(width // 2), self._open - width + width // 2 + 1))
        first = instance.frozen + min(max(first, 0), self._open - width)
        free = np.zeros((len(self._group), instance.periods), dtype=np.bool_)
        for product in products:
            if size <= 0:
                break
            free[product, first : first + width] = True
            size -= width * self._decisions[product]
        return free

    def _related(self) -> Iterator[int]:
        """Every product, from a random one outwards: by item, family setup and bill of components, then by line."""
        products, bill, random = self._instance.products, self._instance.bill, self._random
        left = np.ones(len(self._group), dtype=np.bool_)
        queue = [start := int(random.choice(len(left), p=self._decisions / self._decisions.sum()))]
        on_line_first = np.argsort(random.random(len(left)) + (products.line != products.line[start])).tolist()[::-1]
        while queue or on_line_first:
            product = queue.pop(random.integers(len(queue))) if queue else on_line_first.pop()
            if not left[product]:
                continue
            item = products.item[product]
            same = (products.item == item) | ((self._group == self._group[product]) & (self._decisions < 1))
            items = products.item[together := np.flatnonzero(same & left)]
            left[together] = False
            yield from together.tolist()
            near = [*bill.parent[np.isin(bill.component, items)], *bill.component[np.isin(bill.parent, items)]]
            neighbours = np.isin(products.item, near) | (self._group == self._group[product])
            queue += np.flatnonzero(neighbours & left).tolist()

    def around(self, schedule: Schedule, orders: Floats, free: Flags, *, resize_all: bool) -> Neighbourhood:
        resized = np.ones_like(free) if resize_all else self._affected(free)
        return Neighbourhood(schedule, orders, free, resized, free.max(axis=0), self._routes(schedule, free))

    def _affected(self, free: Flags) -> Flags:
        """The runs near the window of the free items, of their parents, and of all that goes into either."""
        bill, item_of = self._instance.bill, self._instance.products.item
        items = np.isin(np.arange(len(bill.bottom_up)), item_of[free.any(axis=1)])
        items[bill.parent[items[bill.component]]] = True
        for item in bill.bottom_up[::-1] if len(bill.parent) else ():
            items[bill.component[bill.parent == item]] |= items[item]
        periods, near = np.flatnonzero(free.any(axis=0)), np.zeros(free.shape[1], dtype=np.bool_)
        near[max(periods[0] - NARROWEST, 0) : periods[-1] + NARROWEST + 1] = True
        return np.outer(items[item_of], near)

    def _routes(self, schedule: Schedule, free: Flags) -> dict[tuple[int, int], list[int]]:
        """On lines with changeovers, each cell's runs with every free product inserted where it adds least."""
        instance, carried, routes = self._instance, carried_products(self._instance, schedule), {}
        for line in np.unique(instance.products.line[free.any(axis=1)]).tolist():
            if not has_changeovers(instance, line):
                continue
            made, lines = instance.products_of(line), instance.lines
            price = lines.changeover_cost[line] + lines.time_cost[line].mean() + 1e-3
            # The last row and column stand for no run at all.
            table = np.pad(price * instance.changeovers[line] + instance.changeover_costs[line], (0, 1))
            for period in np.flatnonzero(free[made].any(axis=0)).tolist():
                following = schedule.get((line, period + 1), ()) if (line, period + 1) in carried else ()
                ends = carried.get((line, period), made.stop), following[0].product if following else made.stop
                route = [ends[0], *(lot.product for lot in schedule[line, period]), ends[1]]
                for product in self._random.permutation([p for p in made if free[p, period] and p not in route[1:-1]]):
                    route.insert(self._best_place(table, np.array(route) - made.start, product - made.start), product)
                routes[line, period] = [int(product) for product in route[1:-1]]
        return routes

    def _best_place(self, table: Floats, stops: Ints, new: int) -> int:
        """Next to the same product in the period before or after if that is possible, since the run then goes on."""
        added = table[stops[:-1], new] + table[new, stops[1:]] - table[stops[:-1], stops[1:]]
        added -= 1e-6 * ((stops[:-1] == new) | (stops[1:] == new))
        return int((added + 1e-9 * self._random.random(len(added))).argmin()) + 1
