"""The files that commands read, and the flags that say how."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option

from app.cli.display import fail, fault_lines, note
from app.files.formats import BENCHMARK_READERS, SOURCES, read_document
from app.files.json_reader import read_json
from app.files.sheets.conclusion import InvalidSheets
from app.files.sheets.grid import Reading
from app.files.sheets.reader import read_files
from app.files.sheets.sources import CSV_SUFFIXES, File, is_hidden, is_workbook
from app.planning.core.faults import InvalidInput, quoted
from app.planning.kinds import AnyKind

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
    tables = [
        file for file in sorted(path.iterdir()) if file.suffix.lower() in CSV_SUFFIXES and not is_hidden(file.name)
    ]
    if not tables:
        fail(f"{path} is a folder without CSV files.")
    return [(_text(file.name), file.read_bytes()) for file in tables]


def read_plan(file: Path, source: str, problem: int | None, reading: Reading, demand: Path | None) -> dict[str, Any]:
    if source not in SOURCES:
        fail(f"--from: Unknown format {quoted(source)}: choose from {', '.join(SOURCES)}.")
    if problem is not None and source not in BENCHMARK_READERS:
        fail("--problem: Only a benchmark's file holds several problems. Name its format with --from.")
    with blaming(file):
        files = files_at(file)
        if source == "sheets" or (source == "auto" and are_sheets(file, files)):
            plan = _imported(file, files, reading, None)
        else:
            plan = read_document(files[0][1], _text(file.stem), source, problem)
    return with_demand(plan, demand, reading)


def are_sheets(path: Path, files: list[File]) -> bool:
    return path.is_dir() or path.suffix.lower() in (".csv", ".tsv") or is_workbook(files[0][1])


def with_demand(plan: dict[str, Any], demand: Path | None, reading: Reading) -> dict[str, Any]:
    if demand is None:
        return plan
    with blaming(demand):
        return _imported(demand, files_at(demand), reading, plan)


def _imported(path: Path, files: list[File], reading: Reading, plan: dict[str, Any] | None) -> dict[str, Any]:
    imported = read_files(files, reading, plan)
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
