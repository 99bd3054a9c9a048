"""A raw plan as the manual describes it, read day by day for the enumeration. It shares no code with the product."""

import math
from datetime import date


class PlainPlan:
    """Items, lines, materials and resources stay the document's own dictionaries."""

    def __init__(self, raw) -> None:
        self.raw, periods = raw, raw["periods"]
        self.items, self.lines = raw["items"], raw["lines"]
        self.materials, self.resources = raw.get("materials", []), raw.get("resources", [])
        self.labels = periods if isinstance(periods, list) else [str(t + 1) for t in range(periods)]
        self.count = len(self.labels)
        if "end" in raw:
            self.days = [date.fromisoformat(label).toordinal() for label in [*self.labels, raw["end"]]]

    def series(self, owner, field):
        value = owner.get(field) or 0
        if isinstance(value, dict):
            return [value["per_day"] * (self.days[t + 1] - self.days[t]) for t in range(self.count)]
        return value if isinstance(value, list) else [value] * self.count

    def period_after(self, t, *durations):
        """The period reached from the start of `t` after these durations; `count` is any time after the horizon."""
        day = None
        for duration in durations:
            if duration is None or t >= self.count:
                return self.count
            if isinstance(duration, dict):
                day = (day or self.days[t]) + duration["days"]
                t = sum(start <= day for start in self.days) - 1
            elif duration:
                t, day = t + duration, None
        return min(t, self.count)

    def first_delivery(self, material):
        """The first period that starts no sooner than the supplier's lead time allows."""
        lead_time = material.get("lead_time", 0)
        if isinstance(lead_time, dict):
            return sum(start < self.days[0] + lead_time["days"] for start in self.days[:-1])
        return lead_time

    def opening(self, owner):
        """Lots as (last usable period, quantity)."""
        stock, fresh = owner.get("initial_stock", 0), self.period_after(0, owner.get("shelf_life"))
        lots = stock if isinstance(stock, list) else [{"quantity": stock}]
        place = {label: t for t, label in enumerate(self.labels)} | {None: fresh}
        return tuple(sorted((place.get(lot.get("usable_until"), self.count), lot["quantity"]) for lot in lots))

    def levels(self, item, stock_field, cover_field, absent):
        """A target or a cap in each period. Covers are whole periods."""
        if cover_field not in item:
            return self.series(item, stock_field) if item.get(stock_field) is not None else [absent] * self.count
        cover = item[cover_field]
        demand = self.series(item, "demand") + [item.get("demand_after", 0)] * cover
        return [sum(demand[t + 1 : t + 1 + cover]) for t in range(self.count)]

    def targets(self, item):
        return self.levels(item, "safety_stock", "safety_cover", 0)

    def caps(self, item):
        return self.levels(item, "max_stock", "max_cover", math.inf)

    def multiple(self, item):
        return item.get("lot_multiple") or (1 if self.raw.get("whole_units") else None)

    def changeover(self, line, before, after):
        """The time and the listed cost between two items, of which the first may be None."""
        if before is None or before is after:
            return 0, 0
        states = (before.get("attributes", {}), after.get("attributes", {}))
        by_rule = (
            rule.get(states[0].get(name), {}).get(states[1].get(name), 0)
            for name, rule in line.get("changeover_rules", {}).items()
        )
        time = line.get("changeovers", {}).get(before["id"], {}).get(after["id"], max(by_rule, default=0))
        return time, line.get("changeover_costs", {}).get(before["id"], {}).get(after["id"], 0)

    def needs(self, item, component):
        """Units of one item in a unit of another. Where a material has the same id, the material is meant."""
        shadowed = any(material["id"] == component["id"] for material in self.materials)
        return 0 if shadowed else item.get("recipe", {}).get(component["id"], 0)

    def least_cost_of_making(self, item):
        """Of one unit, with all that goes into it."""

        def price_of_time(line, product):
            uses = line.get("uses", {}) | product.get("uses", {})
            crews = sum(uses.get(each["id"], 0) * min(self.series(each, "time_cost")) for each in self.resources)
            return min(self.series(line, "time_cost")) + crews

        making = [
            product.get("unit_cost", 0) + product.get("unit_time", 0) * price_of_time(line, product)
            for line in self.lines
            for product in line.get("products", [])
            if product["item"] == item["id"]
        ]
        bought = sum(item.get("recipe", {}).get(m["id"], 0) * m.get("unit_cost", 0) for m in self.materials)
        parts = (other for other in self.items if self.needs(item, other))
        return min(making, default=0) + bought + sum(self.needs(item, c) * self.least_cost_of_making(c) for c in parts)


class Stocked:
    """What the stock of an item or a material obeys. The lists are by period."""

    def __init__(self, plan: PlainPlan, owner) -> None:
        periods, life, lead = range(plan.count), owner.get("shelf_life"), owner.get("lead_time", 0)
        wait = owner.get("max_backlog_periods") if "backlog_cost" in owner else 0
        self.opening, self.targets = plan.opening(owner), plan.targets(owner)
        self.output_usable = [(plan.period_after(t, lead), plan.period_after(t, lead, life)) for t in periods]
        self.arrival_usable_until = [plan.period_after(t, life) for t in periods]
        self.waits_until = [plan.period_after(t, wait) for t in periods]
        self.demand, self.receipts, self.backlog_cost, self.holding_cost, self.shortfall_cost = (
            plan.series(owner, field)
            for field in ("demand", "receipts", "backlog_cost", "holding_cost", "shortfall_cost")
        )
        may_lose = "lost_sale_cost" in owner
        self.lost_sale_cost = plan.series(owner, "lost_sale_cost") if may_lose else [math.inf] * plan.count
        self.waste_cost = owner.get("waste_cost", 0)

    def cost_of_level(self, t, level):
        above = level - self.targets[t]
        return above * self.holding_cost[t] if above > 0 else -above * self.shortfall_cost[t]
