"""The report of a coverage result."""

from app.planning.core.report import Part
from app.planning.probability.report import ChanceReport


class PointChoice(Part):
    """A point, and whether it is measured."""

    id: str
    """The point's id."""
    group: str | None
    """Its group's id."""
    chosen: bool
    """Whether the solution has it."""
    mean_volume: float
    """The mean of its volume."""


class CoverageReport(ChanceReport):
    """Its probability is how often the chosen points see the share."""

    expected_overrun: float | None = None
    """The volume by which the share is missed, as a mean over all outcomes."""
    share: float | None = None
    """The share that the plan asks for."""
    share_of_means: float | None = None
    """The share that is seen when every volume is at its mean; null if they are all 0."""
    assured_share: float | None = None
    """The largest share that these points see as surely as the plan asks."""
    groups: list[str] = []
    """The ids of the groups that are paid for."""
    points: list[PointChoice] = []
    """In the plan's order."""
