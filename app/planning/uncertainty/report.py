"""The parts of a report that show what uncertain demand costs, for any kind of plan."""

from typing import Any

from app.planning.core.report import Part, Report
from app.planning.core.result import Status


class BothCosts(Part):
    """What one solution costs on the forecast and in its worst case."""

    forecast_cost: float | None
    """Money, if demand follows the forecast."""
    worst_cost: float
    """Money, in the dearest scenario found."""
    worst_cost_bound: float
    """No scenario costs more than this."""
    worst_cost_proved: bool
    """Whether no scenario is dearer than the one found."""


class ProtectionPoint(BothCosts):
    """The plan solved again for another budget."""

    budget_factor: float
    """One of the job's `budget_factors`."""
    budget: float
    """The budget that this gives; with several items, the sum of theirs."""
    status: Status
    """As in a result."""
    gap: float | None
    """As in a result."""
    solution: dict[str, Any] | None
    """The decisions for that budget."""


class ProtectionReport(Report):
    """What protection against uncertain demand costs and gains."""

    forecast_plan: BothCosts | None = None
    """The solution that was made for the forecast alone."""
    price_of_protection: list[ProtectionPoint] = []
    """A point for each of the job's `budget_factors`."""
