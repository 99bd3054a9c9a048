"""The shapes in which staff are planned: people by days, and the form for a day whose demand is known."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from app.planning.core.views import Tone


@dataclass(frozen=True)
class Duty:
    """Something that a person can do on a day."""

    at: Sequence[str]
    """What an edit calls it."""
    name: str
    """Short enough for a cell."""
    detail: str | None
    """Such as a skill."""
    about: str
    """Such as its full name and its hours."""
    colour: int
    """Duties with the same number share a colour."""


@dataclass(frozen=True)
class StaffDay:
    """One person on one day."""

    duty: int | None = None
    """A position in the grid's `duties`. Null: a day off."""
    pinned: bool = False
    """A new search keeps it."""
    absent: bool = False
    """They are on leave all day."""
    note: str | None = None
    """Such as a rule that it breaks."""
    tone: Tone | None = None
    """How the note stands out."""


@dataclass(frozen=True)
class StaffRow:
    """One person."""

    id: str
    """What an edit calls them."""
    name: str | None
    """What people call them."""
    days: Sequence[StaffDay]
    """One for each of the grid's `days`."""
    totals: Sequence[float]
    """One for each of the grid's `totals`."""
    duties: Sequence[int]
    """Those that they are qualified for."""


@dataclass(frozen=True)
class Reason:
    """Why one person does not fill an open place."""

    person: str
    """Their id."""
    message: str
    """In a sentence."""
    is_free: bool
    """They could take it without breaking a rule or leaving another place."""


@dataclass(frozen=True)
class StaffNeed:
    """The places of one duty on one day."""

    wanted: int
    """People."""
    assigned: int
    """People."""
    reasons: Sequence[Reason] | None = ()
    """Where people are missing: one for each who is qualified. Null if there are too many to explain."""


@dataclass(frozen=True)
class StaffGrid:
    """People by days. Its edits are `assign` at a person, a day and a duty's `at`, or without that for a day off;
    `swap` at a person and a day twice; and `pin` at a person and a day. Each person has a calendar file."""

    title: str
    """What it shows."""
    days: Sequence[str]
    """ISO dates."""
    duties: Sequence[Duty]
    """Those that are wanted or worked on these days."""
    people: Sequence[StaffRow]
    """In the plan's order."""
    totals: Sequence[str]
    """The names of each person's totals, which are over the whole horizon."""
    needs: Sequence[Sequence[StaffNeed | None]]
    """By duty and day. Null where there is no such place."""
    type: Literal["staff_grid"] = "staff_grid"
    """Tells it from other shapes."""


@dataclass(frozen=True)
class DayDemand:
    """A form whose figures go to `POST /v1/jobs/{id}/day-sheet` as `today.demand`."""

    title: str
    """What the figures count."""
    periods: Sequence[str]
    """Their names."""
    expected: Sequence[float]
    """The figures to start from."""
    part: str
    """The panel that shows the new job's day sheet."""
    type: Literal["day_demand"] = "day_demand"
    """Tells it from other shapes."""
