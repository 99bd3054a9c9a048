"""The tables and indicators of a production plan's results."""

from collections import Counter
from collections.abc import Iterator

from app.planning.core.result import Result
from app.planning.core.sheets import Tables
from app.planning.core.views import Cell, Edit, Indicator, LazyRows, Table, Value
from app.planning.lot_sizing.arrays import arrays_of
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.presentation import sheets
from app.planning.lot_sizing.presentation.aliases import ALIASES
from app.planning.lot_sizing.presentation.summary import deliveries, items_at_risk, shortages
from app.planning.lot_sizing.presentation.what_if import change
from app.planning.lot_sizing.schema import LotSizingPlan
from app.planning.uncertainty.tables import protection_tables

Row = list[Value | Cell]


def results(plan: LotSizingPlan, result: Result) -> list[Table]:
    others = (shortages(result), deliveries(result), items_at_risk(result), *protection_tables(result))
    grid = Table("Stock grid", ("Item", "Figure", *result.report["periods"]), LazyRows(_grid, plan, result), headings=2)
    return [_orders(result), grid, _line_load(result), *others]


def _orders(result: Result) -> Table:
    columns = ("Line", "Period", "Item", "Quantity", "Pinned", "Sequence", "Changeover", "Start", "End", "Reference")
    return Table("Production orders", columns, LazyRows(_order_rows, result), headings=3)


def _order_rows(result: Result) -> Iterator[Row]:
    references = {(r["line"], r["period"], r["item"]): r.get("id") for r in (result.solution or {})["runs"]}
    places = Counter[tuple[str, str]]()
    for run in result.report["runs"]:
        at = run["line"], run["period"], run["item"]
        places[at[:2]] += 1
        quantity, pinned = Cell(run["quantity"], edit=Edit("run", at)), Cell(run["fixed"], edit=Edit("pin", at))
        times = run["changeover"], run["start"], run["end"]
        yield [*at, quantity, pinned, places[at[:2]], *times, references.get(at)]


def _grid(plan: LotSizingPlan, result: Result) -> Iterator[Row]:
    report, periods = result.report, result.report["periods"]
    made = {(run["line"], run["period"], run["item"]): run for run in report["runs"]}
    causes = {(shortage["item"], shortage["period"]): shortage["message"] for shortage in report["shortages"]}
    makers: dict[str, list[str]] = {}
    for line in plan.lines:
        for product in line.products:
            makers.setdefault(product.item, []).append(line.id)

    def run_cell(at: tuple[str, str, str]) -> Cell:
        run = made.get(at, {})
        return Cell(run.get("quantity"), "Pinned" if run.get("fixed") else None, edit=Edit("run", at))

    for grid in report["items"]:
        item, demand = grid["id"], zip(periods, grid["demand"], strict=True)
        yield [item, "Demand", *(Cell(units, edit=Edit("demand", (item, period))) for period, units in demand)]
        for maker in makers.get(item, ()):
            yield [item, f"Made on {maker}", *(run_cell((maker, period, item)) for period in periods)]
        if any(grid["receipts"]):
            yield [item, "Receipts", *grid["receipts"]]
        for name in ("lost", "late", "waste"):
            if any(grid[name]):
                notes = (None if name == "waste" else causes.get((item, period)) for period in periods)
                cells = (
                    Cell(units, note, "bad") if units else 0 for units, note in zip(grid[name], notes, strict=True)
                )
                yield [item, name.capitalize(), *cells]
        stock = zip(grid["closing_stock"], grid["target"], strict=True)
        yield [
            item,
            "Closing stock",
            *(Cell(s, "Below target", "warning") if s < t - SLACK else s for s, t in stock),
        ]
        if any(grid["target"]):
            yield [item, "Target", *grid["target"]]


def _line_load(result: Result) -> Table:
    names = ("capacity", "used", "production", "setups", "changeovers", "overtime", "idle")
    rows = [
        (line["id"], period, *(line[name][t] for name in names))
        for line in result.report["lines"]
        for t, period in enumerate(result.report["periods"])
    ]
    return Table("Line load", ("Line", "Period", *(name.capitalize() for name in names)), rows, headings=2)


def indicators(_: LotSizingPlan, result: Result) -> list[Indicator]:
    report, totals = result.report, result.report["totals"]
    found = [Indicator("Service rate", report["service_rate"], share=True, tone="warning" if totals["lost"] else None)]
    if totals["late"]:
        found.append(Indicator("On-time rate", report["on_time_rate"], share=True, tone="warning"))
    if totals["waste"]:
        found.append(Indicator("Waste rate", report["waste_rate"], share=True, tone="warning"))
    if totals["capacity"]:
        found.append(Indicator("Capacity used", totals["used"] / totals["capacity"], share=True))
    times = (("Changeover time", totals["changeovers"]), ("Overtime", totals["overtime"]))
    return [*found, Indicator("Runs", len(report["runs"])), *(Indicator(name, time) for name, time in times if time)]


TABLES = Tables(
    sheets.SHEETS,
    results,
    indicators,
    ALIASES,
    dates=sheets.DATES,
    clock_times=sheets.CLOCK_TIMES,
    demand=sheets.DEMAND,
    demand_lists=sheets.DEMAND_LISTS,
    other_demand=sheets.other_demand,
    period_starts=sheets.period_starts,
    advice=sheets.ADVICE,
    change=change,
    period_names=lambda plan: arrays_of(plan).timeline.labels,
)
