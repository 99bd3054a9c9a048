"""Rules for one job, and for those that it comes after."""

import itertools

from app.planning.shop.methods.formulation.model import Assignment, ShopModel
from app.planning.shop.methods.instance import NO_LIMIT


def choose_one_machine(model: Assignment) -> None:
    for own in model.choices:
        if len(own) > 1:
            model.cp.add_exactly_one(model.if_chosen(*own))


def take_the_duration(model: ShopModel) -> None:
    """An operation takes its duration, or its deviation too after one late operation fewer."""
    tables = model.shop.tables
    for layer, (v, own) in itertools.product(model.layers, enumerate(model.choices)):
        length, works = layer.work_end[v] - layer.work_start[v], [model.work(layer, o) for o in own]
        stretches = bool(layer.state) or (tables.preemptive and tables.fixed[v] < 0)
        if len(own) > 1:
            model.require(length >= min(works))
        for o, work in zip(own, works, strict=True):
            longer = (stretches and (work or layer.state)) or (work and model.pauses_for_resources(o))
            model.require(length >= work if longer else length == work, model.if_chosen(o))
            if layer.state and model.deviation[o] and (left := tables.spent[model.machine[o], layer.state]) >= 0:
                late_end = model.layers[left].work_start[v] + work + model.deviation[o]
                model.require(layer.work_end[v] >= late_end, model.if_chosen(o))


def follow_the_route(model: ShopModel) -> None:
    """An operation starts after those that it needs, and within its waits."""
    leaving, shared_counter = model.shop.tables.leaving, bool(model.shop.budgets.refills)
    for v, needs in enumerate(model.shop.needs):
        least, most = int(model.shop.tables.min_wait[v]), int(model.shop.max_wait[v])
        for u in needs:
            if most < NO_LIMIT:
                model.require(model.layers[0].start[v] <= model.layers[0].end[u] + most)
            if model.place:
                model.require(model.place[v] > model.place[u])
            for layer in model.layers:
                if not (shared_counter and layer.state):
                    model.require(layer.start[v] >= layer.end[u] + least)
                    continue
                for a, b in itertools.product(model.choices[u], model.choices[v]):
                    moves = model.machine[a] != model.machine[b]
                    source = model.layers[leaving[model.machine[a], layer.state]] if moves else layer
                    model.require(layer.start[v] >= source.end[u] + least, model.if_chosen(a, b))
