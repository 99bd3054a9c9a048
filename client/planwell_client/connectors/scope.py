"""Which items a plan needs, and what the supplement lacks for them."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterator

from planwell_client.connectors.plant import Item, Making, Plant, note
from planwell_client.connectors.supplement import (
    ChangeoverRow,
    ClosedRow,
    ItemRow,
    LineRow,
    MaterialRow,
    ProductRow,
    StockRow,
    Supplement,
)


class Scope:
    """An item is planned if something asks for it within the horizon, or if it goes into one that is.

    So a catalogue's dormant products need no rates.
    """

    def __init__(self, plant: Plant, supplement: Supplement) -> None:
        self.plant, self.supplement, self.settings = plant, supplement, supplement.settings
        self._items = {row.item: row for row in supplement.items}
        self._materials = {row.item: row for row in supplement.materials}
        self._costs: dict[str, float] = {}
        self.rates: dict[str, dict[str, ProductRow]] = defaultdict(dict)
        """By item and then by line."""
        for row in supplement.products:
            if row.line and row.rate:
                self.rates[row.item][row.line] = row

        days = self.settings.days
        days += -(plant.today.weekday() + days) % 7 if self.settings.weeks else 0
        firsts = [*range(days), *range(days, days + 7 * self.settings.weeks + 1, 7)]
        *self.periods, self.end = (plant.today + dt.timedelta(n) for n in firsts)
        """Each period's first day, and the day after the horizon."""

        self.orders = [order for order in plant.orders if order.state != "own" and order.start < self.end]
        self.asked_for = {flow.item for flow in (*plant.sales, *plant.issues) if flow.day and flow.day < self.end}
        self.asked_for |= {forecast.item for forecast in plant.forecasts if forecast.first < self.end}
        roots = self.asked_for | {part for order in self.orders for part in order.inputs}
        roots |= {order.item for order in self.orders if order.item and self.rates.get(order.item)}
        roots |= {item.id for item in plant.items.values() if item.safety_stock > 0 or item.stock < 0}
        reached, waiting = set(), [name for name in roots if self._making(name)]
        while waiting:
            if (name := waiting.pop()) not in reached:
                reached.add(name)
                waiting += making.recipe if (making := self._making(name)) else ()
        self.made = {name: making for name in sorted(reached) if (making := self._making(name))}
        self.bought = sorted(reached - self.made.keys())
        self.lines = sorted({line for name in self.made for line in self.rates[name]})

    def _making(self, name: str) -> Making | None:
        return self.plant.items[name].making if self.item_row(name).make else None

    def item_row(self, name: str) -> ItemRow:
        return self._items.get(name) or ItemRow(item=name)

    def material_row(self, name: str) -> MaterialRow:
        return self._materials.get(name) or MaterialRow(item=name)

    def cost(self, name: str) -> float:
        """An ERP has no cost for an item that was never made. That of its components then stands in."""
        if name not in self._costs:
            item = self.plant.items[name]
            self._costs[name] = item.cost
            if not item.cost and item.making:
                self._costs[name] = sum(each * self.cost(part) for part, each in item.making.recipe.items())
        return self._costs[name]

    def value(self, name: str) -> float:
        return max(self.plant.items[name].price, self.cost(name))

    def supply_days(self, name: str) -> int | None:
        stated = self.material_row(name).lead_time
        return self.plant.items[name].supply_days if stated is None else stated

    def missing(self) -> list[str]:
        """What must be entered or corrected before there can be a plan."""
        return [*self._wrong_settings(), *self._unknown_names(), *self._missing_hours(), *self._missing_for_items()]

    def assumed(self) -> list[str]:
        """What a plan can do without, at the price of being less true."""
        rates = [row for name in self.made for row in self.rates[name].values()]
        free = [f"{row.item} on {row.line}" for row in rates if row.setup_time is None and row.setup_cost is None]
        instant = [name for name in self.bought if self.supply_days(name) is None]
        rows = [*map(self.item_row, self.made), *map(self.material_row, self.bought)]
        costless = [row.item for row in rows if row.holding_cost is None and not self.cost(row.item)]
        sharing = [name for name, making in self.made.items() if making.by_products]
        return [
            *note("No setup time or cost in the sheet Products, so runs are free to start", free),
            *note("No supplier's lead time, so taken to arrive on the day it is ordered", instant),
            *note("No cost price or holding cost, so stock is free to keep", costless),
            *note("By-products count only once an order is confirmed. These items have some", sharing),
            *note(
                "Neither made nor used in what is made, so not planned", sorted(self.asked_for - {r.item for r in rows})
            ),
        ]

    def _wrong_settings(self) -> Iterator[str]:
        if not 1 <= self.settings.release_days <= self.settings.days:
            yield "Settings: release days must lie between 1 and days, since a draft needs a date."
        if self.settings.holding_rate > 5:
            yield "Settings: the holding rate is a share, such as 0.25 for 25% a year."

    def _unknown_names(self) -> Iterator[str]:
        given = self.supplement
        named: list[ProductRow | StockRow] = [*given.products, *given.items, *given.materials]
        for row in named:
            if row.item not in self.plant.items:
                yield f"{row.place}: the ERP has no product {row.item}. Correct or delete the row."
        on_lines: list[LineRow | ProductRow | ClosedRow | ChangeoverRow]
        on_lines = [*given.lines, *given.products, *given.closed, *given.changeovers]
        for placed in on_lines:
            if placed.line and placed.line not in self.plant.lines:
                yield f"{placed.place}: the ERP has no line {placed.line} here. Correct or delete the row."
        families = {row.family for row in given.items}
        for change in given.changeovers:
            for family in sorted({change.before, change.after} - families):
                yield f"{change.place}: no row of Items has the family {family}."

    def _missing_hours(self) -> Iterator[str]:
        """Before any item has a rate, every line that might be used is named."""
        likely = {line for name, making in self.made.items() for line in self.rates[name] or making.lines}
        for line in sorted(likely & self.plant.lines.keys()):
            rows = [row for row in self.supplement.lines if row.line == line]
            if not rows:
                yield f"Lines: {line} needs a row with its working days, start time and end time."
            for row in rows:
                if not (row.days and row.start and row.end):
                    yield f"{row.place}: {line} needs working days, a start time and an end time."
            if len({row.time_cost for row in rows} - {None}) > 1:
                yield f"Lines: the rows of {line} give different time costs. A line has one."

    def _missing_for_items(self) -> Iterator[str]:
        first = {row.item: row for row in reversed(self.supplement.products)}
        for row in self.supplement.products:
            if row.rate and not row.line and row.item in self.made:
                yield f"{row.place}: {row.item} needs a line."
        for name in self.made:
            item, lots = self.plant.items[name], self.item_row(name)
            if not self.rates[name]:
                place = first[name].place if name in first else "Products has no row for it yet"
                yield f"{place}: {name} needs its units per hour (in {item.unit}) on at least one line."
            if lots.lot_multiple and not _is_multiple(lots.lot_multiple, item):
                yield f"{lots.place}: the lot multiple of {name} must be a multiple of {item.step:g} {item.unit}."
        rows: list[StockRow] = [*map(self.item_row, self.made), *map(self.material_row, self.bought)]
        for stock in rows:
            name, place = stock.item, stock.place or stock.sheet
            if name in self.asked_for and not self.value(name) and None in (stock.lost_sale_cost, stock.backlog_cost):
                yield f"{place}: {name} has no price, so it needs a lost sale cost and a backlog cost."


def _is_multiple(quantity: float, item: Item) -> bool:
    return math.isclose(quantity / item.step, round(quantity / item.step))
