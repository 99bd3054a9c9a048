"""Measures shift planning: its speed targets, a race between its methods, and its saving on a bank's real calls."""

import argparse
import csv
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from app.planning.core.result import Result
from app.planning.shifts.evaluation.report import confidence_interval
from app.runner import Runner
from benchmarks import shift_plans
from benchmarks.shift_plans import Plan
from benchmarks.tables import PAGE, cell, markdown, write_table

SHIFTS_PAGE = PAGE.with_name("shifts.md")
MOST_MEMORY = 2e9
RACE_GAP, LEAD = 0.003, 20
"""`auto` must prove this gap so many times sooner than `extensive`."""

PATIENCE, LEAST_PATIENCE = 30, 20.0
"""A rival is cut off at this many times the time of `auto`, but not before this many seconds."""

RIVALS = (("fix_and_branch", "auto"), ("extensive", "highs"), ("extensive", "cbc"))
SEARCH_SHARE = 0.92
"""The part of its time limit in which `extensive` searches."""

BANK_QUEUE = {"handling_seconds": 240, "answer_within_seconds": 20, "service_level": 0.8}

Measured = tuple[str, bool]
"""A table, and whether it meets its targets."""


@dataclass(frozen=True)
class Target:
    name: str
    plan: Plan
    gap: float
    seconds: float
    stop_at: float = 0.0001


@dataclass(frozen=True)
class Run:
    result: Result
    seconds: float
    memory: int
    reached: float | None
    """When the watched gap was first proved."""


def run(runner: Runner, plan: Plan, watched_gap: float = 0.0, **options: Any) -> Run:
    """Times include reading the plan, checking every solution and writing the report."""
    runner.wait_ready()
    started, times = time.monotonic(), []

    def watch(result: Result) -> None:
        if result.gap is not None and result.gap <= watched_gap:
            times.append(time.monotonic() - started)

    outcome = runner.run(plan, options, watch)
    watch(outcome.result)
    return Run(outcome.result, time.monotonic() - started, outcome.peak_memory, min(times, default=None))


def speed(runner: Runner, targets: Sequence[Target]) -> Measured:
    rows, verdicts = [], []
    for target in targets:
        done = run(runner, target.plan, target.gap, time_limit=target.seconds, gap=target.stop_at)
        figures = done.result.report.get("value_of_planning", {})
        three = [figures.get(name) for name in ("wait_and_see", "this_plan", "mean_demand_plan")]
        in_time = done.reached is not None and done.seconds <= target.seconds
        verdicts.append(in_time and done.memory < MOST_MEMORY and None not in three)
        goal = f"{target.gap:.1%} in {target.seconds:g} s" + ("" if verdicts[-1] else " (missed)")
        effort = [cell(done.reached, ".1f"), f"{done.seconds:.1f}", f"{done.memory / 1e6:.0f}"]
        gap, saving = cell(done.result.gap, ".3%"), cell(figures.get("saving_share"), ".1%")
        rows.append([target.name, goal, *effort, gap, *map(cell, three), saving])
    header = ["Plan", "Target", "Seconds to target", "Seconds in all", "MB", "Final gap", "WS", "RP", "EEV", "Saving"]
    return markdown(header, rows), all(verdicts)


def race(runner: Runner, sizes: Sequence[int], least_patience: float) -> Measured:
    rows, met = [], True
    for scenarios in sizes:
        plan = shift_plans.day(scenarios, seed=1)
        own = run(runner, plan, RACE_GAP, gap=RACE_GAP)
        rows.append([str(scenarios), "`auto`", cell(own.reached, ".1f"), "1", *_standing(own.result)])
        if own.reached is None:
            met = False
            continue
        cutoff = max(least_patience, PATIENCE * own.reached)
        for method, solver in RIVALS:
            options = {"method": method, "solver": solver, "gap": RACE_GAP, "time_limit": cutoff / SEARCH_SHARE}
            rival = run(runner, plan, RACE_GAP, **options)
            seconds, more = rival.reached or min(cutoff, rival.seconds), "" if rival.reached else "more than "
            times = [f"{more}{seconds:.1f}", f"{more}{seconds / own.reached:.0f}"]
            name = f"`{method}`" + ("" if solver == "auto" else f" on `{solver}`")
            rows.append([str(scenarios), name, *times, *_standing(rival.result)])
            met &= method != "extensive" or scenarios < 100 or seconds >= LEAD * own.reached
    header = ["Scenarios", "Method", f"Seconds to {RACE_GAP:.1%}", "Times `auto`", "Final cost", "Final gap"]
    return markdown(header, rows), met


