"""The bounds of one search, each with its source, and what happens when a checked solution contradicts one."""

import logging
import math
import os

from app.planning.core.faults import Fault
from app.planning.core.result import NO_COST

BOUND_SLACK = 1e-5
"""Limits hold within a tolerance, so a checked solution may cost this share less than a true bound."""

UNIT_TOO_LARGE = "unit_too_large"
"""The code of a plan's warning that its tolerances outweigh its figures. A search on it records no proofs."""

CONTRADICTIONS_FILE = "CONTRADICTED_BOUNDS_FILE"
"""An environment variable. The tests name a file in it, so that they hear of a contradiction in any process."""

log = logging.getLogger(__name__)


class Proofs:
    """Lower bounds on a cost. A proof that there is no solution is the bound infinity."""

    def __init__(self, distrusted: set[str] | None = None) -> None:
        self._bounds: dict[str, float] = {}
        self.distrusted = set() if distrusted is None else distrusted

    def add(self, source: str, bound: float) -> None:
        if source not in self.distrusted and bound > self._bounds.get(source, -math.inf):
            self._bounds[source] = float(bound)

    def trusted(self) -> dict[str, float]:
        return {source: bound for source, bound in self._bounds.copy().items() if source not in self.distrusted}

    @property
    def bound(self) -> float | None:
        """The best finite bound."""
        return max(filter(math.isfinite, self.trusted().values()), default=None)

    @property
    def infeasible(self) -> bool:
        return math.inf in self.trusted().values()


def contradicts(cost: float, bound: float, dearest: float) -> bool:
    """Whether a solution of this cost shows the lower bound to be false.

    Near a cost of 0 a share means nothing. The size of the `dearest` solution seen then tells the unit of money.
    """
    return bound > cost + max(BOUND_SLACK * max(abs(cost), min(dearest or 1.0, 1.0)), 0.0 if cost else 2 * NO_COST)


def report_contradiction(kind: str, source: str, bound: float, objective: float) -> Fault:
    """Log it, and return the warning for the result."""
    claim = f"no plan is better than {bound:.10g}" if math.isfinite(bound) else "there is no plan"
    message = (
        f"According to {source}, {claim}, but a checked plan has the objective {objective:.10g}. The plan is valid. "
        "Nothing from that source counts as a proof in this job. Unless the plan gains from the tolerance within which "
        "limits hold, this is a fault in Planwell or its solver: please report it."
    )
    log.error("A bound was contradicted in a %s plan. %s", kind, message)
    if file := os.environ.get(CONTRADICTIONS_FILE):
        with open(file, "a", encoding="utf-8") as lines:
            lines.write(f"{kind}: {message}\n")
    return Fault(code="bound_contradicted", message=message, path="")
