"""Reads the instance files of Trigeiro, Thomas and McClain (1989): one machine, with setup times and costs."""

import math
import re
from typing import Any

from app.files.text import decode, invalid_file
from app.planning.core.faults import quoted

COLUMNS = 15
"""Demand comes in blocks of this many items: all their periods, then the next block."""

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")


class _Rows:
    """The lines that are not blank. Each must be as wide as expected, since a shifted table still looks like one."""

    def __init__(self, text: str) -> None:
        self._rows = ((number, line.split()) for number, line in enumerate(text.splitlines(), 1) if line.strip())

    def take(self, count: int, what: str) -> list[int | float]:
        line, words = next(self._rows, (0, []))
        if not words:
            raise invalid_file(f"The file ends before {what}.")
        for word in words:
            if not _NUMBER.fullmatch(word) or not math.isfinite(float(word)):
                raise invalid_file(f"Line {line} should hold {what}, but {quoted(word)} is not a number.")
        if len(words) != count:
            raise invalid_file(f"Line {line} should hold {what}: {count} numbers, not {len(words)}.")
        return [int(value) if value.is_integer() else value for value in map(float, words)]

    def expect_no_more_numbers(self) -> None:
        line, words = next(self._rows, (0, []))
        if words and _NUMBER.fullmatch(words[0]):
            raise invalid_file(f"Line {line} holds more demand than the numbers of items and periods call for.")


def read_trigeiro(data: bytes, name: str) -> dict[str, Any]:
    """The instance as a raw plan whose optimum is the published one."""
    rows = _Rows(decode(data))
    items, periods = rows.take(2, "the numbers of items and periods")
    if not (isinstance(items, int) and isinstance(periods, int) and items > 0 and periods > 0):
        raise invalid_file("The numbers of items and periods must be whole and positive.")
    rows.take(1, "the constant 1")  # some take it for a unit cost, which the published optima leave out
    (capacity,) = rows.take(1, "the capacity")
    figures = [rows.take(4, f"the times and costs of item {i + 1}") for i in range(items)]
    demands: list[tuple[float, ...]] = []
    for first in range(0, items, COLUMNS):
        width = min(COLUMNS, items - first)
        what = f"the demand for items {first + 1} to {first + width}"
        demands += zip(*(rows.take(width, f"{what} in period {t + 1}") for t in range(periods)), strict=True)
    rows.expect_no_more_numbers()
    products = [
        {"item": f"item-{i + 1}", "unit_time": unit_time, "setup_time": setup_time, "setup_cost": setup_cost}
        for i, (unit_time, _, setup_time, setup_cost) in enumerate(figures)
    ]
    return {
        "kind": "lot_sizing",
        "name": name,
        "periods": periods,
        "items": [
            {"id": product["item"], "demand": list(demand), "holding_cost": holding_cost}
            for product, demand, (_, holding_cost, _, _) in zip(products, demands, figures, strict=True)
        ],
        "lines": [{"id": "machine", "capacity": capacity, "products": products}],
    }
