"""A plant as a production plan."""

import graphlib
from functools import cache
from typing import Any

from app.files.models.costs import Costs
from app.files.models.horizon import Periods
from app.files.models.lines import KITS, NO_CENTRE, PURCHASING, Capacities, Placed, placed_routings, routing_of, stated
from app.files.models.notes import Notes
from app.files.models.plant import Centre, Plant, Product, Routing, Step
from app.files.models.released import Releases
from app.files.models.sheets import Sheets
from app.files.models.supplement import Supplement, complete_centre
from app.files.sheets.periods import weekdays_in
from app.planning.core.calendars import date_of, ordinal
from app.planning.core.faults import quoted
from app.planning.lot_sizing.arrays import Timeline


def plan_of(plant: Plant, supplement: Supplement, sheets: Sheets) -> dict[str, Any]:
    """What is bought for recipes alone is a material. Every other product is an item, so that it can have demand."""
    notes, products = sheets.notes, plant.products
    _drop_making_of_bought(plant, notes)
    used = {part for product in products.values() for part in product.recipe}
    sold = plant.sold()
    filled = {id_ for id_, figures in supplement.products.items() if figures}
    _drop_stray_rows(plant, used | sold | {each.product for each in plant.released} | filled, notes)
    order = _components_first(plant, sheets)
    for product in products.values():
        if product.is_made or product.id in sold or product.id not in used:
            _give_line(product, plant, supplement, sheets)
    placed = {id_: placed_routings(plant, product, notes) for id_, product in products.items()}
    costs = Costs(plant, supplement, notes)
    cost_fields = {id_: costs.of(products[id_], placed[id_]) for id_ in order}
    periods = Periods(plant, placed, supplement, notes)
    fixed_runs = _fixed_runs(plant, placed, periods, {id_: -n for n, id_ in enumerate(order)}, notes)
    timeline = periods.timeline
    is_whole = all(each.is_counted or each.lot_multiple for id_, each in products.items() if placed[id_])
    items, materials = [], []
    for id_, product in products.items():
        fields = _stock_fields(product, timeline, notes) | cost_fields[id_]
        if placed[id_]:
            items.append(fields | _item_fields(product, placed[id_], is_whole))
        else:
            materials.append(fields | _material_fields(product))
    _note_idle(plant, placed, notes)
    if not sold:
        notes.assume("The files hold no open sales order, so the plan has no demand. The supplement can state some.")
    plan = {"kind": "lot_sizing", **periods.fields, "time_unit": "minute"}
    return (
        plan
        | {"items": items}
        | Capacities(plant, timeline).fields(placed, notes)
        | stated(
            {
                "timezone": supplement["time zone"],
                "materials": materials,
                "orders": _orders(plant, timeline, notes),
                "forecasts": (forecasts := _forecasts(plant, timeline)),
                "weekday_shares": forecasts
                and dict.fromkeys(weekdays_in(supplement["working days"] or plant.usual_hours[0]), 1),
                "fixed_runs": fixed_runs,
                "whole_units": is_whole,
                "keep_closing_stock": any(product.safety_stock for product in products.values()),
            }
        )
    )


def _fixed_runs(
    plant: Plant, placed: dict[str, list[Placed]], periods: Periods, ranks: dict[str, int], notes: Notes
) -> list[dict[str, Any]]:
    """The periods are divided around the orders as they are dated, and then around those that must move."""

    def runs(notes: Notes) -> list[dict[str, Any]]:
        return Releases(plant, placed, Capacities(plant, periods.timeline), ranks).fixed_runs(notes)

    orders = {order.id: order for order in plant.released}
    periods.divide((plant.first_day(order), routing_of(order, placed), order.quantity) for order in plant.released)
    periods.divide(
        (ordinal(run["period"]), routing_of(orders[run["id"]], placed), run["quantity"]) for run in runs(Notes())
    )
    return runs(notes)


def _drop_stray_rows(plant: Plant, named: set[str], notes: Notes) -> None:
    for product in [each for each in plant.products.values() if each.is_name_alone and each.id not in named]:
        if not (product.is_made or product.stock or product.receipts or product.safety_stock or product.supplier):
            del plant.products[product.id]
            notes.leave_out("rows of products that hold only a name which nothing uses", product.id, product.place)


def _drop_making_of_bought(plant: Plant, notes: Notes) -> None:
    for product in (product for product in plant.products.values() if not product.is_made):
        if product.recipe or product.routings:
            notes.leave_out("the bills and routings of products that are bought", product.id)
        product.recipe, product.routings = {}, []
    for order in plant.released:
        if not (product := plant.products[order.product]).is_made:
            product.receipts.append((order.end or order.start, order.quantity))
            notes.assume(
                "A manufacturing order for a product that is bought counts as a receipt.", order.id, order.place
            )
    plant.released = [order for order in plant.released if plant.products[order.product].is_made]


