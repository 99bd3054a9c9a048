"""The edits that a planner can try on a production plan: a demand, a run's quantity, and pinning a run."""

from collections.abc import Iterator
from typing import NamedTuple

from app.planning.core.calendars import date_of, day_of, ordinal
from app.planning.core.edits import position, raw_label, set_period, unknown_edit
from app.planning.core.faults import Fault, InvalidInput
from app.planning.core.sheets import Raw
from app.planning.core.views import Edit
from app.planning.lot_sizing.arrays import Timeline, arrays_of
from app.planning.lot_sizing.arrays.demand import weekday_weights, weight_of
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.schema import Horizon, LotSizingPlan
from app.planning.lot_sizing.wording import figure, named

Place = tuple[str, str, str]


def change(plan: Raw, solution: Raw, edit: Edit, value: float | bool) -> None:
    timeline = _timeline(plan)
    runs, fixed = _Runs(solution["runs"], timeline), _Runs(plan.get("fixed_runs", []), timeline)
    match edit.what, list(edit.at):
        case "demand", [item, period]:
            owner = plan["items"][position(edit, item, [each["id"] for each in plan["items"]])]
            _set_demand(plan, owner, position(edit, period, timeline.labels), value)
        case "run", [line, period, item] if not runs.at((line, period, item)):
            if value:
                runs.listed.append({"line": line, "period": period, "item": item, "quantity": value})
            fixed.resize(fixed.at((line, period, item))[:1], value)
        case "run", [line, period, item, *number] if len(number) < 2:
            there = runs.at((line, period, item))
            run = there[position(edit, number[0] if number else "1", [str(n + 1) for n in range(len(there))])]
            fixed.resize(sorted(fixed.at((line, period, item)), key=lambda each: _unlike(each, run))[:1], value)
            runs.resize([run], value)
        case "pin", [line, period, item] if runs.at((line, period, item)):
            plan["fixed_runs"] = (_pinned if value else _released)(runs, fixed, (line, period, item))
        case _:
            raise unknown_edit(edit)


def _timeline(plan: Raw) -> Timeline:
    periods, horizon = plan.get("periods"), plan.get("horizon")
    labels = [raw_label(label) for label in periods] if isinstance(periods, list) else periods and int(periods)
    return Timeline(labels, plan.get("end"), horizon and Horizon.model_validate(horizon))


class _Runs(NamedTuple):
    listed: list[Raw]
    timeline: Timeline

    def place(self, run: Raw) -> Place:
        """A fixed run may be dated within a period, or before the horizon."""
        label = raw_label(run["period"])
        t = self.timeline.place(label)
        return (
            run["line"],
            label if t is None or t == self.timeline.count else self.timeline.labels[max(t, 0)],
            run["item"],
        )

    def at(self, place: Place) -> list[Raw]:
        return [run for run in self.listed if run["item"] == place[2] and self.place(run) == place]

    def resize(self, runs: list[Raw], quantity: float) -> None:
        """A run of nothing is dropped."""
        for run in runs:
            run["quantity"] = quantity
            if not quantity:
                self.listed[:] = [other for other in self.listed if other is not run]


def _unlike(fixed: Raw, run: Raw) -> tuple[bool, float]:
    return fixed.get("id") != run.get("id"), abs(fixed["quantity"] - run["quantity"])


def _pinned(runs: _Runs, fixed: _Runs, place: Place) -> list[Raw]:
    """Fixed runs also fix their order, so they take the solution's."""
    order = {runs.place(run): n for n, run in enumerate(runs.listed)}
    pinned = [*fixed.listed, *([] if fixed.at(place) else [dict(runs.at(place)[0])])]
    return sorted(pinned, key=lambda run: order.get(fixed.place(run), len(runs.listed)))


def _released(runs: _Runs, fixed: _Runs, place: Place) -> list[Raw]:
    """Only fixed runs can share a place, so the runs there become one."""
    first, *others = runs.at(place)
    first["quantity"] += sum(run["quantity"] for run in others)
    runs.resize(others, 0)
    return [run for run in fixed.listed if fixed.place(run) != place]


def _set_demand(plan: Raw, item: Raw, t: int, units: float) -> None:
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
