"""The periods that have passed: what they leave behind, and what they cost."""

from collections import defaultdict
from collections.abc import Iterator

from app.planning.core.faults import InvalidInput
from app.planning.lot_sizing.arrays.stocks import owed
from app.planning.lot_sizing.evaluation.costs import (
    added_up,
    change_costs,
    item_costs,
    purchase_costs,
    run_costs,
    stock_costs,
)
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.rolling.facts import Facts
from app.planning.lot_sizing.rolling.ledger import ItemLedger, Ledger
from app.planning.lot_sizing.rolling.omissions import assumptions, fill_with_zeros
from app.planning.lot_sizing.rolling.periods import Move
from app.planning.lot_sizing.schema.actuals import Actuals


class Past:
    """Raises `InvalidInput` where the actuals contradict the plan."""

    def __init__(self, planned: Outcome, actuals: Actuals, move: Move) -> None:
        facts, self._planned, self._move = Facts(actuals, planned, move), planned, move
        self.warnings = facts.warnings
        if actuals.complete:
            fill_with_zeros(facts, planned, move.passed)
        else:
            self.warnings += assumptions(actuals, facts, planned, move.passed)
        self._lived = lived = Outcome(planned.plan, facts.runs)
        nothing, orders = [0.0] * move.passed, defaultdict(list)
        for order in planned.plan.orders:
            orders[order.item].append(order)
        self.items: dict[str, ItemLedger] = {}
        for name, item in planned.items.items():
            self.items[name] = book = ItemLedger(item, facts.of["items", name], move, orders[name])
            book.make(lived.made[name])
            book.receive(item.receipts)
            book.live(lived.needed.get(name, nothing))
        self.materials: dict[str, Ledger] = {}
        for name, material in planned.arrays.materials.items():
            self.materials[name] = ledger = Ledger(material, facts.of["materials", name], move)
            ledger.owed = max(owed(material.given.initial_stock) - sum(material.owed[: move.passed]), 0.0)
            ledger.receive(planned.delivered[name])
            ledger.live(lived.materials_needed[name])
        self.ledgers = [*self.items.values(), *self.materials.values()]
        if faults := [each for ledger in self.ledgers for each in ledger.faults]:
            raise InvalidInput(faults)

    def last_item(self, line: int) -> str | None:
        """What the line is set up for as the last period ends."""
        for t in reversed(range(self._move.passed)):
            if load := self._lived.loads.get((line, t)):
                return load.runs[-1].item.id
            if not self._lived.lines[line].carry_over[t]:
                return None
        return self._lived.lines[line].given.last_item

    def costs(self, first_deliveries: dict[str, int]) -> dict[str, float]:
        """An order is paid for once it is placed, which holds for those before each material's `first_deliveries`."""
        costs = added_up(self._parts(first_deliveries))
        costs.pop("depletion", None)
        return costs

    def _parts(self, first_deliveries: dict[str, int]) -> Iterator[dict[str, float]]:
        yield from run_costs(self._lived)
        if any(self._planned.arrays.change_cost):
            yield change_costs(self._planned, self._move.passed)
        for book in self.items.values():
            yield item_costs(book.stock, book.balance)
        for name, material in self._planned.arrays.materials.items():
            ledger, placed = self.materials[name], self._planned.ordered[name][: first_deliveries[name]]
            yield stock_costs(material, ledger.balance)
            yield purchase_costs(material, ledger.received, placed)
