"""What a valid plan states but its author probably does not mean."""

import bisect
import itertools
from collections.abc import Iterator, Sequence

from app.planning.core.faults import Fault, fault, quoted, suggestion
from app.planning.lot_sizing.arrays import ItemArrays
from app.planning.lot_sizing.evaluation.check import broken_lot_rules
from app.planning.lot_sizing.evaluation.loads import SLACK, Placed, load_of
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.schema import LotSizingPlan
from app.planning.lot_sizing.validation import dated_warnings
from app.planning.lot_sizing.validation.uncertainty import uncertainty_warnings
from app.planning.lot_sizing.validation.unit_warnings import too_large_units
from app.planning.lot_sizing.wording import MOST_OF_A_CODE, duration, figure, named, place_of, thinned, time_in


def plan_warnings(plan: LotSizingPlan) -> list[Fault]:
    forced = Outcome.of_fixed_runs(plan)
    checks = (
        too_large_units,
        *dated_warnings.CHECKS,
        _raised_stock_caps,
        _raised_line_limits,
        _raised_resource_limits,
        _odd_fixed_runs,
        _unused_parts,
        _settings_without_effect,
        _purchasing_without_effect,
        _cheap_lost_sales,
        _awkward_lots,
        _rules_without_items,
        _items_without_rules,
        uncertainty_warnings,
    )
    return thinned(warning for check in checks for warning in check(forced))


def _raised_stock_caps(forced: Outcome) -> Iterator[Fault]:
    for i, item in enumerate(forced.items.values()):
        if (caps := item.cap) is None:
            continue
        closing = forced.stocks[item.id].closing
        if over := [t for t, cap in enumerate(caps) if closing[t] > cap + SLACK]:
            t, others = over[0], f" and in {len(over) - 1} more" if len(over) > 1 else ""
            message = (
                f"Opening stock, receipts and fixed runs leave {figure(closing[t])} of {named(item.id)} in period "
                f"{named(forced.labels[t])}, above its cap of {figure(caps[t])}. The cap rises to what they leave, "
                f"in that period{others}."
            )
            yield fault(
                "max_stock_raised", message, "items", i, "max_cover" if item.given.max_stock is None else "max_stock"
            )


def _raised_line_limits(forced: Outcome) -> Iterator[Fault]:
    for (m, t), load in forced.loads.items():
        if load.used > (limit := forced.lines[m].limit[t]) + SLACK:
            taken = time_in(forced.plan.time_unit, load.used, "of time")
            message = (
                f"The fixed runs take {taken} on line {named(forced.plan.lines[m].id)} in period "
                f"{named(forced.labels[t])}, above its limit of {figure(limit)}. The limit rises to what they take."
            )
            yield fault("capacity_raised", message, "lines", m, "capacity")


def _raised_resource_limits(forced: Outcome) -> Iterator[Fault]:
    for r, (name, resource) in enumerate(forced.arrays.resources.items()):
        for label, time, limit in zip(forced.labels, forced.resources[name], resource.limit, strict=True):
            if time > limit + SLACK:
                taken = time_in(forced.plan.time_unit, time)
                message = (
                    f"The fixed runs take {taken} of the time of {named(name)} in period {named(label)}, "
                    f"above its limit of {figure(limit)}. The limit rises to what they take."
                )
                yield fault("capacity_raised", message, "resources", r)


def _odd_fixed_runs(forced: Outcome) -> Iterator[Fault]:
    for k, run in enumerate(forced.runs):
        item = forced.items[run.item]
        if broken := broken_lot_rules(item, run.quantity):
            message = (
                f"The fixed run of {place_of(run)} makes {figure(run.quantity)}, {broken[0][1]}. It is kept as given."
            )
            yield fault("fixed_run_breaks_lot_rule", message, "fixed_runs", k, "quantity")
        if item.usable_from[forced.periods[run.period]] >= forced.count:
            message = f"The fixed run of {place_of(run)} leaves quarantine after the last period, so it serves nothing."
            yield fault("fixed_run_too_late", message, "fixed_runs", k, "period")
    for k, material in enumerate(forced.arrays.materials.values()):
        missing = forced.materials[material.id].missing[: material.first_delivery]
        if (t := next((t for t, units in enumerate(missing) if units > SLACK), None)) is not None:
            message = (
                f"The fixed runs of period {named(forced.labels[t])} need {figure(missing[t])} more of "
                f"{named(material.id)} than there is, so the plan has no solution."
            )
            field = "lead_time" if material.given.arrivals is None else "arrivals"
            yield fault("fixed_runs_lack_material", message, "materials", k, field)


