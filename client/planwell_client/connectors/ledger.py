"""An ERP's open business as a plan's orders, demand, receipts and fixed runs, with nothing counted twice."""

import bisect
import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from planwell_client.connectors.plant import Forecast, Order, note
from planwell_client.connectors.scope import Scope

Json = dict[str, Any]


@dataclass(frozen=True)
class Need:
    """An input of confirmed orders that the plan holds as demand."""

    item: str
    quantity: float
    day: dt.date
    orders: list[str]


class Ledger:
    """`demand` and `receipts` go by item and then by period. `demand` is all that is no customer's order."""

    def __init__(self, scope: Scope) -> None:
        self._scope, plant = scope, scope.plant
        self.stock = {name: plant.items[name].stock for name in (*scope.made, *scope.bought)}
        self.demand: dict[str, list[float]] = defaultdict(lambda: [0.0] * len(scope.periods))
        self.receipts: dict[str, list[float]] = defaultdict(lambda: [0.0] * len(scope.periods))
        self.fixed_runs: list[Json] = []
        self.needs: list[Need] = []
        self._remarks: dict[str, list[str]] = defaultdict(list)
        self.orders = list(self._customer_orders())
        for forecast in plant.forecasts:
            self._spread(forecast)
        for issue in plant.issues:
            self._book(self.demand, issue.item, issue.day or plant.today, issue.quantity)
        for receipt in (flow for flow in plant.receipts if flow.item in self.stock):
            day = receipt.day or plant.today + dt.timedelta(scope.supply_days(receipt.item) or 0)
            self._book(self.receipts, receipt.item, day, receipt.quantity)
            if receipt.day is None:
                self._remarks["Receipts without a date count after the supplier's lead time"].append(receipt.item)
            elif receipt.day < plant.today:
                self._remarks["Receipts that are overdue count today"].append(receipt.item)
        for order in scope.orders:
            self._add_order(order)

    @property
    def notes(self) -> list[str]:
        return [sentence for text, names in self._remarks.items() for sentence in note(text, names)]

    def advance(self, item: str, day: dt.date, quantity: float) -> None:
        """Let the fixed runs of the period that starts on `day` have an input, and owe it."""
        self._book(self.receipts, item, day, quantity)
        runs = [run for run in self.fixed_runs if run["period"] == str(day)]
        self._need(item, day, quantity, [run["id"] for run in runs if item in self._scope.made[run["item"]].recipe])

    def period(self, day: dt.date) -> int:
        """What is overdue falls in the first."""
        return max(bisect.bisect_right(self._scope.periods, day) - 1, 0)

    def _need(self, item: str, day: dt.date, quantity: float, orders: list[str]) -> None:
        if quantity and item in self.stock:
            self._book(self.demand, item, day, quantity)
            self.needs.append(Need(item, quantity, day, orders))

    def _book(self, table: dict[str, list[float]], item: str, day: dt.date, quantity: float) -> None:
        if quantity and item in self.stock and day < self._scope.end:
            table[item][self.period(day)] += quantity

    def _customer_orders(self) -> Iterator[Json]:
        seen: Counter[str] = Counter()
        for sale in self._scope.plant.sales:
            if sale.item in self.stock and sale.day and sale.day < self._scope.end:
                seen[sale.number] += 1
                number = f"{sale.number} ({seen[sale.number]})" if seen[sale.number] > 1 else sale.number
                order = {"id": number, "item": sale.item, "due": str(sale.day), "quantity": sale.quantity}
                yield order | ({"customer": sale.customer} if sale.customer else {})

    def _spread(self, forecast: Forecast) -> None:
        """Evenly over its days, but in whole steps of the unit: a part of a cup would be made whole, and wasted."""
        step, days = self._scope.plant.items[forecast.item].step, (forecast.last - forecast.first).days + 1
        booked = 0
        for n in range(min(days, (self._scope.end - forecast.first).days)):
            steps = round(forecast.quantity / step * (n + 1) / days)
            self._book(self.demand, forecast.item, forecast.first + dt.timedelta(n), (steps - booked) * step)
            booked = steps

    def _add_order(self, order: Order) -> None:
        """An order becomes a fixed run, or else counts by its moves alone."""
        for item, quantity in order.by_products.items():
            self._book(self.receipts, item, order.end, quantity)
        if order.item and (place := self._place(order, order.item)):
            self._fix(order, order.item, *place)
            return
        for item, quantity in order.inputs.items():
            self._need(item, order.start, quantity, [order.number])
        if order.item:
            self._book(self.receipts, order.item, order.end, order.quantity)

    def _place(self, order: Order, item: str) -> tuple[str, dt.date] | None:
        """The line and the day of an order's run. Its output must not count sooner than the order promises it."""
        scope = self._scope
        if order.quantity < 0.001:
            return None
        if order.state == "started" and order.start < scope.plant.today:
            self._remarks["Orders that were started before today take no time on their lines"].append(order.number)
            return None
        rates = scope.rates[item] if item in scope.made else {}
        if not (line := next((line for line in order.lines or rates if line in rates), None)):
            self._remarks["Orders without a rate on their line take no time there"].append(order.number)
            return None
        day = max(order.start, order.end - dt.timedelta(scope.made[item].lead_days))
        if day >= scope.end:
            return None
        if day < scope.plant.today:
            self._remarks["Orders that are overdue count today"].append(order.number)
        elif day > order.start:
            self._remarks["Orders that span several days take all their time on the last"].append(order.number)
        if not order.lines and len(rates) > 1:
            self._remarks["Orders that name no line count on the item's first"].append(order.number)
        return line, day

    def _fix(self, order: Order, item: str, line: str, day: dt.date) -> None:
        """The run uses its item's recipe. Where the order is to take more or less, the difference is booked beside it.

        It takes less where it has started, since those inputs have left the stock already. An order that spans several
        periods needs its inputs in the first, although its run stands in the last.
        """
        period = str(self._scope.periods[self.period(day)])
        run = {"id": order.number, "item": item, "line": line, "period": period, "quantity": order.quantity}
        self.fixed_runs.append(run)
        recipe = self._scope.made[item].recipe
        for part in recipe | order.inputs:
            taken, used = order.inputs.get(part, 0), recipe.get(part, 0) * order.quantity
            more = round(taken - used, 9)
            if self.period(order.start) < self.period(day):
                self._need(part, order.start, taken, [order.number])
                self._book(self.receipts, part, day, used)
            elif more >= self._scope.plant.items[part].step:  # anything less is the ERP's rounding
                self._need(part, order.start, more, [order.number])
            elif more < 0 and day <= self._scope.plant.today:
                self.stock[part] -= more
            elif more < 0:
                self._book(self.receipts, part, day, -more)
