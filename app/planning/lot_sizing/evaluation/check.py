"""A solution in, broken rules and costs out. Nothing here is shared with a formulation or needs a solver.

A violation's path points into the solution (`runs[3]`) when one entry is at fault, and otherwise at the field of the
plan that is not respected (`lines[0].capacity`).
"""

import math
from collections.abc import Iterator

from app.planning.core.faults import Fault, fault, path_of
from app.planning.core.raw import Names
from app.planning.core.result import Evaluation, total_of
from app.planning.lot_sizing.arrays import ItemArrays
from app.planning.lot_sizing.evaluation.balances import Balance
from app.planning.lot_sizing.evaluation.costs import costs_of
from app.planning.lot_sizing.evaluation.loads import ROUND_OFF, SLACK, Placed
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.scenarios import minimizes_worst_case, worst_case
from app.planning.lot_sizing.schema import SMALLEST_RUN, LotSizingPlan, LotSizingSolution
from app.planning.lot_sizing.wording import figure, named, place_of, time_in


def check(plan: LotSizingPlan, solution: LotSizingSolution) -> Evaluation:
    """Every broken rule, and the costs. An invalid solution is costed as it stands."""
    outcome = Outcome(plan, solution.runs, solution.deliveries)
    rules = (
        _runs_name_what_exists,
        _items_run_once,
        _fixed_runs_are_kept,
        _free_runs_follow_lot_rules,
        _lines_keep_their_limits,
        _resources_keep_their_limits,
        _demand_is_served,
        _stock_stays_under_its_cap,
        _deliveries_can_be_ordered,
        _orders_keep_their_terms,
        _ingredients_suffice,
    )
    violations = [broken for rule in rules for broken in rule(outcome)]
    costs = costs_of(outcome)
    worst = worst_case(outcome, total_of(costs), solution.evidence) if solution.evidence else None
    if not minimizes_worst_case(plan):
        return Evaluation(violations=violations, objective=total_of(costs), costs=costs, worst_case=worst)
    if worst is None:
        return Evaluation(violations=violations)
    return Evaluation(
        violations=violations, objective=worst.objective, costs=worst.costs, worst_case=worst, ceiling=worst.bound
    )


def _slack(size: float) -> float:
    return SLACK + ROUND_OFF * size


def _turnover(stock: Balance) -> float:
    """The size of the sums that its figures come from."""
    return sum(stock.served) + sum(stock.used) + sum(stock.waste) + max(stock.closing)


def broken_lot_rules(item: ItemArrays, quantity: float, *, goes_on: bool = False) -> list[tuple[str, str]]:
    """The code of each lot rule that a run of `quantity` breaks, and the words that follow the quantity."""
    broken = []
    if quantity < item.min_lot - SLACK and not goes_on:
        broken.append(("below_min_lot", f"below the minimum lot of {figure(item.min_lot)}"))
    elif quantity < SMALLEST_RUN - 1e-9:
        broken.append(("empty_run", f"but a run makes at least {SMALLEST_RUN}"))
    if item.max_lot is not None and quantity > item.max_lot + SLACK:
        broken.append(("above_max_lot", f"above the maximum lot of {figure(item.max_lot)}"))
    # Zero times the multiple is no lot, so a crumb within the tolerance of zero does not pass as one.
    if (step := item.lot_multiple) and abs(quantity - step * max(1, round(quantity / step))) > _slack(quantity):
        broken.append(("not_a_multiple", f"which is not a multiple of {figure(step)}"))
    return broken


def _runs_name_what_exists(outcome: Outcome) -> Iterator[Fault]:
    lines = Names("line", (line.id for line in outcome.plan.lines))
    items, periods = Names("item", outcome.items), Names("period", outcome.labels)
    for k, run in enumerate(outcome.runs):
        if (run.line, run.item) in outcome.products and run.period in outcome.periods:
            continue
        for names, name in ((lines, run.line), (periods, run.period), (items, run.item)):
            yield from names.faults(name, "runs", k, names.noun)
        if run.line in lines and run.item in items and (run.line, run.item) not in outcome.products:
            message = f"Line {named(run.line)} does not make {named(run.item)}."
            yield fault("item_not_on_line", message, "runs", k, "item")


