"""The commands that go with an ERP's export of a whole model: its supplement, and the orders that go back."""

from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal

from typer import Argument, Option

from app.cli import files
from app.cli.display import fail, fault_lines, note, say
from app.cli.output import check_output, format_of, write_output
from app.files.sheets.grid import Reading
from app.planning.kinds import parse_plan


def supplement(
    file: Annotated[Path, Argument(metavar="FILE", help="An export of Odoo or frePPLe: a folder, zip or workbook.")],
    output: Annotated[Path, Option(help="The .xlsx file. Put it into the export's folder.", show_default=False)],
    mapping: files.MappingFile = None,
    decimal: files.Decimal = None,
    date_order: files.DateOrder = None,
    encoding: files.Encoding = None,
) -> None:
    """Write a workbook to fill with what an ERP's export lacks. It lists each default and all that is left out."""
    from app.files.models.reading import require_model
    from app.files.models.supplement_workbook import supplement_workbook

    reading = Reading.model_construct(decimal=decimal, date_order=date_order, encoding=encoding, kind=None)
    check_output(output, ["xlsx"], file)
    with files.blaming(file):
        found = files.files_at(file)
        if output.exists() and (output.name, output.read_bytes()) not in found:
            fail(f"--output: {output} is not in the export's folder, so what is filled in there would be lost.")
        model = require_model(files.open_files(found, reading, files.Mapped(mapping)))
        if output.exists() and not _is_supplement(output, reading):
            fail(f"--output: {output} is part of the export, and would be overwritten.")
    with files.blaming(output):
        write_output(output, supplement_workbook(model))
    for line in fault_lines(model.imported.file_warnings):
        note(line)
    say(
        f"Wrote {output}, with {len(model.plant.products):,} products. Fill it in, and keep it with the export's files."
    )


def _is_supplement(path: Path, reading: Reading) -> bool:
    from app.files.models.supplement import SUPPLEMENT

    titles = {table.target.titles[0] for table in SUPPLEMENT}
    return all(grid.title in titles for grid in files.open_files(files.files_at(path), reading, files.Mapped()).grids)


def manufacturing_orders(
    file: files.PlanFile,
    solution: Annotated[Path, Option(help="A solution, or a whole result.", show_default=False)],
    output: Annotated[Path, Option(help="The .xlsx or .csv file to import.", show_default=False)],
    system: Annotated[
        Literal["odoo", "frepple"] | None, Option(help="Unless given, the one that the plan was read from.")
    ] = None,
    until: Annotated[
        datetime | None, Option(formats=["%Y-%m-%d"], help="Only the orders that start by the end of this day.")
    ] = None,
    demand: files.Demand = None,
    mapping: files.MappingFile = None,
    sheet: files.SheetName = None,
    decimal: files.Decimal = None,
    date_order: files.DateOrder = None,
    encoding: files.Encoding = None,
) -> None:
    """Write a solution's new runs as the file that Odoo or frePPLe imports as manufacturing orders."""
    from app.files.models.manufacturing_orders import order_file

    reading = Reading.model_construct(decimal=decimal, date_order=date_order, encoding=encoding, kind=None)
    check_output(output, ["xlsx", "csv"], file, demand, solution)
    if file.is_dir() and output.resolve().parent == file.resolve():
        fail(f"--output: {output} would be read as part of the export. Write it to another folder.")
    kind, plan = parse_plan(files.read_plan(file, "auto", None, reading, demand, files.Mapped(mapping, sheet)))
    given = kind.parse_solution(files.read_solution(solution, kind))
    with files.blaming(solution):
        orders = order_file(plan, kind.evaluate(plan, given), system, until.date() if until else None)
    with files.blaming(output):
        write_output(output, orders.written(format_of(output)))
    say(f"Wrote {output}. New manufacturing orders: {len(orders.rows) - 1:,}.")