def _components_first(plant: Plant, sheets: Sheets) -> list[str]:
    try:
        return list(
            graphlib.TopologicalSorter({id_: each.recipe for id_, each in plant.products.items()}).static_order()
        )
    except graphlib.CycleError as error:
        cycle = error.args[1][::-1]
        message = f"The bills go round in a circle: {' needs '.join(map(quoted, cycle[:20]))}."
        sheets.fail(plant.products[cycle[0]].place, "recipe_cycle", message)
        sheets.export.raise_faults()
        raise


def _give_line(product: Product, plant: Plant, supplement: Supplement, sheets: Sheets) -> None:
    """An item without a routing gets a line on which it takes no time."""
    name = KITS if product.is_kit else NO_CENTRE if product.is_made else PURCHASING
    if product.is_kit or not product.routings:
        product.routings = [Routing([], 0 if product.is_made else product.cost or 0)]
    for routing in (routing for routing in product.routings if not routing.steps):
        routing.steps = [Step(name)]
        if name not in plant.centres:
            plant.centres[name] = Centre(name)
            complete_centre(plant.centres[name], plant, supplement, sheets)
    has_time = any(step.unit_minutes or step.setup_minutes for each in product.routings for step in each.steps)
    if name == NO_CENTRE and not has_time:
        sheets.notes.default("work centre", "none, so any quantity can be made on a working day", product.id)
    if name == NO_CENTRE and not product.recipe:
        sheets.notes.default("bill", "none, so no components are needed", product.id)


def _note_idle(plant: Plant, placed: dict[str, list[Placed]], notes: Notes) -> None:
    busy = {centre for routings in placed.values() for each in routings for centre in each.loads(1)}
    for id_ in (id_ for id_ in plant.centres if id_ not in busy):
        notes.leave_out("work centres at which nothing takes time", id_)


def _stock_fields(product: Product, timeline: Timeline, notes: Notes) -> dict[str, Any]:
    lots = [stated({"quantity": units, "usable_until": until}) for until, units in product.stock.items() if units]
    receipts = [0.0] * timeline.count
    for date, quantity in product.receipts:
        if (period := max(timeline.holding(ordinal(date)), 0) if date else 0) < timeline.count:
            receipts[period] = round(receipts[period] + quantity, 9)
        else:
            notes.leave_out("receipts after the horizon", product.id)
        if date is None or date < timeline.labels[0]:
            notes.assume("Receipts that are overdue or have no date arrive in the first period.", product.id)
    if product.lead_time is None and not product.is_made:
        notes.default("lead time", "a purchase arrives on the day that it is ordered", product.id)
    return stated(
        {
            "id": product.id,
            "name": product.name if product.name != product.id else None,
            "unit": product.unit,
            "initial_stock": lots if any(product.stock) else product.stock.get(None),
            "receipts": receipts if any(receipts) else None,
            "safety_stock": product.safety_stock,
            "lead_time": product.lead_time and {"days": round(product.lead_time, 3)},
            "shelf_life": product.shelf_life and {"days": product.shelf_life},
        }
    )


def _item_fields(product: Product, placed: list[Placed], is_whole: bool) -> dict[str, Any]:
    operations = {each.line.centre: each.routing.operation for each in placed if each.routing.operation}
    return stated(
        {
            "min_lot": product.min_lot,
            "lot_multiple": product.lot_multiple or int(product.is_counted and not is_whole),
            "recipe": {part: round(units, 12) for part, units in product.recipe.items()},
            "metadata": stated({"reference": product.reference, "operations": operations}),
        }
    )


def _material_fields(product: Product) -> dict[str, Any]:
    bought = {"supplier": product.supplier, "unit_cost": product.cost, "order_cost": product.setup_cost}
    return stated(bought | {"min_order": product.min_lot, "lot_size": product.lot_multiple})


def _orders(plant: Plant, timeline: Timeline, notes: Notes) -> list[dict[str, Any]]:
    start, orders = timeline.labels[0], []

    @cache
    def ready_by(due: str, days_before: int) -> str:
        return max(date_of(ordinal(due) - days_before), min(due, start))

    for each in plant.sales:
        if each.due is None:
            notes.default("due date", "the order is due on the first day", each.id)
        elif each.days_before:
            notes.assume("Orders are due sooner in the plan, by the time that shipping them takes.", each.id)
        order: dict[str, Any] = {
            "id": each.id,
            "item": each.product,
            "due": ready_by(each.due or start, each.days_before),
        }
        order |= {"quantity": each.quantity, "customer": each.customer, "priority": each.priority}
        orders.append({name: value for name, value in order.items() if value is not None})
    return orders


def _forecasts(plant: Plant, timeline: Timeline) -> list[dict[str, Any]]:
    """A weekly demand replaces the export's forecasts. It goes week by week, so that an order counts towards its own
    week alone."""
    forecasts = {key: units for key, units in plant.forecasts.items() if plant.products[key[0]].weekly_demand is None}
    for id_, product in plant.products.items():
        for day in range(timeline.days[0], timeline.days[-1], 7) if product.weekly_demand else ():
            forecasts[id_, date_of(day), date_of(day + 6)] = product.weekly_demand or 0
    return [
        {"item": id_, "from": first, "to": last, "quantity": units}
        for (id_, first, last), units in forecasts.items()
        if last >= timeline.labels[0]
    ]
