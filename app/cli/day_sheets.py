"""The command that lists one day of a staff plan, person by person."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from app.cli import documents, files
from app.cli.delivery import Delivery
from app.cli.output import check_output
from app.files.sheets.grid import Reading
from app.planning.core.faults import InvalidInput
from app.planning.core.options import Options
from app.planning.core.result import Result
from app.planning.kinds import AnyKind, kind_of

_DEFAULTS = Options()


def day_sheet(
    file: files.PlanFile,
    solution: Annotated[Path, Option(help="The regular shifts: a solution, or a whole result.", show_default=False)],
    scenario: Annotated[str | None, Option(help="One of the plan's scenarios: its name, or its number from 1.")] = None,
    demand: Annotated[Path | None, Option(help="A table of today's demand.")] = None,
    time_limit: Annotated[float, Option(help="Seconds.")] = _DEFAULTS.time_limit,
    output: Annotated[Path | None, Option(help="Write it as .json, .xlsx, .html or .csv.")] = None,
    csv_separator: documents.CsvSeparator = "comma",
    mapping: files.MappingFile = None,
    sheet: files.SheetName = None,
    decimal: files.Decimal = None,
    date_order: files.DateOrder = None,
    encoding: files.Encoding = None,
) -> None:
    """List each person's start, breaks and overtime, and the part-timers to call, for a scenario or for today."""
    reading = Reading.model_construct(decimal=decimal, date_order=date_order, encoding=encoding)
    raw = files.read_plan(file, "auto", None, reading, None)
    kind, mapped = kind_of(raw), files.Mapped(mapping, sheet)
    with files.blaming(file):
        sheets = kind.require_day_sheets()
    with files.blaming(demand or file):
        if demand is not None and _names_no_scenario(demand, raw, reading, mapped):
            raw = sheets.as_forecast(raw)
        raw = files.with_demand(raw, demand, reading, mapped)
        if scenario is None:
            raw = sheets.for_today(kind.parse_plan(raw), None)
    options = {"task": "evaluate", "solution": (given := files.read_solution(solution, kind)), "time_limit": time_limit}
    documents.check_options(kind, raw, options)
    check_output(output, documents.RESULT_FORMATS, file, demand, solution)
    delivery = Delivery(output, False, True, sheets.table, csv_separator, "point", None)
    with files.blaming(demand or file):
        day = None if scenario is None else _scenario_of(kind, raw, _unsolved(kind, given), scenario)
    if day is not None and demand is None and not day[1].violations:
        documents.conclude(day[0], file, day[1], delivery)
        return
    with documents.supervised(raw, options) as result:
        day = None if scenario is None else _scenario_of(kind, raw, result, scenario)
        plan, shown = day or (raw, result)
        documents.conclude(plan, file, shown, delivery)


def _names_no_scenario(demand: Path, plan: dict[str, Any], reading: Reading, mapped: files.Mapped) -> bool:
    """A table that replaces a plan's scenarios needs a column for their names. One of today's demand does not."""
    from app.files.importing import read_export

    try:
        read_export(files.open_files(files.files_at(demand), reading, mapped), plan)
    except InvalidInput as error:
        return any(fault.code == "missing_column" for fault in error.faults)
    return False


def _unsolved(kind: AnyKind, solution: dict[str, Any]) -> Result:
    known = {"kind": kind.name, "method": "evaluate", "solver": None, "seconds": 0, "stop_reason": "finished"}
    return Result.model_validate(known | {"status": "unknown", "solution": solution})


def _scenario_of(kind: AnyKind, raw: dict[str, Any], result: Result, name: str) -> tuple[dict[str, Any], Result] | None:
    """None if the result has no recourse for this plan."""
    try:
        plan, day = kind.in_scenario(kind.parse_plan(raw), result, name)
    except InvalidInput as error:
        if error.faults[0].code == "no_recourse":
            return None
        raise
    return plan.model_dump(mode="json", exclude_unset=True), day
