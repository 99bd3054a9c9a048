"""Measures shop scheduling, and writes `docs/benchmarks/shop.md`.

    python -m benchmarks.shop FOLDER [--only TABLE ...] [--seconds S] [--quick]

The exit code is 1 if a target is missed.
"""

import argparse
import importlib.metadata
import itertools
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import mean
from typing import NamedTuple, TypeVar

import pyjobshop

from app.planning.shop.kind import SHOP
from app.runner import Runner
from benchmarks.shop_plans import (
    Raw,
    best_known,
    certain,
    instance,
    job_shop,
    with_deviations,
    with_due_times,
    with_shop_floor_rules,
    with_waits_crews_and_assembly,
)
from benchmarks.tables import PAGE, markdown, write_table

T = TypeVar("T")

SHOP_PAGE = PAGE.with_name("shop.md")
THREADS, MOST_MEMORY = 2, 2 * 10**9
BRANDIMARTE = [f"fjsp/brandimarte/mk{k:02}" for k in range(1, 11)]
LAWRENCE = [f"jsp/la{k:02}" for k in range(1, 21)]
TAILLARD = [f"pfsp/ta{k:03}" for k in range(1, 21)]
PERCENTS = (5, 10, 15, 20)

Measured = tuple[str, list[str]]
"""A table, and the targets that it misses."""


class Run(NamedTuple):
    value: float
    bound: float
    seconds: float
    solution: object = None
    memory: int = 0

    @property
    def gap(self) -> float:
        return 1 - self.bound / self.value

    @property
    def cells(self) -> tuple[str, ...]:
        return f"{self.value:,.0f}", f"{self.bound:,.0f}", f"{self.seconds:.1f} s"


@dataclass(frozen=True)
class Bench:
    runner: Runner
    folder: Path
    seconds: float
    quick: bool

    def some(self, cases: Sequence[T]) -> Sequence[T]:
        return [cases[0], cases[-1]] if self.quick else cases

    def solve(self, plan: Raw, method: str = "auto") -> Run:
        """As a job runs: in a process of its own, timed from outside. The solution is then checked once more."""
        began = time.monotonic()
        outcome = self.runner.run(plan, {"time_limit": self.seconds, "threads": THREADS, "gap": 0, "method": method})
        seconds, result = time.monotonic() - began, outcome.result
        if outcome.failure or result.objective is None:
            raise SystemExit(f"{plan['name']} ended as {result.status}: {result.warnings}")
        found = SHOP.check(SHOP.parse_plan(plan), SHOP.parse_solution(result.solution))
        if found.violations or found.objective != result.objective:
            raise SystemExit(f"The solution of {plan['name']} fails its check: {found.violations}")
        print(f"{plan['name']}: {result.objective:g}, bound {result.bound}, {seconds:.1f} s", file=sys.stderr)
        return Run(result.objective, result.bound or 0, seconds, result.solution, outcome.peak_memory)

    def published(self, names: Sequence[str]) -> list[tuple[Raw, int, Run]]:
        """Each instance, its best known makespan, and a run."""
        plans, best = {name: instance(self.folder, name) for name in self.some(names)}, best_known(self.folder)
        found = [(plan, best[name], self.solve(plan)) for name, plan in plans.items()]
        if wrong := [plan["name"] for plan, known, run in found if run.bound > known]:
            raise SystemExit(f"The bound is above a published makespan for {', '.join(wrong)}.")
        return found


def on_pyjobshop(plan: Raw, seconds: float) -> Run:
    """With its default settings. For a flexible job shop, this is the model that its own reader builds."""
    model = pyjobshop.Model()
    machines = {machine["id"]: model.add_machine() for machine in plan["machines"]}
    resources = {each["id"]: model.add_renewable(each["count"]) for each in plan.get("resources", [])}
    tasks = {}
    for job in plan["jobs"]:
        owner = model.add_job(weight=job.get("weight", 1), due_date=job.get("due"))
        own = tasks[job["id"]] = [model.add_task(job=owner) for _ in job["operations"]]
        for task, operation in zip(own, job["operations"], strict=True):
            uses = operation.get("uses", {})
            for option in operation["options"]:
                held = [machines[option["machine"]], *(resources[name] for name in uses)]
                model.add_mode(task, held, option["duration"], [0, *uses.values()])
        for (before, after), operation in zip(itertools.pairwise(own), job["operations"][1:], strict=True):
            model.add_end_before_start(before, after, operation.get("min_wait", 0))
            if "max_wait" in operation:
                model.add_start_before_end(after, before, -operation["max_wait"])
    for job in plan["jobs"]:
        for part in job.get("after", []):
            model.add_end_before_start(tasks[part][-1], tasks[job["id"]][0])
    if plan.get("minimize") == "weighted_tardiness":
        model.set_objective(weight_total_tardiness=1)
    result = model.solve(time_limit=seconds, display=False, num_workers=THREADS)
    return Run(result.objective, result.lower_bound, result.runtime)


