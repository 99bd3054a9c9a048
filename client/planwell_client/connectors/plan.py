"""Makes a production plan from a plant and its supplement, and drafts from the plan's runs."""

import datetime as dt
from collections.abc import Iterable, Iterator
from decimal import Decimal

from planwell_client.connectors.changes import Draft
from planwell_client.connectors.ledger import Json, Ledger
from planwell_client.connectors.scope import Scope
from planwell_client.connectors.supplement import StockRow
from planwell_client.models import TimedRun

DISPATCH = "(from stock)"
"""A plan has no demand for materials. One that is also sold or sent away passes this line, which takes no time."""


def build_plan(scope: Scope, ledger: Ledger) -> Json:
    """The plan does not depend on the connector's own drafts, so writing them does not change it."""
    leaving = {*ledger.demand, *(row["item"] for row in ledger.orders)}
    dispatched = [name for name in scope.bought if name in leaving]
    dispatch = {"id": DISPATCH, "capacity": 1, "products": [{"item": name} for name in dispatched]}
    plan = {
        "kind": "lot_sizing",
        "name": f"{scope.plant.name[:150]}, {scope.plant.today}",
        "periods": [str(day) for day in scope.periods],
        "end": str(scope.end),
        "time_unit": "minute",
        "timezone": scope.plant.timezone,
        "keep_closing_stock": True,
        "change_cost": scope.settings.change_cost,
        "items": [
            *(_item(scope, ledger, name) for name in scope.made),
            *(_dispatched(scope, ledger, name) for name in dispatched),
        ],
        "materials": [_material(scope, ledger, name) for name in scope.bought],
        "lines": [*(_line(scope, line) for line in scope.lines), *([dispatch] if dispatched else [])],
        "calendars": [_calendar(scope, line) for line in scope.lines],
        "orders": ledger.orders,
        "fixed_runs": ledger.fixed_runs,
    }
    return _stated(plan)


def published(scope: Scope, ledger: Ledger) -> Json:
    """The fields that make the solve start from the orders that the ERP holds, and pay for changing them."""
    runs = {(run["item"], run["line"], run["period"]): run["quantity"] for run in ledger.fixed_runs}
    drafts = [order for order in scope.plant.orders if order.state == "own" and order.start >= scope.plant.today]
    for order in drafts:
        if order.item and order.item in scope.made and order.quantity >= 0.001:
            for line in [line for line in order.lines if line in scope.rates[order.item]][:1]:
                runs.setdefault((order.item, line, str(order.start)), order.quantity)
    rows = [{"item": item, "line": line, "period": day, "quantity": units} for (item, line, day), units in runs.items()]
    return {"published_runs": rows, "published_periods": scope.settings.release_days} if drafts else {}


def wanted_drafts(scope: Scope, runs: Iterable[TimedRun]) -> Iterator[Draft]:
    """The runs of the first days that are not orders yet."""
    for run in sorted(runs, key=lambda run: (run.period, run.line, run.start)):
        start = dt.date.fromisoformat(run.period)
        if run.fixed or run.line == DISPATCH or (start - scope.plant.today).days >= scope.settings.release_days:
            continue
        step = scope.plant.items[run.item].step
        yield Draft(
            reference=run.reference or "",
            item=run.item,
            line=run.line,
            quantity=float(round(run.quantity / step) * Decimal(str(step))),
            start=start,
            end=start + dt.timedelta(scope.made[run.item].lead_days),
            clock=f"{run.starts_at[11:16]}-{run.ends_at[11:16]}" if run.starts_at and run.ends_at else "",
        )


def _stated(fields: Json) -> Json:
    return {name: value for name, value in fields.items() if value is not None}


def _or(stated: float | None, default: float) -> float:
    return default if stated is None else stated


def _labels(scope: Scope, name: str) -> Json:
    item = scope.plant.items[name]
    return {"id": name, "name": item.name or None, "unit": item.unit or None}


def _holding_cost(scope: Scope, name: str) -> float:
    row = scope.item_row(name) if name in scope.made else scope.material_row(name)
    return _or(row.holding_cost, scope.cost(name) * scope.settings.holding_rate / 365)


