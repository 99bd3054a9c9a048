"""Sets all the demand of one item in one period."""

from collections.abc import Iterator

from app.planning.core.calendars import date_of, day_of, ordinal
from app.planning.core.edits import set_period
from app.planning.core.faults import Fault, InvalidInput
from app.planning.core.sheets import Raw
from app.planning.lot_sizing.arrays import arrays_of
from app.planning.lot_sizing.arrays.demand import weekday_weights, weight_of
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.schema import LotSizingPlan
from app.planning.lot_sizing.wording import figure, named


def set_demand(plan: Raw, item: Raw, t: int, units: float) -> None:
    """`units` is all the demand of the period. The item's own `demand` gives way first, and then its forecast."""
    orders, forecasts = (
        [each for each in plan.get(name, ()) if each["item"] == item["id"]] for name in ("orders", "forecasts")
    )
    dates = {name: plan[name] for name in ("kind", "periods", "end", "horizon", "weekday_shares") if name in plan}
    alone = {
        "items": [{"id": item["id"], "initial_stock": item.get("initial_stock", 0)}],
        "lines": [],
        "orders": orders,
    }
    firm_plan, whole_plan = (
        LotSizingPlan.model_validate(dates | alone | {"forecasts": each}) for each in ([], forecasts)
    )
    firm, whole = (arrays_of(each).items[item["id"]].demand[t] for each in (firm_plan, whole_plan))
    timeline = arrays_of(whole_plan).timeline
    if units < firm - SLACK:
        message = (
            f"Customer orders and owed stock make up {figure(firm)} of the demand for {named(item['id'])} in period "
            f"{named(timeline.labels[t])}, so it cannot be set to {figure(units)}. Change the orders in the plan."
        )
        raise InvalidInput([Fault(code="out_of_range", message=message, path="value")])
    set_period(item, "demand", t, timeline.count, round(max(units - whole, 0.0), 9))
    if units < whole and whole > firm:
        share, period = max(units - firm, 0.0) / (whole - firm), range(timeline.days[t], timeline.days[t + 1])
        plan["forecasts"] = [
            part
            for each in plan["forecasts"]
            for part in (_split(each, period, share, whole_plan) if each["item"] == item["id"] else [each])
        ]


def _split(forecast: Raw, period: range, share: float, plan: LotSizingPlan) -> Iterator[Raw]:
    """The forecast as ranges before, in and after the period, of which only the middle one's demand changes."""
    first, after, weights = ordinal(forecast["from"]), ordinal(forecast["to"]) + 1, weekday_weights(plan)
    if first >= period.stop or after <= period.start:
        yield forecast
        return

    def ordered(start: int, stop: int) -> float:
        return sum(order.quantity for order in plan.orders if start <= (day_of(order.due) or 0) < stop)

    weights = weights if weight_of(first, after, weights) else [1.0] * 7
    for_each_weight = max(forecast["quantity"] - ordered(first, after), 0.0) / weight_of(first, after, weights)
    middle = max(first, period.start), min(after, period.stop)
    for start, stop, kept in ((first, middle[0], 1.0), (*middle, share), (middle[1], after, 1.0)):
        if start < stop:
            units = ordered(start, stop) + kept * for_each_weight * weight_of(start, stop, weights)
            yield forecast | {"from": date_of(start), "to": date_of(stop - 1), "quantity": round(units, 9)}
