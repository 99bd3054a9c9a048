"""The command that rolls a plan forward to a later start."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from app.cli import files
from app.cli.converting import Output, write_plan
from app.cli.display import fail, fault_lines, note, say
from app.files.json_reader import JsonDocument, read_json
from app.files.sheets.conclusion import InvalidSheets
from app.files.sheets.grid import Reading
from app.files.sheets.sources import File
from app.planning.core.faults import Fault, InvalidInput
from app.planning.kinds import AnyKind, kind_of

_ACTUALS = "What was really made, sold, received and counted: JSON, a workbook or CSV. May be repeated for sheets."
_COMPLETE = "The actuals are whole exports: what they leave out did not happen."
_EXTEND = "Add periods at the end for those that have passed. The default for a plan with a horizon."


def roll(
    file: files.PlanFile,
    solution: Annotated[Path, Option(help="The plan's result, as JSON or a workbook.", show_default=False)],
    to: Annotated[str, Option(help="The new first period: a date, or a period's label.", show_default=False)],
    output: Output,
    actuals: Annotated[list[Path] | None, Option(help=_ACTUALS)] = None,
    complete: Annotated[bool, Option("--complete", help=_COMPLETE)] = False,
    extend: Annotated[bool | None, Option("--extend/--keep-end", help=_EXTEND, show_default=False)] = None,
    demand: Annotated[Path | None, Option(help="A table of demand or orders that updates the next plan.")] = None,
    mapping: files.MappingFile = None,
    sheet: files.SheetName = None,
    decimal: files.Decimal = None,
    date_order: files.DateOrder = None,
    encoding: files.Encoding = None,
    kind_name: files.KindName = None,
) -> None:
    """Write the plan that starts later, with the stock, orders and runs that the solution leaves."""
    from app.files.next_plan import Roll, next_plan

    reading = Reading.model_construct(decimal=decimal, date_order=date_order, encoding=encoding, kind=kind_name)
    plan = files.read_plan(file, "auto", None, reading, None)
    decisions = read_solution_or_workbook(solution, kind_of(plan), reading)
    try:
        facts = _read_actuals(actuals or [])
        mapped = files.Mapped(mapping, None if demand else sheet)
        export = files.open_files(facts, reading, mapped) if isinstance(facts, list) else facts
        rolled = next_plan(plan, decisions, Roll(to, extend, export, complete))
    except InvalidInput as error:
        warnings = error.warnings if isinstance(error, InvalidSheets) else []
        also = ["Also:", *_lines(warnings)] if warnings else []
        fail(f"{file} cannot be rolled:", *_lines(error.faults), *also)
    for line in _lines(rolled.file_warnings):
        note(line)
    write_plan(
        files.with_demand(rolled.document, demand, reading, files.Mapped(mapping, sheet)),
        output,
        file,
        solution,
        demand,
        *actuals or (),
    )
    labels = kind_of(plan).tables.period_names(rolled.plan)
    say(f"Wrote {output}, with the periods {labels[0]} to {labels[-1]}. Solving it starts from the old solution.")


def read_solution_or_workbook(path: Path, kind: AnyKind, reading: Reading) -> dict[str, Any]:
    from app.files.sheets.solution import read_solution_sheets

    with files.blaming(path):
        if kind.rolling is not None and files.are_sheets(path, found := files.files_at(path)):
            return read_solution_sheets(found, reading, kind.rolling.solution_sheets, kind.tables)
    return files.read_solution(path, kind)


def _read_actuals(paths: list[Path]) -> JsonDocument | list[File] | None:
    sheets: list[File] = []
    for path in paths:
        with files.blaming(path):
            if files.are_sheets(path, found := files.files_at(path)):
                sheets += found
            elif len(paths) == 1:
                return read_json(found[0][1])
            else:
                fail(f"--actuals: {path} is no spreadsheet. Give one JSON file, or any number of spreadsheets.")
    return sheets or None


def _lines(faults: list[Fault]) -> list[str]:
    """A fault of an option is shown under that option."""
    return fault_lines(
        f.model_copy(update={"path": f"--{f.path}"}) if f.path in ("to", "extend", "solution") else f for f in faults
    )