def _standing(result: Result) -> list[str]:
    return [cell(result.objective), cell(result.gap, ".2%")]


def bank(runner: Runner, days: Sequence[list[str]]) -> Measured:
    """Each day is its date, its weekday and its calls. The first two thirds are planned on."""
    scenarios = [{"name": date, "demand": [float(count) for count in calls]} for date, _, *calls in sorted(days)]
    rules, split = shift_plans.pacqueau_rules() | {"queue": BANK_QUEUE}, 2 * len(scenarios) // 3
    planned = run(runner, rules | {"scenarios": scenarios[:split]}).result
    rosters = (planned.solution or {})["shifts"], planned.report["value_of_planning"]["mean_demand_shifts"]
    rows = []
    for name, part in (("Planned on", scenarios[:split]), ("Later", scenarios[split:])):
        plan = rules | {"scenarios": part}
        reports = (run(runner, plan, task="evaluate", solution={"shifts": each}).result.report for each in rosters)
        own, for_mean = (np.array(report["scenario_costs"]) for report in reports)
        interval = confidence_interval((for_mean - own) / for_mean.mean(), np.full(len(part), 1 / len(part)))
        span = "none" if interval is None else f"{interval.low:.2%} to {interval.high:.2%}"
        costs = [cell(own.mean()), cell(for_mean.mean()), f"{1 - own.mean() / for_mean.mean():.2%}", span]
        rows.append([f"{name}: {len(part)} days, {part[0]['name']} to {part[-1]['name']}", *costs])
    header = ["Days", "Daily cost, this plan", "Daily cost, mean-demand plan", "Saving", "95% interval"]
    return markdown(header, rows), True


def targets(quick: bool) -> list[Target]:
    if quick:
        return [Target("Day, 20 scenarios", shift_plans.day(20, 1), 0.005, 15, 0.005)]
    return [
        *(Target(f"Day, 500 scenarios, seed {seed}", shift_plans.day(500, seed), 0.002, 15) for seed in (1, 2, 3)),
        Target("Day, 10,000 scenarios", shift_plans.day(10_000, 4), 0.003, 240, stop_at=0.002),
        Target("Week, 100 scenarios", shift_plans.week(100, 5), 0.01, 120, stop_at=0.003),
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("calls", type=Path, help="a CSV file with a row a day: date, weekday, calls by quarter-hour")
    parser.add_argument("--only", choices=("speed", "race", "bank"), action="append", help="the default is all three")
    parser.add_argument("--quick", action="store_true", help="run small plans, and leave the docs as they are")
    arguments = parser.parse_args()
    with arguments.calls.open(encoding="utf-8-sig", newline="") as file:
        days = [row for row in csv.reader(file) if row][1:]
    quick, met = arguments.quick, True
    with Runner() as runner:
        parts = {
            "speed": lambda: speed(runner, targets(quick)),
            "race": lambda: race(runner, (5,) if quick else (5, 100, 500), 2.0 if quick else LEAST_PATIENCE),
            "bank": lambda: bank(runner, days[:12] if quick else days),
        }
        for name in arguments.only or parts:
            table, passed = parts[name]()
            print(table, end="\n\n", flush=True)
            met &= passed
            if not quick:
                write_table(f"shifts_{name}", table, page=SHIFTS_PAGE)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
