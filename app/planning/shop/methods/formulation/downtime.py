"""Ties each machine's working time, in which its other rules are written, to the clock."""

from bisect import bisect_right

from ortools.sat.python.cp_model import LinearExpr

from app.planning.shop.clock import Calendar
from app.planning.shop.methods.formulation.model import Layer, ShopModel


def pause_over_downtime(model: ShopModel) -> None:
    """The clock is the working time plus the downtime that has passed."""
    shop = model.shop
    for layer in model.layers:
        for v, own in enumerate(model.choices):
            if layer.work_start[v] is not layer.start[v]:
                model.require(layer.end[v] >= layer.start[v])
                for option in own:
                    calendar = shop.calendars[model.machine[option]]
                    _add_downtime(model, layer, v, option, calendar, layer.work_start[v], layer.work_end[v])
            for option in filter(model.pauses_for_resources, own):
                start = model.number(0, model.horizon)
                end = start + model.duration[option]
                _add_downtime(model, layer, v, option, shop.work_calendar(option), start, end)


def _add_downtime(
    model: ShopModel, layer: Layer, v: int, option: int, calendar: Calendar, start: LinearExpr, end: LinearExpr
) -> None:
    """`start` and `end` are in the working time of `calendar`."""
    chosen, lost = model.if_chosen(option), []
    for worked, ending in ((start, 0), (end, 1)):
        passed = []
        for k in range(bisect_right(calendar.stops, model.horizon)):
            after, at = model.flag(), calendar.worked[k + 1]
            model.require(worked >= at + ending, [after])
            model.require(worked < at + ending, [~after])
            passed.append((calendar.resumes[k + 1] - calendar.stops[k]) * after)
        lost.append(sum(passed))
    model.require(layer.start[v] == start + lost[0], chosen)
    if model.work(layer, option):
        model.require(layer.end[v] == end + lost[1], chosen)
    else:  # no work ends where it starts, which is after a downtime rather than before it
        model.require(layer.end[v] >= end + lost[1] if layer.state else layer.end[v] == layer.start[v], chosen)
