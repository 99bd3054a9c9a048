"""The tabs of a result's screen, and the shapes that say what needs a planner. Every text is plain, never markup."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, Protocol

from app.planning.core.views import Tone


class Titled(Protocol):
    """Anything that a panel shows: a table, a chart, or a shape such as those below."""

    @property
    def title(self) -> str: ...


@dataclass(frozen=True)
class Subject:
    """One of several things to choose from."""

    id: str
    """What a request or an edit calls it."""
    name: str
    """What people call it."""


@dataclass(frozen=True)
class Panel:
    """One tab. Its content is made only when it is open, so listing a kind's panels must cost little."""

    title: str
    """Unlike that of any other panel or table of the result."""
    make: Callable[[str | None], Sequence[Titled]]
    """Gives its shapes from the top, for the id of one of `subjects`, or for None if there are none."""
    subjects: Sequence[Subject] = ()
    """It shows one of these at a time, by default the first."""
    subject_name: str = ""
    """What they are, such as "Item"."""
    replaces_charts: bool = False
    """The kind's charts are among its panels, and get no tab of their own."""


@dataclass(frozen=True)
class PanelLink:
    """Leads to another tab of the same result."""

    label: str
    """Its text."""
    part: str | None
    """The title of a panel or a table. Null: there is nowhere to go, and it is only a name."""
    subject: str | None = None
    """The id of one of that panel's subjects."""
    find: str | None = None
    """Text to search for there."""
    slot: str | None = None
    """In a Gantt chart: the id of the slot to show."""


@dataclass(frozen=True)
class Concern:
    """Something that a planner should look at."""

    what: str
    """The sort of trouble, such as "Lost demand"."""
    of: PanelLink
    """The item, line or order that it concerns."""
    when: str
    """A period, a date or a range of them."""
    amount: float | None
    """How much."""
    unit: str | None
    """Of the amount."""
    why: str
    """Its cause, in sentences."""
    tone: Tone = "warning"
    """How grave it is."""
    cost: float | None = None
    """What it costs, where it has a price."""
    related: Sequence[PanelLink] = ()
    """Where its cause or its effect can be seen."""
    begins: str | None = None
    """One of its list's `periods`."""


@dataclass(frozen=True)
class Concerns:
    """A list to work through."""

    title: str
    """What they have in common."""
    entries: Sequence[Concern]
    """The most pressing first."""
    remark: str = ""
    """Such as how they are ordered or, without entries, that all is well."""
    left_out: int = 0
    """How many less pressing ones are not listed."""
    periods: Sequence[str] = ()
    """In order, if the list can be narrowed to what begins soon."""
    type: Literal["concerns"] = "concerns"
    """Tells it from other shapes."""


@dataclass(frozen=True)
class HeatRow:
    """The time of one line, machine or crew."""

    of: PanelLink
    """Whose it is."""
    used: Sequence[float]
    """For each column."""
    available: Sequence[float]
    """Likewise, without overtime."""
    is_bottleneck: bool = False
    """It is the busiest over all columns."""


@dataclass(frozen=True)
class HeatMap:
    """Load as a share of capacity."""

    title: str
    """What it shows."""
    columns: Sequence[str]
    """Such as periods."""
    rows: Sequence[HeatRow]
    """The busiest first."""
    unit: str | None = None
    """Of time."""
    column_links: Sequence[PanelLink] = ()
    """For each column, if any: where its work can be seen. Its label says what the column covers."""
    type: Literal["heat_map"] = "heat_map"
    """Tells it from other shapes."""


MOST_CONCERNS = 500


def listed(
    title: str, entries: Sequence[Concern], remark: str, left_out: int = 0, periods: Sequence[str] = ()
) -> Concerns:
    """The first of `entries`, and a count of the others."""
    return Concerns(title, entries[:MOST_CONCERNS], remark, left_out + max(len(entries) - MOST_CONCERNS, 0), periods)


def span_of(first: str, last: str) -> str:
    return first if first == last else f"{first} to {last}"
