"""The command that proposes uncertainty from past demand."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from app.cli.display import fail, fault_lines, note, show_table
from app.cli.files import DateOrder, Decimal, Encoding, blaming, files_at, read_plan
from app.cli.output import check_output, format_of, write_output
from app.files.formats import write_json
from app.files.sheets.grid import Reading
from app.planning.core.faults import Fault, InvalidInput, quoted, suggestion
from app.planning.core.views import Table
from app.planning.kinds import parse_plan
from app.planning.uncertainty.history import USUAL_COVERAGE, History, Proposals, propose

if TYPE_CHECKING:
    from app.files.history_table import Series

_SHOWN_WARNINGS = 10


def uncertainty(
    file: Annotated[Path, Argument(metavar="FILE", help="A header, then a row of past demand for each item.")],
    periods: Annotated[int | None, Option(help="The length of the plans that the limits are for.")] = None,
    plan: Annotated[
        Path | None, Option(help="In place of --periods: a production plan to put the limits into.")
    ] = None,
    coverage: Annotated[float, Option(help="The share of past windows to cover.")] = USUAL_COVERAGE,
    forecast: Annotated[Path | None, Option(help="A table of past forecasts with the same periods.")] = None,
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
    labels, items = _read_items(file, forecast, item, reading)
    history = {"coverage": coverage, "lookback": lookback, "items": items}
    try:
        if plan is None:
            check_output(output, ["json"], file, forecast)
            found = propose(history | {"periods": periods})
            if output is not None:
                write_output(output, write_json(found.model_dump(mode="json")))
        else:
            found = _write_plan(plan, reading, history, labels, output, file, forecast)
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


def _write_plan(
    plan: Path, reading: Reading, history: dict[str, Any], labels: list[str], output: Path | None, *inputs: Path | None
) -> Proposals:
    from app.files.plan_files import PLAN_WRITERS
    from app.planning.lot_sizing.presentation.proposals import with_proposals
    from app.planning.lot_sizing.schema import LotSizingPlan

    check_output(output, PLAN_WRITERS, plan, *inputs)
    with blaming(plan):
        parsed = parse_plan(raw := read_plan(plan, "auto", None, reading, None))[1]
    if not isinstance(parsed, LotSizingPlan):
        fail(f"--plan: {plan} is a {parsed.kind} plan, and only a lot_sizing plan can take the proposals.")
    changed, found = with_proposals(raw, parsed, history, labels)
    if output is not None:
        with blaming(output):
            parse_plan(changed)
            write_output(output, PLAN_WRITERS[format_of(output)](changed))
    return found


def read_table(file: Path, reading: Reading) -> tuple[list[str], dict[str, "Series"]]:
    from app.files.history_table import read_history_table

    with blaming(file):
        table = read_history_table(files_at(file)[0], reading, warnings := list[Fault]())
    for line in fault_lines(warnings):
        note(line)
    return table


def _read_items(
    file: Path, forecast: Path | None, wanted: list[str] | None, reading: Reading
) -> tuple[list[str], list[dict[str, Any]]]:
    periods, demand = read_table(file, reading)
    for name in wanted or ():
        if name not in demand:
            fail(f"--item: {file} has no item {quoted(name)}.{suggestion(name, demand)}")
    items: list[dict[str, Any]] = [{"id": name, "demand": demand[name]} for name in dict.fromkeys(wanted or demand)]
    if forecast is not None:
        forecast_periods, forecasts = read_table(forecast, reading)
        if forecast_periods != periods:
            fail(f"--forecast: {forecast} must name the same periods as {file}, in the same order.")
        for item in items:
            if item["id"] not in forecasts:
                fail(f"--forecast: {forecast} has no item {quoted(item['id'])}.{suggestion(item['id'], forecasts)}")
            item["forecast"] = forecasts[item["id"]]
    return periods, items
