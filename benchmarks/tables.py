"""Writes measured tables into `docs/benchmarks/lot-sizing.md`, each between its own pair of marker comments."""

import os
import platform
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import psutil

PAGE = Path(__file__).resolve().parent.parent / "docs" / "benchmarks" / "lot-sizing.md"


def hardware() -> str:
    """One line on the machine that measured."""
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"^model name\s*:\s*(.+)$", cpuinfo.read_text(), re.MULTILINE) if cpuinfo.exists() else None
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return (
        f"Measured on {cores} cores ({model[1] if model else platform.machine()}), "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB, {platform.system()}, Python {platform.python_version()}."
    )


def markdown(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """A table whose first column is text and whose others are figures."""
    rule = ["---", *["---:"] * (len(header) - 1)]
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in (header, rule, *rows))


def cell(value: float | None, form: str = ",.2f") -> str:
    return "none" if value is None else format(value, form)


def write_table(name: str, table: str, page: Path = PAGE) -> None:
    """Put `table` and the hardware between `<!-- table: NAME -->` and `<!-- end: NAME -->`.

    A page without those markers gets them at its end.
    """
    start, end = f"<!-- table: {name} -->", f"<!-- end: {name} -->"
    text = page.read_text(encoding="utf-8") if page.exists() else ""
    before, found, rest = text.partition(start)
    after = rest.partition(end)[2] if end in rest else rest or "\n"
    block = f"{start}\n{table.strip()}\n\n{hardware()}\n{end}"
    page.write_text(f"{before}{'' if found else chr(10)}{block}{after}", encoding="utf-8")