def size_of(plan: Raw) -> str:
    return f"{len(plan['jobs'])} x {len(plan['machines'])}"


def brandimarte(bench: Bench) -> Measured:
    runs = [(*each, on_pyjobshop(each[0], bench.seconds)) for each in bench.published(BRANDIMARTE)]
    ours = mean(run.value / known - 1 for _, known, run, _ in runs)
    theirs = mean(rival.value / known - 1 for _, known, _, rival in runs)
    rows = [(plan["name"], known, *run.cells, *rival.cells) for plan, known, run, rival in runs]
    rows.append(("Mean above best known", "", f"{ours:.2%}", "", "", f"{theirs:.2%}", "", ""))
    misses = [f"The mean is {ours:.2%} above the best known."] if ours > 0.02 else []
    misses += ["The mean is above that of PyJobShop."] if ours > theirs else []
    rival = f"PyJobShop {importlib.metadata.version('pyjobshop')}"
    return markdown(("Instance", "Best known", "Planwell", "Bound", "Time", rival, "Bound", "Time"), rows), misses


def _by_size(runs: list[tuple[Raw, int, Run]], allowed: float) -> Measured:
    rows, misses = [], []
    for size, members in itertools.groupby(runs, lambda each: size_of(each[0])):
        plans, optima, found = zip(*members, strict=True)
        names = f"{plans[0]['name']} to {plans[-1]['name']}"
        above = [run.value / optimum - 1 for run, optimum in zip(found, optima, strict=True)]
        counts = (f"{above.count(0)} of {len(found)}", sum(not run.gap for run in found))
        gap, seconds = mean(run.gap for run in found), mean(run.seconds for run in found)
        rows.append((names, size, *counts, f"{mean(above):.2%}", f"{gap:.2%}", f"{seconds:.1f} s"))
        if mean(above) > allowed:
            misses.append(f"{names}: the mean is {mean(above):.2%} above the optima.")
    header = ("Instances", "Jobs x machines", "At the optimum", "Proved", "Mean above it", "Mean gap", "Mean time")
    return markdown(header, rows), misses


def lawrence(bench: Bench) -> Measured:
    return _by_size(bench.published(LAWRENCE), allowed=0)


def taillard(bench: Bench) -> Measured:
    return _by_size(bench.published(TAILLARD), allowed=0.005)


def worst_of(plan: Raw, other: Run) -> float:
    """The worst makespan of the machines' orders in a solution that may have been made for other times."""
    worst = SHOP.check(SHOP.parse_plan(plan), SHOP.parse_solution(other.solution)).objective
    assert worst is not None
    return worst


def robust(bench: Bench) -> Measured:
    groups, misses = dict[str, list[tuple[Run, float, float]]](), []
    for name in bench.some(LAWRENCE):
        plans = {percent: with_deviations(instance(bench.folder, name), percent) for percent in bench.some(PERCENTS)}
        rivals = [bench.solve(certain(plans[PERCENTS[0]], padded)) for padded in (False, True)]
        for percent, plan in plans.items():
            run, (nominal, padded) = bench.solve(plan), (worst_of(plan, rival) for rival in rivals)
            groups.setdefault(f"{size_of(plan)}, {percent}%", []).append((run, nominal, padded))
            if run.value > min(nominal, padded):
                misses.append(f"{plan['name']} at {percent}%: {run.value:g}, against {nominal:g} and {padded:g}.")
    groups["All"] = list(itertools.chain.from_iterable(groups.values()))
    rows = [
        (
            label,
            f"{sum(not run.gap for run, _, _ in group)} of {len(group)}",
            f"{mean(1 - run.value / nominal for run, nominal, _ in group):.2%}",
            f"{mean(1 - run.value / padded for run, _, padded in group):.2%}",
            f"{mean(run.gap for run, _, _ in group):.2%}",
            f"{mean(run.seconds for run, _, _ in group):.1f} s",
        )
        for label, group in groups.items()
    ]
    header = ("Jobs x machines, budget", "Proved", "Gain on nominal", "Gain on padded", "Mean gap", "Mean time")
    return markdown(header, rows), misses


