"""The report's entry for a plan to compare with: the one for the worst case, or the one on means."""

from typing import Any

from app.planning.core.documents import Document
from app.planning.core.result import Status
from app.planning.core.search import Search
from app.planning.probability.evaluation.sums import NO_CHANCE, Chance
from app.planning.probability.report import SimplerPlan


def compared(
    search: Search[Any, Any],
    status: Status,
    objective: float | None = None,
    chance: Chance | None = None,
    solution: Document | None = None,
) -> SimplerPlan:
    """`gain` is the share by which the job's plan is better than this one."""
    gain = None
    if objective and search.best is not None:
        gain = round(search.sign * (objective - search.objective) / abs(objective), 9) + 0.0
    return SimplerPlan(
        status=status,
        objective=None if objective is None else round(objective, 9) + 0.0,
        **(NO_CHANCE if chance is None else chance.described()),
        gain=gain,
        solution=None if solution is None else solution.model_dump(mode="json", exclude_none=True),
    )
