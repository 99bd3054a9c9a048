"""The report of a robust lot-sizing result. Every plan of this kind has a solution, so it has no shortfalls."""

from typing import Literal

from app.planning.core.report import Part
from app.planning.uncertainty.report import ProtectionReport


class DemandCourse(Part):
    """One course of demand and what it leaves. Each list has a number for each period."""

    demand: list[float]
    """Units wanted."""
    closing_stock: list[float]
    """Units in stock at the end of the period."""
    backlog: list[float]
    """Units still waiting at the end of the period."""


class RobustRound(Part):
    """One round of planning against the scenarios so far, and finding that plan's worst one."""

    round: int
    """From 1."""
    worst_cost: float | None
    """Of this round's plan."""
    bound: float | None
    """The best proved bound after this round."""
    seconds: float
    """Since the job began."""


class RobustReport(ProtectionReport):
    """Only `periods` is present for a solution of the wrong length."""

    periods: list[str] = []
    """The labels."""
    setups: int | None = None
    """The number of periods with production."""
    forecast_cost: float | None = None
    """Money, if demand follows the forecast."""
    forecast: DemandCourse | None = None
    """If demand follows the forecast."""
    worst: DemandCourse | None = None
    """In the worst case; null if the solution carries no evidence."""
    scenario: DemandCourse | None = None
    """In the scenario that a check was asked to replay."""
    adversary: Literal["budget_graph", "mip"] | None = None
    """How the worst cases were found."""
    rounds: list[RobustRound] = []
    """The history of the search."""
