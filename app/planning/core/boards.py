"""A Gantt chart to work on. A kind that offers one takes these edits, in which `task` stands for a task's `at`:

| `what` | `at` | Value |
|---|---|---|
| `move` | task, lane, slot | Its place from 0 among the other tasks there, or true for the cheapest place |
| `move_to_time` | task, lane | Its start on the axis. Only on a board that `is_timed` |
| `resize` | task | Its amount |
| `pin` | task | True or false |
| `remove` | task | True |
| `add` | choice, lane, slot, and a place unless it is to be the cheapest | Its amount |
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from app.planning.core.panels import PanelLink
from app.planning.core.views import Tone

Stretch = tuple[float, float]


@dataclass(frozen=True)
class BoardLane:
    """A line or a machine."""

    id: str
    """What edits call it."""
    name: str
    """What people call it."""
    open: Sequence[Stretch] | None = None
    """When it works. Null: always."""


@dataclass(frozen=True)
class BoardSlot:
    """A stretch of the axis within which the tasks of a lane have an order, such as a period."""

    id: str
    """What edits and people call it."""
    start: float
    """On the axis."""
    end: float
    """Likewise."""


@dataclass(frozen=True)
class BoardChoice:
    """What can be added, such as an item."""

    id: str
    """What edits call it. Its tasks have this as their `of`, and share a colour."""
    name: str
    """What people call it."""
    lanes: Sequence[str]
    """Where it can be added."""
    amount: float
    """A usual amount."""
    step: float | None = None
    """Its amounts should be multiples of this."""
    unit: str | None = None
    """Of its amounts."""
    link: PanelLink | None = None
    """Where more is told of it."""


@dataclass(frozen=True, slots=True)
class BoardTask:
    """A run or an operation."""

    at: Sequence[str]
    """What edits call it."""
    of: str
    """The id of its choice."""
    lane: str
    """The lane's id."""
    slot: str
    """The slot's id."""
    work: Sequence[Stretch]
    """When it is worked on: at least one stretch, and several if it pauses."""
    changeover: Sequence[Stretch]
    """When its lane is made ready for it."""
    amount: float
    """Its quantity or duration."""
    rate: float | None
    """The amount that one more unit of the axis would add, while its lane works. Null if its amount takes no time."""
    is_pinned: bool
    """A new search keeps it."""
    detail: str = ""
    """What tells it from the other tasks of its choice, such as "operation 2"."""
    lanes: Sequence[str] | None = None
    """Where it can go. Null: the lanes of its choice."""
    trouble: str | None = None
    """What is wrong with it."""


@dataclass(frozen=True)
class BoardAlert:
    """Trouble of a whole lane in one slot."""

    lane: str
    """The lane's id."""
    slot: str
    """The slot's id."""
    text: str
    """Such as by how much it is overloaded."""
    tone: Tone
    """How grave it is."""


@dataclass(frozen=True)
class BoardWords:
    """What the kind's planners call things, in lower case."""

    task: str
    """Such as "run"."""
    choice: str
    """Such as "item"."""
    lane: str
    """Such as "line"."""
    amount: str
    """Such as "quantity"."""
    add: str
    """The label of the button that adds."""
    remove: str
    """The label of the button that removes."""
    remark: str
    """Sentences on what its edits do."""


@dataclass(frozen=True)
class Board:
    """Tasks on lanes, which people can move, resize, pin, add and remove."""

    title: str
    """What it shows."""
    words: BoardWords
    """For its controls."""
    lanes: Sequence[BoardLane]
    """From the top."""
    slots: Sequence[BoardSlot]
    """All that a task can be moved to, in order. They may reach beyond `start` and `end`."""
    choices: Sequence[BoardChoice]
    """What its tasks are of."""
    tasks: Sequence[BoardTask]
    """Those of one lane and slot are in their order."""
    start: float
    """Of the part of the axis that is shown."""
    end: float
    """Likewise."""
    first_day: str | None = None
    """If given, the axis counts days of the local clock from the midnight that begins this ISO date."""
    alerts: Sequence[BoardAlert] = ()
    """At most one for a lane and slot."""
    marks: Sequence[tuple[float, str]] = ()
    """Upright lines with their labels, such as the present."""
    is_timed: bool = False
    """A task can start at any time. Otherwise the tasks of a lane and slot follow each other without a gap."""
    type: Literal["board"] = "board"
    """Tells it from other shapes."""
