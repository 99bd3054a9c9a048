"""Numbers and places as they appear in messages."""

from functools import lru_cache

from app.planning.core.faults import quoted
from app.planning.lot_sizing.schema import Days, Run


def figure(value: float) -> str:
    """To the four decimals that show any breach of a limit, without trailing zeros."""
    return f"{value:,.4f}".rstrip("0").rstrip(".")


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
