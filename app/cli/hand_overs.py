"""The command that hands a solved plan over to the next kind of plan."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from app.cli import files
from app.cli.converting import Output, write_plan
from app.cli.display import fail, fault_lines, note, say
from app.files.json_reader import read_json
from app.files.sheets.grid import Reading
from app.planning.core.faults import Fault, InvalidInput
from app.planning.kinds import kind_of

_RESOURCE = "To shifts: a resource that is people. May be repeated. The default is all."
_INTO = "An earlier plan of the new kind. What was added to it is kept. It may also be the output."
_EMPLOYEES = "To a roster: the employees, as JSON, a workbook or CSV. A whole roster will do."
_OPTIONS = ("to", "first", "last", "resource", "into", "employees", "solution")


def hand_over(
    file: files.PlanFile,
    solution: Annotated[Path, Option(help="The plan's result.", show_default=False)],
    to: Annotated[str, Option(help="The kind of the new plan: shop, shifts or roster.", show_default=False)],
    output: Output,
    first: Annotated[str | None, Option(help="From a production plan: the first period, or a date in it.")] = None,
    last: Annotated[str | None, Option(help="Likewise, the last period.")] = None,
    resource: Annotated[list[str] | None, Option(help=_RESOURCE)] = None,
    into: Annotated[Path | None, Option(help=_INTO)] = None,
    employees: Annotated[Path | None, Option(help=_EMPLOYEES)] = None,
    decimal: files.Decimal = None,
    date_order: files.DateOrder = None,
    encoding: files.Encoding = None,
    kind_name: files.KindName = None,
) -> None:
    """Write the next plan: from production to machines or shifts, from machines to shifts, from shifts to a roster."""
    from app.cli.rolling import read_solution_or_workbook
    from app.planning.handovers import chain
    from app.planning.handovers.request import Request

    if into is None and output.exists() and _is_handed_over(output):
        fail(f"{output} holds an earlier hand-over. Keep what was added to it with --into {output}, or delete it.")
    reading = Reading.model_construct(decimal=decimal, date_order=date_order, encoding=encoding, kind=kind_name)
    plan = files.read_plan(file, "auto", None, reading, None)
    decisions = read_solution_or_workbook(solution, kind_of(plan), reading)
    earlier = files.read_plan(into, "auto", None, reading.model_copy(update={"kind": to}), None) if into else None
    staff = _read_staff(employees, reading) if employees else None
    request = Request(to, first, last, resource or (), earlier, staff)
    try:
        handed = chain.hand_over(plan, decisions, request)
    except InvalidInput as error:
        fail(f"{file} cannot be handed over:", *_lines(error.faults))
    for line in _lines([*handed.warnings, *kind_of(handed.document).warnings(handed.plan)]):
        note(line)
    write_plan(handed.document, output, file, solution, employees)
    say(f"Wrote {output}, a {to} plan.")


def _is_handed_over(path: Path) -> bool:
    from app.files.sheets.reader import read_files

    try:
        found = [(path.name, path.read_bytes())]
        plan = (
            read_files(found, Reading()).document if files.are_sheets(path, found) else read_json(found[0][1]).parse()
        )
    except (InvalidInput, OSError):
        return False
    return isinstance(plan, dict) and isinstance(notes := plan.get("metadata"), dict) and "source" in notes


def _read_staff(path: Path, reading: Reading) -> dict[str, Any]:
    from app.files.staff import read_staff

    with files.blaming(path):
        found = files.files_at(path)
        staff, warnings = read_staff(found if files.are_sheets(path, found) else read_json(found[0][1]), reading)
    for line in fault_lines(warnings):
        note(line)
    return staff


def _lines(faults: list[Fault]) -> list[str]:
    """A fault of an option is shown under that option."""
    return fault_lines(f.model_copy(update={"path": f"--{f.path}"}) if f.path in _OPTIONS else f for f in faults)
