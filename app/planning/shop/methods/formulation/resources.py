"""The rule for crews and tools."""

from ortools.sat.python.cp_model import IntervalVar

from app.planning.shop.methods.formulation.model import ShopModel


def share_resources(model: ShopModel) -> None:
    """At any time on the clock, the operations that have started and not ended use at most the count."""
    shop, users = model.shop, [list[tuple[IntervalVar, int]]() for _ in model.shop.counts]
    for v, uses in enumerate(shop.uses):
        if uses:
            interval = _on_the_clock(model, v)
            for r, amount in uses:
                users[r].append((interval, amount))
    for own, count in zip(users, shop.counts, strict=True):
        if sum(amount for _, amount in own) > count:
            model.cp.add_cumulative([interval for interval, _ in own], [amount for _, amount in own], count)


def _on_the_clock(model: ShopModel, v: int) -> IntervalVar:
    layer, durations = model.layers[0], [model.duration[o] for o in model.choices[v]]
    pauses = any(model.shop.work_calendar(o).stops for o in model.choices[v])
    length = model.number(min(durations), model.horizon if pauses else max(durations))
    return model.cp.new_interval_var(layer.start[v], length, layer.end[v], "")