def _unused_parts(forced: Outcome) -> Iterator[Fault]:
    plan = forced.plan
    for i, item in enumerate(plan.items):
        if not forced.makers[item.id]:
            message = f"No line makes {named(item.id)}: only its opening stock and receipts can serve its demand."
            yield fault("item_without_line", message, "items", i)
    for m, line in enumerate(plan.lines):
        if not line.products:
            yield fault("line_without_products", f"Line {named(line.id)} makes nothing.", "lines", m, "products")
        for field, pairs in (("changeovers", line.changeovers), ("changeover_costs", line.changeover_costs)):
            if stray := next((item for item in _states_in(pairs) if (line.id, item) not in forced.products), None):
                message = f"Line {named(line.id)} lists changeovers for {named(stray)}, which it does not make."
                yield fault("unused_changeover", message, "lines", m, field)
        families = {forced.items[product.item].given.family for product in line.products}
        if stray := next((family for family in line.family_setups if family not in families), None):
            message = f"Line {named(line.id)} has a setup for the family {named(stray)}, but makes no item of it."
            yield fault("unused_family_setup", message, "lines", m, "family_setups", stray)
        if line.last_item is not None and not forced.lines[m].carry_over[0]:
            message = (
                f"Line {named(line.id)} enters the first period without carry_over, so its last_item has no effect."
            )
            yield fault("last_item_without_carry_over", message, "lines", m, "last_item")
    held = {name for m, product in forced.products.values() for name in forced.lines[m].uses(product)}
    for r, resource in enumerate(plan.resources):
        if resource.id not in held:
            yield fault("unused_resource", f"No line or product uses {named(resource.id)}.", "resources", r)
    used = {material for item in plan.items for material in item.recipe}
    for k, material in enumerate(plan.materials):
        if material.id not in used:
            yield fault("unused_material", f"No recipe uses {named(material.id)}.", "materials", k)


def _settings_without_effect(forced: Outcome) -> Iterator[Fault]:
    count = forced.count
    for i, arrays in enumerate(forced.items.values()):
        item, name, targets, caps = arrays.given, named(arrays.id), arrays.target, arrays.cap
        target_field = "safety_stock" if item.safety_cover is None else "safety_cover"
        if any(targets) and not any(arrays.shortfall_cost):
            message = f"{name} has a safety stock but no shortfall_cost, so nothing is made to reach it."
            yield fault("safety_stock_without_cost", message, "items", i, target_field)
        if caps and (t := next((t for t in range(count) if targets[t] > caps[t] + SLACK), None)) is not None:
            message = (
                f"The safety stock of {name} in period {named(forced.labels[t])}, {figure(targets[t])}, "
                f"is above its cap of {figure(caps[t])}."
            )
            yield fault("safety_stock_above_max", message, "items", i, target_field)
        if item.safety_cover and item.id in forced.needed and not any(targets):
            message = f"A cover counts customers' demand, and the component {name} has none. Give it a safety_stock."
            yield fault("cover_without_demand", message, "items", i, target_field)
        if item.max_cover and item.id in forced.needed and not any(caps or ()):
            message = (
                f"A cover counts customers' demand, and the component {name} has none, so none of it can be kept "
                "in stock. Give it a max_stock."
            )
            yield fault("cover_without_demand", message, "items", i, "max_cover")
        if item.max_backlog_periods and item.backlog_cost is None:
            message = f"{name} has max_backlog_periods but no backlog_cost, so its demand cannot wait."
            yield fault("backlog_limit_without_cost", message, "items", i, "max_backlog_periods")
        if arrays.usable_from[0] >= count:
            lead_time = duration(item.lead_time)
            message = f"With a lead time of {lead_time}, no run of {name} yields stock within the {count} periods."
            yield fault("lead_time_beyond_horizon", message, "items", i, "lead_time")


