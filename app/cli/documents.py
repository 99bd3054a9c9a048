"""The commands that solve and evaluate a plan in a file, with no server."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Exit, Option

from app.cli import files
from app.cli.delivery import Delivery
from app.cli.display import NO_SOLUTION, console, fail
from app.cli.output import check_output, format_of
from app.cli.setup import local_runner, read_settings, wait_until_warm
from app.cli.signals import signals_held
from app.cli.summary import standing
from app.files.icalendar import DIARY_FORMATS
from app.files.sheets.grid import Reading
from app.planning.core.faults import InvalidInput
from app.planning.core.options import LONGEST_JOB, Options
from app.planning.core.raw import Names
from app.planning.core.result import Result
from app.planning.core.search import Search
from app.planning.kinds import AnyKind, kind_of
from app.runner import with_report

RESULT_FORMATS = ("json", "xlsx", "html", "csv")

Output = Annotated[
    Path | None,
    Option(
        help="Write the result, whatever its status: .json, .xlsx, .html or .csv; a roster's calendars: .ics or .zip."
    ),
]
Employee = Annotated[
    str | None, Option(help="The one person whose shifts go into the .ics file; everybody unless given.")
]
CsvTable = Annotated[str | None, Option(help="The title of the table to write as CSV; the first unless given.")]
CsvSeparator = Annotated[Literal["comma", "semicolon", "tab", "pipe"], Option(help="Of the CSV that is written.")]
CsvDecimal = Annotated[Literal["point", "comma"], Option(help="The decimal mark of the CSV that is written.")]
Evidence = Annotated[bool, Option("--evidence", help="Also write the solution's evidence, which can be bulky.")]
Full = Annotated[bool, Option("--full", help="Print every row of a large result.")]

_DEFAULTS = Options()
_USUAL_STALL = "a quarter of the time limit, and at least 10"


def solve(
    file: files.PlanFile,
    time_limit: Annotated[float, Option(help="Seconds.")] = _DEFAULTS.time_limit,
    stall_limit: Annotated[
        float | None, Option(help="Stop after this many seconds without useful progress.", show_default=_USUAL_STALL)
    ] = None,
    work_limit: Annotated[float | None, Option(help="Stop after this much counted work, repeatably.")] = None,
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
    baseline: Annotated[Literal["mrp"] | None, Option(help="Also show the saving over this method.")] = None,
    solution: Annotated[Path | None, Option(help="A solution, or a whole result, to start from.")] = None,
    output: Output = None,
    evidence: Evidence = False,
    full: Full = False,
    csv_table: CsvTable = None,
    csv_separator: CsvSeparator = "comma",
    csv_decimal: CsvDecimal = "point",
    employee: Employee = None,
    source: files.Format = "auto",
    problem: files.Problem = None,
    demand: files.Demand = None,
    mapping: files.MappingFile = None,
    sheet: files.SheetName = None,
    decimal: files.Decimal = None,
    date_order: files.DateOrder = None,
    encoding: files.Encoding = None,
    kind_name: files.KindName = None,
) -> None:
    """Solve a plan. Ctrl-C ends the search and keeps its best solution."""
    reading = Reading.model_construct(decimal=decimal, date_order=date_order, encoding=encoding, kind=kind_name)
    plan = files.read_plan(file, source, problem, reading, demand, files.Mapped(mapping, sheet))
    kind = kind_of(plan)
    options: dict[str, Any] = {"time_limit": time_limit, "gap": gap, "method": method, "solver": solver}
    options |= {"threshold": threshold, "budget_factors": budget_factors or None, "baseline": baseline}
    if stall_limit is None and work_limit is None and 10 < time_limit <= LONGEST_JOB:
        stall_limit = max(10, time_limit / 4)
    options |= {"service_levels": service_levels or None, "stall_limit": stall_limit, "work_limit": work_limit}
    options |= {"threads": threads, "seed": seed, "solution": solution and files.read_solution(solution, kind)}
    check_options(kind, plan, options)
    _check_output(kind, plan, output, employee, file, demand)
    with supervised(plan, options) as result:
        conclude(plan, file, result, Delivery(output, evidence, full, csv_table, csv_separator, csv_decimal, employee))


def evaluate(
    file: files.PlanFile,
    solution: Annotated[Path, Option(help="A solution, or a whole result.", show_default=False)],
    time_limit: Annotated[float, Option(help="Seconds, where costing takes a solver.")] = _DEFAULTS.time_limit,
    output: Output = None,
    evidence: Evidence = False,
    full: Full = False,
    csv_table: CsvTable = None,
    csv_separator: CsvSeparator = "comma",
    csv_decimal: CsvDecimal = "point",
    employee: Employee = None,
    source: files.Format = "auto",
    problem: files.Problem = None,
    demand: files.Demand = None,
    mapping: files.MappingFile = None,
    sheet: files.SheetName = None,
    decimal: files.Decimal = None,
    date_order: files.DateOrder = None,
    encoding: files.Encoding = None,
    kind_name: files.KindName = None,
) -> None:
    """Cost a solution, and list the rules that it breaks."""
    reading = Reading.model_construct(decimal=decimal, date_order=date_order, encoding=encoding, kind=kind_name)
    plan = files.read_plan(file, source, problem, reading, demand, files.Mapped(mapping, sheet))
    kind = kind_of(plan)
    options = {"task": "evaluate", "solution": files.read_solution(solution, kind), "time_limit": time_limit}
    checked = check_options(kind, plan, options)
    _check_output(kind, plan, output, employee, file, demand)
    parsed = kind.parse_plan(plan)
    needs_solver = kind.needs_evidence(parsed)
    with supervised(plan, options) if needs_solver else nullcontext(Search(kind, parsed, checked).run()) as result:
        conclude(plan, file, result, Delivery(output, evidence, full, csv_table, csv_separator, csv_decimal, employee))


def check_options(kind: AnyKind, plan: dict[str, Any], options: dict[str, Any]) -> Options:
    try:
        checked = kind.parse_options(options)
        if checked.method != "auto" or checked.work_limit:  # otherwise every valid plan is covered
            kind.require_method(kind.parse_plan(plan), checked.task, checked.method, checked.work_limit)
        return checked
    except InvalidInput as error:
        fail(*(f"--{fault.path.replace('_', '-')}: {fault.message}" for fault in error.faults))


@contextmanager
def supervised(plan: dict[str, Any], options: dict[str, Any]) -> Iterator[Result]:
    """From the start of the search to the end of the block, a signal ends the search and nothing else."""
    with local_runner(read_settings().memory_limit) as runner:
        wait_until_warm(runner, [plan["kind"]])
        with signals_held() as interrupted:
            with _progress_bar(options["time_limit"]) as (on_progress, tick):

                def should_stop() -> bool:
                    tick()
                    return interrupted()

                result = runner.run(plan, options, on_progress, should_stop).result
            runner.close()
            yield with_report(result, plan)


def _check_output(
    kind: AnyKind, plan: dict[str, Any], output: Path | None, employee: str | None, *inputs: Path | None
) -> None:
    diaries = kind.tables.diaries
    check_output(output, (*RESULT_FORMATS, *(DIARY_FORMATS if diaries else ())), *inputs)
    if employee is None:
        return
    if diaries is None or output is None or format_of(output) not in DIARY_FORMATS:
        fail("--employee: this is for a roster, with an --output that ends in .ics or .zip.")
    people = Names("employee", kind.tables.people(kind.parse_plan(plan)))
    for fault in people.faults(employee):
        fail(f"--employee: {fault.message}")


def conclude(plan: dict[str, Any], file: Path, result: Result, delivery: Delivery) -> None:
    delivery.deliver(plan, result, plan.get("name") or file.name)
    if result.status not in ("optimal", "feasible"):
        raise Exit(NO_SOLUTION)


@contextmanager
def _progress_bar(seconds: float) -> Iterator[tuple[Callable[[Result], None], Callable[[], None]]]:
    """Yields a function that shows a better result, and one that moves the bar with the clock."""
    terminal, started = console(stderr=True), time.monotonic()
    if not terminal.is_terminal:
        yield lambda _: None, lambda: None
        return
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = (BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False))
    with Progress(*columns, console=terminal, transient=True) as bar:
        task = bar.add_task("searching", total=seconds)
        yield (
            lambda result: bar.update(task, description=standing(result) or "searching"),
            lambda: bar.update(task, completed=time.monotonic() - started),
        )
