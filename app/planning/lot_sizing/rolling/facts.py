"""Checks the actuals against the plan, and sorts them by stock and period."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from app.planning.core.faults import Fault, InvalidInput, fault, path_of
from app.planning.core.raw import Names, Path
from app.planning.lot_sizing.evaluation.outcome import Outcome
from app.planning.lot_sizing.rolling.periods import Move
from app.planning.lot_sizing.schema import Run
from app.planning.lot_sizing.schema.actuals import LISTS, Actuals, Counted, Flow, Made, Received, Sold
from app.planning.lot_sizing.wording import named

StockKey = tuple[str, str]
"""`items` or `materials`, and an id."""


@dataclass(frozen=True)
class Fact:
    """A row of the actuals."""

    path: str
    period: int | None
    """None: all that have passed."""
    quantity: float
    order: str | None = None
    expiry: float | None = None
    """A moment."""


@dataclass
class StockFacts:
    sold: list[Fact] = field(default_factory=list)
    demand: list[Fact] = field(default_factory=list)
    received: list[Fact] = field(default_factory=list)
    counted: list[Fact] = field(default_factory=list)


class Facts:
    """Raises `InvalidInput` with every row that names what the plan lacks or lies outside the time that has passed."""

    def __init__(self, actuals: Actuals, planned: Outcome, move: Move) -> None:
        self._planned, self._move = planned, move
        self._items, self._materials = Names("item", planned.items), Names("material", planned.arrays.materials)
        self._lines = Names("line", (line.id for line in planned.lines))
        self._ordered = {order.id: order.item for order in planned.plan.orders}
        self._orders = Names("order", self._ordered)
        self._order_lines = {(re.sub(r"/[0-9]+$", "", o.id), o.item): o.id for o in reversed(planned.plan.orders)}
        self.warnings: list[Fault] = []
        if faults := list(self._faults(actuals)):
            raise InvalidInput(faults)
        self.of: dict[StockKey, StockFacts] = defaultdict(StockFacts)
        for section in ("sold", "demand", "received", "counted"):
            for n, row in enumerate(getattr(actuals, section)):
                until, order = getattr(row, "usable_until", None), self._order(row)
                if unknown := self._orders.faults(order, "actuals", section, n, "order"):
                    message = f"{unknown[0].message} The sale counts as one to a new customer order."
                    self.warnings.append(unknown[0].model_copy(update={"message": message}))
                path, expiry = path_of("actuals", section, n, "quantity"), until and move.moment(until)
                getattr(self.of[self._key(row)], section).append(
                    Fact(path, self._period(row), row.quantity, order, expiry)
                )
        self.runs, self.unreported_runs = self._past_runs(actuals.made, actuals.complete and bool(actuals.made))
        """Those that took place, and those of them that are only taken to have."""

    def _order(self, row: Flow | Counted) -> str | None:
        """A sale to SO-1 may be for its line SO-1/2, which an ERP does not number that way."""
        if not isinstance(row, Sold) or row.order is None:
            return None
        return (
            row.order
            if self._ordered.get(row.order) == row.item
            else self._order_lines.get((row.order, row.item), row.order)
        )

    def _key(self, row: Flow | Counted) -> StockKey:
        if isinstance(row, Counted) and row.item not in self._items:
            return "materials", row.material or row.item or ""
        return "items", row.item or ""

    def _period(self, row: Flow | Counted) -> int | None:
        if isinstance(row, Flow | Received) and row.period is not None:
            return self._move.old.place(row.period)
        return 0 if self._move.passed == 1 else None

    def _faults(self, actuals: Actuals) -> Iterator[Fault]:
        for section in LISTS:
            forms: dict[tuple[StockKey, str], bool] = {}
            for n, row in enumerate(getattr(actuals, section)):
                path = ("actuals", section, n)
                if found := [*self._name_faults(row, path), *self._time_faults(row, path)]:
                    yield from found
                    continue
                is_given = {"period": self._period(row) is not None, "line": bool(getattr(row, "line", None))}
                for name, given in is_given.items():
                    if forms.setdefault((self._key(row), name), given) != given:
                        message = (
                            f"Some rows for {named(self._key(row)[1])} give a {name} and some do not, so units may "
                            f"be counted twice. Give a {name} in all of them or in none."
                        )
                        yield fault("conflicting_fields", message, *path, name)

    def _name_faults(self, row: Flow | Counted, path: Path) -> Iterator[Fault]:
        if isinstance(row, Counted):
            if (row.item is None) == (row.material is None):
                code = "missing_field" if row.item is None else "conflicting_fields"
                yield fault(code, "Give either an item or a material.", *path, "item")
            elif row.material is not None:
                yield from self._materials.faults(row.material, *path, "material")
            elif row.item not in self._materials:
                yield from self._items.faults(row.item, *path, "item")
        elif row.item not in self._items:
            yield from self._items.faults(row.item, *path, "item")
        elif (order := self._order(row)) is not None:
            if (item := self._ordered.get(order, row.item)) != row.item:
                message = f"Order {named(order)} is for {named(item)}, not for {named(row.item)}."
                yield fault("conflicting_fields", message, *path, "order")
        elif isinstance(row, Made):
            yield from self._lines.faults(row.line, *path, "line")
            if row.line in self._lines and (row.line, row.item) not in self._planned.products:
                message = f"Line {named(row.line or '')} does not make {named(row.item)}."
                yield fault("item_not_on_line", message, *path, "item")
            elif not self._planned.makers[row.item]:
                message = f"No line makes {named(row.item)}. Report it as received."
                yield fault("item_not_on_line", message, *path, "item")

    def _time_faults(self, row: Flow | Counted, path: Path) -> Iterator[Fault]:
        move = self._move
        for name in ("period", "usable_until"):
            if (label := getattr(row, name, None)) is None:
                continue
            if (moment := move.moment(label)) is None:
                hint = "a date that exists, written like 2027-03-15" if move.old.days else "a period's label"
                yield fault("unknown_period", f"The plan has no period {named(label)}. Give {hint}.", *path, name)
            elif name == "period" and not move.old_starts[0] <= moment < move.start:
                message = (
                    f"{named(label)} is not in the time that has passed, which starts with {named(move.old.labels[0])} "
                    f"and ends before {named(move.new.labels[0])}."
                )
                yield fault("out_of_range", message, *path, name)

    def _past_runs(self, made: Sequence[Made], complete: bool) -> tuple[list[Run], list[Run]]:
        """A run that was not planned comes last on its line."""
        planned, passed = self._planned, self._move.passed
        reported: dict[tuple[str, str | None, int | None], float] = defaultdict(float)
        for row in made:
            reported[row.item, row.line, self._period(row)] += row.quantity
        runs = [run for run in planned.runs if planned.periods[run.period] < passed]
        of_item, unreported = defaultdict(list), dict(enumerate(runs))
        for n, run in enumerate(runs):
            of_item[run.item].append(n)
        for (item, line, period), quantity in reported.items():
            replaced = [
                n
                for n in of_item[item]
                if line in (None, runs[n].line) and period in (None, planned.periods[runs[n].period])
            ]
            if replaced:
                for n, units in zip(replaced, shares(quantity, [runs[n].quantity for n in replaced]), strict=True):
                    runs[n] = runs[n].model_copy(update={"quantity": units})
                    unreported.pop(n, None)
            else:
                on = line or planned.lines[planned.makers[item][0][0]].id
                label = planned.labels[passed - 1 if period is None else period]
                runs.append(Run(line=on, period=label, item=item, quantity=quantity))
        happened = [run for n, run in enumerate(runs) if run.quantity > 0 and not (complete and n in unreported)]
        return happened, [] if complete else list(unreported.values())


def shares(total: float, planned: Sequence[float]) -> list[float]:
    """A total in the proportions that were planned. If nothing was, the last takes it all."""
    whole = math.fsum(planned)
    return [total * part / whole for part in planned] if whole > 0 else [*[0.0] * (len(planned) - 1), total]


def by_period(facts: Sequence[Fact], planned: Sequence[float]) -> dict[int, list[tuple[Fact, float]]]:
    """Each fact with its units in each period. `planned` has a figure for every period that has passed."""
    found = defaultdict(list)
    for fact in facts:
        parts = enumerate(shares(fact.quantity, planned)) if fact.period is None else [(fact.period, fact.quantity)]
        for t, units in parts:
            found[t].append((fact, units))
    return dict(found)
