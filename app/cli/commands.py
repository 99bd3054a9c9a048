"""The list of commands.

Every command pays for what these modules import at their top. So each imports for itself what `solve` on a JSON file
does not need: spreadsheets, reports, and the web and database libraries.
"""

from collections.abc import Callable

import typer

from app.cli import (
    backtesting,
    converting,
    day_sheets,
    documents,
    hand_overs,
    history,
    keys,
    models,
    previewing,
    rolling,
    service,
)

cli = typer.Typer(
    help="Production plans with their cost and a proved gap.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
COMMANDS: list[Callable[..., None]] = [
    documents.solve,
    documents.evaluate,
    day_sheets.day_sheet,
    rolling.roll,
    hand_overs.hand_over,
    previewing.preview,
    converting.convert,
    models.supplement,
    models.manufacturing_orders,
    converting.example,
    history.uncertainty,
    backtesting.backtest,
    service.demo,
    service.serve,
    service.worker,
    service.migrate,
    service.warm_up,
]
for command in COMMANDS:
    cli.command()(command)
cli.add_typer(keys.commands, name="keys")
