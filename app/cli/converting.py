"""The commands that write a plan."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from app.cli import files
from app.cli.display import fail
from app.cli.output import check_output, format_of, write_output
from app.files.sheets.grid import Reading
from app.planning.core.faults import InvalidInput
from app.planning.kinds import example_plan

Output = Annotated[Path, Option(help="The file to write: .json, .xlsx, or a .zip of CSV files.", show_default=False)]


def convert(
    file: files.PlanFile,
    output: Output,
    source: files.Format = "auto",
    problem: files.Problem = None,
    demand: files.Demand = None,
    mapping: files.MappingFile = None,
    sheet: files.SheetName = None,
    decimal: files.Decimal = None,
    date_order: files.DateOrder = None,
    encoding: files.Encoding = None,
    kind: files.KindName = None,
) -> None:
    """Write a plan in another format."""
    reading = Reading.model_construct(decimal=decimal, date_order=date_order, encoding=encoding, kind=kind)
    write_plan(
        files.read_plan(file, source, problem, reading, demand, files.Mapped(mapping, sheet)), output, file, demand
    )


def example(
    name: Annotated[str, Argument(help="Such as bakery. An unknown name lists them all.")], output: Output
) -> None:
    """Write an example plan. As a workbook it is a filled template."""
    try:
        write_plan(example_plan(name), output)
    except InvalidInput as error:
        fail(str(error))


def write_plan(plan: dict[str, Any], output: Path, *inputs: Path | None) -> None:
    from app.files.plan_files import PLAN_WRITERS

    check_output(output, PLAN_WRITERS, *inputs)
    with files.blaming(output):
        write_output(output, PLAN_WRITERS[format_of(output)](plan))