def large(bench: Bench) -> Measured:
    plans = {
        "Job shop": job_shop(50, 20),
        "Three machines for each operation": job_shop(50, 20, 3),
        "The same with releases, setups and downtime": with_shop_floor_rules(job_shop(50, 20, 3)),
    }
    rows, misses = [], []
    for name in bench.some(list(plans)):
        run = bench.solve(with_deviations(plans[name], 2))
        rows.append((name, *run.cells, f"{run.gap:.1%}", f"{run.memory / 10**6:,.0f} MB"))
        if run.seconds > 1.1 * bench.seconds + 2 or run.memory >= MOST_MEMORY:
            misses.append(f"{name}: not by the deadline and under 2 GB.")
    return markdown(("Plan", "Worst makespan", "Bound", "Time", "Gap", "Peak memory"), rows), misses


def preemptive(bench: Bench) -> Measured:
    rows, best = [], best_known(bench.folder)
    for name in bench.some(BRANDIMARTE):
        plan = instance(bench.folder, name) | {"preemptive": True}
        rows.append((plan["name"], best[name], *bench.solve(plan).cells, *bench.solve(plan, "benders").cells))
    header = ("Instance", "Best known without preemption", "`auto`", "Bound", "Time", "`benders`", "Bound", "Time")
    return markdown(header, rows), []


def tardiness(bench: Bench) -> Measured:
    names = ["jsp/la01", "jsp/la11", "jsp/la16", "fjsp/brandimarte/mk04", "fjsp/brandimarte/mk10"]
    rows = []
    for plan in bench.some([*(instance(bench.folder, name) for name in names), job_shop(50, 20)]):
        run, alone = (bench.solve(with_due_times(plan), method) for method in ("auto", "compact"))
        rows.append((plan["name"], size_of(plan), *run.cells[:2], f"{run.gap:.0%}", *alone.cells[:2]))
    return markdown(("Instance", "Jobs x machines", "`auto`", "Bound", "Gap", "`compact`", "Bound"), rows), []


def floor(bench: Bench) -> Measured:
    plans = []
    for jobs, machines in ((10, 10), (100, 10)):
        rigid, flexible = (with_waits_crews_and_assembly(job_shop(jobs, machines, n, "a")) for n in (1, 3))
        plans += [rigid, flexible, with_due_times(with_waits_crews_and_assembly(job_shop(jobs, machines, 2, "a")))]
    rows, misses = [], []
    for plan in bench.some(plans):
        run, rival = bench.solve(plan), on_pyjobshop(plan, bench.seconds)
        if run.bound > rival.value or rival.bound > run.value:
            raise SystemExit(f"On {plan['name']}, one solver's bound is above the other's schedule.")
        steps, objective = (
            [each for job in plan["jobs"] for each in job["operations"]],
            plan.get("minimize", "makespan"),
        )
        rows.append((f"`{objective}`", f"{len(steps):,}", len(steps[0]["options"]), *run.cells, *rival.cells))
        if run.value > rival.value:
            misses.append(f"{plan['name']}: {run.value:,.0f}, against {rival.value:,.0f}.")
    name = f"PyJobShop {importlib.metadata.version('pyjobshop')}"
    header = ("Objective", "Operations", "Machines for each", "Planwell", "Bound", "Time", name, "Bound", "Time")
    return markdown(header, rows), misses


TABLES: dict[str, tuple[Callable[[Bench], Measured], float]] = {
    "brandimarte": (brandimarte, 60),
    "lawrence": (lawrence, 60),
    "taillard": (taillard, 60),
    "robust": (robust, 60),
    "large": (large, 60),
    "floor": (floor, 60),
    "preemptive": (preemptive, 10),
    "tardiness": (tardiness, 10),
}
"""Each with its time limit for one run."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="the instances and best-known.csv, laid out as the page says")
    parser.add_argument("--only", choices=TABLES, nargs="+", default=list(TABLES))
    parser.add_argument("--seconds", type=float, help="the time limit of every run, in place of each table's own")
    parser.add_argument("--quick", action="store_true", help="a reduced run that writes nothing")
    arguments, missed = parser.parse_args(), []
    if set(arguments.only) - {"large", "floor"} and not (arguments.folder / "best-known.csv").is_file():
        parser.error(f"{arguments.folder} has no best-known.csv")
    with Runner() as runner:
        runner.wait_ready()
        for name in arguments.only:
            measure, usual = TABLES[name]
            seconds = arguments.seconds or (2 if arguments.quick else usual)
            table, misses = measure(Bench(runner, arguments.folder, seconds, arguments.quick))
            table = "\n\n".join([table, *(f"Missed: {miss}" for miss in misses), f"Time limit: {seconds:g} s a run."])
            print(f"\n{name}\n\n{table}", flush=True)
            missed += misses
            if not arguments.quick:
                write_table(name, table, page=SHOP_PAGE)
    sys.exit(1 if missed else 0)


if __name__ == "__main__":
    main()
