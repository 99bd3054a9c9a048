"""Plans and helpers for the tests of the service."""

import random
import time
from collections.abc import Callable, Iterable
from typing import Any

import psutil

BEST_COST = 130
"""Of `small_plan`: 130 units need two setups (100), and the cheapest split holds Wednesday's 30 for a day."""


def small_plan(**fields: Any) -> dict[str, Any]:
    return {
        "kind": "lot_sizing",
        "periods": ["Mon", "Tue", "Wed"],
        "items": [{"id": "bread", "demand": [40, 60, 30], "holding_cost": 1}],
        "lines": [{"id": "oven", "capacity": 100, "products": [{"item": "bread", "unit_time": 1, "setup_cost": 50}]}],
        **fields,
    }


def runs(*quantities: float) -> dict[str, Any]:
    """A solution of `small_plan`, from the quantity of each day."""
    days = zip(("Mon", "Tue", "Wed"), quantities, strict=False)
    return {"runs": [{"line": "oven", "period": day, "item": "bread", "quantity": q} for day, q in days if q]}


def impossible_plan() -> dict[str, Any]:
    return small_plan(items=[{"id": "bread", "demand": [150, 0, 0]}])


def hard_plan() -> dict[str, Any]:
    """50 items with changeovers on two tight lines: no method proves it optimal within a test."""
    rng = random.Random(1)
    ids = [f"item-{i}" for i in range(50)]
    items = [
        {"id": i, "demand": [rng.randint(0, 60) for _ in range(8)], "holding_cost": 1, "lost_sale_cost": 30}
        for i in ids
    ]
    lines = [
        {
            "id": f"line-{number}",
            "capacity": 850,
            "products": [{"item": i, "unit_time": 1, "setup_cost": rng.randint(40, 200)} for i in made],
            "changeovers": {a: {b: rng.randint(2, 30) for b in made if b != a} for a in made},
        }
        for number, made in enumerate((ids[:28], ids[22:]))
    ]
    return {"kind": "lot_sizing", "periods": 8, "items": items, "lines": lines}


def eventually(look: Callable[[], Any], seconds: float = 60) -> Any:
    """The first true value of `look`."""
    deadline = time.monotonic() + seconds
    while not (value := look()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.03)
    return value


def living(processes: Iterable[psutil.Process]) -> list[psutil.Process]:
    def lives(process: psutil.Process) -> bool:
        try:
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return list(filter(lives, processes))


def solve_processes(root: int) -> list[psutil.Process]:
    """The forks of the warm processes below `root`, with their solvers."""
    found = []
    for process in psutil.Process(root).children(recursive=True):
        try:
            if "app.runner.warm" in process.cmdline():
                found += process.children(recursive=True)
        except psutil.NoSuchProcess:
            continue
    return living(set(found))
