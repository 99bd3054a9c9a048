"""Writes CSV in which text cannot be taken for a formula."""

import csv
import io
from collections.abc import Iterable, Sequence
from decimal import Decimal

from app.planning.core.views import Value

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|"}
_FORMULA = tuple("=+-@\t\r")


def write_csv(rows: Iterable[Sequence[Value]], separator: str = "comma", decimal: str = "point") -> bytes:
    """UTF-8, with the byte-order mark that Excel needs only where there is more than ASCII."""
    text = io.StringIO()
    mark = SEPARATORS[separator]
    plain, quoting = csv.writer(text, delimiter=mark), csv.writer(text, delimiter=mark, quoting=csv.QUOTE_ALL)
    others = set(SEPARATORS.values()) - {mark, ","}  # left bare, a reader could take one for the separator
    for row in rows:
        misleads = any(isinstance(value, str) and not others.isdisjoint(value) for value in row)
        (quoting if misleads else plain).writerow([_written(value, decimal) for value in row])
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _written(value: Value, decimal: str) -> str:
    if value is None or isinstance(value, bool):
        return {None: "", True: "true", False: "false"}[value]
    if isinstance(value, str):
        return f"'{value}" if value.startswith(_FORMULA) or value.lstrip().startswith(_FORMULA) else value
    number = format(Decimal(repr(value + 0)), "f").removesuffix(".0")
    return number.replace(".", ",") if decimal == "comma" else number
