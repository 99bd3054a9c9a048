"""The command that replays a demand history against a production plan."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Argument, Option

from app.cli import files
from app.cli.display import NO_SOLUTION, console, fail, fault_lines, note, say, show_chart, show_table
from app.cli.documents import check_options
from app.cli.history_files import Source, read_histories
from app.cli.output import check_output, format_of, write_output
from app.cli.setup import local_runner, read_settings, wait_until_warm
from app.cli.signals import signals_held
from app.files.formats import write_json
from app.files.sheets.grid import Reading
from app.planning.core.faults import InvalidInput, parse
from app.planning.core.result import Result
from app.planning.kinds import parse_plan

if TYPE_CHECKING:
    from app.planning.lot_sizing.backtest.schema import Backtest
    from app.planning.lot_sizing.backtest.simulation import Simulation

USUAL_SECONDS = 10.0

MRP_SECONDS = 600.0
"""An MRP run has no search to cut short, and half of one would flatter the other policies."""


def backtest(
    file: files.PlanFile,
    history: Annotated[
        Path, Argument(metavar="HISTORY", help="Past sales: a row for each item, or one for each sale.")
    ],
    start: Annotated[str | None, Option(help="The history's column that stands for the plan's first period.")] = None,
    periods: Annotated[int | None, Option(help="How many periods to live.", show_default="up to 14")] = None,
    forecast: Annotated[
        Literal["plan", "average"] | None, Option(help="Plan on the plan's own demand, or on the latest periods'.")
    ] = None,
    lookback: Annotated[int | None, Option(help="The periods averaged.", show_default="8, or 28 days")] = None,
    notice: Annotated[
        int | None, Option(help="The first periods, in which changes count.", show_default="half the plan, up to 7")
    ] = None,
    change_cost: Annotated[
        float | None, Option(help="Money for each change.", show_default="the plan's, or that of a setup")
    ] = None,
    time_limit: Annotated[
        float | None, Option(help="Seconds for each search.", show_default=f"{USUAL_SECONDS:g}")
    ] = None,
    work_limit: Annotated[float | None, Option(help="End each search on counted work, repeatably.")] = None,
    threads: Annotated[int | None, Option(help="The most cores to use; 2 unless given.")] = None,
    seed: Annotated[int, Option(help="Seeds the random choices of the searches.")] = 0,
    output: Annotated[Path | None, Option(help="Write the findings: .html with charts, .xlsx or .json.")] = None,
    demand: files.Demand = None,
    mapping: files.MappingFile = None,
    sheet: files.SheetName = None,
    history_sheet: Annotated[str | None, Option(help="The sheet that holds the history.")] = None,
    history_mapping: Annotated[
        str | None, Option(help="How to read the history: a JSON file or the JSON itself.")
    ] = None,
    decimal: files.Decimal = None,
    date_order: files.DateOrder = None,
    encoding: files.Encoding = None,
) -> None:
    """Plan, live one period on past demand, roll and repeat. Compares auto, auto with a cost of change, and mrp."""
    from app.planning.lot_sizing.backtest.history import History
    from app.planning.lot_sizing.backtest.schema import Settings
    from app.planning.lot_sizing.backtest.simulation import Simulation
    from app.planning.lot_sizing.schema import LotSizingPlan

    reading = Reading.model_construct(decimal=decimal, date_order=date_order, encoding=encoding, kind=None)
    kind, plan = parse_plan(files.read_plan(file, "auto", None, reading, demand, files.Mapped(mapping, sheet)))
    if not isinstance(plan, LotSizingPlan):
        fail(f"{file} is a {kind.name} plan. A backtest takes a lot_sizing plan.")
    settings: dict[str, object] = {"start": start, "periods": periods, "forecast": forecast, "lookback": lookback}
    settings |= {"notice": notice, "change_cost": change_cost}
    past, _ = read_histories(Source(history, reading, history_sheet, history_mapping), None, plan, "plan")
    try:
        simulation = Simulation(plan, History(*past), parse(Settings, settings))
    except InvalidInput as error:
        places = {"plan": str(file), "history": str(history)}
        fail(*(f"{places.get(f.path) or '--' + f.path.replace('_', '-')}: {f.message}" for f in error.faults))
    if time_limit is None:
        time_limit = USUAL_SECONDS if work_limit is None else MRP_SECONDS + 10 * min(max(work_limit, 0), 3600)
    limits = {"time_limit": time_limit, "work_limit": work_limit, "threads": threads, "seed": seed}
    check_options(kind, simulation.plan.model_dump(exclude_unset=True), limits)
    check_output(output, ("json", "html", "xlsx"), file, history, demand)
    with local_runner(read_settings().memory_limit) as runner:
        wait_until_warm(runner, [kind.name])
        with signals_held() as interrupted:
            with _progress_bar(simulation) as advance:

                def solve(raw: dict[str, Any], options: dict[str, Any]) -> Result | None:
                    own = {"time_limit": max(MRP_SECONDS, time_limit)} if options["method"] == "mrp" else {}
                    result = runner.run(raw, limits | options | own, should_stop=interrupted).result
                    advance()
                    return None if interrupted() else result

                found = simulation.run(solve)
            _conclude(found, f"Backtest: {plan.name or file.name}", output)


@contextmanager
def _progress_bar(simulation: "Simulation") -> Iterator[Callable[[], None]]:
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn, TimeRemainingColumn

    terminal = console(stderr=True)
    columns = (BarColumn(), MofNCompleteColumn(), "plans", TimeElapsedColumn(), TimeRemainingColumn(), "left")
    with Progress(
        *columns, console=terminal, transient=True, disable=not terminal.is_terminal, speed_estimate_period=3600
    ) as bar:
        task = bar.add_task("", total=simulation.settings.periods * len(simulation.policies))
        yield lambda: bar.advance(task)


def _conclude(found: "Backtest", title: str, output: Path | None) -> None:
    from app.planning.lot_sizing.backtest import views

    if not found.policies:
        fail("No period was lived.", *fault_lines(found.warnings), code=NO_SOLUTION)
    try:
        if output is not None:
            write_output(output, rendered(found, title, format_of(output)))
    finally:
        say(title)
        say(views.description(found))
        say("")
        show_table(views.costs(found))
        show_chart(views.charts(found)[0])
        show_table(views.outcome(found))
        for line in fault_lines(found.warnings):
            note(line)


def rendered(found: "Backtest", title: str, form: str) -> bytes:
    from app.files.result_files import result_workbook
    from app.files.result_view import ResultView
    from app.planning.lot_sizing.backtest import views
    from app.web.report import result_report

    if form == "json":
        return write_json(found.model_dump(mode="json"))
    view = ResultView.model_construct(
        title=title,
        status="feasible",
        verdict=views.description(found),
        objective=None,
        indicators=views.indicators(found),
        tables=[views.outcome(found), views.costs(found), views.by_period(found)],
        charts=list(views.charts(found)),
        violations=[],
        warnings=found.warnings,
    )
    return result_report(view) if form == "html" else result_workbook(view)
