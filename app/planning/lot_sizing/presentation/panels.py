"""The tabs of a production plan's result, beside its tables."""

from functools import partial

from app.planning.core.panels import Panel, Subject, Titled
from app.planning.core.result import Result
from app.planning.lot_sizing.presentation import charts, grids
from app.planning.lot_sizing.presentation.board import board
from app.planning.lot_sizing.presentation.line_lists import lists_panel
from app.planning.lot_sizing.presentation.links import BOARD, LOAD, STOCK, TODAY, Links
from app.planning.lot_sizing.presentation.order_trace import order_panels
from app.planning.lot_sizing.presentation.today import exceptions, today
from app.planning.lot_sizing.presentation.worklists import report_of
from app.planning.lot_sizing.schema import LotSizingPlan
from app.planning.uncertainty.charts import protection_charts


def panels(plan: LotSizingPlan, result: Result) -> list[Panel]:
    report, links = report_of(result), Links(plan)
    one = partial(_one_subject, plan, result, links)
    found = [Panel(TODAY, lambda _: today(report, links), replaces_charts=True)]
    if plan.lines:
        found.append(Panel(BOARD, lambda first: [board(plan, result, links, first)], links.windows(), "Periods"))
    stocked = _subjects(links, "item", "material")
    found.append(Panel(STOCK, one, stocked, "Item or material" if plan.materials else "Item"))
    if busy := _subjects(links, "line", "resource"):
        found.append(Panel(LOAD, one, busy, "Line or crew" if plan.resources else "Line"))
    found += [*order_panels(plan, result), *([lists_panel(plan, result)] if plan.lines else [])]
    if protection := list(protection_charts(result)):
        found.append(Panel("Protection", lambda _: protection))
    return found


def _subjects(links: Links, *sorts: str) -> list[Subject]:
    return [
        Subject(f"{sort}/{id}", id if name == id else f"{name} ({id})")
        for sort in sorts
        for id, name in links.names[sort].items()
    ]


def _one_subject(plan: LotSizingPlan, result: Result, links: Links, subject: str | None) -> list[Titled]:
    """Its exceptions, its chart and its figures."""
    report, (sort, _, id) = report_of(result), (subject or "").partition("/")
    shapes: list[Titled]
    if sort == "item":
        items = [grid for grid in report.items if grid.id == id]
        shapes = [*charts.item_stock(plan, result, items), grids.stock_grid(plan, report, items)]
    elif sort == "material":
        materials = [grid for grid in report.materials if grid.id == id]
        shapes = [*charts.material_stock(plan, materials), grids.material_stock(report, materials)]
    elif sort == "line":
        lines = [grid for grid in report.lines if grid.id == id]
        shapes = [*charts.line_load(plan, lines), grids.line_load(report, lines)]
    else:
        resources = [grid for grid in report.resources if grid.id == id]
        shapes = [*charts.resource_load(plan, resources), grids.resource_load(report, resources)]
    own = [each for each in report.exceptions if (each.of, each.id) == (sort, id)]
    return [*shapes, exceptions("Its exceptions", report, links, own)] if own else shapes
