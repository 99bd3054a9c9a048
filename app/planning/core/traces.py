"""The shape that follows something down to what it rests on."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from app.planning.core.panels import PanelLink
from app.planning.core.views import Tone


@dataclass(frozen=True)
class TraceStep:
    """A lot that supplies the step above it."""

    level: int
    """0 for what supplies the subject itself. A step belongs to the nearest before it that has a lower level."""
    name: str
    """What it is a lot of."""
    source: str
    """Where it comes from, such as "Production order"."""
    quantity: float
    """The part of the lot that goes to the subject."""
    whole: float | None = None
    """The size of the lot."""
    unit: str | None = None
    """Of both."""
    reference: str | None = None
    """Such as the number of a production order."""
    where: str | None = None
    """A line or a supplier."""
    when: str | None = None
    """When it is made or arrives."""
    note: str | None = None
    """What to do about it, or to watch."""
    tone: Tone | None = None
    """How the note stands out."""
    link: PanelLink | None = None
    """Where the stock of what it is a lot of can be seen."""


@dataclass(frozen=True)
class Trace:
    """A tree of supply, from the top down."""

    title: str
    """Its subject."""
    summary: str
    """What becomes of the subject, in sentences."""
    tone: Tone | None
    """How that stands out."""
    steps: Sequence[TraceStep]
    """Each is followed by those that supply it."""
    assumptions: Sequence[str]
    """What the links rest on."""
    type: Literal["trace"] = "trace"
    """Tells it from other shapes."""
