"""Plans and helpers for the tests of the service."""

import time
from collections.abc import Callable
from typing import Any

from benchmarks.service_plans import BEST_COST, hard_plan, small_plan
from benchmarks.services import living, solve_processes

__all__ = ["BEST_COST", "eventually", "hard_plan", "impossible_plan", "living", "runs", "small_plan", "solve_processes"]


def runs(*quantities: float) -> dict[str, Any]:
    """A solution of `small_plan`, from the quantity of each day."""
    days = zip(("Mon", "Tue", "Wed"), quantities, strict=False)
    return {"runs": [{"line": "oven", "period": day, "item": "bread", "quantity": q} for day, q in days if q]}


def impossible_plan() -> dict[str, Any]:
    return small_plan(items=[{"id": "bread", "demand": [150, 0, 0]}])


def eventually(look: Callable[[], Any], seconds: float = 60) -> Any:
    """The first true value of `look`."""
    deadline = time.monotonic() + seconds
    while not (value := look()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.03)
    return value
