"""An estimate of a solution's cost and service, over paths of demand that repeat past forecast errors.

On one path every item repeats the same past periods, so items that went wrong together still do.
"""

import math
from collections.abc import Iterator

import numpy as np

from app.planning.core.calendars import ordinal
from app.planning.core.result import total_of
from app.planning.lot_sizing.arrays import ItemArrays, Timeline
from app.planning.lot_sizing.arrays.demand import Demand
from app.planning.lot_sizing.arrays.stocks import owed
from app.planning.lot_sizing.evaluation.balances import item_balance, reserved_for_runs
from app.planning.lot_sizing.evaluation.costs import costs_of, item_costs
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.scenarios import with_demand
from app.planning.lot_sizing.schema import Item, LotSizingPlan, Resampling
from app.planning.lot_sizing.schema.report import DECIMALS, LikelyRange, Spread
from app.planning.uncertainty.demand_set import Floats
from app.planning.uncertainty.resampling import resampled_periods

FEWEST_PATHS, MOST_PATHS = 40, 500
USUAL_CELLS = 400_000
"""Unless the plan states its paths, they are as many as keep items times periods times paths to this: about 1 s."""


def usual_paths(cells: int) -> int:
    return min(max(USUAL_CELLS // max(cells, 1), FEWEST_PATHS), MOST_PATHS)


def path_count(plan: LotSizingPlan, periods: int) -> int:
    return (plan.resampling or Resampling()).paths or usual_paths(periods * len(items_with_errors(plan)))


def items_with_errors(plan: LotSizingPlan) -> list[Item]:
    return [item for item in plan.items if item.forecast_errors]


def likely_range(forecast: Outcome) -> LikelyRange | None:
    """None unless some item has `forecast_errors`."""
    if not (items := items_with_errors(forecast.plan)):
        return None
    stocks, paths = forecast.stocks, path_count(forecast.plan, forecast.count)
    certain = [stocks[item.id] for item in forecast.plan.items if not item.forecast_errors]
    cost = np.full(paths, total_of(costs_of(forecast)))
    units = np.zeros((paths, 3)) + sum(np.sum((stock.demand, stock.lost, stock.late), axis=1) for stock in certain)
    for item, demands in demand_paths(forecast):
        made, needed = forecast.made[item.id], forecast.needed.get(item.id)
        reserved = reserved_for_runs(item, made, needed) if needed else None
        cost -= sum(item_costs(item, stocks[item.id]).values())
        balances = [item_balance(with_demand(item, demand), made, needed, reserved) for demand in demands.tolist()]
        cost += [sum(item_costs(item, stock).values()) for stock in balances]
        units += [(sum(stock.demand), sum(stock.lost), sum(stock.late)) for stock in balances]
    wanted, lost, late = units.T
    wanted = np.where(wanted > 0, wanted, 1.0)
    return LikelyRange(
        is_estimate=True,
        paths=paths,
        seed=(forecast.plan.resampling or Resampling()).seed,
        past_periods=len(items[0].forecast_errors or ()),
        cost=_spread(cost),
        service_rate=_spread(1 - lost / wanted),
        on_time_rate=_spread(1 - (lost + late) / wanted),
    )


def demand_paths(forecast: Outcome) -> Iterator[tuple[ItemArrays, Floats]]:
    """Each item that has errors, with its demand by path and period. That is never less than what is ordered."""
    plan, timeline = forecast.plan, forecast.arrays.timeline
    settings, items = plan.resampling or Resampling(), items_with_errors(plan)
    past, ends = len(items[0].forecast_errors or ()), _ends_in_past_periods(timeline, settings)
    cycle, phase = 1, 0
    if settings.last_day is not None:
        cycle, phase = 7, timeline.days[0] - (ordinal(settings.last_day) - past + 1)
    drawn = resampled_periods(past, math.ceil(ends[-1]), path_count(plan, timeline.count), settings.seed, cycle, phase)
    step = np.ceil(ends).astype(int) - 1
    for item in items:
        errors = np.array(item.forecast_errors)[drawn]
        so_far = errors.cumsum(axis=1)[:, step] - (step + 1 - ends) * errors[:, step]
        orders = [order for order in plan.orders if order.item == item.id]
        firm = np.array(Demand(Item(id=item.id), timeline, orders).by_period)
        firm[0] += owed(item.initial_stock)
        arrays = forecast.items[item.id]
        yield arrays, np.maximum(arrays.demand + np.diff(so_far, prepend=0.0), firm)


def _ends_in_past_periods(timeline: Timeline, settings: Resampling) -> Floats:
    """When each period ends, counted from the start in periods as long as those of the errors."""
    if settings.days is None:
        return np.arange(1.0, timeline.count + 1)
    return np.cumsum(timeline.lengths, dtype=np.float64) / settings.days


def _spread(values: Floats) -> Spread:
    figures = (values.mean(), *np.percentile(values, [5, 50, 95]))
    mean, p5, median, p95 = (round(float(figure), DECIMALS) + 0.0 for figure in figures)
    return Spread(mean=mean, p5=p5, median=median, p95=p95)
