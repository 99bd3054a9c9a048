"""What changed between two results, for the planner: first what customers, lines and suppliers must be told, and then
the changes in the data that led to it."""

from collections.abc import Iterator, Sequence

from app.planning.core.comparison import Comparison, Difference, Solved, cost_figures, figure, unlike_costs
from app.planning.core.views import Cell, Table, Value, compact
from app.planning.lot_sizing.arrays import arrays_of
from app.planning.lot_sizing.evaluation.changes import Entry, run_changes
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.presentation.order_changes import order_book, outcomes, troubled
from app.planning.lot_sizing.presentation.shared_time import SharedTime, Stretch
from app.planning.lot_sizing.presentation.worklists import Row
from app.planning.lot_sizing.schema import LotSizingPlan
from app.planning.lot_sizing.schema.report import DECIMALS, LotSizingReport

_SIDES = ("Before", "Now", "Change")


def comparison(first: Solved[LotSizingPlan], second: Solved[LotSizingPlan]) -> Comparison:
    pair = _Pair(first, second)
    tables = [
        outcomes(pair.old.orders, pair.new.orders, pair.time.new),
        *pair.runs(),
        pair.output(),
        pair.deliveries(),
        pair.shortages(),
        pair.loads(),
        order_book(pair.old.orders, pair.new.orders, pair.time.old.labels[: pair.time.passed]),
        pair.opening_stock(),
        pair.demand(),
    ]
    results = first.result, second.result
    cost, *parts = cost_figures(*results) if pair.time.is_whole else [unlike_costs(*results)]
    return Comparison([cost, *pair.figures(), *parts], [table for table in tables if table.rows], pair.time.notes())


def _changed(before: float, after: float) -> list[tuple[float, ...]]:
    """The cells of `_SIDES`, or nothing for figures that are the same."""
    sides = tuple(round(each, DECIMALS) + 0.0 for each in (before, after, after - before))
    return [sides] if abs(after - before) > SLACK else []


def _within(stretch: Stretch, old: Sequence[float], new: Sequence[float]) -> list[tuple[float, ...]]:
    return _changed(sum(old[t] for t in stretch.old), sum(new[t] for t in stretch.new))


