"""Ties each machine's working time, in which its other rules are written, to the clock."""

from app.planning.shop.methods.formulation.model import Layer, ShopModel


def pause_over_downtime(model: ShopModel) -> None:
    """The clock is the working time plus the downtime that has passed."""
    for layer in model.layers:
        for v, own in enumerate(model.choices):
            if layer.work_start[v] is not layer.start[v]:
                model.require(layer.end[v] >= layer.start[v])
                for option in own:
                    _add_downtime(model, layer, v, option)


def _add_downtime(model: ShopModel, layer: Layer, v: int, option: int) -> None:
    calendar, chosen = model.shop.calendars[model.machine[option]], model.if_chosen(option)
    downtimes = [(at, end - start) for at, (start, end) in zip(calendar.worked[1:], calendar.downtime, strict=True)]
    lost = []
    for worked, ending in ((layer.work_start[v], 0), (layer.work_end[v], 1)):
        passed = []
        for (at, length), stop in zip(downtimes, calendar.stops, strict=True):
            if stop > model.horizon:
                break
            after = model.flag()
            model.require(worked >= at + ending, [after])
            model.require(worked < at + ending, [~after])
            passed.append(length * after)
        lost.append(sum(passed))
    model.require(layer.start[v] == layer.work_start[v] + lost[0], chosen)
    end = layer.work_end[v] + lost[1]
    if model.work(layer, option):
        model.require(layer.end[v] == end, chosen)
    else:  # no work ends where it starts, which is after a downtime rather than before it
        model.require(layer.end[v] >= end if layer.state else layer.end[v] == layer.start[v], chosen)
