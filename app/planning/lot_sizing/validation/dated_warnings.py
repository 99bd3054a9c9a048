"""Warnings about dates, and about facts that an ERP holds and that the plan takes in its own way."""

from collections.abc import Iterator

from app.planning.core.calendars import ordinal
from app.planning.core.faults import Fault, fault
from app.planning.lot_sizing.arrays.stocks import lots_of, owed
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.schema import Item, Material
from app.planning.lot_sizing.wording import figure, named

DURATIONS = ("shelf_life", "lead_time", "safety_cover", "max_cover", "max_backlog_periods")
DAILY_COSTS = ("holding_cost", "shortfall_cost", "backlog_cost")


def _stocks(forced: Outcome) -> Iterator[tuple[tuple[str, int], Item | Material]]:
    yield from ((("items", i), item) for i, item in enumerate(forced.plan.items))
    yield from ((("materials", k), material) for k, material in enumerate(forced.plan.materials))


def _bare_numbers(forced: Outcome) -> Iterator[Fault]:
    lengths = forced.arrays.timeline.lengths
    if len(set(lengths)) < 2:
        return
    spread = f"the periods last from {min(lengths)} to {max(lengths)} days"
    for path, stock in _stocks(forced):
        for field in (*DURATIONS, *DAILY_COSTS):
            if isinstance(value := getattr(stock, field, None), int | float) and value:
                sense, form = ("counts periods", "days") if field in DURATIONS else ("is for each period", "per_day")
                message = (
                    f"The {field} of {named(stock.id)}, {figure(value)}, {sense}, but {spread}. "
                    f'Write it as {{"{form}": ...}} to go by the calendar.'
                )
                yield fault("unequal_periods", message, *path, field)


def _odd_stock(forced: Outcome) -> Iterator[Fault]:
    for path, stock in _stocks(forced):
        if debt := owed(stock.initial_stock):
            if isinstance(stock, Item) or not (first := forced.arrays.materials[stock.id].first_delivery):
                treatment = "It is owed, and counts as demand of the first period."
            elif first < forced.count:
                treatment = (
                    "It is taken from its first stock and arrivals. What is left is owed in period "
                    f"{named(forced.labels[first])}, the first for which it can be ordered."
                )
            else:
                treatment = "It is taken from its first stock and arrivals, as far as those go."
            message = f"The stock of {named(stock.id)} holds minus {figure(debt)}. {treatment}"
            yield fault("negative_stock", message, *path, "initial_stock")
        for n, lot in enumerate(lots_of(stock.initial_stock)):
            if lot.quantity > 0 and lot.usable_until and forced.arrays.timeline.last_usable(lot.usable_until) == -1:
                message = (
                    f"A lot of {figure(lot.quantity)} of {named(stock.id)} expired with {named(lot.usable_until)}, "
                    f"before the first period, {named(forced.labels[0])}. It is left out."
                )
                yield fault("already_expired", message, *path, "initial_stock", n, "usable_until")


def _overdue(forced: Outcome) -> Iterator[Fault]:
    plan, timeline = forced.plan, forced.arrays.timeline
    counted = f"before the horizon. It counts in the first period, {named(forced.labels[0])}."
    for k, run in enumerate(plan.fixed_runs):
        if timeline.place(run.period) == -1:
            message = f"The fixed run of {figure(run.quantity)} {named(run.item)} is dated {run.period}, {counted}"
            yield fault("overdue_run", message, "fixed_runs", k, "period")
    for k, order in enumerate(plan.orders):
        if timeline.place(order.due) == -1:
            message = f"Order {named(order.id)} was due on {order.due}, {counted}"
            yield fault("overdue_order", message, "orders", k, "due")
    for k, forecast in enumerate(plan.forecasts):
        if ordinal(forecast.first_day) < timeline.days[0]:
            message = (
                f"The forecast of {named(forecast.item)} starts on {forecast.first_day}, before the horizon. "
                "The share of the days that are past is left out."
            )
            yield fault("forecast_before_horizon", message, "forecasts", k, "from")


CHECKS = (_odd_stock, _overdue, _bare_numbers)
