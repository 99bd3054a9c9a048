"""The parts of a report that state probabilities, for any kind of plan that holds with one."""

from typing import Any, Literal

from app.planning.core.report import Part, Report
from app.planning.core.result import Status


class StatedProbability(Part):
    """A probability, and how it was obtained. It is null or absent where there is no solution to have one."""

    probability: float | None = None
    """How often the limit holds, or all limits together. With the method `bound`, the lower limit."""
    probability_method: Literal["exact", "bound", "estimate"] | None = None
    """With `bound` the truth lies within the limits. An `estimate` is simulated, with 99.9% confidence limits."""
    probability_limits: list[float] | None = None
    """`[lower, upper]`."""


class SimplerPlan(StatedProbability):
    """The best solution of a simpler model, with its true probability."""

    status: Status
    """Of the simpler model."""
    objective: float | None
    """Its value."""
    gain: float | None
    """The share by which the job's solution is better; null if the simpler model was not solved closely enough."""
    solution: dict[str, Any] | None
    """Its decisions."""


class ServiceLevelPoint(StatedProbability):
    """The plan solved again for another probability."""

    service_level: float
    """One of the job's `service_levels`."""
    status: Status
    """As in a result."""
    objective: float | None
    """As in a result."""
    bound: float | None
    """As in a result."""
    gap: float | None
    """As in a result."""
    solution: dict[str, Any] | None
    """The decisions for that level."""


class UnmetLimit(Part):
    """Something that an infeasible plan asks for and cannot have."""

    constraint: str | None = None
    """In a `service_level` plan: the constraint's id."""
    path: str
    """The place in the plan."""
    amount: float | None
    """By how much it is missed, in its own unit; null if that was not found in time."""
    message: str
    """The cause, for people."""


class ChanceReport(StatedProbability, Report):
    """What every kind with chance constraints reports."""

    required: float | None = None
    """The probability that the plan asks for."""
    assumption: str | None = None
    """The independence that the probabilities assume, in words."""
    comparison: dict[str, SimplerPlan] = {}
    """Under `worst_case` and `means`: the solution for the worst values, and the one for the mean values."""
    service_levels: list[ServiceLevelPoint] = []
    """A point for each of the job's `service_levels`, the lowest first."""
    shortfalls: list[UnmetLimit] = []
    """Why the plan is infeasible."""
