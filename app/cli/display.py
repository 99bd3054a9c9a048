"""What the command line prints. Users' text is always shown as text, never obeyed as markup or terminal escapes."""

import sys
import unicodedata
from collections.abc import Iterable
from typing import NoReturn

import rich.box
import rich.table
import typer
from rich.console import Console
from rich.text import Text

from app.planning.core import views
from app.planning.core.faults import Fault
from app.planning.core.result import Result
from app.planning.core.views import Table
from app.planning.kinds import KINDS

NO_SOLUTION, BAD_INPUT = 1, 2

_REORDERING = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


def console(stderr: bool = False) -> Console:
    """A file or a pipe has no width to fit, so nothing is wrapped there."""
    terminal = (sys.stderr if stderr else sys.stdout).isatty()
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=None if terminal else 10_000)


def plain(text: str, style: str = "") -> Text:
    """Control characters, and those that the terminal cannot encode, are spelled out."""
    shown = "".join(ascii(character)[1:-1] if _is_control(character) else character for character in text)
    encoding = sys.stdout.encoding or "utf-8"
    return Text(shown.encode(encoding, "backslashreplace").decode(encoding), style)


def _is_control(character: str) -> bool:
    return unicodedata.category(character) in ("Cc", "Zl", "Zp") or unicodedata.bidirectional(character) in _REORDERING


def number(value: float) -> str:
    digits = 3 if abs(value) < 1 else 2
    return f"{round(value, digits) + 0:,.{digits}f}".rstrip("0").removesuffix(".")


def note(message: str) -> None:
    console(stderr=True).print(plain(message), soft_wrap=True)


def fail(*lines: str, code: int = BAD_INPUT) -> NoReturn:
    for line in lines:
        note(line)
    raise typer.Exit(code)


def fault_lines(faults: Iterable[Fault]) -> list[str]:
    return [f"  {fault}" for fault in faults]


def standing(result: Result) -> str:
    figures = {"objective": result.objective, "bound": result.bound}
    parts = [f"{name} {number(value)}" for name, value in figures.items() if value is not None]
    return ", ".join([*parts, *([] if result.gap is None else [f"gap {result.gap:.2%}"])])


def show_result(result: Result, title: str) -> None:
    """The verdict comes last, where a long schedule does not push it off the screen."""
    out = console()
    out.print(plain(title, "bold underline"), end="\n\n")
    for table in KINDS[result.kind].summary(result):
        show_table(table)
    for heading, faults in (("Warnings", result.warnings), ("Broken rules", result.violations)):
        if faults:
            out.print(plain(heading, "bold"), *map(plain, fault_lines(faults)), "", sep="\n")
    ending = {"time_limit": ", at the time limit", "stopped": ", stopped early"}.get(result.stop_reason or "", "")
    verdict = ": ".join(filter(None, [result.status.capitalize(), standing(result)]))
    out.print(plain(f"{verdict} ({result.seconds:.1f} s{ending})", "bold"))


def show_table(table: Table) -> None:
    console().print(plain(table.title, "bold"), _rich_table(table), "", sep="\n")


def _rich_table(table: Table) -> rich.table.Table:
    shown = rich.table.Table(box=rich.box.SIMPLE_HEAD, show_edge=False)
    rows = [[views.plain(cell) for cell in row] for row in table.rows]
    for index, column in enumerate(table.columns):
        numeric = any(isinstance(row[index], int | float) for row in rows)
        shown.add_column(plain(column), justify="right" if numeric else "left", overflow="fold")
    for row in rows:
        shown.add_row(*(plain(number(cell) if isinstance(cell, int | float) else cell or "") for cell in row))
    return shown
