"""A result as the few tables that a planner reads first. Tables without rows are left out."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from app.planning.core.result import Result
from app.planning.core.views import Indicator, Table, Value, compact
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.presentation import worklists
from app.planning.lot_sizing.schema.actions import LotShortfall
from app.planning.lot_sizing.schema.report import DECIMALS, ItemRisk, LotSizingReport
from app.planning.uncertainty.tables import protection_tables

MOST_AT_RISK = 10

NEARLY_ALL = 0.9999
"""The most that a headline rate shows beside a shortage, which rounding to 100% would hide."""


def summary(result: Result) -> list[Table]:
    report = LotSizingReport.of(result)
    if result.solution is None:
        return [_shortfalls(report.shortfalls)] if report.shortfalls else []
    troubled = worklists.customer_orders([order for order in report.orders if order.message])
    has_suppliers = any(each.supplier or each.order_on != each.needed_on for each in report.purchases)
    tables = [
        _production_orders(report) if any(run.starts_at for run in report.runs) else _schedule(report),
        _narrow(worklists.purchases(report)) if has_suppliers else deliveries(result),
        worklists.orders_to_expedite(report),
        _costs(result),
        saving(report),
        _indicators(report),
        worklists.total_loads(report),
        _narrow(replace(troubled, title="Late and short customer orders")),
        _narrow(worklists.exceptions(report)),
        likely_range(report),
        items_at_risk(result),
        *protection_tables(result),
    ]
    return [table for table in tables if table.rows]


def _narrow(table: Table) -> Table:
    """Without the names beside the ids, for which a terminal has no room."""
    kept = [n for n, column in enumerate(table.columns) if column not in ("Name", "Item name")]
    return Table(table.title, [table.columns[n] for n in kept], [[row[n] for n in kept] for row in table.rows])


def _production_orders(report: LotSizingReport) -> Table:
    """Period by period, so that those to release come first."""
    numbers = {period: t for t, period in enumerate(report.periods)}
    rows = [
        (
            *(run.line_name or run.line, run.item_name or run.item, run.quantity, run.unit),
            *(worklists.on_the_clock(run.starts_at) or run.period, worklists.on_the_clock(run.ends_at), run.reference),
        )
        for run in sorted(report.runs, key=lambda run: numbers[run.period])
    ]
    columns = ("Line", "Item", "Quantity", "Unit", "Starts at", "Ends at", "Reference")
    return compact("Production orders", columns, rows)


def _amount(quantity: float) -> str:
    return f"{quantity:.3f}".rstrip("0").rstrip(".")


def _schedule(report: LotSizingReport) -> Table:
    cells = defaultdict(list)
    for run in report.runs:
        cells[run.line, run.period].append(f"{run.item} {_amount(run.quantity)}" + " (fixed)" * run.fixed)
    rows = [
        (line.id, period, ", ".join(cells[line.id, period]), used, capacity)
        for line in report.lines
        for period, used, capacity in zip(report.periods, line.used, line.capacity, strict=True)
        if (line.id, period) in cells
    ]
    return Table("Schedule", ("Line", "Period", "Runs, in order", "Time used", "Capacity"), rows)


def deliveries(result: Result) -> Table:
    rows = [(d["material"], d["period"], d["lots"]) for d in (result.solution or {}).get("deliveries", ())]
    return Table("Deliveries", ("Material", "Period", "Lots"), rows)


def _costs(result: Result) -> Table:
    rows = [(name.replace("_", " ").capitalize(), cost) for name, cost in result.costs.items() if cost]
    worst = result.worst_case
    amount = "In the worst case" if worst and worst.forecast_cost != result.objective else "Amount"
    return Table("Costs", ("Cost", amount), [] if result.objective is None else [*rows, ("Total", result.objective)])


def saving(report: LotSizingReport) -> Table:
    """By kind of cost, since a saving on lost sales or safety stock is not money in the same way as one on milk."""
    rows: list[tuple[Value, ...]] = []
    if baseline := report.baseline:
        own, other = baseline.own, baseline.other
        for name in other.costs | own.costs:
            theirs, ours = other.costs.get(name, 0.0), own.costs.get(name, 0.0)
            if theirs or ours:
                rows.append((name.replace("_", " ").capitalize(), theirs, ours, round(theirs - ours, DECIMALS)))
        rows.append(("Total", other.cost, own.cost, baseline.saving))
        rows.append(("Service rate, %", *(percent_served(each.service_rate) for each in (other, own)), None))
        rows.append(("Runs", other.runs, own.runs, None))
    return Table("Saving over MRP", ("Figure", "MRP", "This plan", "Saving"), rows)


def percent_served(rate: float) -> float:
    return round(100 * (min(rate, NEARLY_ALL) if rate < 1 else rate), 2)


def headline(report: LotSizingReport) -> list[Indicator]:
    """A rate of waste would add tanks to packs where there are components, so its value stands in for it there."""
    totals = report.totals
    served = min(report.service_rate, NEARLY_ALL) if totals.lost else report.service_rate
    found = [Indicator("Service rate", served, share=True, tone="warning" if totals.lost else None)]
    if likely := report.likely_range:
        decimals = 0 if likely.cost.p95 >= 1000 else 2
        span = f"{likely.cost.p5:,.{decimals}f} to {likely.cost.p95:,.{decimals}f}"
        found.insert(0, Indicator("Likely cost (estimate)", span))
    if baseline := report.baseline:
        share = "" if baseline.share is None else f" ({baseline.share:.1%})"
        amount = f"{baseline.saving:,.{0 if abs(baseline.saving) >= 1000 else 2}f}"
        found.insert(0, Indicator("Saving over MRP", amount + share, tone="warning" if baseline.saving < 0 else None))
    if totals.late:
        found.append(Indicator("On-time rate", min(report.on_time_rate, NEARLY_ALL), share=True, tone="warning"))
    if due := [order.status == "on_time" for order in report.orders if order.status != "after_horizon"]:
        found.append(Indicator("Orders on time", f"{sum(due):,} of {len(due):,}", tone=None if all(due) else "warning"))
    if totals.waste and all(grid.used is None for grid in report.items):
        found.append(Indicator("Waste rate", report.waste_rate, share=True, tone="warning"))
    if report.waste_value:
        found.append(Indicator("Value of waste", report.waste_value, tone="warning"))
    if report.changes is not None:
        counts = Counter(each.type for each in report.changes)
        listed = ", ".join(f"{count:,} {sort}" for sort, count in sorted(counts.items()))
        found.append(Indicator("Changes to published runs", listed or "none"))
    if totals.capacity:
        found.append(Indicator("Capacity used", totals.used / totals.capacity, share=True))
    if (busiest := report.bottleneck) and len(report.loads) > 1:
        load = "" if busiest.load is None else f", {busiest.load:.0%}"
        found.append(Indicator("Bottleneck", f"{busiest.name or busiest.id}{load}"))
    names = {each.id: each.name or each.id for each in report.loads if each.type == "resource"}
    for grid in report.resources:
        lacking, peak, count = max((p - c, p, c) for p, c in zip(grid.peak, grid.count or grid.peak, strict=True))
        if lacking > SLACK:  # it costs nothing, so it comes last among the exceptions
            found.append(Indicator(f"{names[grid.id]}, at once", f"needs {peak:g}, has {count:g}", tone="warning"))
    unit = f", {report.time_unit}s" if report.time_unit else ""
    times = ((f"Changeover time{unit}", totals.changeovers), (f"Overtime{unit}", totals.overtime))
    return [*found, Indicator("Runs", len(report.runs)), *(Indicator(name, time) for name, time in times if time)]


def _indicators(report: LotSizingReport) -> Table:
    rows = [(each.name, f"{each.value:.2%}" if each.share else each.value) for each in headline(report)]
    return Table("Indicators", ("Indicator", "Value"), rows)


def likely_range(report: LotSizingReport) -> Table:
    columns = ("Figure", "On the forecast", "Mean", "5th percentile", "Median", "95th percentile")
    if (likely := report.likely_range) is None:
        return Table("Likely range (estimate)", columns, [])
    figures = [
        ("Cost", report.forecast_cost or 0.0, likely.cost, 1),
        ("Service rate, %", report.service_rate, likely.service_rate, 100),
    ]
    if likely.on_time_rate != likely.service_rate:
        figures.append(("On-time rate, %", report.on_time_rate, likely.on_time_rate, 100))
    rows: list[tuple[Value, ...]] = [
        (name, *(round(scale * each, 2) for each in (planned, spread.mean, spread.p5, spread.median, spread.p95)))
        for name, planned, spread, scale in figures
    ]
    return Table("Likely range (estimate)", columns, rows)


def items_at_risk(result: Result) -> Table:
    risks = map(ItemRisk.model_validate, result.worst_case.items_at_risk[:MOST_AT_RISK] if result.worst_case else [])
    rows = [(r.item, r.extra_cost, r.lost, r.late, r.waste, r.above_max_stock) for r in risks]
    return Table("Items most at risk", ("Item", "Extra cost", "Lost", "Late", "Waste", "Above max stock"), rows)


def _shortfalls(shortfalls: Sequence[LotShortfall]) -> Table:
    """Alternatives are numbered, so that nobody adds up amounts of which one set is enough."""
    rows, numbers = [], dict[str, int]()
    for entry in shortfalls:
        alternative = entry.alternative
        needed = f"option {numbers.setdefault(alternative, len(numbers) + 1)}" if alternative else "in any case"
        subject = entry.item or entry.line or entry.resource or entry.material
        rows.append((needed, entry.type, subject, entry.period, entry.amount, entry.message))
    title = "Shortfalls (any one option is enough)" if len(numbers) > 1 else "Shortfalls"
    return Table(title, ("Needed", "Type", "Of", "Period", "Amount", "What is missing"), rows)
