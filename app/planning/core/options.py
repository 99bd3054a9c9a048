"""The options of a job."""

from typing import Any, Literal

from pydantic import Field

from app.planning.core.documents import Count, Document, Id


class Options(Document):
    """How to work on a plan. Every field is optional."""

    task: Literal["solve", "evaluate"] = "solve"
    """`solve` searches for the best solution; `evaluate` costs the one in `solution`."""
    solution: dict[str, Any] | None = None
    """The solution to evaluate, or to start from. A start that the plan no longer allows is repaired."""
    time_limit: float = Field(default=60, gt=0, le=7 * 86_400)
    """Seconds. The job ends within this plus 10% plus 2 s, with the best solution found."""
    gap: float = Field(default=0.0001, ge=0, le=1)
    """The search ends as `optimal` once the proved relative gap is at most this."""
    method: Id = "auto"
    """One of the kind's methods, which `GET /v1/kinds` lists."""
    solver: Id = "auto"
    """`cbc` or `highs` for the mixed-integer models; `auto` takes the better one for each."""
    threads: Count | None = Field(default=None, ge=1, le=256)
    """The most processor cores to use. The default is 2, or 1 on a machine with one core."""
    seed: Count = 0
    """Seeds the random choices of the search."""
