"""The command that proposes uncertainty from past demand."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from app.cli.display import fail, fault_lines, note, show_table
from app.cli.files import Decimal, Encoding, blaming, files_at
from app.cli.output import check_output, write_output
from app.files.formats import write_json
from app.files.sheets.grid import Reading
from app.planning.core.faults import Fault, InvalidInput, quoted, suggestion
from app.planning.core.views import Table
from app.planning.uncertainty.history import USUAL_COVERAGE, History, propose

if TYPE_CHECKING:
    from app.files.history_table import Series

_SHOWN_WARNINGS = 10


def uncertainty(
    file: Annotated[Path, Argument(metavar="FILE", help="A header, then a row of past demand for each item.")],
    periods: Annotated[int, Option(help="The length of the plans that the limits are for.", show_default=False)],
    coverage: Annotated[float, Option(help="The share of past windows to cover.")] = USUAL_COVERAGE,
    forecast: Annotated[Path | None, Option(help="A table of past forecasts with the same periods.")] = None,
    lookback: Annotated[
        int | None, Option(help="Without forecasts: the periods averaged; --periods if absent.")
    ] = None,
    item: Annotated[list[str] | None, Option(help="Only this item. May be repeated.")] = None,
    output: Annotated[Path | None, Option(help="Write the proposals to this .json file.")] = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
) -> None:
    """Propose cumulative deviations and budgets from demand history."""
    items = _read_items(file, forecast, item, Reading.model_construct(decimal=decimal, encoding=encoding))
    check_output(output, ["json"], file, forecast)
    try:
        found = propose({"periods": periods, "coverage": coverage, "lookback": lookback, "items": items})
    except InvalidInput as error:
        places = [f"--{f.path}" if f.path in History.model_fields else str(file) for f in error.faults]
        fail(*(f"{place}: {f.message}" for place, f in zip(places, error.faults[:_SHOWN_WARNINGS], strict=False)))
    if output is not None:
        write_output(output, write_json(found.model_dump(mode="json")))
    rows = [
        (p.id, p.budget, p.windows, f"{p.covered:.0%}", p.bias, " ".join(f"{d:.10g}" for d in p.cumulative_deviation))
        for p in found.items
    ]
    show_table(Table("Proposals", ("Item", "Budget", "Windows", "Covered", "Bias", "Cumulative deviation"), rows))
    for line in fault_lines(warning.model_copy(update={"path": ""}) for warning in found.warnings[:_SHOWN_WARNINGS]):
        note(line)
    if len(found.warnings) > _SHOWN_WARNINGS:
        note(f"  {len(found.warnings) - _SHOWN_WARNINGS} more warnings are only listed with --output.")


def _read_table(file: Path, reading: Reading) -> tuple[list[str], dict[str, "Series"]]:
    from app.files.history_table import read_history_table

    with blaming(file):
        table = read_history_table(files_at(file)[0], reading, warnings := list[Fault]())
    for line in fault_lines(warnings):
        note(line)
    return table


def _read_items(file: Path, forecast: Path | None, wanted: list[str] | None, reading: Reading) -> list[dict[str, Any]]:
    periods, demand = _read_table(file, reading)
    for name in wanted or ():
        if name not in demand:
            fail(f"--item: {file} has no item {quoted(name)}.{suggestion(name, demand)}")
    items: list[dict[str, Any]] = [{"id": name, "demand": demand[name]} for name in dict.fromkeys(wanted or demand)]
    if forecast is not None:
        forecast_periods, forecasts = _read_table(forecast, reading)
        if forecast_periods != periods:
            fail(f"--forecast: {forecast} must name the same periods as {file}, in the same order.")
        for item in items:
            if item["id"] not in forecasts:
                fail(f"--forecast: {forecast} has no item {quoted(item['id'])}.{suggestion(item['id'], forecasts)}")
            item["forecast"] = forecasts[item["id"]]
    return items
