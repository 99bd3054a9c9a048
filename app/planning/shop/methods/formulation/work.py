"""Rules for one job."""

import itertools

from app.planning.shop.methods.formulation.model import Assignment, ShopModel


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
            model.require(length >= work if stretches and (work or layer.state) else length == work, model.if_chosen(o))
            if layer.state and model.deviation[o] and (left := tables.spent[model.machine[o], layer.state]) >= 0:
                late_end = model.layers[left].work_start[v] + work + model.deviation[o]
                model.require(layer.work_end[v] >= late_end, model.if_chosen(o))


def follow_the_route(model: ShopModel) -> None:
    """An operation starts after the one before it in its job."""
    leaving, shared_counter = model.shop.tables.leaving, bool(model.shop.budgets.refills)
    for chain in model.shop.chains:
        for u, v in itertools.pairwise(chain):
            if model.place:
                model.require(model.place[v] > model.place[u])
            for layer in model.layers:
                if not (shared_counter and layer.state):
                    model.require(layer.start[v] >= layer.end[u])
                    continue
                for a, b in itertools.product(model.choices[u], model.choices[v]):
                    moves = model.machine[a] != model.machine[b]
                    source = model.layers[leaving[model.machine[a], layer.state]] if moves else layer
                    model.require(layer.start[v] >= source.end[u], model.if_chosen(a, b))
