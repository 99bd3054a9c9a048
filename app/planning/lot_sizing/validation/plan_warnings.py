"""What a valid plan states but its author probably does not mean."""

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator

from app.planning.core.documents import per_period
from app.planning.core.faults import Fault, path_of, quoted, suggestion
from app.planning.lot_sizing.evaluation.balances import longest_wait
from app.planning.lot_sizing.evaluation.check import broken_lot_rules
from app.planning.lot_sizing.evaluation.loads import SLACK, Placed, load_of
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.evaluation.scenarios import states_uncertainty
from app.planning.lot_sizing.readings import lot_for, safety_targets, stock_caps
from app.planning.lot_sizing.schema import Item, LotSizingPlan
from app.planning.lot_sizing.wording import figure, named, place_of

MOST_OF_A_CODE = 20
"""A mistake in an export repeats on every item, and would bury the other warnings."""


def plan_warnings(plan: LotSizingPlan) -> list[Fault]:
    forced = Outcome(plan, plan.fixed_runs)
    checks = (
        _raised_stock_caps,
        _raised_line_limits,
        _odd_fixed_runs,
        _unused_parts,
        _settings_without_effect,
        _cheap_lost_sales,
        _awkward_lots,
        _rules_without_items,
        _items_without_rules,
        _worst_case_without_uncertainty,
    )
    return _thinned(warning for check in checks for warning in check(forced))


def _thinned(warnings: Iterable[Fault]) -> list[Fault]:
    kept, seen = [], Counter[str]()
    for warning in warnings:
        seen[warning.code] += 1
        if seen[warning.code] <= MOST_OF_A_CODE:
            kept.append(warning)
    left_out = ((code, count - MOST_OF_A_CODE) for code, count in seen.items() if count > MOST_OF_A_CODE)
    return kept + [Fault(code=code, message=f"{more:,} more like this are not listed.") for code, more in left_out]


def _warning(code: str, message: str, *path: str | int) -> Fault:
    return Fault(code=code, message=message, path=path_of(*path))


def _worst_case_without_uncertainty(forced: Outcome) -> Iterator[Fault]:
    if forced.plan.minimize == "worst_case" and not states_uncertainty(forced.plan):
        message = "No item has a cumulative_deviation and a budget, so the worst case is the forecast."
        yield _warning("no_uncertainty", message, "minimize")


def _raised_stock_caps(forced: Outcome) -> Iterator[Fault]:
    for i, item in enumerate(forced.plan.items):
        if (caps := stock_caps(item, forced.count)) is None:
            continue
        closing = forced.stocks[item.id].closing
        if over := [t for t, cap in enumerate(caps) if closing[t] > cap + SLACK]:
            t, others = over[0], f" and in {len(over) - 1} more" if len(over) > 1 else ""
            message = (
                f"Opening stock, receipts and fixed runs leave {figure(closing[t])} of {named(item.id)} in period "
                f"{named(forced.labels[t])}, above its cap of {figure(caps[t])}. The cap rises to what they leave, "
                f"in that period{others}."
            )
            yield _warning(
                "max_stock_raised", message, "items", i, "max_cover" if item.max_stock is None else "max_stock"
            )


def _raised_line_limits(forced: Outcome) -> Iterator[Fault]:
    for (m, t), load in forced.loads.items():
        if load.used > (limit := forced.stated_limits[m][t]) + SLACK:
            message = (
                f"The fixed runs take {figure(load.used)} of time on line {named(forced.plan.lines[m].id)} in period "
                f"{named(forced.labels[t])}, above its limit of {figure(limit)}. The limit rises to what they take."
            )
            yield _warning("capacity_raised", message, "lines", m, "capacity")


