"""The result envelope, which is the same for every kind."""

import math
from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field

from app.planning.core.faults import Fault

Status = Literal["optimal", "feasible", "infeasible", "unknown", "invalid"]
StopReason = Literal["finished", "time_limit", "stopped", "stalled", "work_limit"]

ENDINGS: dict[StopReason | None, str] = {
    "finished": "",
    "time_limit": ", at the time limit",
    "stopped": ", stopped early",
    "stalled": ", ended for lack of progress",
    "work_limit": ", at the work limit",
    None: ", still searching",
}
"""What follows a job's duration in a summary."""

EVIDENCE = "evidence"
"""The optional field of a solution that holds what a solver found out about it, for `check` to replay."""


class Output(BaseModel):
    """Something Planwell writes. Later releases may add fields."""

    model_config = ConfigDict(use_attribute_docstrings=True, json_schema_serialization_defaults_required=True)


class WorstCase(Output):
    """The dearest outcome that the plan's stated uncertainty allows."""

    objective: float
    """The value of the solution in that scenario."""
    scenario: dict[str, Any]
    """The scenario that causes it."""
    proved: bool
    """Whether no scenario is dearer. False when time ran out first."""
    bound: float
    """No scenario costs more than this."""
    costs: dict[str, float]
    """Named parts that add up to `objective`."""
    forecast_cost: float | None = None
    """The value of the same solution if demand follows the forecast; null for a plan that is costed on scenarios."""
    items_at_risk: list[dict[str, Any]] = Field(default_factory=list)
    """In a plan with several items, those whose cost the scenario raises, most first."""

    @classmethod
    def of(cls, objective: float, *, bound: float, proved: bool, **fields: Any) -> Self:
        """What is left between a proved worst case and a solver's bound is the solver's tolerance."""
        return cls(objective=objective, bound=objective if proved else max(bound, objective), proved=proved, **fields)


class Evaluation(Output):
    """What solver-free code finds for one solution."""

    violations: list[Fault] = Field(default_factory=list)
    """The rules that the solution breaks; empty when it is valid."""
    objective: float | None = None
    """The value of the solution; null when that takes evidence which the solution does not carry."""
    costs: dict[str, float] = Field(default_factory=dict)
    """Named parts that add up to `objective`."""
    report: dict[str, Any] = Field(default_factory=dict)
    """What follows from the decisions: stock, load, indicators, explanations."""
    worst_case: WorstCase | None = None
    """Null unless the plan states uncertainty and the solution carries its worst case as evidence."""
    warnings: list[Fault] = Field(default_factory=list)
    """What this solution shows to be a likely mistake in the plan."""
    ceiling: float | None = Field(default=None, exclude=True)
    """Where `objective` is a worst cost, the most that it can truly be. Searches rank solutions by this."""


class Result(Output):
    """The answer to a job."""

    kind: str
    """The kind of the plan."""
    method: str
    """The method that ran."""
    solver: str | None
    """The solver of its mixed-integer models; null when none was needed."""
    seconds: float
    """How long it ran."""
    status: Status
    """`optimal` (proved within the option `gap`), `feasible`, `infeasible` (proved; see `report.shortfalls`),
    `unknown` (no solution and no proof) or `invalid` (the evaluated solution breaks the rules in `violations`)."""
    stop_reason: StopReason | None
    """Why the search ended; null while it runs. Only a job with the option `stall_limit` ends as `stalled`, and only
    one with `work_limit` as that."""
    objective: float | None = None
    """The value of `solution`, computed by solver-free code."""
    bound: float | None = None
    """A proved bound on the best possible objective, or null."""
    gap: float | None = None
    """`abs(objective - bound) / max(abs(objective), 1e-9)`."""
    costs: dict[str, float] = Field(default_factory=dict)
    """Named parts that add up to `objective`."""
    solution: dict[str, Any] | None = None
    """The decisions. They can be sent back unchanged as the option `solution`."""
    report: dict[str, Any] = Field(default_factory=dict)
    """What follows from the decisions: stock, load, indicators, explanations."""
    worst_case: WorstCase | None = None
    """Null unless the plan states uncertainty."""
    violations: list[Fault] = Field(default_factory=list)
    """The rules that an evaluated solution breaks."""
    warnings: list[Fault] = Field(default_factory=list)
    """What is probably a mistake in the plan, and what the search had to leave out."""

    def without_evidence(self) -> "Result":
        """The result as users see it by default: `solution.evidence` is bulky, and only a check needs it."""
        if self.solution is None or EVIDENCE not in self.solution:
            return self
        return self.model_copy(update={"solution": {k: v for k, v in self.solution.items() if k != EVIDENCE}})


NO_COST = 5e-10
"""An objective whose parts are all below this is round-off, and counts as 0."""


def relative_gap(objective: float, bound: float) -> float:
    return abs(objective - bound) / max(abs(objective), 1e-9)


def difference(before: float | None, after: float | None) -> dict[str, Any]:
    """One figure in the comparison of two results."""
    change = None if before is None or after is None else round(after - before, 6) + 0
    return {"before": before, "after": after, "change": change}


def differences(before: Mapping[str, float], after: Mapping[str, float]) -> dict[str, Any]:
    """The same for each name that either side has."""
    return {name: difference(before.get(name), after.get(name)) for name in {**before, **after}}


def rounded_costs(costs: Mapping[str, float]) -> dict[str, float]:
    """Without round-off. That is nine decimals, and more where money has so large a unit that all costs are small."""
    decimals = _decimals(costs)
    return {name: round(float(cost), decimals) + 0.0 for name, cost in costs.items()}


def total_of(costs: Mapping[str, float]) -> float:
    return round(math.fsum(costs.values()), _decimals(costs))


def _decimals(costs: Mapping[str, float]) -> int:
    largest = max(map(abs, costs.values()), default=0.0)
    return 8 - math.floor(math.log10(largest)) if NO_COST <= largest < 0.1 else 9
