"""What a kind gives to the command and the routes that make the sheet for one day."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from app.planning.core.documents import Document, Plan

PlanT = TypeVar("PlanT", bound=Plan)
SolutionT = TypeVar("SolutionT", bound=Document)


@dataclass(frozen=True)
class DaySheets(Generic[PlanT, SolutionT]):
    """`for_today` and `of_scenario` raise `InvalidInput`."""

    today_model: type[Document]
    """What has become known about the day."""
    for_today: Callable[[PlanT, Any], dict[str, Any]]
    """The raw plan for such a day, on which to evaluate a solution. With None, the plan itself must state one day."""
    of_scenario: Callable[[PlanT, SolutionT, str | None], tuple[PlanT, SolutionT]]
    """A plan and a solution with evidence, narrowed to the scenario of this name. None means the only one."""
    as_forecast: Callable[[dict[str, Any]], dict[str, Any]]
    """A valid raw plan in the form whose demand a plain table, with a row for each period, can update."""
    table: str
    """The title of the result's table that lists the people."""