def _items_run_once(outcome: Outcome) -> Iterator[Fault]:
    for load in outcome.loads.values():
        seen = set()
        for run in load.runs:
            if run.item.id in seen and not run.shares_setup:
                message = f"A second run of {place_of(outcome.runs[run.position])}: an item runs there at most once."
                yield fault("duplicate_run", message, "runs", run.position)
            seen.add(run.item.id)


def _fixed_runs_are_kept(outcome: Outcome) -> Iterator[Fault]:
    for cell, fixed in outcome.forced.loads.items():
        load = outcome.loads.get(cell)
        found: dict[str, list[Placed]] = {}
        for each in load.runs if load else ():
            found.setdefault(each.item.id, []).append(each)
        previous = None
        for wanted in fixed.runs:
            given = outcome.arrays.fixed_runs[wanted.position]
            if not (runs := found.get(wanted.item.id)):
                message = f"The fixed run of {figure(given.quantity)} {place_of(given)} is missing."
                yield fault("fixed_run_missing", message, "fixed_runs", wanted.position)
                continue
            run = next((each for each in runs if abs(each.quantity - given.quantity) <= SLACK), runs[0])
            runs.remove(run)
            if abs(run.quantity - given.quantity) > SLACK:
                message = (
                    f"The run of {place_of(given)} is fixed at {figure(given.quantity)}, not {figure(run.quantity)}."
                )
                yield fault("fixed_run_changed", message, "runs", run.position, "quantity")
            if wanted.shares_setup:
                continue
            if previous is not None and run.position < previous.position:
                message = f"The fixed run of {place_of(given)} must come after that of {named(previous.item.id)}."
                yield fault("fixed_run_order", message, "runs", run.position)
            previous = run


def _free_runs_follow_lot_rules(outcome: Outcome) -> Iterator[Fault]:
    for (m, t), load in outcome.loads.items():
        for placed in load.runs:
            position, item, _, quantity, _ = placed
            if outcome.is_fixed(m, t, item):
                continue
            run = outcome.runs[position]
            if t < outcome.plan.frozen_periods:
                message = f"The run of {figure(quantity)} {place_of(run)} is not a fixed run, and the period is frozen."
                yield fault("frozen_period", message, "runs", position)
            for code, words in broken_lot_rules(item, quantity, goes_on=load.goes_on(placed)):
                message = f"The run of {place_of(run)} makes {figure(quantity)}, {words}."
                yield fault(code, message, "runs", position, "quantity")


def _lines_keep_their_limits(outcome: Outcome) -> Iterator[Fault]:
    unit = outcome.plan.time_unit
    for (m, t), load in outcome.loads.items():
        limit = outcome.time_limit(m, t)
        if load.used > limit + _slack(limit):
            needed, excess = time_in(unit, load.used, "of time"), time_in(unit, load.used - limit)
            message = (
                f"Line {named(outcome.plan.lines[m].id)} needs {needed} in period "
                f"{named(outcome.labels[t])}, {excess} more than its limit of {figure(limit)}."
            )
            yield fault("capacity_exceeded", message, "lines", m, "capacity")


def _resources_keep_their_limits(outcome: Outcome) -> Iterator[Fault]:
    unit = outcome.plan.time_unit
    for r, (name, taken) in enumerate(outcome.resources.items()):
        for label, time, limit in zip(outcome.labels, taken, outcome.resource_limits(name), strict=True):
            if time > limit + _slack(limit):
                message = (
                    f"The runs of period {named(label)} need {time_in(unit, time)} of the time of {named(name)}, "
                    f"{time_in(unit, time - limit)} more than its limit of {figure(limit)}."
                )
                yield fault("resource_exceeded", message, "resources", r)


