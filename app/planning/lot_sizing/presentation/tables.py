"""The tables and indicators of a production plan's results."""

from collections import defaultdict
from functools import partial

from app.planning.core.result import Result
from app.planning.core.sheets import Tables
from app.planning.core.views import Indicator, Table
from app.planning.lot_sizing.arrays import arrays_of
from app.planning.lot_sizing.presentation import grids, sheets, worklists
from app.planning.lot_sizing.presentation.aliases import ALIASES
from app.planning.lot_sizing.presentation.panels import panels
from app.planning.lot_sizing.presentation.plain_words import plain_words
from app.planning.lot_sizing.presentation.remedies import remedies
from app.planning.lot_sizing.presentation.summary import deliveries, headline, items_at_risk, likely_range, saving
from app.planning.lot_sizing.presentation.what_if import change
from app.planning.lot_sizing.presentation.worklists import report_of
from app.planning.lot_sizing.schema import LotSizingPlan
from app.planning.lot_sizing.schema.report import LotSizingReport
from app.planning.uncertainty.tables import protection_tables


def results(plan: LotSizingPlan, result: Result) -> list[Table]:
    report = report_of(result)
    return [
        worklists.production_orders(report.runs, partial(_references, plan, result, report)),
        worklists.exceptions(report),
        worklists.changes(report),
        worklists.customer_orders(report.orders),
        worklists.purchases(report),
        worklists.orders_to_expedite(report),
        grids.stock_grid(plan, report, report.items),
        grids.material_stock(report, report.materials),
        worklists.total_loads(report),
        grids.line_load(report, report.lines),
        grids.resource_load(report, report.resources),
        worklists.shortages(report),
        deliveries(result),
        likely_range(report),
        saving(report),
        items_at_risk(result),
        *protection_tables(result),
    ]


def _references(plan: LotSizingPlan, result: Result, report: LotSizingReport) -> list[str | None]:
    """Programs tell new orders by an empty reference, so only plans with a horizon or a unit of time fill it in."""
    if plan.horizon is not None or plan.time_unit is not None:
        return [run.reference for run in report.runs]
    ids = defaultdict(list)
    for run in reversed((result.solution or {})["runs"]):
        ids[run["line"], run["period"], run["item"]].append(run.get("id"))
    return [ids[run.line, run.period, run.item].pop() for run in report.runs]


def indicators(_: LotSizingPlan, result: Result) -> list[Indicator]:
    return headline(report_of(result))


TABLES = Tables(
    sheets.SHEETS,
    results,
    indicators,
    ALIASES,
    dates=sheets.DATES,
    clock_times=sheets.CLOCK_TIMES,
    demand=sheets.DEMAND,
    demand_lists=sheets.DEMAND_LISTS,
    key_figures={"receipts": True, "safety_stock": False},
    other_demand=sheets.other_demand,
    period_starts=sheets.period_starts,
    advice=sheets.ADVICE,
    change=change,
    panels=panels,
    remedies=remedies,
    plain_words=plain_words,
    period_names=lambda plan: arrays_of(plan).timeline.labels,
)
