"""The command that proposes uncertainty from past demand."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from app.cli.display import fail, fault_lines, note, show_table
from app.cli.files import DateOrder, Decimal, Encoding, MappingFile, blaming, read_plan
from app.cli.history_files import Period, Source, read_histories
from app.cli.output import check_output, format_of, write_output
from app.files.formats import write_json
from app.files.sheets.grid import Reading
from app.planning.core.faults import InvalidInput, quoted, suggestion
from app.planning.core.views import Table
from app.planning.kinds import parse_plan
from app.planning.uncertainty.history import USUAL_COVERAGE, History, Proposals, propose

if TYPE_CHECKING:
    from app.planning.lot_sizing.schema import LotSizingPlan

_SHOWN_WARNINGS = 10


def uncertainty(
    file: Annotated[Path, Argument(metavar="FILE", help="Past sales: a row for each item, or one for each sale.")],
    periods: Annotated[int | None, Option(help="The length of the plans that the limits are for.")] = None,
    plan: Annotated[
        Path | None, Option(help="In place of --periods: a production plan to put the limits into.")
    ] = None,
    coverage: Annotated[float, Option(help="The share of past windows to cover.")] = USUAL_COVERAGE,
    forecast: Annotated[Path | None, Option(help="Past forecasts. It may be the same file.")] = None,
    sheet: Annotated[str | None, Option(help="The sheet that holds the sales.")] = None,
    forecast_sheet: Annotated[
        str | None, Option(help="The sheet that holds the forecasts; in FILE unless --forecast.")
    ] = None,
    period: Annotated[Period, Option(help="Add the history up to periods of this length.")] = None,
    mapping: MappingFile = None,
    lookback: Annotated[
        int | None, Option(help="Without forecasts: the periods averaged; a horizon if absent.")
    ] = None,
    item: Annotated[list[str] | None, Option(help="Only this item. May be repeated.")] = None,
    output: Annotated[Path | None, Option(help="A .json file for the proposals; with --plan, the new plan.")] = None,
    decimal: Decimal = None,
    date_order: DateOrder = None,
    encoding: Encoding = None,
) -> None:
    """Propose deviations, budgets and past errors from demand history."""
    if (periods is None) == (plan is None):
        fail("Give either --periods or --plan, which has periods of its own.")
    reading = Reading.model_construct(decimal=decimal, date_order=date_order, encoding=encoding)
    given = None if plan is None else _production_plan(plan, reading)
    forecasts = Source(forecast or file, reading, forecast_sheet, mapping) if forecast or forecast_sheet else None
    labels, items = _read_items(
        Source(file, reading, sheet, mapping), forecasts, item, given[1] if given else None, period
    )
    history = {"coverage": coverage, "lookback": lookback, "items": items}
    try:
        if given is None:
            check_output(output, ["json"], file, forecast)
            found = propose(history | {"periods": periods})
            if output is not None:
                write_output(output, write_json(found.model_dump(mode="json")))
        else:
            found = _write_plan(*given, history, labels, output, plan, file, forecast)
    except InvalidInput as error:
        places = [f"--{f.path}" if f.path in History.model_fields else str(file) for f in error.faults]
        fail(*(f"{place}: {f.message}" for place, f in zip(places, error.faults[:_SHOWN_WARNINGS], strict=False)))
    row = partial(_row, in_full=output is None)
    rows = [
        (p.id, p.budget, p.windows, f"{p.covered:.0%}", p.bias, row(p.cumulative_deviation), row(p.period_deviation))
        for p in found.items
    ]
    columns = ("Item", "Budget", "Windows", "Covered", "Bias", "Cumulative deviation", "Period deviation")
    show_table(Table("Proposals", columns, rows))
    show_table(Table("For the plan", ("Items", "Max items at risk"), [(len(found.items), found.max_items_at_risk)]))
    for line in fault_lines(warning.model_copy(update={"path": ""}) for warning in found.warnings[:_SHOWN_WARNINGS]):
        note(line)
    if len(found.warnings) > _SHOWN_WARNINGS:
        note(f"  {len(found.warnings) - _SHOWN_WARNINGS} more warnings are only listed with --output.")


def _row(units: list[float], *, in_full: bool) -> str:
    """Where a file holds them all, the first and the last give the idea."""
    figures = [f"{each:.10g}" for each in units]
    return " ".join(figures if in_full or len(figures) <= 3 else (figures[0], "...", figures[-1]))


def _production_plan(file: Path, reading: Reading) -> tuple[dict[str, Any], "LotSizingPlan"]:
    from app.planning.lot_sizing.schema import LotSizingPlan

    with blaming(file):
        parsed = parse_plan(raw := read_plan(file, "auto", None, reading, None))[1]
    if not isinstance(parsed, LotSizingPlan):
        fail(f"--plan: {file} is a {parsed.kind} plan, and only a lot_sizing plan can take the proposals.")
    return raw, parsed


def _write_plan(
    raw: dict[str, Any],
    parsed: "LotSizingPlan",
    history: dict[str, Any],
    labels: list[str],
    output: Path | None,
    *inputs: Path | None,
) -> Proposals:
    from app.files.plan_files import PLAN_WRITERS
    from app.planning.lot_sizing.presentation.proposals import with_proposals

    check_output(output, PLAN_WRITERS, *inputs)
    changed, found = with_proposals(raw, parsed, history, labels)
    if output is not None:
        with blaming(output):
            parse_plan(changed)
            write_output(output, PLAN_WRITERS[format_of(output)](changed))
    return found


def _read_items(
    sales: Source, forecast: Source | None, wanted: list[str] | None, plan: "LotSizingPlan | None", period: Period
) -> tuple[list[str], list[dict[str, Any]]]:
    past, forecasts = read_histories(sales, forecast, plan, period)
    for name in wanted or ():
        if name not in past.items:
            fail(f"--item: {sales.file} has no item {quoted(name)}.{suggestion(name, past.items)}")
    items: list[dict[str, Any]] = [
        {"id": name, "demand": past.items[name]} for name in dict.fromkeys(wanted or past.items)
    ]
    planned = {item.id for item in plan.items} if plan else past.items
    if forecast is None or forecasts is None:
        return past.labels, items
    for item in (item for item in items if item["id"] in planned):
        if item["id"] not in forecasts.items:
            hint = suggestion(item["id"], forecasts.items)
            fail(f"--forecast: {forecast.file} has no item {quoted(item['id'])}.{hint}")
        item["forecast"] = forecasts.items[item["id"]]
    return past.labels, items
