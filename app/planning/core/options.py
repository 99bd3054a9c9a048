"""The options of a job. A kind's `options_model` says which of them it takes."""

from typing import Annotated, Any, Literal

from pydantic import Field

from app.planning.core.documents import Count, Document, Id, Whole

LONGEST_JOB = 7 * 86_400
"""Seconds."""

Factor = Annotated[float, Field(ge=0, le=1000)]
Probability = Annotated[float, Field(gt=0, le=1)]


class CommonOptions(Document):
    """The options that every kind takes."""

    task: Literal["solve", "evaluate"] = "solve"
    """`solve` searches for the best solution; `evaluate` costs the one in `solution`."""
    solution: dict[str, Any] | None = None
    """The solution to evaluate, or to start from. A start that the plan no longer allows is repaired."""
    time_limit: float = Field(default=60, gt=0, le=LONGEST_JOB)
    """Seconds. The job ends within this plus 10% plus 2 s, with the best solution found."""
    stall_limit: float | None = Field(default=None, gt=0, le=LONGEST_JOB)
    """Seconds, or units of work under a `work_limit`. Once there is a solution, the job ends as `stalled` after this
    long in which its objective and bound together moved by neither 0.1% nor a tenth of the gap. Absent: it goes on."""
    gap: float = Field(default=0.0001, ge=0, le=1)
    """The search ends as `optimal` once the proved relative gap is at most this."""
    method: Id = "auto"
    """One of the kind's methods, which `GET /v1/kinds` lists."""
    solver: Id = "auto"
    """`cbc` or `highs` for the mixed-integer models; `auto` takes the better one for each."""
    threads: Annotated[int, Field(ge=1, le=256), Whole] | None = None
    """The most processor cores to use. The default is 2, or 1 on a machine with one core."""
    seed: Count = 0
    """Seeds the random choices of the search."""


class ThresholdOptions(CommonOptions):
    threshold: float | None = Field(default=None, ge=0, le=1)
    """For the method `extended_benders`. At 1 a round adds only the worst scenarios; at 0, the default, also the worst
    for every smaller use of the budget."""


class BudgetOptions(CommonOptions):
    budget_factors: list[Factor] | None = Field(default=None, min_length=1, max_length=20)
    """For a plan with uncertain demand: solve it again with its budgets multiplied by each of these, and list the
    forecast cost and the worst cost in `report.price_of_protection`. That takes up to half of the time limit."""


class WorkOptions(CommonOptions):
    work_limit: float | None = Field(default=None, gt=0, le=LONGEST_JOB)
    """Units of counted work, each about a second on one core. The job runs on one core, and if it ends as `work_limit`,
    the same plan and options give the same solution again. `time_limit` still holds."""


class BaselineOptions(CommonOptions):
    baseline: Literal["mrp"] | None = None
    """For a production plan: also plan it with this method, and give the saving over that in `report.baseline`. That
    takes up to half of the time limit."""


class LevelOptions(CommonOptions):
    service_levels: list[Probability] | None = Field(default=None, min_length=1, max_length=20)
    """For a plan that must hold with a probability: solve it again at each of these, and list the value of each in
    `report.service_levels`. That takes up to half of the time limit."""


class Options(BaselineOptions, WorkOptions, LevelOptions, BudgetOptions, ThresholdOptions):
    """How to work on a plan. Every field is optional."""
