"""The tables that go by period: the stock of items and materials, and the load of lines and resources."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from app.planning.core.views import Cell, Edit, LazyRows, Table, Value
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.presentation.worklists import Row, compact, on_the_clock
from app.planning.lot_sizing.schema import LotSizingPlan
from app.planning.lot_sizing.schema.actions import TimedRun
from app.planning.lot_sizing.schema.report import LotSizingReport


def stock_grid(plan: LotSizingPlan, report: LotSizingReport) -> Table:
    return Table("Stock grid", ("Item", "Figure", *report.periods), LazyRows(_item_rows, plan, report), headings=2)


def _item_rows(plan: LotSizingPlan, report: LotSizingReport) -> Iterator[Row]:
    periods, causes = report.periods, {(each.item, each.period): each.message for each in report.shortages}
    made: dict[tuple[str, str, str], list[TimedRun]] = defaultdict(list)
    for run in report.runs:
        made[run.line, run.period, run.item].append(run)
    makers: dict[str, list[str]] = defaultdict(list)
    for line in plan.lines:
        for product in line.products:
            makers[product.item].append(line.id)

    def run_cell(*at: str) -> Cell:
        runs = made.get((at[0], at[1], at[2]), ())
        if len(runs) > 1:
            return Cell(sum(run.quantity for run in runs), f"{len(runs)} runs: change them under Production orders")
        return Cell(
            runs[0].quantity if runs else None, "Pinned" if runs and runs[0].fixed else None, edit=Edit("run", at)
        )

    for grid in report.items:
        item, demand = grid.id, zip(periods, grid.demand, strict=True)
        yield [item, "Demand", *(Cell(units, edit=Edit("demand", (item, period))) for period, units in demand)]
        if grid.used is not None:
            yield [item, "Used in other items", *grid.used]
        for maker in makers[item]:
            yield [item, f"Made on {maker}", *(run_cell(maker, period, item) for period in periods)]
        if any(grid.receipts):
            yield [item, "Receipts", *grid.receipts]
        for name, row in (("Lost", grid.lost), ("Late", grid.late)):
            if any(row):
                yield [item, name, *map(_loss, row, (causes.get((item, period)) for period in periods))]
        yield from _closing_rows(item, grid.missing or (), grid.waste, grid.closing_stock, grid.target)


def _loss(units: float, note: str | None = None) -> Value | Cell:
    return Cell(units, note, "bad") if units else 0


def _closing_rows(
    subject: str, missing: Sequence[float], waste: Sequence[float], closing: Sequence[float], target: Sequence[float]
) -> Iterator[Row]:
    for name, row in (("Missing", missing), ("Waste", waste)):
        if any(row):
            yield [subject, name, *map(_loss, row)]
    if not any(target):
        yield [subject, "Closing stock", *closing]
        return
    stock = zip(closing, target, strict=True)
    yield [subject, "Closing stock", *(Cell(s, "Below target", "warning") if s < t - SLACK else s for s, t in stock)]
    yield [subject, "Target", *target]


def material_stock(report: LotSizingReport) -> Table:
    rows: list[Row] = []
    for grid in report.materials:
        rows += [[grid.id, "Delivered", *grid.delivered], [grid.id, "Used", *grid.used]]
        rows += _closing_rows(grid.id, grid.missing, grid.waste, grid.closing_stock, grid.target or ())
    return Table("Material stock", ("Material", "Figure", *report.periods), rows, headings=2)


def line_load(report: LotSizingReport) -> Table:
    rows = [
        (line.id, *row)
        for line in report.lines
        for row in zip(
            *(report.periods, line.capacity, line.used, line.production, line.setups),
            *(line.changeovers, line.overtime, line.idle),
            strict=True,
        )
    ]
    columns = ("Line", "Period", "Capacity", "Used", "Production", "Setups", "Changeovers", "Overtime", "Idle")
    return Table("Line load", columns, rows, headings=2)


def resource_load(report: LotSizingReport) -> Table:
    rows: list[Row] = []
    for grid in report.resources:
        for t, period in enumerate(report.periods):
            count, peak = grid.count[t] if grid.count else None, grid.peak[t]
            shown = Cell(peak, "More than there are", "warning") if count is not None and peak > count + SLACK else peak
            times = grid.capacity[t], grid.used[t], grid.overtime[t], grid.idle[t]
            rows.append((grid.id, period, *times, count, shown, on_the_clock(grid.peak_at[t])))
    columns = ("Resource", "Period", "Capacity", "Used", "Overtime", "Idle", "Count", "Peak", "Peak at")
    return compact("Resource load", columns, rows, headings=2)