def _unit_cost(scope: Scope, name: str) -> float:
    """What it would cost to keep a unit's inputs past the horizon, but no more than the unit is worth.

    Without this it could pay to be rid of stock by making something of it that nobody wants.
    """
    daily = sum(each * _holding_cost(scope, part) for part, each in scope.made[name].recipe.items())
    return min(daily * ((scope.end - scope.plant.today).days + 1), scope.value(name))


def _stock(scope: Scope, ledger: Ledger, row: StockRow) -> Json:
    name, settings = row.item, scope.settings
    return _labels(scope, name) | {
        "initial_stock": ledger.stock[name],
        "receipts": ledger.receipts.get(name),
        "safety_stock": scope.plant.items[name].safety_stock or None,
        "shelf_life": None if row.shelf_life is None else {"days": row.shelf_life},
        "holding_cost": {"per_day": _holding_cost(scope, name)},
        "shortfall_cost": {"per_day": scope.value(name) * settings.shortfall_rate},
    }


def _demand(scope: Scope, ledger: Ledger, row: StockRow) -> Json:
    """An order's input may have no value at all. It then counts as worth 1, since losing it must cost something."""
    value, settings = scope.value(row.item) or 1, scope.settings
    return {
        "demand": ledger.demand.get(row.item),
        "lost_sale_cost": _or(row.lost_sale_cost, value * settings.lost_sale_factor),
        "backlog_cost": {"per_day": _or(row.backlog_cost, value * settings.backlog_rate)},
    }


def _item(scope: Scope, ledger: Ledger, name: str) -> Json:
    row, making = scope.item_row(name), scope.made[name]
    rules = {
        "recipe": making.recipe,
        "lead_time": {"days": making.lead_days},
        "min_lot": row.min_lot,
        "max_lot": row.max_lot,
        "lot_multiple": row.lot_multiple or max(scope.plant.items[name].step, 0.001),
        "attributes": {"family": row.family} if row.family else None,
    }
    return _stated(_stock(scope, ledger, row) | _demand(scope, ledger, row) | rules)


def _dispatched(scope: Scope, ledger: Ledger, name: str) -> Json:
    """In a recipe, an id that an item and a material share means the material."""
    demand = _demand(scope, ledger, scope.material_row(name))
    return _stated(_labels(scope, name) | demand | {"recipe": {name: 1}, "max_stock": 0})


def _material(scope: Scope, ledger: Ledger, name: str) -> Json:
    row, item = scope.material_row(name), scope.plant.items[name]
    terms = {
        "supplier": item.supplier,
        "unit_cost": item.cost,
        "lead_time": {"days": scope.supply_days(name) or 0},
        "min_order": row.min_order,
        "lot_size": row.lot_size or (item.step if item.step >= 1 else None),
        "order_cost": row.order_cost,
    }
    return _stated(_stock(scope, ledger, row) | terms)


def _line(scope: Scope, line: str) -> Json:
    rows = [row for name in scope.made if (row := scope.rates[name].get(line))]
    stated = (row.time_cost for row in scope.supplement.lines if row.line == line and row.time_cost is not None)
    rules: dict[str, dict[str, float]] = {}
    for change in scope.supplement.changeovers:
        if change.line == line:
            rules.setdefault(change.before, {})[change.after] = change.time
    products = [
        {
            "item": row.item,
            "unit_time": 60 / row.rate,
            "unit_cost": _unit_cost(scope, row.item),
            "setup_time": row.setup_time or 0,
            "setup_cost": row.setup_cost or 0,
        }
        for row in rows
        if row.rate
    ]
    fields = {
        "id": line,
        "calendar": line,
        "time_cost": next(stated, scope.plant.lines[line]) / 60,
        "products": products,
    }
    return fields | ({"changeover_rules": {"family": rules}} if rules else {})


def _calendar(scope: Scope, line: str) -> Json:
    week: dict[str, list[list[str | None]]] = {}
    for row in scope.supplement.lines:
        for day in row.days if row.line == line and row.days else ():
            week.setdefault(day, []).append([row.start, row.end])
    closed = {str(row.date) for row in scope.supplement.closed if row.line in (None, line)}
    return {"id": line, "week": week, "closed": sorted(closed)}
