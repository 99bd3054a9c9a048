"""The tables that go by period: the stock of items and materials, and the load of lines and resources."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from app.planning.core.views import Cell, Edit, EditableRow, LazyRows, Table, Value, compact
from app.planning.lot_sizing.evaluation.loads import SLACK
from app.planning.lot_sizing.presentation.worklists import Row, on_the_clock
from app.planning.lot_sizing.schema import LotSizingPlan
from app.planning.lot_sizing.schema.actions import TimedRun
from app.planning.lot_sizing.schema.report import ItemGrid, LineGrid, LotSizingReport, MaterialGrid, ResourceGrid


def stock_grid(plan: LotSizingPlan, report: LotSizingReport, items: Sequence[ItemGrid]) -> Table:
    rows = LazyRows(_item_rows, plan, report, items)
    return Table("Stock grid", ("Item", "Figure", *report.periods), rows, headings=2)


def _item_rows(plan: LotSizingPlan, report: LotSizingReport, items: Sequence[ItemGrid]) -> Iterator[Row]:
    periods, causes = report.periods, {(each.item, each.period): each.message for each in report.shortages}
    made: dict[tuple[str, str], list[TimedRun]] = defaultdict(list)
    for run in report.runs:
        made[run.line, run.item].append(run)
    makers: dict[str, list[str]] = defaultdict(list)
    for line in plan.lines:
        for product in line.products:
            makers[product.item].append(line.id)
    for grid in items:
        item = grid.id
        yield EditableRow([item, "Demand", *grid.demand], Edit("demand", (item,)), periods)
        if grid.used is not None:
            yield [item, "Used in other items", *grid.used]
        for maker in makers[item]:
            cells = _run_cells(made[maker, item])
            yield EditableRow(
                [item, f"Made on {maker}", *map(cells.get, periods)], Edit("made", (maker, item)), periods
            )
        if any(grid.receipts):
            yield [item, "Receipts", *grid.receipts]
        for name, row in (("Lost", grid.lost), ("Late", grid.late)):
            if any(row):
                yield [item, name, *map(_loss, row, (causes.get((item, period)) for period in periods))]
        yield from _closing_rows(item, grid.missing or (), grid.waste, grid.closing_stock, grid.target)


def _run_cells(runs: Sequence[TimedRun]) -> dict[str, Value | Cell]:
    """By period, for the runs of one item on one line."""
    cells: dict[str, Value | Cell] = {}
    for period, group in groupby(runs, lambda run: run.period):
        run, *others = group
        if others:
            note = f"{1 + len(others)} runs: change them under Production orders"
            cells[period] = Cell(sum(each.quantity for each in (run, *others)), note)
        elif run.fixed:
            cells[period] = Cell(run.quantity, "Pinned", edit=Edit("made", (run.line, run.item, period)))
        else:
            cells[period] = run.quantity
    return cells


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


def material_stock(report: LotSizingReport, materials: Sequence[MaterialGrid]) -> Table:
    rows: list[Row] = []
    for grid in materials:
        rows += [[grid.id, "Delivered", *grid.delivered], [grid.id, "Used", *grid.used]]
        rows += _closing_rows(grid.id, grid.missing, grid.waste, grid.closing_stock, grid.target or ())
    return Table("Material stock", ("Material", "Figure", *report.periods), rows, headings=2)


def line_load(report: LotSizingReport, lines: Sequence[LineGrid]) -> Table:
    rows = [
        (line.id, *row)
        for line in lines
        for row in zip(
            *(report.periods, line.capacity, line.used, line.production, line.setups),
            *(line.changeovers, line.overtime, line.idle),
            strict=True,
        )
    ]
    columns = ("Line", "Period", "Capacity", "Used", "Production", "Setups", "Changeovers", "Overtime", "Idle")
    return Table("Line load", columns, rows, headings=2)


def resource_load(report: LotSizingReport, resources: Sequence[ResourceGrid]) -> Table:
    rows: list[Row] = []
    for grid in resources:
        for t, period in enumerate(report.periods):
            count, peak = grid.count[t] if grid.count else None, grid.peak[t]
            shown = Cell(peak, "More than there are", "warning") if count is not None and peak > count + SLACK else peak
            times = grid.capacity[t], grid.used[t], grid.overtime[t], grid.idle[t]
            rows.append((grid.id, period, *times, count, shown, on_the_clock(grid.peak_at[t])))
    columns = ("Resource", "Period", "Capacity", "Used", "Overtime", "Idle", "Count", "Peak", "Peak at")
    return compact("Resource load", columns, rows, headings=2)
