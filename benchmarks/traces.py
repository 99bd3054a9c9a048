"""Runs one job as a worker would, and records how its cost and bound moved."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from app.planning.core.result import Result
from app.runner import Runner


@dataclass(frozen=True)
class Trace:
    points: list[tuple[float, float | None, float | None]]
    """Seconds since the plan was handed over, cost and bound. The last point is the result."""
    memory: int

    @property
    def seconds(self) -> float:
        return self.points[-1][0]

    @property
    def cost(self) -> float | None:
        return self.points[-1][1]

    @property
    def bound(self) -> float | None:
        return self.points[-1][2]

    def gap(self, bound: float | None = None) -> float | None:
        """To its own bound, or to a given one."""
        bound = self.bound if bound is None else bound
        return None if self.cost is None or bound is None else 1 - bound / self.cost

    def reached(self, cost: float = float("inf")) -> float | None:
        """When a checked plan first cost no more than this."""
        return next((seconds for seconds, own, _ in self.points if own is not None and own <= cost), None)


def trace(
    runner: Runner, plan: dict[str, Any], enough: Callable[[float], bool] = lambda cost: False, **options: Any
) -> Trace:
    """The job is stopped once its cost is `enough`. A crash is an error."""
    runner.wait_ready()
    started, points = time.monotonic(), list[tuple[float, float | None, float | None]]()

    def note(result: Result) -> None:
        points.append((round(time.monotonic() - started, 3), result.objective, result.bound))

    def done() -> bool:
        return bool(points) and (cost := points[-1][1]) is not None and enough(cost)

    outcome = runner.run(plan, options, note, done, started)
    if outcome.failure is not None:
        raise RuntimeError(outcome.failure.message)
    note(outcome.result)
    return Trace(points, outcome.peak_memory)