def _demand_is_served(outcome: Outcome) -> Iterator[Fault]:
    for i, item in enumerate(outcome.plan.items):
        if item.lost_sale_cost is not None:
            continue
        for label, lost in zip(outcome.labels, outcome.stocks[item.id].lost, strict=True):
            if lost > SLACK and lost > _slack(_turnover(outcome.stocks[item.id])):
                message = (
                    f"Of the demand for {named(item.id)} in period {named(label)}, {figure(lost)} is never served, "
                    "and the item has no lost_sale_cost."
                )
                yield fault("demand_not_served", message, "items", i, "demand")


def _stock_stays_under_its_cap(outcome: Outcome) -> Iterator[Fault]:
    for i, item in enumerate(outcome.items.values()):
        caps, closing = item.cap, outcome.stocks[item.id].closing
        # Raising the caps takes a second simulation, which most items can do without.
        if caps is None or all(held <= cap + SLACK for held, cap in zip(closing, caps, strict=True)):
            continue
        path = path_of("items", i, "max_stock" if item.given.max_cover is None else "max_cover")
        for label, held, limit in zip(outcome.labels, closing, outcome.stock_limits(item) or caps, strict=True):
            if held > limit + SLACK and held > limit + _slack(_turnover(outcome.stocks[item.id])):
                message = (
                    f"{named(item.id)} closes period {named(label)} with {figure(held)} in stock, "
                    f"{figure(held - limit)} above its limit of {figure(limit)}."
                )
                yield Fault(code="max_stock_exceeded", message=message, path=path)


def _deliveries_can_be_ordered(outcome: Outcome) -> Iterator[Fault]:
    by_id = {material.id: material for material in outcome.plan.materials}
    materials, periods = Names("material", by_id), Names("period", outcome.labels)
    for k, delivery in enumerate(outcome.deliveries):
        yield from materials.faults(delivery.material, "deliveries", k, "material")
        yield from periods.faults(delivery.period, "deliveries", k, "period")
        if (material := by_id.get(delivery.material)) is None:
            continue
        if material.arrivals is not None:
            code, words = "delivery_not_allowed", "but the material's arrivals are imposed"
        elif material.lot_size and abs(math.remainder(delivery.lots, 1)) * max(material.lot_size, 1) > SLACK:
            code, words = "fractional_lots", "but only whole lots can be ordered"
        else:
            continue
        order = f"{figure(delivery.lots)} lots of {named(material.id)} are ordered for period {named(delivery.period)}"
        yield fault(code, f"{order}, {words}.", "deliveries", k)


def _orders_keep_their_terms(outcome: Outcome) -> Iterator[Fault]:
    for k, material in enumerate(outcome.arrays.materials.values()):
        for t, units in enumerate(outcome.ordered[material.id]):
            if not units:
                continue
            order = f"{figure(units)} of {named(material.id)} are ordered for period {named(outcome.labels[t])}"
            if t < material.first_delivery:
                message = f"{order}, which is sooner than its supplier can deliver."
                yield fault("inside_lead_time", message, "materials", k, "lead_time")
            if units < material.given.min_order - SLACK:
                message = f"{order}, below the minimum order of {figure(material.given.min_order)}."
                yield fault("below_min_order", message, "materials", k, "min_order")


def _ingredients_suffice(outcome: Outcome) -> Iterator[Fault]:
    for code, section, balances in (
        ("material_short", "materials", outcome.materials),
        ("component_short", "items", outcome.stocks),
    ):
        for k, (name, balance) in enumerate(balances.items()):
            for label, used, missing in zip(outcome.labels, balance.used, balance.missing, strict=True):
                if missing > SLACK and missing > _slack(_turnover(balance)):
                    message = (
                        f"The runs of period {named(label)} need {figure(used + missing)} of {named(name)}, "
                        f"{figure(missing)} more than there is."
                    )
                    yield fault(code, message, section, k)
