"""A whole plan by period."""

import graphlib
import itertools
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TypeVar

from app.planning.core.calendars import SECONDS, Span, WorkingTime
from app.planning.core.kind import once_per_plan
from app.planning.lot_sizing.arrays.demand import Demand, weekday_weights
from app.planning.lot_sizing.arrays.lines import CalendarTime, Capacity, LineArrays, line_arrays, resource_arrays
from app.planning.lot_sizing.arrays.stocks import ItemArrays, MaterialArrays, item_arrays, material_arrays
from app.planning.lot_sizing.arrays.timeline import Timeline
from app.planning.lot_sizing.schema import Delivery, DemandForecast, LotSizingPlan, Order, Product, Run

DatedT = TypeVar("DatedT", Run, Delivery)


@dataclass(frozen=True)
class PlanArrays:
    """Everything keeps the order that it has in the plan."""

    timeline: Timeline
    items: dict[str, ItemArrays]
    materials: dict[str, MaterialArrays]
    lines: list[LineArrays]
    resources: dict[str, Capacity]
    fixed_runs: list[Run]
    """Each with the label of the period in which it counts."""
    published_runs: list[Run]
    """Likewise, for those within the horizon."""
    change_cost: list[float]
    """0 where nothing is published."""
    makers: dict[str, list[tuple[int, Product]]]
    """By item, the lines that can make it."""
    bottom_up: list[str]
    """The items, each after all of its components."""
    windows: dict[str, list[list[Span]]]
    """By calendar and period, for the calendars in use."""
    making_cost: dict[str, float]
    """By item, the least cost of making one more unit, with its materials and components."""


@once_per_plan
def arrays_of(plan: LotSizingPlan) -> PlanArrays:
    timeline = Timeline(plan.periods, plan.end, plan.horizon)
    windows, time = _calendars(plan, timeline)
    materials = {material.id: material_arrays(material, timeline) for material in plan.materials}
    items = _items(plan, timeline, materials)
    makers: dict[str, list[tuple[int, Product]]] = {item: [] for item in items}
    for m, line in enumerate(plan.lines):
        for product in line.products:
            makers[product.item].append((m, product))
    arrays = PlanArrays(
        timeline=timeline,
        items=items,
        materials=materials,
        lines=[line_arrays(line, timeline, time) for line in plan.lines],
        resources={resource.id: resource_arrays(resource, timeline, time) for resource in plan.resources},
        fixed_runs=[_in_its_period(run, timeline) for run in plan.fixed_runs],
        published_runs=within_horizon(plan.published_runs, timeline),
        change_cost=_change_cost(plan, timeline),
        makers=makers,
        bottom_up=list(graphlib.TopologicalSorter({i: item.components for i, item in items.items()}).static_order()),
        windows=windows,
        making_cost={},
    )
    _add_making_costs(arrays)
    if plan.keep_closing_stock:
        items |= {i: replace(item, depletion_cost=arrays.making_cost[i]) for i, item in items.items()}
        materials |= {k: replace(each, depletion_cost=each.given.unit_cost) for k, each in materials.items()}
    return arrays


def _calendars(plan: LotSizingPlan, timeline: Timeline) -> tuple[dict[str, list[list[Span]]], dict[str, CalendarTime]]:
    """The windows and the time of those in use."""
    in_use = {line.calendar for line in plan.lines} | {resource.calendar for resource in plan.resources}
    unit, periods = SECONDS[plan.time_unit or "second"], list(itertools.pairwise(timeline.days))
    windows, times = {}, {}
    for calendar in plan.calendars:
        if calendar.id in in_use:
            time = WorkingTime(calendar, plan.timezone)
            windows[calendar.id] = [time.spans(*days) for days in periods]
            room = iter(time.room_for_overtime(timeline.days[0], timeline.days[-1]))
            times[calendar.id] = CalendarTime(
                windows=[sum(span.seconds for span in spans) / unit for spans in windows[calendar.id]],
                room=[sum(itertools.islice(room, days)) / unit for days in timeline.lengths],
            )
    return windows, times


def _items(plan: LotSizingPlan, timeline: Timeline, materials: dict[str, MaterialArrays]) -> dict[str, ItemArrays]:
    orders: dict[str, list[Order]] = defaultdict(list)
    forecasts: dict[str, list[DemandForecast]] = defaultdict(list)
    for order in plan.orders:
        orders[order.item].append(order)
    for forecast in plan.forecasts:
        forecasts[forecast.item].append(forecast)
    weights, items = weekday_weights(plan), {}
    for item in plan.items:
        demand = Demand(item, timeline, orders[item.id], forecasts[item.id], weights)
        items[item.id] = item_arrays(item, timeline, demand, materials, plan.whole_units)
    return items


def _in_its_period(run: Run, timeline: Timeline) -> Run:
    if run.period in timeline.index:
        return run
    return run.model_copy(update={"period": timeline.labels[max(timeline.place(run.period) or 0, 0)]})


def within_horizon(entries: Iterable[DatedT], timeline: Timeline) -> list[DatedT]:
    """Each with the label of the period that holds it."""
    placed = ((entry, timeline.place(entry.period)) for entry in entries)
    return [
        entry if entry.period in timeline.index else entry.model_copy(update={"period": timeline.labels[t]})
        for entry, t in placed
        if t is not None and 0 <= t < timeline.count
    ]


def published_count(plan: LotSizingPlan, timeline: Timeline) -> int:
    """How many first periods are published."""
    if not plan.published_runs:
        return 0
    return timeline.count if plan.published_periods is None else min(plan.published_periods, timeline.count)


def _change_cost(plan: LotSizingPlan, timeline: Timeline) -> list[float]:
    count = published_count(plan, timeline)
    return [*timeline.series(plan.change_cost)[:count], *[0.0] * (timeline.count - count)]


def _add_making_costs(arrays: PlanArrays) -> None:
    line_prices = [min(line.time_cost) for line in arrays.lines]
    prices = {name: min(resource.time_cost) for name, resource in arrays.resources.items()}

    def on_line(m: int, product: Product) -> float:
        crew = sum(count * prices[name] for name, count in arrays.lines[m].uses(product).items())
        return product.unit_cost + product.unit_time * (line_prices[m] + crew)

    for name in arrays.bottom_up:
        item = arrays.items[name]
        arrays.making_cost[name] = (
            min(itertools.starmap(on_line, arrays.makers[name]), default=0.0)
            + sum(each * arrays.materials[k].given.unit_cost for k, each in item.materials.items())
            + sum(each * arrays.making_cost[i] for i, each in item.components.items())
        )
