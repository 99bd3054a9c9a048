"""Prints a result. A large one is shortened to what fits a few screens, and says what was left out."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from app.cli.display import console, fault_lines, number, plain, show_table
from app.planning.core.faults import Fault
from app.planning.core.result import ENDINGS, Result
from app.planning.core.views import Table
from app.planning.kinds import KINDS

MOST_ROWS = 60
"""A table or a list of faults up to this long is printed whole."""
FIRST_ROWS = 15
FIRST_OF_A_CODE = 3
MOST_CHARACTERS = 600
"""Of one cell or message."""


def standing(result: Result) -> str:
    figures = {"objective": result.objective, "bound": result.bound}
    parts = [f"{name} {number(value)}" for name, value in figures.items() if value is not None]
    return ", ".join([*parts, *([] if result.gap is None else [f"gap {result.gap:.2%}"])])


def show_result(result: Result, title: str, full: bool = False) -> bool:
    """Says whether anything was left out. The verdict comes last, where a schedule does not push it off the screen."""
    out, shortened = console(), False
    out.print(plain(title, "bold underline"), end="\n\n")
    for table in KINDS[result.kind].summary(result):
        shown = table if full else _first_rows(table)
        show_table(shown)
        shortened |= shown.title != table.title or list(map(tuple, shown.rows)) != list(map(tuple, table.rows))
    for heading, faults in (("Warnings", result.warnings), ("Broken rules", result.violations)):
        if faults:
            lines = fault_lines(faults) if full else _first_faults(faults)
            out.print(plain(heading, "bold"), *map(plain, lines), "", sep="\n")
            shortened |= lines != fault_lines(faults)
    ending = ENDINGS[result.stop_reason or "finished"]
    verdict = ": ".join(filter(None, [result.status.capitalize(), standing(result)]))
    out.print(plain(f"{verdict} ({result.seconds:.1f} s{ending})", "bold"))
    return shortened


def _first_rows(table: Table) -> Table:
    if len(table.rows) > MOST_ROWS:
        title = f"{table.title}: the first {FIRST_ROWS} of {len(table.rows):,} rows"
        table = replace(table, title=title, rows=table.rows[:FIRST_ROWS])
    rows = [tuple(_beginning(cell) if isinstance(cell, str) else cell for cell in row) for row in table.rows]
    return replace(table, rows=rows)


def _beginning(text: str) -> str:
    """Cut after a whole entry of a list, or a whole word, so that no number loses its last digits."""
    if len(text) <= MOST_CHARACTERS:
        return text
    start = text[:MOST_CHARACTERS]
    return f"{start.rpartition(', ')[0] or start.rpartition(' ')[0] or start} ..."


def _first_faults(faults: Sequence[Fault]) -> list[str]:
    """The first few of every code, so that a thousand of one cannot hide the only one of another."""
    if len(faults) <= MOST_ROWS:
        return list(map(_beginning, fault_lines(faults)))
    lines: list[str] = []
    for code, count in Counter(fault.code for fault in faults).items():
        lines += map(_beginning, fault_lines([fault for fault in faults if fault.code == code][:FIRST_OF_A_CODE]))
        if count > FIRST_OF_A_CODE:
            lines.append(f"  ... and {count - FIRST_OF_A_CODE:,} more with the code {code}.")
    return lines
