"""Rules for one machine, where work is not interrupted."""

import itertools

import numpy as np
from ortools.sat.python.cp_model import LiteralT

from app.planning.shop.methods.formulation.model import ShopModel
from app.planning.shop.methods.instance import Shop


def do_one_at_a_time(model: ShopModel) -> None:
    if model.shop.tables.preemptive:
        return
    for layer, queue in itertools.product(model.layers, model.queues):
        model.cp.add_no_overlap(
            model.cp.new_optional_fixed_size_interval_var(
                layer.work_start[v], model.work(layer, o), model.chosen.get(o, True), ""
            )
            for v, o in queue
        )


def needs_orders(shop: Shop, layers: int, machine: int) -> bool:
    """Whether it takes more than `do_one_at_a_time` to tell which of two operations on the machine comes first."""
    tables = shop.tables
    return bool(layers > 1 or tables.route or tables.setup_table[machine]) and not tables.preemptive


def keep_one_order(model: ShopModel) -> None:
    """Two operations on a machine come in the same order in every layer, with at least a setup between them."""
    shop = model.shop
    for machine, queue in enumerate(model.queues):
        if not needs_orders(shop, len(model.layers), machine):
            continue
        direct = _no_shortcuts(model, machine)
        for (u, a), (v, b) in itertools.permutations(queue, 2):
            if shop.job[u] != shop.job[v]:
                when = [model.comes_first(u, v), *model.if_chosen(a, b)]
            elif u < v:
                when = model.if_chosen(a, b)
            else:
                continue
            _follow(model, u, v, shop.setup(machine, u, v) if direct else 0, when)


def set_up_between_neighbours(model: ShopModel) -> None:
    """Where a job in between can shorten a setup, the model has to know which operations are next to each other."""
    shop = model.shop
    for machine, queue in enumerate(model.queues):
        if _no_shortcuts(model, machine):
            continue
        arcs: list[tuple[int, int, LiteralT]] = [(0, 0, model.flag())]
        for i, (u, a) in enumerate(queue, start=1):
            arcs += [(0, i, model.flag()), (i, 0, model.flag()), *((i, i, ~chosen) for chosen in model.if_chosen(a))]
            for k, (v, _) in enumerate(queue, start=1):
                if u < v or shop.job[u] != shop.job[v]:
                    arcs.append((i, k, next_to := model.flag()))
                    _follow(model, u, v, shop.setup(machine, u, v), [next_to])
                    if shop.job[u] != shop.job[v]:
                        model.cp.add_implication(next_to, model.comes_first(u, v))
        model.cp.add_circuit(arcs)


def _follow(model: ShopModel, u: int, v: int, setup: int, when: list[LiteralT]) -> None:
    for layer in model.layers:
        model.require(layer.work_start[v] >= layer.work_end[u] + setup, when)
    if model.place:
        model.require(model.place[v] > model.place[u], when)


def _no_shortcuts(model: ShopModel, machine: int) -> bool:
    """Whether no setup is longer than a detour through another operation."""
    tables, queue = model.shop.tables, model.queues[machine]
    if not tables.setup_table[machine] or not queue:
        return True
    shortest: dict[int, int] = {}
    for v, o in sorted(queue, key=lambda each: -model.duration[each[1]]):
        shortest[int(tables.family[v])] = model.duration[o]
    table = tables.setups[tables.setup_table[machine]][np.ix_(list(shortest), list(shortest))]
    return all((table <= table[:, k, None] + time + table[k]).all() for k, time in enumerate(shortest.values()))