class _Pair:
    """An item, material or line that one plan lacks has zeros there."""

    def __init__(self, first: Solved[LotSizingPlan], second: Solved[LotSizingPlan]) -> None:
        self.old, self.new = LotSizingReport.of(first.result), LotSizingReport.of(second.result)
        self.time = SharedTime(arrays_of(first.plan).timeline, arrays_of(second.plan).timeline)
        self._solutions = [side.result.solution or {} for side in (first, second)]
        self._items = {each.id: each for side in (first, second) for each in side.plan.items}
        self._materials = {each.id: each for side in (first, second) for each in side.plan.materials}

    def _rows(self, grids: str, field: str) -> Iterator[tuple[str, list[float], list[float]]]:
        """The id of each of the reports' `grids`, and one of its rows in both."""
        old, new = ({grid.id: getattr(grid, field) for grid in getattr(each, grids)} for each in (self.old, self.new))
        for name in new | old:
            yield name, old.get(name) or [0.0] * self.time.old.count, new.get(name) or [0.0] * self.time.new.count

    def _totals(self, grids: str, field: str) -> tuple[float, float]:
        totals = [self.time.totals(old, new) for _, old, new in self._rows(grids, field)]
        return round(sum(each[0] for each in totals), DECIMALS), round(sum(each[1] for each in totals), DECIMALS)

    def _about(self, item: str) -> tuple[Value, Value]:
        given = self._items.get(item)  # a solution that breaks rules may name an item that no plan has
        return (given.unit, given.name) if given else (None, None)

    def figures(self) -> Iterator[Difference]:
        if self.old.orders or self.new.orders:
            yield figure("Open customer orders that are late or short", *troubled(self.old.orders, self.new.orders), -1)
        demand, lost, late = (self._totals("items", field) for field in ("demand", "lost", "late"))
        if all(demand):
            for name, missed in (("", lost), (" on time", (lost[0] + late[0], lost[1] + late[1]))):
                before, after = (round(1 - part / whole, DECIMALS) for part, whole in zip(missed, demand, strict=True))
                yield figure(f"Demand served{name}", before, after, 1, share=True)
        if self.time.is_whole and (self.old.waste_rate or self.new.waste_rate):
            yield figure("Waste", self.old.waste_rate, self.new.waste_rate, -1, share=True)
        unit = f", {self.new.time_unit}s" if self.new.time_unit else ""
        for name, field in (("Overtime of lines", "overtime"), ("Changeover time", "changeovers")):
            if any(totals := self._totals("lines", field)) and self.old.time_unit == self.new.time_unit:
                yield figure(name + unit, *totals, -1)

    def runs(self) -> list[Table]:
        """In the periods that both plans have, soonest first."""
        places = {each.label: t for t, each in enumerate(self.time.stretches) if each.is_one_period}
        before, after = ([run for run in each["runs"] if run["period"] in places] for each in self._solutions)
        found = run_changes(before, after, places)

        def row(change: Cell, run: Entry, old: float, new: float, was: Entry | None = None) -> tuple[int, str, Row]:
            soonest = min(places[each["period"]] for each in (run, was or run))
            where = change, run["period"], run["line"], run["item"]
            unit, name = self._about(run["item"])
            return (
                soonest,
                run["line"],
                (*where, old, new, unit, f"{was['period']}, {was['line']}" if was else None, name),
            )

        rows = [
            *(row(Cell("Dropped", tone="bad"), run, run["quantity"], 0) for run in found["dropped"]),
            *(row(Cell("Added", tone="good"), run, 0, run["quantity"]) for run in found["added"]),
            *(row(Cell("Resized"), run, run["before"], run["after"]) for run in found["resized"]),
            *(
                row(Cell("Moved", tone="warning"), new, old["quantity"], new["quantity"], old)
                for old, new in ((move["before"], move["after"]) for move in found["moved"])
            ),
        ]
        columns = "Change", "Period", "Line", "Item", "Before", "Now", "Unit", "Moved from", "Item name"
        sequences = [
            (each["period"], each["line"], ", ".join(each["before"]), ", ".join(each["after"]))
            for each in sorted(found["resequenced"], key=lambda each: places[each["period"]])
        ]
        return [
            compact("Production orders", columns, [each[2] for each in sorted(rows, key=lambda each: each[:2])], 2),
            Table("Order of work", ("Period", "Line", "Before", "Now"), sequences, headings=2),
        ]

    def output(self) -> Table:
        """What each item's runs make where the periods are cut differently."""
        made: list[dict[str, list[float]]] = [{}, {}]
        for units, report, timeline in zip(made, (self.old, self.new), (self.time.old, self.time.new), strict=True):
            units |= {item: [0.0] * timeline.count for item in self._items}
            for run in report.runs:
                units[run.item][timeline.index[run.period]] += run.quantity
        rows = [
            (stretch.label, item, *sides, *self._about(item))
            for stretch in self.time.stretches
            if not stretch.is_one_period
            for item in self._items
            for sides in _within(stretch, made[0][item], made[1][item])
        ]
        return compact("Output where periods differ", ("Days", "Item", *_SIDES, "Unit", "Item name"), rows, 2)

    def deliveries(self) -> Table:
        """A proposal that has since become an open order is the same delivery, so it is no change."""
        order_on = {(each.material, each.needed_on): each.order_on for each in reversed(self.new.purchases)}
        delivered, rows = list(self._rows("materials", "delivered")), list[Row]()
        for stretch in self.time.stretches:
            for name, old, new in delivered:
                for sides in _within(stretch, old, new):
                    given, dates = (
                        self._materials[name],
                        (order_on.get((name, self.new.periods[t])) for t in stretch.new),
                    )
                    soonest = next(filter(None, dates), None)
                    rows.append((stretch.label, name, *sides, given.unit, soonest, given.supplier, given.name))
        return compact(
            "Deliveries", ("Needed on", "Material", *_SIDES, "Unit", "Order on", "Supplier", "Name"), rows, 2
        )

    def shortages(self) -> Table:
        """What has grown comes first."""
        found = [
            (item, what, sides)
            for field, what in (("lost", "Lost"), ("late", "Late"), ("waste", "Waste"))
            for item, old, new in self._rows("items", field)
            for sides in _changed(*self.time.totals(old, new))
        ]
        rows = [
            (item, what, before, after, Cell(change, tone="bad" if change > 0 else "good"), *self._about(item))
            for item, what, (before, after, change) in sorted(found, key=lambda each: each[2][2] < 0)
        ]
        return compact("Lost, late and waste", ("Item", "What", *_SIDES, "Unit", "Item name"), rows, 2)

    def loads(self) -> Table:
        rows = [
            (name, sort, *sides, self.new.time_unit)
            for grids, sort in (("lines", "line"), ("resources", "resource"))
            for name, old, new in self._rows(grids, "used")
            for sides in _changed(*self.time.totals(old, new))
        ]
        alike = self.old.time_unit == self.new.time_unit
        return compact("Time used", ("Line or resource", "Type", *_SIDES, "Unit"), rows if alike else [])

    def opening_stock(self) -> Table:
        """As the shared time begins. After rolling, that is what was expected against what is there."""
        rows = [
            (name, *sides, known[name].unit, known[name].name)
            for stretch in self.time.stretches[:1]
            for grids, known in (("items", self._items), ("materials", self._materials))
            for name, old, new in self._rows(grids, "opening_stock")
            for sides in _changed(old[stretch.old[0]], new[stretch.new[0]])
        ]
        sides = ("Expected", *_SIDES[1:]) if self.time.passed else _SIDES
        return compact("Data: opening stock", ("Item or material", *sides, "Unit", "Name"), rows)

    def demand(self) -> Table:
        """What was still owed as the shared time began is demand in a rolled plan, so it counts on both sides."""
        owed = {grid.id: grid.backlog[self.time.passed - 1] for grid in self.old.items if self.time.passed}
        rows = []
        for item, stated, new in self._rows("items", "demand"):
            old = [units + owed.get(item, 0.0) * (t == self.time.passed) for t, units in enumerate(stated)]
            if periods := [each.label for each in self.time.stretches if _within(each, old, new)]:
                before, after = self.time.totals(old, new)
                unit, name = self._about(item)
                rows.append(
                    (item, before, after, round(after - before, DECIMALS), unit, periods[0], len(periods), name)
                )
        return compact("Data: demand", ("Item", *_SIDES, "Unit", "First in", "Periods that differ", "Item name"), rows)
