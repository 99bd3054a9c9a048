"""Rules for one machine, where work is not interrupted."""

import itertools

import numpy as np
from ortools.sat.python.cp_model import IntervalVar, LiteralT

from app.planning.shop.methods.formulation.model import Layer, ShopModel
from app.planning.shop.methods.instance import Shop


def do_one_at_a_time(model: ShopModel) -> None:
    if model.shop.tables.preemptive:
        return
    for layer, queue in itertools.product(model.layers, model.queues):
        model.cp.add_no_overlap([_on_the_machine(model, layer, v, o) for v, o in queue])


def _on_the_machine(model: ShopModel, layer: Layer, v: int, option: int) -> IntervalVar:
    start, work, chosen = layer.work_start[v], model.work(layer, option), model.chosen.get(option, True)
    if model.pauses_for_resources(option):
        return model.cp.new_optional_interval_var(
            start, model.number(work, model.horizon), layer.work_end[v], chosen, ""
        )
    return model.cp.new_optional_fixed_size_interval_var(start, work, chosen, "")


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
    """The model has to know which operations are next to each other where a job in between can shorten a setup, and
    where a setup depends on what the machine did last before the start or the present."""
    shop = model.shop
    for machine, queue in enumerate(model.queues):
        if not queue or (_no_shortcuts(model, machine) and not starts_with_a_setup(shop, machine)):
            continue
        arcs: list[tuple[int, int, LiteralT]] = [(0, 0, model.flag())]
        for i, (u, a) in enumerate(queue, start=1):
            arcs += [(0, i, first := model.flag()), (i, 0, model.flag())]
            arcs += [(i, i, ~chosen) for chosen in model.if_chosen(a)]
            _set_up_from_now(model, machine, shop.size, u, first)
            for k, (v, _) in enumerate(queue, start=1):
                if u < v or shop.job[u] != shop.job[v]:
                    arcs.append((i, k, next_to := model.flag()))
                    _follow(model, u, v, shop.setup(machine, u, v), [next_to])
                    if shop.tables.fixed[u] >= 0:
                        _set_up_from_now(model, machine, u, v, next_to)
                    if shop.job[u] != shop.job[v]:
                        model.cp.add_implication(next_to, model.comes_first(u, v))
        model.cp.add_circuit(arcs)


def starts_with_a_setup(shop: Shop, machine: int) -> bool:
    tables, table = shop.tables, shop.tables.setup_table[machine]
    return bool(table and (tables.now or tables.setups[table, tables.family[-1]].any()))


def _set_up_from_now(model: ShopModel, machine: int, u: int, v: int, when: LiteralT) -> None:
    shop = model.shop
    if setup := shop.setup(machine, u, v):
        begins = shop.calendars[machine].working_time(shop.tables.now) if shop.tables.fixed[v] < 0 else 0
        for layer in model.layers:
            model.require(layer.work_start[v] >= begins + setup, [when])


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