def _purchasing_without_effect(forced: Outcome) -> Iterator[Fault]:
    for k, material in enumerate(forced.arrays.materials.values()):
        name = named(material.id)
        if any(material.target) and not any(material.shortfall_cost):
            message = f"{name} has a safety stock but no shortfall_cost, so nothing is bought to keep it."
            yield fault("safety_stock_without_cost", message, "materials", k, "safety_stock")
        if material.given.arrivals is None and material.first_delivery >= forced.count:
            lead_time = duration(material.given.lead_time)
            message = f"With a lead time of {lead_time}, no order of {name} arrives by the start of the last period."
            yield fault("lead_time_beyond_horizon", message, "materials", k, "lead_time")


def _cheap_lost_sales(forced: Outcome) -> Iterator[Fault]:
    imposed = {material.id: material.unit_cost for material in forced.plan.materials if material.arrivals is not None}
    for i, item in enumerate(forced.items.values()):
        if item.lost_sale_cost is None or not forced.makers[item.id]:
            continue
        paid_anyway = sum(each * imposed.get(material, 0.0) for material, each in item.materials.items())
        making = forced.arrays.making_cost[item.id] - paid_anyway
        wanted = itertools.compress(item.lost_sale_cost, item.demand)
        if (losing := min(wanted, default=making)) < making - 1e-9:
            message = (
                f"Losing a unit of {named(item.id)} costs {figure(losing)} and making one at least {figure(making)}, "
                "so the cheapest plan may leave its demand unserved."
            )
            yield fault("lost_sale_below_cost", message, "items", i, "lost_sale_cost")


def _awkward_lots(forced: Outcome) -> Iterator[Fault]:
    lines, count = forced.lines, forced.count
    longest = [max(line.limit) for line in lines]
    for i, item in enumerate(forced.items.values()):
        if not (makers := forced.makers[item.id]):
            continue
        lot = item.lot_for(0)
        path = ("items", i, "lot_multiple" if item.given.lot_multiple and not item.min_lot else "min_lot")
        smallest = f"The smallest run of {named(item.id)}, {figure(lot)} units,"
        times = [(load_of(lines[m], [Placed(0, item, product, lot)]).used, m) for m, product in makers]
        time, m = min(times, key=lambda taken: taken[0] - longest[taken[1]])
        if time > longest[m] + SLACK:
            taken = time_in(forced.plan.time_unit, time, "of time")
            message = (
                f"{smallest} fits in no period of any line: it takes {taken} on line "
                f"{named(lines[m].id)}, which has at most {figure(longest[m])}."
            )
            yield fault("min_lot_does_not_fit", message, *path)
        if not (item.min_lot or item.given.lot_multiple) or not any(item.demand) or item.id in forced.needed:
            continue
        keeps = item.last_usable
        if keeps[0] < count and lot > (sold := max(_demand_served(item, keeps))) + SLACK:
            message = f"{smallest} is more than the {figure(sold)} that can be sold within its shelf life."
            yield fault("min_lot_forces_waste", message, *path)
        if keeps[0] != 0 and (caps := item.cap):
            room = max(cap + sold for cap, sold in zip(caps, _demand_served(item, range(count)), strict=True))
            if lot > room + SLACK:
                message = f"{smallest} always breaks its stock cap: there is room for at most {figure(room)}."
                yield fault("min_lot_above_max_stock", message, *path)


def _demand_served(item: ItemArrays, until: Sequence[int]) -> list[float]:
    """For each period, the most demand that stock arriving then can serve by the period that `until` gives for it."""
    before, count = [0.0, *itertools.accumulate(item.demand)], len(until)
    oldest = [bisect.bisect_left(item.last_served, t) for t in range(count)]
    return [before[min(last + 1, count)] - before[first] for first, last in zip(oldest, until, strict=True)]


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
        yield fault("unused_rule", message, "lines", m, "changeover_rules", attribute)


def _items_without_rules(forced: Outcome) -> Iterator[Fault]:
    """An item that a rule overlooks skips the cleaning that the rule stands for."""
    position = {item: i for i, item in enumerate(forced.items)}
    reported = set()
    for line in forced.plan.lines:
        items = [forced.items[product.item].given for product in line.products]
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
                    yield fault("item_without_rule", message, "items", position[item.id], "attributes")
