"""Lists that are printed and handed to the people who do the work."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from app.planning.core.views import Table

LISTS = "Lists to print"
"""The title of the panel that holds them."""


@dataclass(frozen=True)
class PrintedPage:
    """What one line, machine or team is given. It begins on a new sheet of paper."""

    title: str
    """Whose it is."""
    tables: Sequence[Table]
    """The first is the work, in order. A column without values is filled in by hand."""
    remarks: Sequence[str] = ()
    """Sentences to read first."""


@dataclass(frozen=True)
class Printout:
    """The pages for one day, period or scenario."""

    title: str
    """Which one. It heads every page."""
    pages: Sequence[PrintedPage]
    """Only for those who have work."""
    remark: str = ""
    """For whoever prints it, such as who has no work."""
    days: Sequence[tuple[str, str]] = ()
    """Where the panel's subjects are dates: the first and last day of each. The first day is its id."""
    type: Literal["printout"] = "printout"
    """Tells it from other shapes."""


def idle(names: Sequence[str], most: int = 20) -> str:
    """A remark on those that get no page."""
    more = f" and {len(names) - most:,} more" if names[most:] else ""
    return f"No work for {', '.join(names[:most])}{more}." if names else ""


def on_day(moment: str | None, date: str | None) -> str | None:
    """An ISO time on the local clock, with its date unless that is `date`."""
    return moment and (moment[11:16] if moment[:10] == date else f"{moment[:10]} {moment[11:16]}")