def _odd_fixed_runs(forced: Outcome) -> Iterator[Fault]:
    for k, run in enumerate(forced.plan.fixed_runs):
        item = forced.items[run.item]
        if broken := broken_lot_rules(item, run.quantity):
            message = (
                f"The fixed run of {place_of(run)} makes {figure(run.quantity)}, {broken[0][1]}. It is kept as given."
            )
            yield _warning("fixed_run_breaks_lot_rule", message, "fixed_runs", k, "quantity")
        if forced.periods[run.period] + item.lead_time >= forced.count:
            message = f"The fixed run of {place_of(run)} leaves quarantine after the last period, so it serves nothing."
            yield _warning("fixed_run_too_late", message, "fixed_runs", k, "period")
    for k, material in enumerate(forced.plan.materials):
        if material.arrivals is None:
            continue
        missing = forced.materials[material.id].lost
        if (t := next((t for t, units in enumerate(missing) if units > SLACK), None)) is not None:
            message = (
                f"The fixed runs of period {named(forced.labels[t])} need {figure(missing[t])} more of "
                f"{named(material.id)} than there is, so the plan has no solution."
            )
            yield _warning("fixed_runs_lack_material", message, "materials", k, "arrivals")


def _unused_parts(forced: Outcome) -> Iterator[Fault]:
    plan = forced.plan
    for i, item in enumerate(plan.items):
        if not forced.makers[item.id]:
            message = f"No line makes {named(item.id)}: only its opening stock and receipts can serve its demand."
            yield _warning("item_without_line", message, "items", i)
    for m, line in enumerate(plan.lines):
        if not line.products:
            yield _warning("line_without_products", f"Line {named(line.id)} makes nothing.", "lines", m, "products")
        listed = itertools.chain(line.changeovers, *line.changeovers.values())
        if (stray := next((item for item in listed if (line.id, item) not in forced.products), None)) is not None:
            message = f"Line {named(line.id)} lists changeovers for {named(stray)}, which it does not make."
            yield _warning("unused_changeover", message, "lines", m, "changeovers")
    used = {material for item in plan.items for material in item.recipe}
    for k, material in enumerate(plan.materials):
        if material.id not in used:
            yield _warning("unused_material", f"No recipe uses {named(material.id)}.", "materials", k)


def _settings_without_effect(forced: Outcome) -> Iterator[Fault]:
    count = forced.count
    for i, item in enumerate(forced.plan.items):
        name, targets, caps = named(item.id), safety_targets(item, count), stock_caps(item, count)
        target_field = "safety_stock" if item.safety_cover is None else "safety_cover"
        if any(targets) and not any(per_period(item.shortfall_cost, count)):
            message = f"{name} has a safety stock but no shortfall_cost, so nothing is made to reach it."
            yield _warning("safety_stock_without_cost", message, "items", i, target_field)
        if caps and (t := next((t for t in range(count) if targets[t] > caps[t] + SLACK), None)) is not None:
            message = (
                f"The safety stock of {name} in period {named(forced.labels[t])}, {figure(targets[t])}, "
                f"is above its cap of {figure(caps[t])}."
            )
            yield _warning("safety_stock_above_max", message, "items", i, target_field)
        if item.max_backlog_periods and item.backlog_cost is None:
            message = f"{name} has max_backlog_periods but no backlog_cost, so its demand cannot wait."
            yield _warning("backlog_limit_without_cost", message, "items", i, "max_backlog_periods")
        if item.lead_time >= count:
            message = f"With a lead time of {item.lead_time}, no run of {name} yields stock within the {count} periods."
            yield _warning("lead_time_beyond_horizon", message, "items", i, "lead_time")


def _cheap_lost_sales(forced: Outcome) -> Iterator[Fault]:
    plan, count = forced.plan, forced.count
    time_costs = [min(per_period(line.time_cost, count)) for line in plan.lines]
    prices = {material.id: material.unit_cost if material.arrivals is None else 0.0 for material in plan.materials}
    for i, item in enumerate(plan.items):
        if item.lost_sale_cost is None or not (makers := forced.makers[item.id]):
            continue
        making = min(product.unit_cost + product.unit_time * time_costs[m] for m, product in makers)
        making += sum(each * prices[material] for material, each in item.recipe.items())
        wanted = itertools.compress(per_period(item.lost_sale_cost, count), per_period(item.demand, count))
        if (losing := min(wanted, default=making)) < making - 1e-9:
            message = (
                f"Losing a unit of {named(item.id)} costs {figure(losing)} and making one at least {figure(making)}, "
                "so the cheapest plan may leave its demand unserved."
            )
            yield _warning("lost_sale_below_cost", message, "items", i, "lost_sale_cost")


