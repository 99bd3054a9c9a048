"""Measures `meet_service_level` against guessing a price for missing people, at the same service level."""

import argparse
import sys
from typing import Any

from app.planning.shifts.evaluation.service import POOR
from app.planning.shifts.kind import SHIFTS
from app.runner import Runner
from benchmarks import shift_plans
from benchmarks.shift_plans import Plan
from benchmarks.shifts import BANK_QUEUE, SHIFTS_PAGE, run
from benchmarks.tables import cell, markdown, write_table

GUESS, CALLS_FOR_A_PERSON = 2, 10
HEADER = [
    "Plan",
    "Service level",
    "Cost by price",
    "Cost by target",
    "Saving",
    "Proved gap",
    "Periods given up",
    "Seconds",
]


def centre(scenarios: int, **queue: Any) -> Plan:
    plan = SHIFTS.examples()["call_centre"]
    return plan | {"forecast": plan["forecast"] | {"count": scenarios}, "queue": plan["queue"] | queue}


def with_calls(plan: Plan) -> Plan:
    days = [{"demand": [CALLS_FOR_A_PERSON * people for people in day["demand"]]} for day in plan["scenarios"]]
    return plan | {"scenarios": days, "queue": BANK_QUEUE}


def cases(quick: bool) -> list[tuple[str, Plan, dict[str, float], float]]:
    """Each with what it adds to the queue under a target, and its seconds."""
    if quick:
        return [("Centre, 5 scenarios", centre(5), {}, 3)]
    return [
        ("Centre, 1 scenario", centre(1), {}, 10),
        ("Centre, 200 scenarios", centre(200), {}, 15),
        ("Centre, 200 scenarios, patience 120 s", centre(200, patience_seconds=120), {}, 15),
        ("Day, 100 scenarios", with_calls(shift_plans.day(100, 1)), {}, 20),
        ("Week, 20 scenarios", with_calls(shift_plans.week(20, 5)), {}, 20),
        ("Centre, 200 scenarios, 50% in every period", centre(200), {"min_period_service_level": 0.5}, 15),
    ]


def measure(runner: Runner, plan: Plan, extra: dict[str, float], seconds: float) -> list[str]:
    price = GUESS * plan["shift_types"][0]["hourly_cost"]
    guess = run(runner, plan | {"uncovered_hourly_cost": price}, gap=0.01, time_limit=seconds / 4).result
    level, wages = guess.report["service"]["service_level"], sum(guess.costs.values()) - guess.costs["uncovered"]
    # The guess staffs each period for the queue's own level, which therefore changes only now.
    queue = plan["queue"] | {"service_level": level, "meet_service_level": True} | extra
    done = run(runner, plan | {"queue": queue, "uncovered_hourly_cost": None}, time_limit=seconds)
    result, levels = done.result, done.result.report["service"]["by_period"]["service_level"]
    assert result.objective is not None
    given_up = f"{sum(each is not None and each < POOR * level for each in levels)} of {len(levels)}"
    costs = [cell(wages), cell(result.objective), f"{1 - result.objective / wages:.1%}", cell(result.gap, ".1%")]
    return [f"{level:.1%}", *costs, given_up, f"{done.seconds:.1f}"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="run one small plan, and leave the docs as they are")
    quick = parser.parse_args().quick
    with Runner() as runner:
        table = markdown(HEADER, [[case[0], *measure(runner, *case[1:])] for case in cases(quick)])
    print(table)
    if not quick:
        write_table("shifts_service", table, page=SHIFTS_PAGE)
    return 0


if __name__ == "__main__":
    sys.exit(main())
