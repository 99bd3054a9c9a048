"""The files that commands read, and the flags that say how."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple

from typer import Argument, Option

from app.cli.display import fail, fault_lines, note
from app.files.formats import BENCHMARK_READERS, SOURCES, read_document
from app.files.json_reader import read_json
from app.files.sheets.conclusion import InvalidSheets
from app.files.sheets.grid import Reading
from app.files.sheets.sources import CSV_SUFFIXES, WORKBOOK_SUFFIXES, File, is_hidden, is_workbook
from app.planning.core.faults import InvalidInput, quoted
from app.planning.kinds import AnyKind

if TYPE_CHECKING:
    from app.files.exports.export import Export
    from app.files.exports.mapping import Mapping

PlanFile = Annotated[
    Path, Argument(metavar="FILE", help="The plan: JSON, xlsx, xls, ods, or a folder or zip of CSV files.")
]
Format = Annotated[str, Option("--from", metavar="FORMAT", help=f"The plan's format: {', '.join(SOURCES)}.")]
Problem = Annotated[int | None, Option(help="Which problem of a benchmark's file that holds several, from 1.")]
Demand = Annotated[Path | None, Option(help="A table of demand that updates the plan's.")]
Decimal = Annotated[Literal["point", "comma"] | None, Option(help="The decimal mark, where a sheet leaves it open.")]
DateOrder = Annotated[Literal["dmy", "mdy"] | None, Option(help="The order in typed dates such as 03/04/2027.")]
Encoding = Annotated[str | None, Option(help="The code page of CSV files that are not Unicode, such as cp1250.")]
KindName = Annotated[str | None, Option("--kind", help="The kind, for sheets that do not state it.")]
MappingFile = Annotated[
    str | None, Option("--mapping", help="How to read an export: a JSON file, the JSON itself, or a ready mapping.")
]
SheetName = Annotated[str | None, Option("--sheet", help="The sheet that holds the demand.")]


class Mapped(NamedTuple):
    """The flags that concern an export: that of the demand if there is one, and otherwise the plan's."""

    mapping: str | None = None
    sheet: str | None = None


AS_IT_STANDS = Mapped()


@contextlib.contextmanager
def blaming(file: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        fail(f"{error.filename or file}: {error.strerror}.")
    except InvalidInput as error:
        warnings = error.warnings if isinstance(error, InvalidSheets) else []
        fail(f"{file} cannot be used:", *fault_lines(error.faults), *["Also:"][: len(warnings)], *fault_lines(warnings))


def _text(name: str) -> str:
    return os.fsencode(name).decode(errors="replace")


def files_at(path: Path) -> list[File]:
    if not path.is_dir():
        return [(_text(path.name), path.read_bytes())]
    shown = [file for file in sorted(path.iterdir()) if not is_hidden(file.name)]
    tables, books = (
        [(_text(file.name), file.read_bytes()) for file in shown if file.suffix.lower() in suffixes]
        for suffixes in (CSV_SUFFIXES, WORKBOOK_SUFFIXES)
    )
    if books:
        from app.files.models.reading import workbooks_of_model

        tables += workbooks_of_model([name for name, _ in tables], books)
    return tables or fail(f"{path} is a folder without CSV files.")


def read_mapping(given: str | None) -> "Mapping | None":
    from app.files.exports.mapping import Mapping
    from app.files.importing import parse_mapping
    from app.files.models.reading import READY

    if given is None or given in READY:
        return Mapping(ready=given) if given else None
    is_json = given.lstrip().startswith("{")
    with blaming(Path("--mapping" if is_json else given)):
        return parse_mapping(os.fsencode(given) if is_json else Path(given).read_bytes())


def open_files(files: list[File], reading: Reading, mapped: Mapped) -> "Export":
    from app.files.importing import open_export

    return open_export(files, reading, read_mapping(mapped.mapping), mapped.sheet)


def read_plan(
    file: Path, source: str, problem: int | None, reading: Reading, demand: Path | None, mapped: Mapped = AS_IT_STANDS
) -> dict[str, Any]:
    is_model = bool(mapped.mapping and demand and (mapping := read_mapping(mapped.mapping)) and mapping.ready)
    own = Mapped(mapped.mapping) if is_model else AS_IT_STANDS if demand else mapped
    if source not in SOURCES:
        fail(f"--from: Unknown format {quoted(source)}: choose from {', '.join(SOURCES)}.")
    if problem is not None and source not in BENCHMARK_READERS:
        fail("--problem: Only a benchmark's file holds several problems. Name its format with --from.")
    if demand and source in ("auto", "sheets") and needs_report(file, reading):
        with blaming(demand):
            return _imported(demand, [*files_at(file), *files_at(demand)], reading, None, Mapped(mapped.mapping))
    with blaming(file):
        files = files_at(file)
        if source == "sheets" or (source == "auto" and are_sheets(file, files)):
            plan = _imported(file, files, reading, None, own)
        elif own != AS_IT_STANDS:
            fail(f"--mapping and --sheet say how to read a spreadsheet, and {file} is none. Is --demand missing?")
        else:
            plan = read_document(files[0][1], _text(file.stem), source, problem)
    return with_demand(plan, demand, reading, Mapped(sheet=mapped.sheet) if is_model else mapped)


def needs_report(file: Path, reading: Reading) -> bool:
    """Sheets such as the shift types become a plan only together with an interval report."""
    from app.files.exports.plan_with_report import awaits_report

    with blaming(file):
        return are_sheets(file, files := files_at(file)) and awaits_report(open_files(files, reading, AS_IT_STANDS))


def are_sheets(path: Path, files: list[File]) -> bool:
    return path.is_dir() or path.suffix.lower() in (".csv", ".tsv") or is_workbook(files[0][1])


def with_demand(plan: dict[str, Any], demand: Path | None, reading: Reading, mapped: Mapped) -> dict[str, Any]:
    if demand is None:
        return plan
    with blaming(demand):
        return _imported(demand, files_at(demand), reading, plan, mapped)


def _imported(
    path: Path, files: list[File], reading: Reading, plan: dict[str, Any] | None, mapped: Mapped
) -> dict[str, Any]:
    from app.files.importing import read_export

    imported = read_export(open_files(files, reading, mapped), plan)
    for line in [f"In {path}:", *fault_lines(imported.file_warnings)] if imported.file_warnings else ():
        note(line)
    return imported.document


def read_solution(file: Path, kind: AnyKind) -> dict[str, Any]:
    def read(data: Any) -> dict[str, Any]:
        wrapped = isinstance(data, dict) and "solution" in data
        if wrapped and data["solution"] is None:
            fail(f"{file} is a result without a solution.")
        try:
            kind.parse_solution(solution := data["solution"] if wrapped else data)
        except InvalidInput as error:
            raise error.under("solution" if wrapped else "") from None
        return dict(solution)

    with blaming(file):
        return read_json(file.read_bytes()).parse(read)
