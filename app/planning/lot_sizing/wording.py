"""Numbers and places as they appear in messages."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

from app.planning.core.faults import Fault, quoted
from app.planning.lot_sizing.schema import Days, Run

MOST_OF_A_CODE = 20
"""A mistake in an export repeats on every item, and would bury the other warnings."""


def figure(value: float) -> str:
    """To the four decimals that show any breach of a limit, without trailing zeros."""
    return f"{value:,.4f}".rstrip("0").rstrip(".")


def time_in(unit: str | None, time: float, otherwise: str = "") -> str:
    """With the plan's unit of time, or where it states none with the words `otherwise`."""
    if unit is None:
        return f"{figure(time)} {otherwise}".rstrip()
    shown = round(time, 2) or time
    return f"{figure(shown)} {unit}{'s' * (shown != 1)}"


def duration(value: int | Days) -> str:
    """A number of periods stands bare, as it does in the plan."""
    return f"{figure(value.days)} day{'s' * (value.days != 1)}" if isinstance(value, Days) else str(value)


@lru_cache(maxsize=4096)
def named(name: str) -> str:
    """`quoted`, for the ids and labels that thousands of messages repeat."""
    return quoted(name)


def place(item: str, line: str, period: str) -> str:
    return f"{named(item)} on line {named(line)} in period {named(period)}"


def place_of(run: Run) -> str:
    return place(run.item, run.line, run.period)


def thinned(warnings: Iterable[Fault]) -> list[Fault]:
    kept, seen = [], Counter[str]()
    for warning in warnings:
        seen[warning.code] += 1
        if seen[warning.code] <= MOST_OF_A_CODE:
            kept.append(warning)
    left_out = ((code, count - MOST_OF_A_CODE) for code, count in seen.items() if count > MOST_OF_A_CODE)
    return kept + [Fault(code=code, message=f"{more:,} more like this are not listed.") for code, more in left_out]
