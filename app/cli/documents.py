"""The commands that work on files, with no server."""

import contextlib
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated, Any

from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from typer import Argument, Exit, Option

from app.cli.display import NO_SOLUTION, console, fail, fault_lines, show_result, standing
from app.cli.setup import read_settings, wait_until_warm
from app.files.formats import READERS, write_json
from app.files.json_reader import read_json
from app.planning.core.faults import InvalidInput, quoted
from app.planning.core.options import Options
from app.planning.core.result import Result
from app.planning.core.search import Search
from app.planning.kinds import AnyKind, kind_of
from app.runner import Runner, with_report

PlanFile = Annotated[Path, Argument(metavar="FILE", help="The plan.", show_default=False)]
Format = Annotated[str, Option("--from", metavar="FORMAT", help=f"The plan's format: {' or '.join(READERS)}.")]
Output = Annotated[Path | None, Option(help="Write the result to this .json file, whatever its status.")]
Evidence = Annotated[bool, Option("--evidence", help="Also write the solution's evidence, which can be bulky.")]

_DEFAULTS = Options()


def solve(
    file: PlanFile,
    time_limit: Annotated[float, Option(help="Seconds.")] = _DEFAULTS.time_limit,
    gap: Annotated[float, Option(help="Stop once the proved relative gap is at most this.")] = _DEFAULTS.gap,
    method: Annotated[str, Option(help="One of the methods of the plan's kind.")] = _DEFAULTS.method,
    solver: Annotated[str, Option(help="The solver of the mixed-integer models.")] = _DEFAULTS.solver,
    threads: Annotated[int | None, Option(help="The most cores to use; 2 unless given.")] = None,
    seed: Annotated[int, Option(help="Seeds the random choices of the search.")] = _DEFAULTS.seed,
    threshold: Annotated[float | None, Option(help="For the method extended_benders: from 0 to 1.")] = None,
    budget_factors: Annotated[
        list[float] | None, Option("--budget-factor", help="Also solve with the budgets times this. May be repeated.")
    ] = None,
    service_levels: Annotated[
        list[float] | None, Option("--service-level", help="Also solve at this probability. May be repeated.")
    ] = None,
    solution: Annotated[Path | None, Option(help="A solution, or a whole result, to start from.")] = None,
    output: Output = None,
    evidence: Evidence = False,
    source: Format = "json",
) -> None:
    """Solve a plan. Ctrl-C ends the search and keeps its best solution."""
    plan = _read_plan(file, source)
    kind = kind_of(plan)
    options: dict[str, Any] = {"time_limit": time_limit, "gap": gap, "method": method, "solver": solver}
    options |= {"threshold": threshold, "budget_factors": budget_factors or None}
    options |= {"service_levels": service_levels or None}
    options |= {"threads": threads, "seed": seed, "solution": solution and _read_solution(solution, kind)}
    _check_options(kind, options)
    check_output(output, file)
    _conclude(_supervised(plan, options), plan.get("name") or file.name, output, evidence)


def evaluate(
    file: PlanFile,
    solution: Annotated[Path, Option(help="A solution, or a whole result.", show_default=False)],
    time_limit: Annotated[float, Option(help="Seconds, where costing takes a solver.")] = _DEFAULTS.time_limit,
    output: Output = None,
    evidence: Evidence = False,
    source: Format = "json",
) -> None:
    """Cost a solution, and list the rules that it breaks."""
    plan = _read_plan(file, source)
    kind = kind_of(plan)
    options = {"task": "evaluate", "solution": _read_solution(solution, kind), "time_limit": time_limit}
    checked = _check_options(kind, options)
    check_output(output, file)
    parsed = kind.parse_plan(plan)
    result = _supervised(plan, options) if kind.needs_evidence(parsed) else Search(kind, parsed, checked).run()
    _conclude(result, plan.get("name") or file.name, output, evidence)


def convert(
    file: PlanFile,
    output: Annotated[Path, Option(help="The .json file to write.", show_default=False)],
    source: Format = "json",
) -> None:
    """Write a plan from another format as JSON."""
    plan = _read_plan(file, source)
    check_output(output, file)
    write_output(output, plan)


@contextlib.contextmanager
def blaming(file: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        fail(f"{file}: {error.strerror}.")
    except InvalidInput as error:
        fail(f"{file} cannot be used:", *fault_lines(error.faults))


def _read_plan(file: Path, source: str) -> dict[str, Any]:
    if source not in READERS:
        fail(f"--from: Unknown format {quoted(source)}: choose from {', '.join(READERS)}.")
    with blaming(file):
        return READERS[source](file.read_bytes(), os.fsencode(file.stem).decode(errors="replace"))


def _read_solution(file: Path, kind: AnyKind) -> dict[str, Any]:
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


def _check_options(kind: AnyKind, options: dict[str, Any]) -> Options:
    try:
        return kind.parse_options(options)
    except InvalidInput as error:
        fail(*(f"--{fault.path.replace('_', '-')}: {fault.message}" for fault in error.faults))


def _supervised(plan: dict[str, Any], options: dict[str, Any]) -> Result:
    with Runner(read_settings().memory_limit) as runner:
        wait_until_warm(runner)
        with _interruption() as interrupted, _progress_bar(options["time_limit"]) as (on_progress, tick):

            def should_stop() -> bool:
                tick()
                return interrupted.is_set()

            return with_report(runner.run(plan, options, on_progress, should_stop).result, plan)


def check_output(output: Path | None, plan_file: Path) -> None:
    """Before the search, so that a slip in the name does not cost its result."""
    if output is None:
        return
    if output.suffix.lower() not in (".json", ""):
        fail(f"--output: Only JSON can be written, so {output} should end in .json.")
    if output.is_dir() or not output.parent.is_dir():
        fail(f"--output: {output} should be a file in a folder that exists.")
    if not os.access(output if output.exists() else output.parent, os.W_OK):
        fail(f"--output: {output} cannot be written.")
    if output.exists() and output.samefile(plan_file):
        fail(f"--output: {output} is the plan itself, and would be overwritten.")


def write_output(output: Path, document: dict[str, Any]) -> None:
    with blaming(output):
        output.write_bytes(write_json(document))


def _conclude(result: Result, title: str, output: Path | None, evidence: bool) -> None:
    if output is not None:
        write_output(output, (result if evidence else result.without_evidence()).model_dump(mode="json"))
    show_result(result, title)
    if result.status not in ("optimal", "feasible"):
        raise Exit(NO_SOLUTION)


@contextlib.contextmanager
def _interruption() -> Iterator[threading.Event]:
    interrupted = threading.Event()
    before = {number: signal.signal(number, lambda *_: interrupted.set()) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield interrupted
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextlib.contextmanager
def _progress_bar(seconds: float) -> Iterator[tuple[Callable[[Result], None], Callable[[], None]]]:
    """Yields a function that shows a better result, and one that moves the bar with the clock."""
    terminal, started = console(stderr=True), time.monotonic()
    columns = (BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    with Progress(*columns, console=terminal, transient=True, disable=not terminal.is_terminal) as bar:
        task = bar.add_task("searching", total=seconds)
        yield (
            lambda result: bar.update(task, description=standing(result) or "searching"),
            lambda: bar.update(task, completed=time.monotonic() - started),
        )
