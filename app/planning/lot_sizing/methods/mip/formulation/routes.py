"""Ordering a known set of runs, by cheapest insertion and then by moving one run at a time."""

from collections.abc import Collection, Sequence

import numpy as np

from app.planning.lot_sizing.methods.instance import Floats, Instance, Lot
from app.planning.lot_sizing.methods.mip.formulation.line_time import work_by_family
from app.planning.lot_sizing.methods.mip.formulation.schedules import schedule_of
from app.planning.lot_sizing.methods.mip.formulation.sequences import chain_time


def insertion_times(instance: Instance, line: int, route: Sequence[int], product: int) -> Floats:
    """The changeover time that `product` adds at each place in `route`, from before the first to after the last."""
    times, first = instance.changeovers[line], instance.lines.first_product[line]
    stops, new = np.array(route, dtype=np.int64) - first, product - first
    added = np.zeros(len(route) + 1)
    added[1:] += times[stops, new]
    added[:-1] += times[new, stops]
    added[1:-1] -= times[stops[:-1], stops[1:]]
    return added


def marginal_time(instance: Instance, line: int, route: Sequence[int], product: int) -> float:
    """What `product` adds to `route` where it stands, or else at its best place."""
    added = insertion_times(instance, line, [other for other in route if other != product], product)
    return float(added[route.index(product)] if product in route else added.min())


def _short_route(instance: Instance, line: int, given: list[int], fixed: Collection[int]) -> list[int]:
    """Never longer than the given order. The fixed runs keep theirs."""

    def placed(route: list[int], product: int) -> list[int]:
        route = [other for other in route if other != product]
        route.insert(int(insertion_times(instance, line, route, product).argmin()), product)
        return route

    free = [product for product in given if product not in fixed]
    route = [product for product in given if product in fixed]
    for product in free:
        route = placed(route, product)
    route = min(given, route, key=lambda order: chain_time(instance, line, order))
    length = np.inf
    while (shorter := chain_time(instance, line, route)) < length - 1e-9:
        length = shorter
        for product in free:
            route = placed(route, product)
    return route


def sequence(instance: Instance, lots: Sequence[Lot]) -> dict[tuple[int, int], list[Lot]]:
    """Orders each cell. Where even the smallest lots would not fit, drops the run with the longest changeover."""
    fixed_cells, schedule = schedule_of(instance, instance.fixed), schedule_of(instance, lots)
    least = instance.items.min_lot[instance.products.item]
    for (line, period), runs in schedule.items():
        if not instance.changeovers[line].any():
            continue
        fixed, by_product = {lot.product for lot in fixed_cells[line, period]}, {lot.product: lot for lot in runs}
        route = _short_route(instance, line, list(by_product), fixed)
        while free := [product for product in route if product not in fixed]:
            smallest = [by_product[p] if p in fixed else Lot(p, period, least[p]) for p in route]
            needed = sum(work_by_family(instance, smallest).values()) + chain_time(instance, line, route)
            if needed <= instance.lines.limit[line, period] + 1e-6:
                break
            route.remove(max(free, key=lambda product: marginal_time(instance, line, route, product)))
        runs[:] = [by_product[product] for product in route]
    return schedule
