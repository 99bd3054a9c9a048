"""What the command line prints. Users' text is always shown as text, never obeyed as markup or terminal escapes."""

import errno
import json
import math
import os
import shlex
import sys
import unicodedata
from collections.abc import Iterable
from typing import NoReturn, TextIO, cast

import rich.box
import rich.table
import typer
from rich.console import Console
from rich.text import Text

from app.planning.core import views
from app.planning.core.faults import Fault
from app.planning.core.views import Table

NO_SOLUTION, BAD_INPUT = 1, 2

_MOST_BARS = 44
"""Characters, so that a chart fits 80 columns."""

_REORDERING = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


class _Forgiving:
    """A standard stream whose reader may go away, as `head` or a closed terminal does. The command then goes on."""

    def __init__(self, stream: TextIO | None, is_output: bool) -> None:
        self._stream, self._is_output = stream, is_output
        self.encoding = (stream and stream.encoding) or "utf-8"

    def isatty(self) -> bool:
        return self._stream is not None and self._stream.isatty()

    def write(self, text: str) -> None:
        if self._stream is None:
            return
        try:
            self._stream.write(text)
            self._stream.flush()
        except OSError as error:
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())  # or Python would try again as it exits
            if self._is_output and error.errno not in (errno.EPIPE, errno.EIO):
                fail(f"Standard output cannot be written: {error.strerror}.")

    def flush(self) -> None:
        """Every write has been flushed."""


def console(stderr: bool = False) -> Console:
    """A file or a pipe has no width to fit, so nothing is wrapped there."""
    stream = cast(TextIO, _Forgiving(sys.stderr if stderr else sys.stdout, is_output=not stderr))
    return Console(file=stream, markup=False, emoji=False, highlight=False, width=None if stream.isatty() else 10_000)


def plain(text: str, style: str = "") -> Text:
    """Control characters, and those that the terminal cannot encode, are spelled out."""
    shown = "".join(ascii(character)[1:-1] if _is_control(character) else character for character in text)
    encoding = (sys.stdout and sys.stdout.encoding) or "utf-8"
    return Text(shown.encode(encoding, "backslashreplace").decode(encoding), style)


def _is_control(character: str) -> bool:
    return unicodedata.category(character) in ("Cc", "Zl", "Zp") or unicodedata.bidirectional(character) in _REORDERING


def number(value: float) -> str:
    digits = 3 if abs(value) < 1 else 2
    return f"{round(value, digits) + 0:,.{digits}f}".rstrip("0").removesuffix(".")


def say(message: str) -> None:
    console().print(plain(message), soft_wrap=True)


def note(message: str) -> None:
    console(stderr=True).print(plain(message), soft_wrap=True)


def fail(*lines: str, code: int = BAD_INPUT) -> NoReturn:
    for line in lines:
        note(line)
    raise typer.Exit(code)


def fault_lines(faults: Iterable[Fault]) -> list[str]:
    lines = []
    for fault in faults:
        lines.append(f"  {fault}")
        if fault.mapping is not None:
            lines.append(f"    --mapping {shlex.quote(json.dumps(fault.mapping, ensure_ascii=False))}")
    return lines


def show_table(table: Table) -> None:
    console().print(plain(table.title, "bold"), _rich_table(table), "", sep="\n")


def show_chart(chart: views.Chart) -> None:
    """Each series as a row of bars, all on one scale. A long one is thinned to fit, and keeps its last value."""
    values = [value or 0.0 for series in chart.series for value in series.values]
    low, high, step = min(values), max(values), math.ceil(len(chart.x) / _MOST_BARS)
    heights = "▁▂▃▄▅▆▇█" if "utf" in ((sys.stdout and sys.stdout.encoding) or "utf-8").lower() else "_.:-=+*#"

    def bar(value: float | None) -> str:
        return heights[round((len(heights) - 1) * ((value or 0.0) - low) / (high - low or 1.0))]

    width = min(max(_MOST_BARS // len(chart.x), 1), 3)
    rows = [(s.name, "".join(width * bar(v) for v in s.values[::-step][::-1]), s.values[-1]) for s in chart.series]
    title = f"{chart.title}, on a scale from {number(low)} to {number(high)}"
    show_table(Table(title, ("", f"{chart.x[0]} to {chart.x[-1]}", "At the end"), rows))


def _rich_table(table: Table) -> rich.table.Table:
    shown = rich.table.Table(box=rich.box.SIMPLE_HEAD, show_edge=False)
    rows = [[views.plain(cell) for cell in row] for row in table.rows]
    for index, column in enumerate(table.columns):
        numeric = any(isinstance(row[index], int | float) for row in rows)
        shown.add_column(plain(column), justify="right" if numeric else "left", overflow="fold")
    for row in rows:
        shown.add_row(*(plain(number(cell) if isinstance(cell, int | float) else cell or "") for cell in row))
    return shown