def _awkward_lots(forced: Outcome) -> Iterator[Fault]:
    lines, count = forced.plan.lines, forced.count
    longest = [max(limits) for limits in forced.stated_limits]
    for i, item in enumerate(forced.plan.items):
        if not (makers := forced.makers[item.id]):
            continue
        lot = lot_for(0, item.min_lot, item.lot_multiple)
        path = ("items", i, "lot_multiple" if item.lot_multiple and not item.min_lot else "min_lot")
        smallest = f"The smallest run of {named(item.id)}, {figure(lot)} units,"
        times = [(load_of(lines[m], [Placed(0, item, product, lot)]).used, m) for m, product in makers]
        time, m = min(times, key=lambda taken: taken[0] - longest[taken[1]])
        if time > longest[m] + SLACK:
            message = (
                f"{smallest} fits in no period of any line: it takes {figure(time)} of time on line "
                f"{named(lines[m].id)}, which has at most {figure(longest[m])}."
            )
            yield _warning("min_lot_does_not_fit", message, *path)
        if not (item.min_lot or item.lot_multiple) or not any(per_period(item.demand, count)):
            continue
        keeps = item.shelf_life
        if keeps is not None and keeps < count and lot > (sold := max(_demand_served(item, count, keeps))) + SLACK:
            message = f"{smallest} is more than the {figure(sold)} that can be sold within its shelf life."
            yield _warning("min_lot_forces_waste", message, *path)
        if keeps != 0 and (caps := stock_caps(item, count)):
            room = max(cap + sold for cap, sold in zip(caps, _demand_served(item, count, 0), strict=True))
            if lot > room + SLACK:
                message = f"{smallest} always breaks its stock cap: there is room for at most {figure(room)}."
                yield _warning("min_lot_above_max_stock", message, *path)


def _demand_served(item: Item, count: int, span: int) -> list[float]:
    """For each period, the most demand that stock arriving then can serve by `span` periods later."""
    before, wait = [0.0, *itertools.accumulate(per_period(item.demand, count))], longest_wait(item, count)
    return [before[min(t + span + 1, count)] - before[max(t - wait, 0)] for t in range(count)]


def _states_in(rule: dict[str, dict[str, float]]) -> dict[str, None]:
    return dict.fromkeys(itertools.chain(rule, *rule.values()))


def _rules_without_items(forced: Outcome) -> Iterator[Fault]:
    """Lines often share their rules, so a rule is stray only if no item of the plan fits it, and is reported once."""
    states: dict[str, dict[str, None]] = {}
    for item in forced.plan.items:
        for attribute, state in item.attributes.items():
            states.setdefault(attribute, {})[state] = None
    stray: dict[tuple[str, str | None], int] = {}
    for m, line in enumerate(forced.plan.lines):
        for attribute, rule in line.changeover_rules.items():
            if attribute not in states:
                stray.setdefault((attribute, None), m)
                continue
            for state in _states_in(rule):
                if state not in states[attribute]:
                    stray.setdefault((attribute, state), m)
    for n, ((attribute, unknown), m) in enumerate(stray.items()):
        what, name = (f"{quoted(attribute)} state", unknown) if unknown else ("attribute", attribute)
        hint = suggestion(name, states.get(attribute, states)) if n < MOST_OF_A_CODE else ""
        message = f"No item has the {what} {quoted(name)}, so its changeover times never apply.{hint}"
        yield _warning("unused_rule", message, "lines", m, "changeover_rules", attribute)


def _items_without_rules(forced: Outcome) -> Iterator[Fault]:
    """An item that a rule overlooks skips the cleaning that the rule stands for."""
    position = {item: i for i, item in enumerate(forced.items)}
    reported = set()
    for line in forced.plan.lines:
        items = [forced.items[product.item] for product in line.products]
        for attribute, rule in line.changeover_rules.items():
            states = _states_in(rule)
            overlooked = [item for item in items if item.attributes.get(attribute) not in states]
            for item in overlooked if len(overlooked) < len(items) else ():
                if (item.id, attribute) not in reported:
                    reported.add((item.id, attribute))
                    message = (
                        f"{named(item.id)} has no state that the {named(attribute)} rule of line {named(line.id)} "
                        "lists, so that rule adds no changeover before or after it."
                    )
                    yield _warning("item_without_rule", message, "items", position[item.id], "attributes")
