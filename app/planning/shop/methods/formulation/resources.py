"""The rule for crews and tools."""

from collections.abc import Iterator

from ortools.sat.python.cp_model import IntervalVar

from app.planning.shop.methods.formulation.model import ShopModel


def share_resources(model: ShopModel) -> None:
    """At any time on the clock, the operations that hold a resource use at most the count."""
    shop, users = model.shop, [list[tuple[IntervalVar, int]]() for _ in model.shop.counts]
    for v, uses in enumerate(shop.uses):
        whole = [_on_the_clock(model, v)] if any(not shop.pauses[r] for r, _ in uses) else []
        pieces = list(_between_pauses(model, v)) if any(shop.pauses[r] for r, _ in uses) else []
        for r, amount in uses:
            users[r] += [(interval, amount) for interval in (pieces if shop.pauses[r] else whole)]
    for own, count in zip(users, shop.counts, strict=True):
        if sum(amount for _, amount in own) > count:
            model.cp.add_cumulative([interval for interval, _ in own], [amount for _, amount in own], count)


def _on_the_clock(model: ShopModel, v: int) -> IntervalVar:
    layer, durations = model.layers[0], [model.duration[o] for o in model.choices[v]]
    pauses = any(model.shop.work_calendar(o).stops for o in model.choices[v])
    length = model.number(min(durations), model.horizon if pauses else max(durations))
    return model.cp.new_interval_var(layer.start[v], length, layer.end[v], "")


def _between_pauses(model: ShopModel, v: int) -> Iterator[IntervalVar]:
    """For each stretch in which an option is available, its part of the operation, which may be empty."""
    start, end, cp = model.layers[0].start[v], model.layers[0].end[v], model.cp
    for o in model.choices[v]:
        for opens, closes in model.shop.work_calendar(o).available(int(model.shop.tables.release[v]), model.horizon):
            first, last, until = (
                model.number(opens, model.horizon),
                model.number(opens, model.horizon),
                model.number(0, closes),
            )
            cp.add_max_equality(first, [start, opens])
            cp.add_min_equality(until, [end, closes])
            cp.add_max_equality(last, [first, until])
            yield cp.new_optional_interval_var(
                first, model.number(0, closes - opens), last, model.chosen.get(o, True), ""
            )
