"""What a kind gives to the command and the route that roll a plan forward."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from app.planning.core.documents import Document, Plan
from app.planning.core.faults import Fault
from app.planning.core.sheets import Sheet

PlanT = TypeVar("PlanT", bound=Plan)
SolutionT = TypeVar("SolutionT", bound=Document)


class NextPlan(NamedTuple):
    plan: Plan
    warnings: list[Fault]
    """Those of the roll, not of the plan."""


class SolutionSheets(NamedTuple):
    """How a solution is read back from the workbook of its result."""

    model: type[Document]
    """Has a list for each sheet."""
    sheets: Sequence[Sheet]
    """The first is in every result that has a solution."""
    solution: Callable[[Any], dict[str, Any]]
    """From an instance of `model` to the raw solution."""


@dataclass(frozen=True)
class Rolling(Generic[PlanT, SolutionT]):
    roll: Callable[[PlanT, SolutionT, str, Any, bool | None], NextPlan]
    """Takes a plan, its solution, the new first period, the actuals, and whether to add periods at the end.
    Its faults and warnings have paths under `to`, `extend`, `solution` and `actuals`."""
    actuals_model: type[Document]
    """What really happened. It has the flag `complete`, and lists that may be left out."""
    sheets: Sequence[Sheet]
    """One for each of those lists."""
    aliases: Mapping[str, Sequence[str]]
    """Other names for their titles and headers."""
    solution_sheets: SolutionSheets
