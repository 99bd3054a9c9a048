"""The report of a service-level result."""

from typing import Literal

from app.planning.probability.report import ChanceReport, StatedProbability


class ConstraintStanding(StatedProbability):
    """How the solution meets one constraint. A certain one has only `id`, `relation`, `limit`, `mean`, `uncertain`."""

    id: str
    """The constraint's id."""
    relation: Literal["at_most", "at_least", "equals"]
    """How the sum must stand to the limit."""
    limit: float
    """The limit, or its mean."""
    mean: float
    """The mean of the sum."""
    uncertain: bool
    """Whether any of its numbers follows a law."""
    required: float | None = None
    """The probability that it asks for."""
    expected_overrun: float | None = None
    """By how much the limit is missed, as a mean over all outcomes. With a `bounded` law, an upper limit."""
    worst_overrun: float | None = None
    """By how much it is missed at worst; null where a law has no worst value."""
    budget: float | None = None
    """The budget that it must survive, if it has one."""


class ServiceLevelReport(ChanceReport):
    """Its probability is how often all uncertain constraints hold together."""

    sense: Literal["max", "min"] | None = None
    """As in the plan."""
    constraints: list[ConstraintStanding] = []
    """In the plan's order."""
    closest_values: dict[str, float] = {}
    """For an infeasible plan: the values of the variables that hold once the limits give by the `shortfalls`."""
